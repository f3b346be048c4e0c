"""Checks for serial dependence, trends and volatility clustering in a sample's rows."""

from typing import NamedTuple

import numpy as np
from scipy import special

from ..numerics.arrays import Array
from .sample import Sample, rank_cells

_CRITICAL_Z = 2.8  # for a lag-1 autocorrelation: two-sided 0.5%, so 1% for a column's two checks
_LEAST_AUTOCORRELATION = 0.05  # less than this does not disturb a test
_UNIT_ROOT = -2.86  # the Dickey–Fuller test's 5% critical value, with a constant
_LAGS = 10  # the customary number for a Ljung–Box test
_FALSE_ALARM = 1e-3  # that test's level: a judgement, so that independent rows seldom get a note
# Above this, a column is not like returns, and its autocorrelation explains that of its squares.
_MOST_AUTOCORRELATION_OF_RETURNS = 0.3
# A linear trend counts if it is significant, and large beside the residuals. Both are judgements.
_TREND_STANDARD_ERRORS, _TREND_SIZE = 4, 0.5
# A random walk seldom has n (1 − r) above the first, for lag-1 autocorrelation r. The second keeps
# short stationary series out.
_WALK_GAP, _LARGEST_WALK_GAP = 40, 0.05

MIN_FOR_GARCH = 100  # a judgement: fewer rows say too little about a GARCH model's parameters


class RowOrder(NamedTuple):
    kind: str  # "independent", "sorted", "stationary" or "trending"
    message: str = ""

    @property
    def serial(self) -> bool:
        """Whether the rows are serially dependent."""
        return self.kind in ("stationary", "trending")


def row_order(sample: Sample) -> RowOrder:
    """Classify the rows' serial dependence.

    A permutation test is valid if either column is serially independent, and a test by circular
    shifts if either is stationary.
    """
    u, v = rank_cells(sample).midranks
    if not (_is_autocorrelated(u) and _is_autocorrelated(v)):
        return RowOrder("independent")
    if _is_expanded_table(sample):
        return RowOrder(
            "sorted",
            "Equal rows are grouped together, so their order cannot show whether they are "
            "independent of each other.",
        )
    for name, ranks, other in zip(sample.names, (u, v), (sample.y, sample.x), strict=True):
        if _is_monotone(np.diff(ranks)) and (
            _is_second_key(other, ranks) or not _has_unit_root(other)
        ):
            return RowOrder(
                "sorted",
                f"The rows are sorted by “{name}”, so their order cannot show whether they are "
                "independent of each other.",
            )
    if _trends(sample.x) and _trends(sample.y):
        return RowOrder(
            "trending",
            "Both columns have a trend or move like a random walk, so the rows are not independent "
            "and even unrelated series would look dependent. Use their differences or returns.",
        )
    return RowOrder(
        "stationary",
        "Neighbouring rows resemble each other, as in a time series, so the rows are not independent. "
        "A test must shift one series in time instead of permuting it.",
    )


def near_random_walks(sample: Sample) -> bool:
    """Whether both columns could be random walks. `row_order` misses about a tenth of such pairs."""
    gaps = [1 - lag_correlation(each) for each in (sample.x, sample.y)]
    return max(gaps) < min(_WALK_GAP / sample.n, _LARGEST_WALK_GAP)


def volatility_clusters(sample: Sample) -> bool:
    """Whether both columns move like returns, and one shows volatility clustering."""
    if sample.n < MIN_FOR_GARCH:
        return False
    columns = [each - each.mean() for each in rank_cells(sample).midranks]
    if max(abs(lag_correlation(each)) for each in columns) > _MOST_AUTOCORRELATION_OF_RETURNS:
        return False
    return any(_squares_autocorrelated(each**2) for each in columns)


def _squares_autocorrelated(squares: Array) -> bool:
    """The Ljung–Box test, where the correlations are positive and large enough to matter."""
    if np.ptp(squares) < 1e-12:
        return False
    n, lags = len(squares), np.arange(1, _LAGS + 1)
    correlations = np.array([lag_correlation(squares, lag) for lag in lags.tolist()])
    pvalue = special.chdtrc(_LAGS, n * (n + 2) * np.sum(correlations**2 / (n - lags)))
    return bool(pvalue < _FALSE_ALARM and correlations.mean() > _LEAST_AUTOCORRELATION / 2)


def _is_monotone(steps: Array) -> bool:
    return bool(np.all(steps >= 0) or np.all(steps <= 0))


def _is_expanded_table(sample: Sample) -> bool:
    """Whether most rows repeat the one before, and no pair of values comes back later."""
    first, second = (each.of_point for each in rank_cells(sample).levels)
    cells = first * sample.n + second
    runs = cells[np.append(True, np.diff(cells) != 0)]
    return 2 * len(runs) <= sample.n and len(np.unique(runs)) == len(runs)


def _is_second_key(values: Array, groups: Array) -> bool:
    """Whether the values are a second sort key: monotone within groups, and resetting between."""
    steps, within = np.sign(np.diff(values)), np.diff(groups) == 0
    return _is_monotone(steps[within]) and bool(steps[within].sum() * steps[~within].sum() < 0)


def lag_correlation(values: Array, lag: int = 1) -> float:
    centred = values - values.mean()
    return float(centred[lag:] @ centred[:-lag] / max(centred @ centred, 1e-300))


def _is_autocorrelated(ranks: Array) -> bool:
    """At lag 1, in the ranks or in their distance from the median (volatility clustering)."""
    # Two equally common levels are equally far from the middle, but for rounding.
    varying = [each for each in (ranks, np.abs(ranks - 0.5)) if np.ptp(each) > 1e-12]
    strongest = max((abs(lag_correlation(each)) for each in varying), default=0)
    return bool(strongest > max(_CRITICAL_Z / np.sqrt(len(ranks)), _LEAST_AUTOCORRELATION))


def _has_unit_root(values: Array) -> bool:
    """Whether the Dickey–Fuller test fails to reject a unit root."""
    level, step = values[:-1] / np.abs(values).max(), np.diff(values / np.abs(values).max())
    if np.ptp(level) == 0 or np.ptp(step) < 1e-12:
        return True
    r = np.corrcoef(level, step)[0, 1]
    return bool(r * np.sqrt(len(step) - 2) > _UNIT_ROOT * np.sqrt(max(1 - r**2, 0)))


def _trends(values: Array) -> bool:
    """Whether it has a unit root, or a linear trend that AR(1) noise cannot explain."""
    time, scaled = np.linspace(-1, 1, len(values)), values / np.abs(values).max()
    slope = np.polyfit(time, scaled, 1)[0]
    rest = scaled - slope * time
    lag_one = np.clip(lag_correlation(rest), 0, 0.999)
    error = rest.std() * np.sqrt((1 + lag_one) / (1 - lag_one) / (time @ time))
    least_slope = max(_TREND_STANDARD_ERRORS * error, _TREND_SIZE * rest.std())
    return _has_unit_root(values) or bool(abs(slope) > least_slope)
