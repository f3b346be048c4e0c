"""Copulas of two variables, and vines of more. The names in `__all__` are public; all else is private.

Make a `Sample` with `Sample.from_data` or `read_table`, then `fit`, `compare` and `plot` it.
`parametric` builds a family's copula, and `JointModel` answers in the data's own units.

Examples
--------
>>> import copula_core as cc
>>> x, y = cc.parametric("clayton", tau=0.5).sample(200, seed=1).T
>>> cc.fit(cc.Sample.from_data(x, y), "parametric", family="clayton").copula.title
'Clayton'
"""

from importlib import metadata as _metadata

from .base.copula import Copula
from .base.fitted import Fit
from .base.reports import MarginalDensities, TailDependence
from .base.sample import Sample
from .conditional.fitting import fit_conditional
from .conditional.model import ConditionalFit
from .diagonal.bounds import bertino_cdf, fredricks_nelsen_cdf, mayor_torrens_cdf
from .diagonal.model import DiagonalCopula, MultivariateDiagonalCopula, maxent_from_diagonal
from .diagonal.sections import Diagonal
from .diagonal.tails import extreme_probability, gaussian_tail_ratio
from .errors import InputError
from .families.model import ParametricCopula, parametric
from .inference.comparison import Comparison, compare
from .inference.constancy import ConstancyTest, constancy_test
from .inference.empirical import empirical_cdf
from .inference.goodness import GoodnessOfFit, goodness_of_fit
from .inference.independence.screening import Screening, screen_pairs
from .inference.independence.testing import IndependenceTest, independence_test
from .inference.information import (
    Information,
    JointEntropy,
    StudentIdentification,
    identify_student,
    joint_entropy,
    mutual_information,
    student_information,
)
from .inference.intervals import Bootstrap, bootstrap
from .inference.symmetry import SymmetryTest, symmetry_test
from .io.reader import read_table
from .io.sources import join
from .margins.fitted import FittedMargin, fit_margin
from .maxent.features import Concordance, Monomial, Pearson, Quadrant, UserFeature
from .maxent.measures import gideon_hollister, measure
from .maxent.mecc import MECC
from .maxent.moment_fit import MomentFit, WaldTest
from .maxent.moments import MomentCopula, maxent_from_moments
from .maxent.programs import feasible_range
from .maxent.ranges import Range
from .methods import METHODS, fit
from .plots.api import animate, plot
from .risk.joint import JointModel
from .risk.total import Total
from .storage import dumps, loads
from .studies.engine import run_study
from .studies.files import study_from_toml
from .studies.study import Study
from .studies.summary import StudyResult
from .tables.table import Table
from .vines.correlations import MatrixError, maxent_from_correlations
from .vines.fitting import fit_vine
from .vines.model import Vine

try:
    __version__ = _metadata.version("copula-explorer")
except _metadata.PackageNotFoundError:  # a source tree that was never installed
    __version__ = "0+unknown"

__all__ = [
    "MECC",
    "METHODS",
    "Bootstrap",
    "Comparison",
    "Concordance",
    "ConditionalFit",
    "ConstancyTest",
    "Copula",
    "Diagonal",
    "DiagonalCopula",
    "Fit",
    "FittedMargin",
    "GoodnessOfFit",
    "IndependenceTest",
    "Information",
    "InputError",
    "JointEntropy",
    "JointModel",
    "MarginalDensities",
    "MatrixError",
    "MomentCopula",
    "MomentFit",
    "Monomial",
    "MultivariateDiagonalCopula",
    "ParametricCopula",
    "Pearson",
    "Quadrant",
    "Range",
    "Sample",
    "Screening",
    "StudentIdentification",
    "Study",
    "StudyResult",
    "SymmetryTest",
    "Table",
    "TailDependence",
    "Total",
    "UserFeature",
    "Vine",
    "WaldTest",
    "animate",
    "bertino_cdf",
    "bootstrap",
    "compare",
    "constancy_test",
    "dumps",
    "empirical_cdf",
    "extreme_probability",
    "feasible_range",
    "fit",
    "fit_conditional",
    "fit_margin",
    "fit_vine",
    "fredricks_nelsen_cdf",
    "gaussian_tail_ratio",
    "gideon_hollister",
    "goodness_of_fit",
    "identify_student",
    "independence_test",
    "join",
    "joint_entropy",
    "loads",
    "maxent_from_correlations",
    "maxent_from_diagonal",
    "maxent_from_moments",
    "mayor_torrens_cdf",
    "measure",
    "mutual_information",
    "parametric",
    "plot",
    "read_table",
    "run_study",
    "screen_pairs",
    "student_information",
    "study_from_toml",
    "symmetry_test",
]
