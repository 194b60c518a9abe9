"""Step 2: sheets to tables, each with one header."""
