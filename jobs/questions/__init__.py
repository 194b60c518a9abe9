"""Questions: what runcast cannot tell from the data, and asks a person once. docs/recipes/question.md adds a kind."""
