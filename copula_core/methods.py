"""The table of estimators, which `fit`, the pages and the contract tests all read."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from types import MappingProxyType
from typing import Any

from .auto import fit_auto
from .base.adequacy import identification_notes, misfit_notes, serial_notes
from .base.fitted import Fit
from .base.sample import Sample, in_canonical_order, require_density
from .diagonal.model import fit_diagonal
from .families.fitting import fit_parametric
from .maxent.moment_fit import fit_moments
from .maxent.penalised import SCALES, fit_maxent_spline
from .numerics.threads import single_threaded
from .options import Option, check_choice, checked_options
from .sieve.fitting import MAX_BERNSTEIN_ORDER, MAX_CELLS, fit_bernstein, fit_spline
from .smoothers.beta import fit_empirical_beta
from .smoothers.histograms import MAX_ORDER, fit_checkerboard, fit_empirical_bernstein
from .smoothers.kernels import BANDWIDTHS, fit_kernel
from .smoothers.series import PENALTIES, fit_series
from .smoothers.tll import fit_tll


@dataclass(frozen=True)
class Method:
    """One estimator, and what it promises of an estimate made with the default options."""

    title: str
    description: str
    estimate: Callable[..., Fit]
    options: tuple[Option, ...] = ()
    margin_tolerance: float | None = 1e-9  # None where the margins are not uniform
    non_negative: bool = True
    unit_mass: bool = True
    fits_cells: bool = False  # otherwise ties are broken at random


_CRITERIA = ("aic", "bic", "cv")
_SOLVER = Option("solver", "The optimiser", "newton", ("newton", "cvxpy"))
_UNIFORM_MARGINS = Option("uniform_margins", "Exact margins, or a mere density", True)
_BANDWIDTH = Option("bandwidth", "The bandwidth, or cross-validation", "cv", ("cv",), BANDWIDTHS)
_SHRINK = Option("shrink", "Narrow the bandwidth toward the edges", False)

TABLE: Mapping[str, Method] = MappingProxyType(
    {
        "auto": Method(
            "Automatic",
            "A mixture of the likeliest families and smooth estimates, weighted by how well "
            "they predict.",
            fit_auto,
            margin_tolerance=1e-6,
            fits_cells=True,
        ),
        "spline": Method(
            "Spline",
            "Maximum likelihood over B-splines on a grid, with exactly uniform margins.",
            fit_spline,
            (
                Option("degree", "Degree of the pieces", 2, limits=(0, 3), per_axis=True),
                Option(
                    "grid",
                    "Cells a side, or a criterion (AIC by default)",
                    None,
                    _CRITERIA,
                    (1, MAX_CELLS),
                    per_axis=True,
                ),
                Option("knots", "Interior knots, in place of a grid"),
                Option(
                    "spacing",
                    "Equal cells, or narrower ones near the corners",
                    "equal",
                    ("equal", "corners"),
                    per_axis=True,
                ),
                _UNIFORM_MARGINS,
                _SOLVER,
            ),
            fits_cells=True,
        ),
        "bernstein": Method(
            "Bernstein",
            "Maximum likelihood over Bernstein polynomials, with exactly uniform margins.",
            fit_bernstein,
            (
                Option(
                    "grid",
                    "The order, or a criterion",
                    "aic",
                    _CRITERIA,
                    (1, MAX_BERNSTEIN_ORDER),
                    per_axis=True,
                ),
                _UNIFORM_MARGINS,
                _SOLVER,
            ),
            fits_cells=True,
        ),
        "maxent": Method(
            "Maxent moments",
            "The copula that matches a few of the data's rank moments and assumes nothing more.",
            fit_moments,
            (
                Option("moments", "The measures to match (by default, as many as BIC prefers)"),
                Option("prior", "A copula to stay close to"),
                Option(
                    "approximation", "An MECC, or its number of cells, in place of exact margins"
                ),
                _SOLVER,
            ),
            margin_tolerance=1e-7,
            fits_cells=True,
        ),
        "maxent-diagonal": Method(
            "Maxent diagonal",
            "The copula that matches the data's smoothed diagonal and assumes nothing more.",
            fit_diagonal,
            margin_tolerance=1e-7,
        ),
        "maxent-spline": Method(
            "Maxent spline",
            "A smooth log density with exact margins, penalised toward a one-parameter copula.",
            fit_maxent_spline,
            (
                Option("scale", "Where the knots are evenly spaced", "best", ("best", *SCALES)),
                Option(
                    "penalty",
                    "The penalty's strength, or by marginal likelihood",
                    "auto",
                    ("auto",),
                    (1e-3, 1e6),
                ),
            ),
            margin_tolerance=1e-6,
            fits_cells=True,
        ),
        "parametric": Method(
            "Parametric",
            "The best of fifteen families and their rotations, by pseudo-likelihood.",
            fit_parametric,
            (
                Option("family", "A family or a list of them (all by default)"),
                Option("criterion", "How the best is chosen", "aic", ("aic", "bic")),
                Option("rotation", "0, 90, 180 or 270 (the best by default)"),
            ),
            margin_tolerance=1e-7,
            fits_cells=True,
        ),
        "empirical-beta": Method(
            "Empirical beta",
            "The ranks, each smoothed by the law of its order statistic.",
            fit_empirical_beta,
        ),
        "checkerboard": Method(
            "Checkerboard",
            "A histogram of the ranks, with exactly uniform margins.",
            fit_checkerboard,
            (Option("grid", "Cells a side, or cross-validation", "cv", ("cv",), (1, MAX_ORDER)),),
        ),
        "tll": Method(
            "Local likelihood (TLL)",
            "A kernel estimate on the normal scores, by pyvinecopulib.",
            fit_tll,
            (
                Option(
                    "order", "The local polynomial", "constant", ("constant", "linear", "quadratic")
                ),
                Option("smoothing", "A factor on the automatic bandwidth", 1.0, limits=(0.1, 10.0)),
            ),
            margin_tolerance=1e-4,
        ),
        "empirical-bernstein": Method(
            "Empirical Bernstein",
            "A histogram of the ranks, smoothed by Bernstein polynomials.",
            fit_empirical_bernstein,
            (Option("grid", "The order, or cross-validation", "cv", ("cv",), (1, MAX_ORDER)),),
            margin_tolerance=None,
        ),
        "naive-kernel": Method(
            "Naive kernel",
            "A plain kernel estimate, which loses mass over the edges.",
            partial(fit_kernel, edge="naive"),
            (_BANDWIDTH, Option("kernel", "The kernel's shape", "gaussian", ("gaussian", "box"))),
            margin_tolerance=None,
            unit_mass=False,
        ),
        "mirror-kernel": Method(
            "Mirror kernel",
            "A kernel estimate of the points and their reflections in the edges.",
            partial(fit_kernel, edge="mirror"),
            (_BANDWIDTH, _SHRINK),
            margin_tolerance=None,
        ),
        "local-linear-kernel": Method(
            "Local-linear kernel",
            "A kernel estimate corrected for slopes at the edges. It can go below zero.",
            partial(fit_kernel, edge="local-linear"),
            (_BANDWIDTH, _SHRINK),
            margin_tolerance=None,
            non_negative=False,
            unit_mass=False,
        ),
        "exponential-series": Method(
            "Exponential series",
            "A penalised quadratic spline for the log density, with free margins.",
            fit_series,
            (
                Option(
                    "penalty",
                    "The penalty's strength, or cross-validation",
                    "cv",
                    ("cv",),
                    PENALTIES,
                ),
            ),
            margin_tolerance=None,
        ),
    }
)

METHODS: Mapping[str, str] = MappingProxyType(
    {name: row.description for name, row in TABLE.items()}
)


@single_threaded
def fit(sample: Sample, method: str = "auto", **options: Any) -> Fit:
    """Estimate the copula of a sample by one of METHODS. Every method works with no options."""
    result = estimate(sample, method, **options)
    notes = [
        *sample.notes,
        *serial_notes(sample),
        *result.notes,
        *_tie_notes(sample, method),
        *misfit_notes(result.copula, sample),
    ]
    return replace(result, notes=tuple(notes))


@single_threaded
def estimate(sample: Sample, method: str, **options: Any) -> Fit:
    """A fit with only its method's own notes, for folds and resamples."""
    row = TABLE[check_choice("method", method, TABLE)]
    settings = checked_options(row.options, options)
    require_density(sample)
    return replace(
        row.estimate(in_canonical_order(sample), **settings), sample=sample, method=method
    )


def _tie_notes(sample: Sample, method: str) -> list[str]:
    if not sample.heavy_ties:
        return []
    if sample.ties == "average":
        return [
            "With ties this heavy, average ranks distort the estimate. With the default "
            'ties="random", the automatic method allows for them.'
        ]
    if not TABLE[method].fits_cells:
        return [
            "This method breaks ties at random, so it understates the dependence. The automatic "
            "method allows for them."
        ]
    return identification_notes(sample)
