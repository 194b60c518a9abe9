"""Step 2: turn sheets into tables, each with one header."""
