"""Detection: work out from a file's headers and cells what each column is, and propose that as a recipe."""
