"""Steps that several in-season models share."""
