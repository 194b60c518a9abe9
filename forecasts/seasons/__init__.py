"""From counts over spans of days to a table of seasons by day, with its gaps filled."""
