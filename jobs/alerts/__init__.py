"""Alerts. Each change of state is stored with its message, and with one delivery for each recipient."""
