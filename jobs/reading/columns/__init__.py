"""Step 4: a table's columns to one long table of figures."""
