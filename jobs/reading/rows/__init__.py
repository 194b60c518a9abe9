"""Step 5: turn the long table into counts, annual figures, removals or covariates."""
