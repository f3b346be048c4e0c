"""Conditional probabilities of extreme events on normal margins (Section 7.6)."""

import math

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..base.copula import Copula
from ..errors import InputError
from ..families.model import gaussian_rho
from ..numerics.arrays import Array
from ..options import check_number
from .model import DiagonalCopula

_FURTHEST_SCORE = 37  # beyond it the normal tail underflows


def extreme_probability(copula: Copula, t: ArrayLike, alpha: float) -> Array:
    """P(X₁ ≥ αt | X₂ = t) for standard normal margins, t ≥ 0 and α ≥ 1.

    It keeps its relative accuracy up to αt = 37 for the Gaussian copula and for copulas made from
    a diagonal. For others it is NaN where it is lost in rounding: past αt = 7, or below 1e-12.
    """
    t, alpha = np.asarray(t, dtype=float), check_number("alpha", alpha, 1, 100)
    if not np.all((t >= 0) & (alpha * t <= _FURTHEST_SCORE)):
        raise InputError(f"t must be at least 0, and αt at most {_FURTHEST_SCORE}.")
    if isinstance(copula, DiagonalCopula):
        given, value = (
            copula._profile.at(special.ndtr(z), special.ndtr(-z))
            for z in np.atleast_1d(t, alpha * t)
        )
        return (given.slack * copula._share_beyond(given, value)).reshape(t.shape)[()]
    if (rho := gaussian_rho(copula)) is not None:
        return np.asarray(special.ndtr(-(alpha - rho) * t / math.sqrt(1 - rho**2)))[()]
    chance = 1 - copula.conditional_cdf(special.ndtr(alpha * t), given_v=special.ndtr(t))
    return np.where((alpha * t <= 7) & (chance > 1e-12), chance, np.nan)[()]


def gaussian_tail_ratio(rho: float, t: ArrayLike, alpha: float) -> Array:
    """Lemma 7.1: for large t, the Gaussian copula's extreme probability over its twin's."""
    rho, alpha = check_number("rho", rho, -0.9999, 0.9999), check_number("alpha", alpha, 1, 100)
    rate = rho * (alpha - 1) * ((alpha + 1) * rho - 2) / (1 - rho**2)
    return np.asarray(alpha * (1 - rho) / (alpha - rho) * np.exp(-rate * np.square(t) / 2))[()]
