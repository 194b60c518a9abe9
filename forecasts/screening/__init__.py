"""Data screening: counts, annual figures and catches that may be mistyped, and sites whose absent days may be zeros."""
