"""The default statistic: a few score tests, pooled so that monotone dependence comes first."""

from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre
from scipy import special

from ...base.ranks import Levels
from ...numerics.arrays import Array
from ..montecarlo import log_chi_square_tail
from .base import Pairings, level_means
from .scores import ScoreStatistic

_DEGREES = 8  # enough for a few waves, and for all of Pearson's χ² in a table of nine levels a side

# The scores of each variable: orthonormal polynomials of its rank, then a monotone score and the
# squared normal score.
_LINE, _BEND, _QUARTIC, _ALL = (slice(0, degree) for degree in (1, 2, 4, _DEGREES))
_MONOTONE, _EXTREME = slice(_DEGREES, _DEGREES + 1), slice(_DEGREES + 1, _DEGREES + 2)

# Each component test takes a block of the correlations between scores. It has three weights: for
# no ties, for a table of few levels, and for a column that one value mostly fills. The weights are
# judgements, which favour monotone dependence. They affect the power but not the level.
_BLOCKS = (
    (_MONOTONE, _MONOTONE, (0.56, 0.14, 0.20)),  # rising or falling together
    (_EXTREME, _EXTREME, (0.08, 0.0, 0.02)),  # being extreme together
    (_BEND, _BEND, (0.16, 0.10, 0.12)),  # bends, funnels, rings and crosses
    (_QUARTIC, _QUARTIC, (0.07, 0.0, 0.05)),
    (_ALL, _ALL, (0.03, 0.34, 0.01)),  # with up to nine levels a side, Pearson's χ²
    (_ALL, _LINE, (0.05, 0.0, 0.02)),  # a wavy mean of v given u
    (_LINE, _ALL, (0.05, 0.0, 0.02)),  # and of u given v
    (_LINE, _LINE, (0.0, 0.42, 0.56)),  # Spearman's ρ
)

# Between these numbers of levels, the weights move gradually from a table's to the others.
_TABLE_LEVELS = (10, 20)


class _ScoreTest(NamedTuple):
    """One component: a χ² test of a block of correlations."""

    rows: slice
    columns: slice
    share: float
    size: int
    df: float


@dataclass(frozen=True)
class Omnibus(ScoreStatistic):
    """log Σ share / p over the component tests, for their weights and approximate χ² p-values."""

    def level_scores(self, counts: Array) -> Array:
        untied = _untied_scores(int(counts.sum()))
        if len(counts) == len(untied):
            return untied
        means = level_means(untied, counts)
        polynomials = _orthonormal(means[:, _ALL], counts)
        means[:, _ALL] = 0
        means[:, : polynomials.shape[1]] = polynomials
        return means

    def pooled(self, correlations: Array, like: Pairings) -> Array:
        terms = []
        for rows, columns, share, size, df in _score_tests(like.ties):
            mean_square = np.sum(correlations[:, rows, columns] ** 2, axis=(1, 2)) / size
            terms.append(np.log(share) - log_chi_square_tail(mean_square, df))
        return np.asarray(np.logaddexp.reduce(terms))


@lru_cache(maxsize=2)
def _score_tests(ties: tuple[Levels, Levels] | None) -> list[_ScoreTest]:
    if ties is None:
        sizes = [(a.stop - a.start) * (b.stop - b.start) for a, b, _ in _BLOCKS]
        return [
            _ScoreTest(rows, columns, shares[0], size, size)
            for (rows, columns, shares), size in zip(_BLOCKS, sizes, strict=True)
            if shares[0]
        ]
    n = len(ties[0].of_point)
    levels = max(len(each.counts) for each in ties)
    # A small sample has few levels without being a table.
    table = np.interp(levels, _TABLE_LEVELS, (1, 0)) * min(2 * (1 - levels / n), 1)
    lumped = max(each.hidden for each in ties) ** (1 / 3)
    mixture = np.array([(1 - table) * (1 - lumped), table, (1 - table) * lumped])
    first, second = (Omnibus().column_scores(each.counts).by_rank for each in ties)
    blocks = []
    for rows, columns, shares in _BLOCKS:
        pair = first[:, rows], second[:, columns]
        widths = [int(each.any(axis=0).sum()) for each in pair]
        if (size := widths[0] * widths[1]) and (share := float(mixture @ shares)):
            untied = _untied_scores(n)[:, rows], _untied_scores(n)[:, columns]
            usual = [_kurtosis(each[:, :width]) for each, width in zip(untied, widths, strict=True)]
            # Rare levels add this to the variance of the sum of squares, which Satterthwaite's
            # degrees of freedom allow for. Otherwise a coincidence of rare levels would dominate.
            extra = max(_kurtosis(pair[0]) * _kurtosis(pair[1]) - abs(usual[0] * usual[1]), 0) / n
            blocks.append(_ScoreTest(rows, columns, share, size, size**2 / (size + extra / 2)))
    return blocks


def _kurtosis(scores: Array) -> float:
    """Mardia's excess kurtosis of orthonormal columns."""
    leverages = np.sum(scores**2, axis=1)
    return float(len(scores) * leverages @ leverages - leverages.sum() * (leverages.sum() + 2))


def _orthonormal(scores: Array, counts: Array) -> Array:
    """Gram–Schmidt orthonormalisation of the columns, without those that the ties make redundant."""
    root = np.sqrt(counts)[:, None]
    kept = root / np.linalg.norm(root)
    for column in (root * scores).T:
        rest = column - kept @ (column @ kept)
        rest -= kept @ (rest @ kept)  # a second pass removes the first one's rounding error
        if (length := np.linalg.norm(rest)) > 1e-10:
            kept = np.column_stack([kept, rest / length])
    return np.asarray(kept[:, 1:] / root)


@lru_cache(maxsize=2)
def _untied_scores(n: int) -> Array:
    t = np.arange(1, n + 1) / (n + 1)
    polynomials = np.linalg.qr(legendre.legvander(2 * t - 1, _DEGREES)).Q
    z = special.ndtri(t)
    # Halfway between the rank and its normal score, to be near the best for light and heavy tails.
    special_scores = np.column_stack([z + np.sqrt(12) * t, z**2])
    special_scores -= special_scores.mean(axis=0)
    special_scores /= np.linalg.norm(special_scores, axis=0)
    return np.hstack([polynomials[:, 1:], special_scores])
