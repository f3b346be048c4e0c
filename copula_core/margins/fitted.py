"""The distribution of one variable, fitted to data or taken from SciPy."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from types import MappingProxyType
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from ..base.columns import as_floats, column_name
from ..base.notes import Kind, of_kind
from ..base.printing import number, summary
from ..errors import InputError
from ..numerics.arrays import Array, frozen, probabilities, real_numbers
from ..options import check_choice, check_number, shown
from . import atoms, catalogue, distributions, selection
from .catalogue import PARAMETRIC, SCIPY, SPLICED
from .distributions import Distribution, count_zeros
from .selection import Request
from .specification import LOW_ROLES, Specification

_CUSTOM = (SCIPY + "levy_stable",)  # its meaning depends on settings beside its parameters

DISTRIBUTIONS: Mapping[str, str] = MappingProxyType(
    {"auto": "Automatic", "empirical": "Empirical"}
    | {name: family.title for name, family in PARAMETRIC.items()}
    | {"pareto": "Generalised Pareto", "pareto-tail": "Pareto tail", "pareto-tails": "Pareto tails"}
)
ESTIMATORS: Mapping[str, str] = MappingProxyType(
    {"auto": "Automatic", "likelihood": "Maximum likelihood", "l-moments": "L-moments"}
)


@dataclass(frozen=True, eq=False, repr=False)
class FittedMargin:
    """The distribution of one variable, as `fit_margin` gives it.

    Attributes
    ----------
    distribution : str
        Its name, such as "gev".
    parameters : mapping
        Their values by name. GEV and Pareto shapes are positive for heavy tails.
    standard_errors : mapping
        Of the fitted parameters, by name. Thresholds have none, nor has a degenerate fit.
    method : {"likelihood", "l-moments"}
        How they were estimated.
    loglik : float or None
        The log-likelihood; for Pareto tails, that of the exceedances. None if there is none.
    candidates : mapping
        The AIC of each distribution that was tried: the chosen one, and then the best first.
    atoms : mapping
        The values with a probability of their own, and those probabilities.
    zero_share : float
        The probability of zero, where nothing lies below it.
    notes : tuple of str
        What to know before trusting it.
    """

    distribution: str
    parameters: Mapping[str, float]
    name: str = ""
    data: Array = field(default_factory=lambda: frozen([]))
    zero_share: float = 0.0
    loglik: float | None = None
    candidates: Mapping[str, float] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    automatic: bool = False  # whether the data chose the distribution, or a tail's threshold
    method: str = "likelihood"
    asked_method: str = "auto"  # which a refit repeats
    other_atoms: Mapping[float, float] = field(default_factory=dict)  # beside `zero_share`
    role: str = ""  # one of `ROLES`, if a sample said what its values are

    def __post_init__(self) -> None:
        for name in ("parameters", "candidates", "other_atoms"):
            object.__setattr__(self, name, MappingProxyType(dict(getattr(self, name))))

    def __reduce__(self) -> tuple[Any, ...]:
        values = (getattr(self, each.name) for each in fields(self))
        return type(self), tuple(dict(v) if isinstance(v, Mapping) else v for v in values)

    def __repr__(self) -> str:
        title = f"Margin of “{self.name}”" if self.name else "Margin"
        lines = [self.describe()]
        if self.loglik is not None:
            lines.append(f"Log-likelihood {number(self.loglik, 1)}")
        if others := list(self.candidates.items())[1:4]:
            best = self.candidates[self.distribution]
            behind = ", ".join(
                f"{DISTRIBUTIONS[name]} {aic - best:+.1f}" for name, aic in others
            ).replace(" -", " −")
            lines.append(f"Runners-up by AIC: {behind}")
        count = f" from {len(self.data):,} values" if len(self.data) else ""
        return summary(title + count, lines, self.notes)

    @property
    def law(self) -> str:
        """The earlier name of `distribution`."""
        return self.distribution

    @property
    def title(self) -> str:
        return (
            DISTRIBUTIONS.get(self.distribution)
            or f"SciPy's {self.distribution.removeprefix(SCIPY)}"
        )

    @property
    def atoms(self) -> Mapping[float, float]:
        return {} if self.distribution == "empirical" else self._specification.atoms

    @property
    def standard_errors(self) -> Mapping[str, float]:
        return MappingProxyType(self._standard_errors)

    def known_range(self) -> tuple[float, float]:
        """The range of q in which `ppf` rests on data, a fitted tail or a bound.

        It is (0, 1), but stops 1 / (n + 1) short of an end where the margin ends with its data.
        """
        if not has_empirical_part(self):
            return 0.0, 1.0
        levels = set(self._specification.atoms)
        if self.distribution == "empirical":
            levels |= set(atoms.find(self.data))
        fitted = self._specification.problems().values()
        tails = {"lower" if each.family.lower else "upper" for each in fitted}
        step = 1 / (len(self.data) + 1)
        return (
            0.0 if "lower" in tails or self.data[0] in levels else step,
            1.0 if "upper" in tails or self.data[-1] in levels else 1 - step,
        )

    def describe(self) -> str:
        """The distribution and its parameters, in one line."""
        parts = [
            f"{name.replace('_', ' ')} {value:{',' if name.endswith('exceedances') else '.4g'}}"
            for name, value in self.parameters.items()
        ]
        if self.distribution == "empirical":
            parts.append(f"from {self.data[0]:g} to {self.data[-1]:g}")
        for level, share in self._specification.atoms.items():
            parts.append(f"{100 * share:.3g}% " + (f"at {level:g}" if level else "zeros"))
        title = self.title + " below the threshold" * _is_of_troughs(self)
        title += ", by L-moments" * (self.method == "l-moments")
        return f"{title}: {', '.join(parts)}".replace(" -", " −")

    @cached_property
    def support(self) -> tuple[float, float]:
        """The least and greatest possible values, which may be infinite."""
        return float(self.ppf(0)), float(self.isf(0))

    @cached_property
    def breaks(self) -> tuple[float, ...]:
        """The probabilities at which `ppf` kinks or jumps: an atom, a threshold, large ties."""
        with np.errstate(all="ignore"):
            found = distributions.breaks(self._functions).tolist()
        return tuple(sorted({q for q in found if 0 < q < 1}))

    def has_mean(self, upper: bool = True) -> bool:
        """Whether the upper tail, or else the lower, has a finite mean."""
        if np.isfinite(self.support[bool(upper)]) or self.distribution == SCIPY + "lognorm":
            return True
        for prefix, problem in self._specification.problems().items():
            family = problem.family
            if family.lower != bool(upper) or not family.extreme:
                return family.has_mean(*self._specification.values(prefix, problem))
        if not self.distribution.startswith(SCIPY):
            return True
        with np.errstate(all="ignore"):
            return catalogue.tail_has_mean(self._functions, upper)

    def pdf(self, x: ArrayLike) -> Array:
        """The density of the continuous part. For an empirical part, a kernel estimate."""
        levels = checked_levels(x)
        return np.where(np.isinf(levels), 0, _quietly(self._functions.pdf, levels))[()]

    def cdf(self, x: ArrayLike) -> Array:
        """P(X ≤ x)."""
        return _quietly(self._functions.cdf, checked_levels(x))

    def sf(self, x: ArrayLike) -> Array:
        """P(X > x), which stays accurate far in the tail."""
        return _quietly(self._functions.sf, checked_levels(x))

    def ppf(self, q: ArrayLike) -> Array:
        """The least x with P(X ≤ x) ≥ q."""
        return _quietly(self._functions.ppf, probabilities(q, "q"))

    def isf(self, p: ArrayLike) -> Array:
        """The level that is exceeded with probability p."""
        return _quietly(self._functions.isf, probabilities(p, "p"))

    def span(self, x: ArrayLike) -> tuple[Array, Array]:
        """P(X < x) and P(X ≤ x), which differ at an atom."""
        with np.errstate(all="ignore"):
            return distributions.span(self._functions, checked_levels(x))

    def refitted(self, values: ArrayLike) -> "FittedMargin":
        """The same fit to other values. A SciPy distribution was not fitted, and stays as it is."""
        if self.distribution.startswith(SCIPY):
            return self
        return fitted_as(values, self.name, request_of(self))

    @cached_property
    def _specification(self) -> Specification:
        return Specification(*(getattr(self, name) for name in Specification._fields))

    @cached_property
    def _functions(self) -> Distribution:
        with np.errstate(all="ignore"):
            return self._specification.build()

    @cached_property
    def _standard_errors(self) -> dict[str, float]:
        own = self._specification
        with np.errstate(all="ignore"):
            return {
                prefix + name: error
                for prefix, problem in own.problems().items()
                for name, error in problem.standard_errors(
                    own.values(prefix, problem), self.method
                ).items()
            }


@dataclass(frozen=True, eq=False, repr=False)
class CustomMargin(FittedMargin):
    """A frozen distribution that SciPy does not know by name, and so no file can hold."""

    source: Any = None

    @cached_property
    def _functions(self) -> Distribution:
        distribution: Distribution = self.source
        return distribution


def fit_margin(
    x: ArrayLike,
    distribution: str = "auto",
    *,
    threshold: float | None = None,
    method: str = "auto",
    law: str | None = None,
) -> FittedMargin:
    """Fit the distribution of one variable.

    Parameters
    ----------
    x : array_like
        At least 10 values. Missing ones are dropped. A value that is repeated far more often than
        rounding explains, such as zero rain or a cap on losses, gets a probability of its own, and
        the distribution describes the rest.
    distribution : str
        "auto" chooses by AIC among "normal", "student", "lognormal", "gamma", "weibull",
        "gumbel", "gev", "pearson3", "log-pearson3" and "lomax". "gumbel-minima" and "gev-minima"
        are mirror images, for minima. "empirical" is the data's own distribution. "pareto" is
        generalised Pareto, for peaks over a threshold or troughs below one. "pareto-tail" is
        empirical up to a threshold and generalised Pareto above it, and "pareto-tails" fits both
        tails in that way. The mirror images keep positive values positive.
    threshold : float, optional
        For "pareto", by default just below the least value. For "pareto-tail", by default a tenth
        of the values lie above it, or 20 if that is more.
    method : {"auto", "likelihood", "l-moments"}
        "auto" is maximum likelihood, or L-moments, with a note, where the likelihood degenerates.
    law : str, optional
        The earlier name of `distribution`.

    Returns
    -------
    FittedMargin
        With `pdf`, `cdf`, `sf`, `ppf` and `isf`.

    Examples
    --------
    >>> import copula_core as cc
    >>> margin = cc.fit_margin(range(1, 100), "normal")
    >>> margin.describe()
    'Normal: location 50, scale 28.58'
    >>> float(margin.cdf(50))
    0.5
    """
    if law is not None and distribution != "auto":
        raise InputError("law is the earlier name of distribution. Give only one of them.")
    distribution = check_choice("distribution", distribution if law is None else law, DISTRIBUTIONS)
    given = {}
    if threshold is not None:
        if distribution not in ("pareto", "pareto-tail"):
            raise InputError(
                f'Only "pareto" or "pareto-tail" takes a threshold, not "{distribution}".'
            )
        given[""] = check_number("The threshold", threshold, -1e300, 1e300)
    request = Request(distribution, check_choice("method", method, ESTIMATORS), given)
    return fitted_as(x, column_name(x, ""), request)


def empirical_margin(values: Array, name: str) -> FittedMargin:
    """The distribution of values that are known to be finite, and not all the same."""
    data = frozen(np.sort(values))
    return FittedMargin("empirical", {}, name, data, count_zeros(data) / len(data))


def as_margin(given: Any) -> FittedMargin:
    """A fitted margin as it is, or a frozen continuous distribution of SciPy's as one."""
    if isinstance(given, FittedMargin):
        return given
    family: Any = getattr(given, "dist", None)
    if not isinstance(family, stats.rv_continuous):
        raise InputError(
            "A margin must come from cc.fit_margin, or be a frozen continuous SciPy distribution "
            f"such as scipy.stats.gamma(2), not {shown(given)}."
        )
    names = catalogue.scipy_names(family)
    values = {"loc": 0, "scale": 1} | dict(zip(names, given.args, strict=False)) | given.kwds
    if any(np.ndim(each) for each in values.values()) or np.isnan(given.support()).any():
        raise InputError(
            f"SciPy's {family.name} needs one valid number for each of its parameters."
        )
    parameters, name = {each: float(values[each]) for each in names}, f"{SCIPY}{family.name}"
    known = catalogue.scipy_distribution(name)
    if (
        type(known) is type(family)
        and (known.a, known.b) == (family.a, family.b)
        and name not in _CUSTOM
    ):
        return FittedMargin(name, parameters)
    return CustomMargin(name, parameters, source=given)


