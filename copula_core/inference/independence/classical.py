"""The well-known rank statistics, for comparison."""

from dataclasses import dataclass

import numpy as np
from scipy import stats

from ...arrays import Array
from ..empirical import smaller_before, sums_over_smaller_before
from .base import Pairings, Statistic

_LIMIT_TERMS = 24


@dataclass(frozen=True)
class Spearman(Statistic):
    """|ρ|."""

    def __call__(self, pairings: Pairings) -> Array:
        return np.asarray(np.abs(stats.pearsonr(*pairings.points(), axis=1).statistic))

    def limit(self, like: Pairings, count: int, rng: np.random.Generator) -> Array:
        return np.abs(rng.normal(0, (like.n - 1) ** -0.5, count))


@dataclass(frozen=True)
class Kendall(Statistic):
    """|τ|. SciPy takes one sample at a time, so it serves only where ties are kept."""

    def __call__(self, pairings: Pairings) -> Array:
        if not (np.diff(pairings.u).all() and np.diff(pairings.v).all()):
            return np.abs(
                [stats.kendalltau(*each).statistic for each in zip(*pairings.points(), strict=True)]
            )
        concordant = smaller_before(pairings.partners).sum(axis=1, dtype=np.int64)
        return np.asarray(np.abs(4 * concordant / (pairings.n * (pairings.n - 1)) - 1))

    def limit(self, like: Pairings, count: int, rng: np.random.Generator) -> Array:
        n = like.n
        return np.abs(rng.normal(0, np.sqrt(2 * (2 * n + 5) / (9 * n * (n - 1))), count))


@dataclass(frozen=True)
class Chatterjee(Statistic):
    """ξ, which measures how far the second variable is a function of the first."""

    def __call__(self, pairings: Pairings) -> Array:
        order = np.broadcast_to(np.arange(pairings.n), pairings.partners.shape)
        return np.asarray(
            stats.chatterjeexi(order, pairings.partners, axis=1, y_continuous=True).statistic
        )

    def limit(self, like: Pairings, count: int, rng: np.random.Generator) -> Array:
        return rng.normal(0, np.sqrt(0.4 / like.n), count)


@dataclass(frozen=True)
class Hoeffding(Statistic):
    """D, scaled by 30 so that perfect dependence gives 1."""

    def __call__(self, pairings: Pairings) -> Array:
        n, q = float(pairings.n), smaller_before(pairings.partners).astype(float)
        r, s = np.arange(n), pairings.partners.astype(float)
        terms = (
            (n - 2) * (n - 3) * q * (q - 1)
            + r * (r - 1) * s * (s - 1)
            - 2 * (n - 2) * (r - 1) * (s - 1) * q
        )
        return np.asarray(30 * terms.sum(axis=1) / (n * (n - 1) * (n - 2) * (n - 3) * (n - 4)))

    def limit(self, like: Pairings, count: int, rng: np.random.Generator) -> Array:
        return np.asarray(30 * _centred_cramer_von_mises(count, rng) / like.n)


@dataclass(frozen=True)
class DistanceCorrelation(Statistic):
    """The distance correlation of the ranks, in n log n steps.

    The libraries that have it need Numba, and take one sample at a time.
    """

    def __call__(self, pairings: Pairings) -> Array:
        n, partners = pairings.n, pairings.partners
        u_levels, v_levels = (each[0] - each[0].mean() for each in (pairings.u, pairings.v))
        u, v = np.broadcast_to(u_levels, partners.shape), v_levels[partners]
        below, u_below, v_below = sums_over_smaller_before(
            partners, np.stack([np.ones_like(v), u, v])
        )
        above = n - 1 - np.arange(n) - partners + below
        concordant = np.sum((below + above) * u * v - u * v_below - v * u_below, axis=1)
        products = 2 * (2 * concordant - n * np.sum(u * v, axis=1))
        u_sums, v_sums = _distance_sums(u_levels), _distance_sums(v_levels)
        covariance = _centre(products, v_sums[partners] @ u_sums, u_sums.sum() * v_sums.sum(), n)
        variances = [
            _centre(2 * n * t @ t, sums @ sums, sums.sum() ** 2, n)
            for t, sums in ((u_levels, u_sums), (v_levels, v_sums))
        ]
        return np.asarray(np.sqrt(np.maximum(covariance, 0) / np.sqrt(variances[0] * variances[1])))

    def limit(self, like: Pairings, count: int, rng: np.random.Generator) -> Array:
        return np.asarray(np.sqrt(90 * (_centred_cramer_von_mises(count, rng) + 1 / 36) / like.n))


def _distance_sums(levels: Array) -> Array:
    """Σ_j |t_i − t_j| for sorted values with mean 0."""
    return np.asarray(
        (2 * np.arange(1, len(levels) + 1) - len(levels)) * levels - 2 * np.cumsum(levels)
    )


def _centre(products: Array, row_products: Array, totals: float, n: int) -> Array:
    return np.asarray(products - 2 * row_products / n + totals / n**2)


def _centred_cramer_von_mises(count: int, rng: np.random.Generator) -> Array:
    """Σ (χ²₁ − 1) / (π⁴ j² k²). The terms left out hold under 0.01% of the variance."""
    products, repeats = np.unique(
        np.outer(*[np.arange(1, _LIMIT_TERMS + 1)] * 2), return_counts=True
    )
    total = np.zeros(count)
    for product, freedom in zip(products, repeats, strict=True):
        total += (rng.chisquare(freedom, count) - freedom) / (np.pi**2 * product) ** 2
    return total
