"""Fry and parr densities from electrofishing."""
