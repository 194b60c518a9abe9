"""The forms in which figures are typed: a day, a week, and a day's removals."""
