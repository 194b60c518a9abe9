"""What every assessment method shares: the river, its settings, the result, and catches and eggs."""
