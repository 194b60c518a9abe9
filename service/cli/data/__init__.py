"""Commands that import data into the store, and export them."""
