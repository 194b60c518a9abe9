"""Commands that work on a file alone, with no settings or store."""
