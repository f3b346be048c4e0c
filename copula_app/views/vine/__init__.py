"""The parts of the Vine page."""
