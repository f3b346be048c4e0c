"""Draws of a statistic under independence."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from ...arrays import Array, blocks, frozen
from ...options import random_generator
from ...sample import Sample, rank_cells
from .base import Pairings, Statistic

# Above this size the large-sample law stands in for permutations.
LARGE_SAMPLE = 5000

_BATCH_POINTS = 50_000
_STREAM = 21


def permutation_null(statistic: Statistic, like: Pairings, resamples: int, seed: int) -> Array:
    """The statistic of samples with the same margins, paired at random."""
    rng = random_generator(seed, _STREAM)

    def draw(part: slice) -> Pairings:
        shape = (part.stop - part.start, like.n)
        partners = rng.permuted(np.tile(np.arange(like.n), (shape[0], 1)), axis=1)
        if like.ranked:
            return like._replace(partners=partners)
        return Pairings(np.sort(rng.random(shape)), np.sort(rng.random(shape)), partners, False)

    return _in_batches(statistic, draw, resamples, like.n)


@lru_cache(maxsize=256)
def untied_null(statistic: Statistic, n: int, ranked: bool, resamples: int, seed: int) -> Array:
    """Without ties the law depends on n alone, so it is worked out once."""
    like = Pairings.of_ranks(np.arange(n)[None])._replace(ranked=ranked)
    if n <= LARGE_SAMPLE:
        return permutation_null(statistic, like, resamples, seed)
    rng = random_generator(seed, _STREAM)
    return frozen(
        np.concatenate(
            [statistic.limit(like, part.stop - part.start, rng) for part in blocks(resamples, 2000)]
        )
    )


def shift_null(
    statistic: Statistic, sample: Sample, like: Pairings, resamples: int, seed: int
) -> Array:
    """The statistic with one series rotated in time, which keeps each one's own memory."""
    shifts = 1 + random_generator(seed, _STREAM).permutation(sample.n - 1)[:resamples]
    times = np.argsort(rank_cells(sample).distinct_ranks[0])

    def draw(part: slice) -> Pairings:
        return like._replace(
            partners=rank_cells(sample).distinct_ranks[1][(times + shifts[part, None]) % sample.n]
        )

    return _in_batches(statistic, draw, len(shifts), sample.n)


def _in_batches(
    statistic: Statistic, draw: Callable[[slice], Pairings], count: int, n: int
) -> Array:
    return frozen(
        np.concatenate([statistic(draw(part)) for part in blocks(count, _BATCH_POINTS // n)])
    )
