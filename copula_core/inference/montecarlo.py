"""What the resampling procedures share."""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from scipy import special

from ..base.printing import pvalue_text
from ..numerics.arrays import Array
from ..options import check_integer

MAX_RESAMPLES = 100_000  # bounds the run time, and still resolves a p-value of 1e-5
_FEWEST_FOR_A_TEST = 19  # with fewer, the smallest p-value, 1 / (B + 1), is above 0.05

# Called with the share of the work that is done.
Progress: TypeAlias = Callable[[float], object] | None


def check_resamples(resamples: object) -> int:
    return check_integer("resamples", resamples, _FEWEST_FOR_A_TEST, MAX_RESAMPLES)


def monte_carlo_pvalue(observed: float, null: Array) -> float:
    """(1 + draws at least as large) / (B + 1). Draws equal but for rounding count as equal."""
    return float((1 + np.count_nonzero(null >= observed - 1e-9 * abs(observed))) / (len(null) + 1))


def log_chi_square_tail(mean_square: Array, df: float) -> Array:
    """About log P(χ² / df > mean_square), to put the parts of a test statistic on one scale."""
    if df < 0.5:
        # The cube root fails here. Beyond the cap the tail falls as an exponential.
        half = df * mean_square / 2
        capped = np.minimum(half, 500)
        return np.asarray(np.log(special.gammaincc(df / 2, capped)) + capped - half)
    # Wilson and Hilferty's cube root, whose tail never underflows.
    score = (np.cbrt(mean_square) - 1 + 2 / (9 * df)) / np.sqrt(2 / (9 * df))
    return np.asarray(special.log_ndtr(-score))


def simulation_error(pvalue: float, resamples: int) -> float:
    return math.sqrt(pvalue * (1 - pvalue) / resamples)


def at_floor(pvalue: float, error: float) -> bool:
    """Whether no resample reached the observed value, so that the p-value is only an upper bound.

    The simulation error equals the p-value at 1 / (B + 1), and is smaller everywhere above it.
    """
    return error >= pvalue * (1 - 1e-9)


def pvalue_line(pvalue: float, error: float) -> str:
    if at_floor(pvalue, error):
        return (
            f"p-value: {pvalue_text(pvalue, bound=True)} (no resample reached the observed value)"
        )
    return f"p-value: {pvalue:.3g} (simulation error {error:.1g})"
