"""Commands that put data into the store, and take them out."""
