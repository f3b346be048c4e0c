"""What to know before trusting a fitted margin."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from ..base.columns import as_floats
from ..base.provenance import TAILS
from ..errors import InputError
from ..numerics.arrays import Array
from ..options import check_choice
from . import likelihood
from .distributions import Distribution, Mirrored
from .likelihood import ParameterFit

# The fewest values, and distinct values: both must well exceed the three parameters of a fit.
LEAST_VALUES, _LEAST_LEVELS = 10, 5
_FEW = 30  # values: the usual rule of thumb for the shortest record in a frequency analysis
_KOLMOGOROV = 1.1  # of √n times the distance: about the 1% point once parameters are fitted
_SURPRISE = 0.002  # a correct distribution makes its largest value this unlikely in 1 record of 500
# An upper end point is close if it exceeds the largest value by less than this share of the
# distance from the median to that value: a somewhat larger event would then be ruled out.
_CLOSE = 0.25
_THRESHOLDS, _LEAST_EXCESSES = 25, 10  # a curve's thresholds, and the values beyond its last one

_AT_A_BOUND = {
    "df": "The degrees of freedom stopped at their bound of {:.3g}.",
    "shape": "The shape stopped at its bound of {:.3g}, so the likelihood has no proper maximum.",
    "skew": "The skew stopped at its bound of {:.3g}: beyond ±2 the likelihood has no maximum.",
}


class ThresholdCurve(NamedTuple):
    """An estimate at rising thresholds, with its standard errors. Empty if values are too few."""

    thresholds: Array
    estimates: Array
    errors: Array


def mean_excess(values: ArrayLike, tail: str = "upper") -> ThresholdCurve:
    """The mean distance beyond each threshold. It is linear where a Pareto tail holds."""
    return _by_threshold(values, tail, lambda x: (x.mean(), x.std(ddof=1) / np.sqrt(len(x))))


def shape_by_threshold(values: ArrayLike, tail: str = "upper") -> ThresholdCurve:
    """The generalised Pareto shape beyond each threshold. It is level where that tail holds."""

    def shape(excesses: Array) -> tuple[float, float]:
        found = likelihood.pareto(excesses)
        value = found.values[1] if found.converged and found.bound is None else np.nan
        # The asymptotic formula holds above −1/2, and its value there serves below.
        return value, max(1 + value, 0.5) / np.sqrt(len(excesses))

    return _by_threshold(values, tail, shape)


def _by_threshold(
    values: ArrayLike, tail: str, estimate: Callable[[Array], tuple[float, float]]
) -> ThresholdCurve:
    sign = 1 if check_choice("tail", tail, TAILS) == "upper" else -1
    x = sign * as_floats(values, "values")
    x = np.sort(x[np.isfinite(x)])
    rows = []
    if len(x) > _LEAST_EXCESSES:
        # A short list is probably of peaks, all of which are in the tail.
        most = min(len(x) - 1, max(len(x) // 2, 500))
        counts = np.geomspace(most, _LEAST_EXCESSES, _THRESHOLDS).round().astype(int)
        for threshold in np.unique(x[-counts - 1]):
            excesses = x[x > threshold] - threshold
            if len(excesses) >= _LEAST_EXCESSES and excesses[0] < excesses[-1]:
                with np.errstate(all="ignore"):
                    rows.append((sign * threshold, *estimate(excesses)))
    table = np.reshape(rows[::sign], (-1, 3))
    return ThresholdCurve(*table[np.isfinite(table).all(axis=1)].T)


def of_search(found: ParameterFit, names: Sequence[str]) -> Iterator[str]:
    if found.bound is not None:
        name = names[found.bound].removeprefix("log_")
        note = _AT_A_BOUND.get(name, f"The {name} stopped at a bound of the search.")
        yield note.format(found.values[found.bound])
    if not found.converged:
        yield "The search for the best parameters did not converge."


def scarcity(x: Array, what: str) -> str:
    """Why sorted values are too few for a fit, or nothing."""
    if len(x) < LEAST_VALUES:
        return f"only {len(x)} {what}, and a distribution needs at least {LEAST_VALUES}"
    if (levels := np.count_nonzero(np.diff(x)) + 1) < _LEAST_LEVELS:
        return f"only {levels} distinct {what}, and a distribution needs at least {_LEAST_LEVELS}"
    return ""


def failure(name: str) -> InputError:
    return InputError(f'The fit to “{name}” failed: its range is too wide. Try "empirical".')


def of_size(count: int, what: str) -> Iterator[str]:
    if count < _FEW:
        yield f"The margin rests on only {count} {what}, so its tail is very uncertain."


def of_fit(distribution: Distribution, x: Array) -> Iterator[str]:
    """A note if the distribution does not fit the bulk of the sorted values."""
    n, beyond = len(x), distribution.sf(x)
    # Mid-ranks, so that rounded values are not taken for a poor fit.
    distance = np.abs(1 - beyond - (stats.rankdata(x) - 0.5) / n).max() + 0.5 / n
    if distance > _KOLMOGOROV / np.sqrt(n):
        yield (
            f"The distribution fits poorly: its probabilities are off by up to {distance:.2g}, "
            "more than sampling error explains (Kolmogorov–Smirnov test). Look at the quantile plot."
        )


def of_tail(distribution: Distribution, x: Array, lower: bool) -> Iterator[str]:
    """Notes on the fit to the most extreme of the sorted values."""
    sign, extreme, further = (-1, "least", "lower") if lower else (1, "largest", "higher")
    upper, last = Mirrored(distribution) if lower else distribution, x[::sign][-1]
    if len(x) * upper.sf(np.array(sign * last)) < _SURPRISE:
        yield (
            f"The distribution makes the {extreme} value, {last:.4g}, very unlikely in a record "
            "of this length, so it may understate extremes."
        )
    end = sign * float(upper.isf(np.zeros(())))
    if (end - last) / (last - x[len(x) // 2]) < _CLOSE and not (
        lower and abs(end) <= 1e-9 * abs(x[-1])
    ):
        yield (
            f"The distribution ends at {end:.4g}, close to the {extreme} value, {last:.4g}. It "
            f"makes anything {further} impossible."
        )


def of_sign(distribution: Distribution, x: Array, cut: bool) -> Iterator[str]:
    """A note if positive values got a distribution that reaches below zero, or was `cut` there."""
    negative = float(distribution.cdf(np.array(-1e-300))) if x[0] > 0 else 0
    if cut and negative > 0.001:
        yield (
            f"All values are positive, so the distribution is cut at zero. Uncut, it would make "
            f"{negative:.1%} of them negative."
        )
    elif negative > 0.01:
        yield f"All values are positive, but the distribution makes {negative:.0%} of them negative."
