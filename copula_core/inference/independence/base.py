"""What a test statistic is, and what it is computed from."""

from abc import ABC, abstractmethod
from typing import NamedTuple, Self

import numpy as np

from ...arrays import Array
from ...sample import Sample, rank_cells


class Pairings(NamedTuple):
    """A batch of samples, in which the i-th smallest u goes with the partners[i]-th smallest v.

    `u` and `v` hold the sorted values: one row for the whole batch, or one for each sample.
    """

    u: Array
    v: Array
    partners: Array
    ranked: bool = True

    @classmethod
    def of_ranks(cls, partners: Array) -> Self:
        levels = np.arange(1, partners.shape[1] + 1)[None] / (partners.shape[1] + 1)
        return cls(levels, levels, partners)

    @classmethod
    def of(cls, sample: Sample, keep_uniforms: bool = False) -> Self:
        partners = rank_cells(sample).distinct_ranks[1][
            np.argsort(rank_cells(sample).distinct_ranks[0])
        ][None]
        if sample.ties is None and not keep_uniforms:
            return cls.of_ranks(partners)
        return cls(
            np.sort(sample.u)[None], np.sort(sample.v)[None], partners, sample.ties is not None
        )

    @property
    def n(self) -> int:
        return int(self.partners.shape[1])

    def points(self) -> tuple[Array, Array]:
        """u and v, with a row for each sample."""
        v = (
            self.v[0][self.partners]
            if len(self.v) == 1
            else np.take_along_axis(self.v, self.partners, axis=1)
        )
        return np.broadcast_to(self.u, v.shape), v


class Statistic(ABC):
    """A statistic that is large under dependence. Instances are hashable, as keys of the cache."""

    uses_known_uniforms = False  # otherwise it ranks them

    @abstractmethod
    def __call__(self, pairings: Pairings) -> Array:
        """The statistic of each sample."""

    @abstractmethod
    def limit(self, like: Pairings, count: int, rng: np.random.Generator) -> Array:
        """Draws from its large-sample null law, for samples of this size and kind."""
