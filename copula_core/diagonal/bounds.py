"""Singular copulas with a given diagonal. The first two bound every symmetric copula that has it."""

import numpy as np
from numpy.typing import ArrayLike

from ..errors import InputError
from ..numerics.arrays import Array, probabilities
from .sections import Diagonal
from .validation import local_minima


def bertino_cdf(diagonal: Diagonal, u: ArrayLike, v: ArrayLike) -> Array:
    """The least copula with this diagonal: min(u, v) less the smallest gap between u and v."""
    low, high = _ordered(diagonal, u, v)
    smallest = np.minimum(low - diagonal(low), high - diagonal(high))
    dips = np.concatenate(
        [local_minima(lambda t: t - diagonal(t))[0], diagonal._kinks, diagonal.touches]
    )
    for place, gap in zip(dips, dips - diagonal(dips), strict=True):
        smallest = np.where((low <= place) & (place <= high), np.minimum(smallest, gap), smallest)
    return np.asarray(low - smallest)[()]


def fredricks_nelsen_cdf(diagonal: Diagonal, u: ArrayLike, v: ArrayLike) -> Array:
    """The greatest symmetric copula with this diagonal: min(u, v, (δ(u) + δ(v)) / 2)."""
    low, high = _ordered(diagonal, u, v)
    return np.asarray(np.minimum(low, (diagonal(low) + diagonal(high)) / 2))


def mayor_torrens_cdf(diagonal: Diagonal, u: ArrayLike, v: ArrayLike) -> Array:
    """max(0, δ(max(u, v)) − |u − v|), which is a copula only if δ′ ≥ 1 wherever δ > 0."""
    low, high = _ordered(diagonal, u, v)
    t = (np.arange(4000) + 0.5) / 4000
    if (shallow := (diagonal(t) > 1e-12) & (diagonal.derivative(t) < 1 - 1e-9)).any():
        raise InputError(
            "The Mayor–Torrens function of this diagonal is not a copula: that needs a slope of at "
            f"least 1 wherever δ is positive, which fails at t = {np.median(t[shallow]):.3g}."
        )
    return np.asarray(np.maximum(diagonal(high) - (high - low), 0))


def _ordered(diagonal: Diagonal, u: ArrayLike, v: ArrayLike) -> tuple[Array, Array]:
    if not isinstance(diagonal, Diagonal) or diagonal.dim != 2:
        raise InputError("These bounds need a Diagonal of two dimensions.")
    u, v = probabilities(u, "u"), probabilities(v, "v")
    return np.minimum(u, v), np.maximum(u, v)
