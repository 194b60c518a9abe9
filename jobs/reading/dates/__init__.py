"""Step 3: work out the span of days that each row stands for."""
