"""The likelihood of a sample: of its points or, under heavy ties, of their rank rectangles."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from .arrays import Array, evaluate
from .copula import Copula
from .sample import Sample, rank_cells

# Held-out points are scored by (1 − ε)ĉ + ε, since an estimate can be zero where one falls.
SCORE_FLOOR = 1e-3

# A narrower side of a rectangle counts as a point: differencing the CDF would only lose digits.
_NARROWEST_SIDE = 0.002

# Below this, a difference of CDF values is rounding noise.
_SMALLEST_PROBABILITY = 1e-16


@dataclass(frozen=True)
class Cells:
    """The distinct observations of a sample. A side whose ends coincide is a point."""

    sides: Array  # indexed by axis, end (low or high) and cell
    counts: Array
    of_point: Array  # the cell of each of the sample's points

    @classmethod
    def of(cls, sample: Sample) -> Self:
        if not (sample.ties == "random" and sample.heavy_ties):
            sides = np.broadcast_to(np.stack([sample.u, sample.v])[:, None], (2, 2, sample.n))
            return cls(sides, np.ones(sample.n), np.arange(sample.n))
        ends = []
        for (low, high), point in zip(rank_cells(sample).spans, (sample.u, sample.v), strict=True):
            wide = high - low >= max(
                _NARROWEST_SIDE, 1.5 * np.min(high - low, initial=1 / sample.n)
            )
            ends += [np.where(wide, low, point), np.where(wide, high, point)]
        _, first, of_point, counts = np.unique(
            _levels(ends[0] + ends[1]) * sample.n + _levels(ends[2] + ends[3]),
            return_index=True,
            return_inverse=True,
            return_counts=True,
        )
        return cls(np.array(ends)[:, first].reshape(2, 2, -1), counts, of_point)

    def part(self, points: Array) -> Self:
        """The cells of some of the sample's points."""
        kept, of_point, counts = np.unique(
            self.of_point[points], return_inverse=True, return_counts=True
        )
        return type(self)(self.sides[:, :, kept], counts, of_point)

    def log_densities(self, copula: Copula) -> Array:
        """The log of the copula's mean density over each cell: 0 under independence."""
        u, v = self.sides
        if self.sides.strides[1] == 0:  # both ends are one array, so every cell is a point
            return evaluate(copula._logpdf, u[0], v[0])
        widths = self.sides[:, 1] - self.sides[:, 0]
        wide_u, wide_v = widths > 0
        mass = np.ones(len(self.counts))
        if (cells := wide_u & wide_v).any():
            corners = copula.cdf(u[:, None, cells], v[None, :, cells])
            mass[cells] = corners[1, 1] - corners[1, 0] - corners[0, 1] + corners[0, 0]
        if (cells := wide_v & ~wide_u).any():
            low, high = copula.conditional_cdf(v[:, cells], given_u=u[0, cells])
            mass[cells] = high - low
        if (cells := wide_u & ~wide_v).any():
            low, high = copula.conditional_cdf(u[:, cells], given_v=v[0, cells])
            mass[cells] = high - low
        area = np.prod(widths, axis=0, where=widths > 0)
        logs: Array = np.log(np.maximum(mass, _SMALLEST_PROBABILITY) / area)
        if (cells := ~wide_u & ~wide_v).any():
            logs[cells] = copula.logpdf(u[0, cells], v[0, cells])
        return logs

    def densities_by_point(self, copula: Copula) -> Array:
        """The copula's mean density over each point's cell."""
        return np.asarray(np.exp(self.log_densities(copula))[self.of_point])

    def log_likelihood(self, copula: Copula) -> float:
        return float(np.sum(self.counts * self.log_densities(copula)))


def held_out_score(density: Array) -> Array:
    """The log score of density values at points that the estimate has not seen."""
    return np.asarray(np.log((1 - SCORE_FLOOR) * density + SCORE_FLOOR))


def _levels(values: Array) -> Array:
    return np.unique(values, return_inverse=True)[1]
