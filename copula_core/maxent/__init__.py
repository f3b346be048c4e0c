"""Maximum-entropy copulas: from moments, from a diagonal section, and with a penalty."""
