"""Copulas of two variables. The names listed here are public; all else is private."""

from .copula import Copula, TailDependence
from .errors import InputError
from .families.model import parametric
from .fitted import Fit
from .methods import METHODS, fit
from .sample import Sample
from .tables.reader import read_table
from .tables.table import Table

__all__ = [
    "METHODS",
    "Copula",
    "Fit",
    "InputError",
    "Sample",
    "Table",
    "TailDependence",
    "fit",
    "parametric",
    "read_table",
]
