"""Figures, labels and links made ready for a template."""
