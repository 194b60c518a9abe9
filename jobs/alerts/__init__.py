"""Alerts: a change of state is stored with its message, and each recipient's delivery is a row of its own."""
