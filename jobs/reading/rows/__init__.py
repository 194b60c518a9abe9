"""Step 5: the long table to counts, annual figures, removals or covariates."""
