"""Harvest advice, the decisions that managers take on it, and its replay over past seasons."""
