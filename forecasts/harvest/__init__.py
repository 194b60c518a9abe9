"""From a forecast of returns to its target, and to the harvest that the target allows."""
