"""Statistics that know nothing of salmon: the regression, its priors and the scores."""