def fitted_as(x: ArrayLike, name: str, request: Request) -> FittedMargin:
    """`fit_margin` for a request that has been checked."""
    choice = selection.choose(as_floats(x, name or "x"), name or "x", request)
    if choice.loglik is not None and not math.isfinite(choice.loglik):
        choice = choice._replace(loglik=None)
    pareto = request.distribution.startswith("pareto") and choice.distribution != "empirical"
    automatic = request.distribution == "auto" or (pareto and not request.thresholds)
    margin = FittedMargin(
        name=name, automatic=automatic, asked_method=request.method, **choice._asdict()
    )
    heavy = "The tail is so heavy that it has no finite mean, nor an expected shortfall."
    has_mean = margin.has_mean() and margin.has_mean(upper=False)
    return replace(margin, notes=of_kind(Kind.MARGIN, margin.notes + (heavy,) * (not has_mean)))


def request_of(margin: FittedMargin) -> Request:
    """The choices that made a margin."""
    by_threshold = margin.distribution.startswith("pareto") and margin.role != "rows"
    return Request(
        "auto" if margin.automatic and not by_threshold else margin.distribution,
        margin.asked_method,
        {} if margin.automatic else thresholds_of(margin),
        margin.role,
        [*margin.other_atoms, *[0.0] * bool(margin.zero_share)],
    )


