"""Statistics on plain arrays: the regression and its steps, kernel densities, the fitted constants, and the scores."""
