"""Maximum entropy with a given diagonal section (Butucea, Delmas, Dutfoy and Fischer, 2015)."""
