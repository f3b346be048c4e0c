"""The parts of the compare page: one module for its controls and one for each larger tab."""
