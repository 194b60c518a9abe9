"""Links a river folder to a stock: what an assessment takes from the store, and what it offers back."""
