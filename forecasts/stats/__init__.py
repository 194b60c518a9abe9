"""Statistics that know nothing of salmon: the regression and its steps, the fitted priors, and the scores."""
