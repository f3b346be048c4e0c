"""The default statistic: a few score tests, pooled so that monotone dependence comes first."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.polynomial import legendre
from scipy import special

from ...arrays import Array
from .base import Pairings, Statistic

_DEGREES = 8

# The scores of each variable: orthonormal polynomials of its rank, then these two.
_MONOTONE, _EXTREME = _DEGREES, _DEGREES + 1

# Blocks of correlations between scores, each with its share of the evidence.
_BLOCKS = (
    ((slice(_MONOTONE, _MONOTONE + 1),) * 2, 0.56),  # rising or falling together
    ((slice(_EXTREME, _EXTREME + 1),) * 2, 0.08),  # being extreme together
    ((slice(0, 2), slice(0, 2)), 0.16),  # bends, funnels, rings and crosses
    ((slice(0, 4), slice(0, 4)), 0.07),
    ((slice(0, _DEGREES), slice(0, _DEGREES)), 0.03),
    ((slice(0, _DEGREES), slice(0, 1)), 0.05),  # a wavy mean of v given u
    ((slice(0, 1), slice(0, _DEGREES)), 0.05),  # and of u given v
)


@dataclass(frozen=True)
class Omnibus(Statistic):
    """log Σ share / p, over the blocks' approximate χ² p-values."""

    def __call__(self, pairings: Pairings) -> Array:
        first, second = (_scores(levels[0].tobytes()) for levels in (pairings.u, pairings.v))
        return _pooled(
            np.sqrt(pairings.n - 1) * (first.T @ np.take(second, pairings.partners, axis=0))
        )

    def limit(self, like: Pairings, count: int, rng: np.random.Generator) -> Array:
        first, second = (
            np.linalg.qr(_scores(levels[0].tobytes())).R for levels in (like.u, like.v)
        )
        return _pooled(first.T @ rng.normal(size=(count, len(first), len(second))) @ second)


def _pooled(correlations: Array) -> Array:
    terms = []
    for (rows, columns), share in _BLOCKS:
        block = correlations[:, rows, columns]
        freedom, mean_square = block[0].size, np.mean(block**2, axis=(1, 2))
        # Wilson and Hilferty's cube root, whose tail never underflows.
        score = (np.cbrt(mean_square) - 1 + 2 / (9 * freedom)) / np.sqrt(2 / (9 * freedom))
        terms.append(np.log(share) - special.log_ndtr(-score))
    return np.asarray(special.logsumexp(terms, axis=0))


@lru_cache(maxsize=2)
def _scores(sorted_levels: bytes) -> Array:
    """Centred columns of length 1. Those that ties leave no room for are zero."""
    t = np.frombuffer(sorted_levels)
    polynomials, triangle = np.linalg.qr(legendre.legvander(2 * t - 1, _DEGREES))
    polynomials = polynomials * (np.abs(np.diag(triangle)) > 1e-7 * np.sqrt(len(t)))
    z = special.ndtri(t)
    # Halfway between the rank and its normal score, to be near the best for light and heavy tails.
    special_scores = np.column_stack([z + np.sqrt(12) * t, z**2])
    special_scores -= special_scores.mean(axis=0)
    special_scores /= np.maximum(np.linalg.norm(special_scores, axis=0), 1e-6)
    return np.ascontiguousarray(np.hstack([polynomials[:, 1:], special_scores]))
