"""The parts of the season report: its tables by year, and each week's forecast against the outcome."""
