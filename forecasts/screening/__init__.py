"""Data screening: counts that may be mistyped, and sites whose absent days may be zeros."""
