"""How accurate the forecasts are on real rivers, and the fit of their constants. docs/validation.md has the results."""
