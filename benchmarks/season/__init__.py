"""A simulated season for several rivers, played against a real `runcast serve` while things go wrong."""
