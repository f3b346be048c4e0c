"""Whether a sample's rows look independent of each other."""

from typing import NamedTuple

import numpy as np
from scipy import special

from ..numerics.arrays import Array
from .sample import Sample, rank_cells

_MEMORY_SCORE = 2.8  # standard errors of a lag-1 autocorrelation
_LEAST_MEMORY = 0.05  # less than this does not disturb a test
_UNIT_ROOT = -2.86  # Dickey and Fuller's 5% point, with a constant
_LAGS = 10
_FALSE_ALARM = 1e-3
_MOST_MEMORY_OF_RETURNS = 0.3  # beyond it, memory of the level explains that of the spread

MIN_FOR_GARCH = 100


class RowOrder(NamedTuple):
    kind: str  # "independent", "sorted", "stationary" or "trending"
    message: str = ""


def row_order(sample: Sample) -> RowOrder:
    """A permutation test is safe if either column has no memory, and a shift test if either is
    stationary.
    """
    u, v = rank_cells(sample).midranks
    if not (_has_memory(u) and _has_memory(v)):
        return RowOrder("independent")
    if _is_expanded_table(sample):
        return RowOrder(
            "sorted",
            "Equal rows are grouped together, so their order cannot show whether they are "
            "independent of each other.",
        )
    for name, ranks, other in zip(sample.names, (u, v), (sample.y, sample.x), strict=True):
        if _is_monotone(np.diff(ranks)) and (_restarts(other, ranks) or not _wanders(other)):
            return RowOrder(
                "sorted",
                f"The rows are sorted by “{name}”, so their order cannot show whether they are "
                "independent of each other.",
            )
    if _trends(sample.x) and _trends(sample.y):
        return RowOrder(
            "trending",
            "Both columns trend or wander, so the rows are not independent and even unrelated "
            "series would look dependent. Use their differences or returns.",
        )
    return RowOrder(
        "stationary",
        "Neighbouring rows resemble each other, as in a time series, so the rows are not independent. "
        "A test must shift one series in place of shuffling it.",
    )


def volatility_clusters(sample: Sample) -> bool:
    """Whether both columns move like returns, and one has calm and wild spells."""
    if sample.n < MIN_FOR_GARCH:
        return False
    columns = [each - each.mean() for each in rank_cells(sample).midranks]
    if max(abs(lag_correlation(each)) for each in columns) > _MOST_MEMORY_OF_RETURNS:
        return False
    return any(_comes_in_spells(each**2) for each in columns)


def _comes_in_spells(squares: Array) -> bool:
    """Ljung and Box's test, where the correlations are positive and large enough to matter."""
    if np.ptp(squares) < 1e-12:
        return False
    n, lags = len(squares), np.arange(1, _LAGS + 1)
    correlations = np.array([lag_correlation(squares, lag) for lag in lags.tolist()])
    pvalue = special.chdtrc(_LAGS, n * (n + 2) * np.sum(correlations**2 / (n - lags)))
    return bool(pvalue < _FALSE_ALARM and correlations.mean() > _LEAST_MEMORY / 2)


def _is_monotone(steps: Array) -> bool:
    return bool(np.all(steps >= 0) or np.all(steps <= 0))


def _is_expanded_table(sample: Sample) -> bool:
    """Whether most rows repeat the one before, and no pair of values comes back later."""
    first, second = (each.of_point for each in rank_cells(sample).levels)
    cells = first * sample.n + second
    runs = cells[np.append(True, np.diff(cells) != 0)]
    return 2 * len(runs) <= sample.n and len(np.unique(runs)) == len(runs)


def _restarts(values: Array, groups: Array) -> bool:
    """Whether they run one way within the groups and mostly back between them, as a second key."""
    steps, within = np.sign(np.diff(values)), np.diff(groups) == 0
    return _is_monotone(steps[within]) and bool(steps[within].sum() * steps[~within].sum() < 0)


def lag_correlation(values: Array, lag: int = 1) -> float:
    centred = values - values.mean()
    return float(centred[lag:] @ centred[:-lag] / max(centred @ centred, 1e-300))


def _has_memory(ranks: Array) -> bool:
    """In its level, or in its distance from the middle, as when volatility clusters."""
    # Two equally common levels are equally far from the middle, but for rounding.
    varying = [each for each in (ranks, np.abs(ranks - 0.5)) if np.ptp(each) > 1e-12]
    strongest = max((abs(lag_correlation(each)) for each in varying), default=0)
    return bool(strongest > max(_MEMORY_SCORE / np.sqrt(len(ranks)), _LEAST_MEMORY))


def _wanders(values: Array) -> bool:
    """Whether Dickey and Fuller's test leaves a unit root standing."""
    level, step = values[:-1] / np.abs(values).max(), np.diff(values / np.abs(values).max())
    if np.ptp(level) == 0 or np.ptp(step) < 1e-12:
        return True
    r = np.corrcoef(level, step)[0, 1]
    return bool(r * np.sqrt(len(step) - 2) > _UNIT_ROOT * np.sqrt(max(1 - r**2, 0)))


def _trends(values: Array) -> bool:
    """Whether it wanders, or drifts by far more than its memory explains."""
    time, scaled = np.linspace(-1, 1, len(values)), values / np.abs(values).max()
    slope = np.polyfit(time, scaled, 1)[0]
    rest = scaled - slope * time
    memory = np.clip(lag_correlation(rest), 0, 0.999)
    error = rest.std() * np.sqrt((1 + memory) / (1 - memory) / (time @ time))
    return _wanders(values) or bool(abs(slope) > 4 * error and abs(slope) > 0.5 * rest.std())
