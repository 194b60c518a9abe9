"""The pages that take counts in, typed or uploaded."""
