"""What an annual series says: the requirement, trends, stock and recruitment, and the outlook."""
