"""Questions in the data's own units."""
