"""Step 3: the span of days that each row stands for."""
