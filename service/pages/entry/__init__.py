"""The pages on which counts are typed or uploaded."""
