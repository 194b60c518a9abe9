"""Commands for harvest advice and decisions."""