def thresholds_of(margin: FittedMargin) -> dict[str, float]:
    """Its Pareto thresholds, by the prefix of their names: "", "lower_" or "upper_"."""
    return {
        name.removesuffix("threshold"): value
        for name, value in margin.parameters.items()
        if name.endswith("threshold")
    }


def has_empirical_part(margin: FittedMargin) -> bool:
    return margin.distribution in ("empirical", *SPLICED)


def tail_of(margin: FittedMargin) -> str:
    """The tail that it was fitted for: the lower for minima and troughs, and otherwise the upper."""
    of_minima = margin.role in LOW_ROLES or margin.distribution.endswith("-minima")
    return "lower" if of_minima or _is_of_troughs(margin) else "upper"


def _is_of_troughs(margin: FittedMargin) -> bool:
    return margin.distribution == "pareto" and bool(margin.data[0] < margin.parameters["threshold"])


def checked_levels(x: ArrayLike, name: str = "A level") -> Array:
    levels = real_numbers(x, name)
    if np.isnan(levels).any():
        raise InputError(f"{name} must be numbers, with none missing.")
    return levels


def _quietly(function: Callable[[Array], Array], values: Array) -> Array:
    """Far tails overflow to the right limits."""
    with np.errstate(all="ignore"):
        return np.asarray(function(values), dtype=float)[()]
