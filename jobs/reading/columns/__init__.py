"""Step 4: turn a table's columns into one long table of figures."""
