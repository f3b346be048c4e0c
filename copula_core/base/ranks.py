"""Ranks and pseudo-observations, with ties.

A column's distinct values are its levels. A tied value covers an interval of ranks, its span. So
an observation is a rectangle, a line segment or a point of the unit square: its rank cell.
"""

import zlib
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from ..numerics.arrays import Array
from ..options import Stream, random_generator

# Ties are worth a note when they hide this share of a column's rank variance: about 30 equal
# levels, or one value in a tenth of the rows. Above it `auto` cross-validates by refitting.
_NOTABLE_TIES = 1e-3


class RankSpan(NamedTuple):
    """For each value, the shares of its column that lie below it and at or below it."""

    low: Array
    high: Array


@dataclass(frozen=True, eq=False)
class Levels:
    """The distinct values of a column, in rising order."""

    of_point: Array
    counts: Array

    @classmethod
    def of(cls, column: Array) -> Self:
        return cls(*np.unique(column, return_inverse=True, return_counts=True)[1:])

    @property
    def tied(self) -> bool:
        return len(self.counts) < len(self.of_point)

    @cached_property
    def edges(self) -> Array:
        """The ends of the levels' spans, from 0 to 1."""
        return np.asarray(np.append(0, np.cumsum(self.counts)) / len(self.of_point))

    @property
    def midranks(self) -> Array:
        """Each level's mean rank, counted from 1."""
        return np.asarray(np.cumsum(self.counts) - (self.counts - 1) / 2)

    @cached_property
    def hidden(self) -> float:
        """The share of the ranks' variance that the ties hide."""
        n = len(self.of_point)
        return float(np.sum((self.counts / n) ** 3) - n**-2.0) if self.tied else 0.0


@dataclass(frozen=True, eq=False)
class RankCells:
    """A sample's rank cells, with the pseudo-observations `u` and `v` that lie in them."""

    levels: tuple[Levels, Levels]
    u: Array
    v: Array

    @property
    def n(self) -> int:
        return len(self.u)

    @property
    def tied(self) -> bool:
        return self.levels[0].tied or self.levels[1].tied

    @property
    def constant(self) -> bool:
        """Whether a column has one level, as it can in a fold or a subsample."""
        return min(len(each.counts) for each in self.levels) == 1

    @property
    def notably_tied(self) -> bool:
        return max(each.hidden for each in self.levels) >= _NOTABLE_TIES

    @cached_property
    def spans(self) -> tuple[RankSpan, RankSpan]:
        first, second = (
            RankSpan(each.edges[each.of_point], each.edges[each.of_point + 1])
            for each in self.levels
        )
        return first, second

    @cached_property
    def midranks(self) -> Array:
        """Each point's mean ranks over n + 1, in two rows."""
        return np.array([each.midranks[each.of_point] / (self.n + 1) for each in self.levels])

    @cached_property
    def distinct_ranks(self) -> Array:
        """Ranks from 0 in two rows, with ties in a random order."""
        if not self.tied:
            return np.array([each.of_point for each in self.levels])
        return break_ties((Levels.of(self.u), Levels.of(self.v)), 0)

    @cached_property
    def perfect(self) -> bool:
        """Whether one column is a strictly monotone function of the other."""
        first, second = (each.of_point for each in self.levels)
        monotone = np.all(first == second) or np.all(first == second.max() - second)
        return bool(monotone) and not self.constant

    @cached_property
    def canonical_order(self) -> Array:
        """An order of the cells that depends on neither the rows' order nor how ties were broken."""
        return np.lexsort((self.v, self.u, self.levels[1].of_point, self.levels[0].of_point))

    def random_rows(self, size: int, seed: int) -> Array:
        return np.sort(self._shuffled(seed, Stream.SUBSAMPLE)[:size])

    def folds(self, count: int, seed: int = 0) -> Array:
        """The number of each point's cross-validation fold."""
        folds = np.empty(self.n, dtype=int)
        folds[self._shuffled(seed, Stream.FOLDS)] = np.arange(self.n) % count
        return folds

    def _shuffled(self, seed: int, stream: int) -> Array:
        return self.canonical_order[random_generator(seed, stream).permutation(self.n)]


def break_ties(levels: tuple[Levels, Levels], seed: int) -> Array:
    """Ranks from 0 in two rows, with ties in a random order that ignores the order of the rows."""
    ranks = np.array([each.of_point for each in levels], dtype=np.int64)
    tied, n = [axis for axis, each in enumerate(levels) if each.tied], ranks.shape[1]
    if not tied:
        return ranks
    pairs = ranks[0] * n + ranks[1]
    by_value = np.argsort(pairs, kind="stable")
    # A checksum of the ranks is mixed into the seed. Otherwise every data set would get the same
    # two shuffles, and with them the same spurious correlation.
    rng = random_generator(seed, Stream.TIES, zlib.crc32(pairs[by_value].astype("<i8").data))
    for axis in tied:
        shuffled = by_value[rng.permutation(n)]
        ranks[axis, shuffled[np.argsort(ranks[axis, shuffled], kind="stable")]] = np.arange(n)
    return ranks
