"""Where on the square a sample departs from independence by more than chance."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...arrays import Array
from ...sample import Sample
from .base import Pairings, Statistic
from .testing import null_draws


class Departure(NamedTuple):
    """By cell of u and of v: the density, and whether its distance from 1 is beyond chance."""

    density: Array
    marked: Array


@dataclass(frozen=True)
class _LargestCell(Statistic):
    """The largest standardised count in a square grid of the ranks."""

    cells: int

    def __call__(self, pairings: Pairings) -> Array:
        return np.asarray(np.abs(self.grid(pairings)[1]).max(axis=(1, 2)))

    def limit(self, like: Pairings, count: int, rng: np.random.Generator) -> Array:
        centring = np.eye(self.cells) - 1 / self.cells
        noise = centring @ rng.normal(size=(count, self.cells, self.cells)) @ centring
        return np.asarray(np.abs(noise).max(axis=(1, 2)) / (1 - 1 / self.cells))

    def grid(self, pairings: Pairings) -> tuple[Array, Array]:
        """Each cell's density and standard score."""
        n, size, batch = pairings.n, self.cells, len(pairings.partners)
        band = np.arange(n) * size // n
        cell = (np.arange(batch)[:, None] * size + band) * size + band[pairings.partners]
        counts = np.bincount(cell.ravel(), minlength=batch * size**2).reshape(batch, size, size)
        shares = np.bincount(band) / n
        expected = n * np.outer(shares, shares)
        return counts / expected, (counts - expected) / np.sqrt(
            expected * np.outer(1 - shares, 1 - shares)
        )


def departure_map(
    sample: Sample, null: str = "permutation", resamples: int = 999, seed: int = 0
) -> Departure:
    """Under independence, the chance that any cell at all is marked is at most 5%."""
    statistic, like = _LargestCell(int(np.clip(round(sample.n**0.28), 2, 10))), Pairings.of(sample)
    draws, _ = null_draws(statistic, sample, like, null, resamples, seed)
    (density,), (scores,) = statistic.grid(like)
    as_large = np.sum(draws >= np.abs(scores)[..., None] - 1e-9, axis=-1)
    return Departure(density, (1 + as_large) / (len(draws) + 1) <= 0.05)
