"""The table of estimators, which `fit`, the pages and the contract tests all read."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from types import MappingProxyType
from typing import Any

from .errors import InputError
from .families.fitting import fit_parametric
from .fitted import Fit
from .maxent.diagonal.model import fit_diagonal
from .maxent.moment_fit import fit_moments
from .options import Option, check_choice
from .sample import Sample, perfect_dependence_message
from .sieve.fitting import MAX_BERNSTEIN_ORDER, MAX_CELLS, fit_bernstein, fit_spline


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
    allows_for_ties: bool = False

    def checked(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """Every option's value: the given ones checked, the rest at their defaults."""
        for name in given:
            check_choice("option", name, [option.name for option in self.options])
        return {option.name: option.checked(given.get(option.name)) for option in self.options}


_CRITERIA = ("aic", "bic", "cv")
_SOLVER = Option("solver", "The optimiser", "newton", ("newton", "cvxpy"))
_UNIFORM_MARGINS = Option("uniform_margins", "Exact margins, or a mere density", True)

TABLE: Mapping[str, Method] = MappingProxyType(
    {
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
        ),
        "maxent": Method(
            "Maximum entropy: moments",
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
        ),
        "maxent-diagonal": Method(
            "Maximum entropy: diagonal",
            "The copula that matches the data's smoothed diagonal and assumes nothing more.",
            fit_diagonal,
            margin_tolerance=1e-7,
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
            allows_for_ties=True,
        ),
    }
)

METHODS: Mapping[str, str] = MappingProxyType(
    {name: row.description for name, row in TABLE.items()}
)


def fit(sample: Sample, method: str = "spline", **options: Any) -> Fit:
    """Estimate the copula of a sample by one of METHODS. Every method works with no options."""
    row = TABLE[check_choice("method", method, TABLE)]
    settings = row.checked(options)
    require_density(sample)
    # In a fixed order, even the rounding of sums is the same however the rows were arranged.
    result = row.estimate(sample._rows(sample._canonical_order), **settings)
    notes = [*sample.notes, *result.notes]
    if sample.heavy_ties and not (row.allows_for_ties and sample._uses_rectangles):
        notes.append(
            "With ties this heavy, this estimate understates the dependence. "
            "A parametric fit allows for them."
            if sample._uses_rectangles
            else "With ties this heavy, average ranks distort the estimate. "
            "A parametric fit to ties broken at random allows for them."
        )
    return replace(result, sample=sample, method=method, notes=tuple(notes))


def require_density(sample: Sample) -> None:
    """Refuse anything but a sample whose copula can have a density."""
    if not isinstance(sample, Sample):
        raise InputError("Expected a Sample. Make one with Sample.from_data(x, y).")
    if sample._perfect:
        raise InputError(perfect_dependence_message(sample))
