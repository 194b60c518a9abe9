"""Forecasts from a file or a DataFrame alone: what `import runcast` and the one-shot commands both call."""
