"""Fits and numbers in words, for the pages and the command line alike."""

from copula_core.base.printing import number, with_error
from copula_core.methods import describe

__all__ = ["describe", "number", "with_error"]
