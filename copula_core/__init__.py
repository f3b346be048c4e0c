"""Copulas of two variables. The names listed here are public; all else is private."""

from .copula import Copula, TailDependence
from .errors import InputError
from .families.model import parametric
from .fitted import Fit
from .maxent.features import Concordance, Monomial, Pearson, Quadrant, UserFeature
from .maxent.measures import gideon_hollister, measure
from .maxent.mecc import MECC
from .maxent.moments import maxent_from_moments
from .maxent.programs import feasible_range
from .methods import METHODS, fit
from .sample import Sample
from .tables.reader import read_table
from .tables.table import Table

__all__ = [
    "MECC",
    "METHODS",
    "Concordance",
    "Copula",
    "Fit",
    "InputError",
    "Monomial",
    "Pearson",
    "Quadrant",
    "Sample",
    "Table",
    "TailDependence",
    "UserFeature",
    "feasible_range",
    "fit",
    "gideon_hollister",
    "maxent_from_moments",
    "measure",
    "parametric",
    "read_table",
]
