"""Between a river folder and a stock: what an assessment takes from the store, and what it offers back."""
