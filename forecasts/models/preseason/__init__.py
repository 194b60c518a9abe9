"""Models that need no count from this season. One file each."""
