"""What a model is given, what it must return, and what is done to every model's answer."""
