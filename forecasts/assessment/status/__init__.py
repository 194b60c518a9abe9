"""Stock status from an annual series: the requirement, trends, stock and recruitment, and the outlook."""
