"""One walker for each syntax that several formats share."""
