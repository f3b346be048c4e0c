"""Copulas of two variables. The names listed here are public; all else is private."""

from .copula import Copula, TailDependence
from .errors import InputError
from .families.model import parametric
from .fitted import Fit
from .maxent.diagonal.bounds import bertino_cdf, fredricks_nelsen_cdf, mayor_torrens_cdf
from .maxent.diagonal.model import maxent_from_diagonal
from .maxent.diagonal.sections import Diagonal
from .maxent.diagonal.tails import extreme_probability, gaussian_tail_ratio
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
    "Diagonal",
    "Fit",
    "InputError",
    "Monomial",
    "Pearson",
    "Quadrant",
    "Sample",
    "Table",
    "TailDependence",
    "UserFeature",
    "bertino_cdf",
    "extreme_probability",
    "feasible_range",
    "fit",
    "fredricks_nelsen_cdf",
    "gaussian_tail_ratio",
    "gideon_hollister",
    "maxent_from_diagonal",
    "maxent_from_moments",
    "mayor_torrens_cdf",
    "measure",
    "parametric",
    "read_table",
]
