"""Models that need no count from this season. Each file here is one model, and holds its `MODEL`."""
