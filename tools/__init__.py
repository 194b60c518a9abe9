"""Scripts that keep generated files in step with the source, run as `python -m tools.NAME`."""
