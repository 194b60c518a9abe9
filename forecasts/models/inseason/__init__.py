"""Models that use this season's counts so far. Each file here is one model, and holds its `MODEL`."""
