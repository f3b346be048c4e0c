"""The pseudo-likelihood of a sample, in which a tied value is interval-censored.

An observation is a point, a line segment (one value is tied) or a rectangle (both are).
"""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple, Self

import numpy as np
from scipy import special

from ..numerics.arrays import Array, evaluate, inside
from .copula import Axis, Copula, other
from .ranks import Levels
from .sample import Sample, rank_cells

# The held-out log-likelihood uses (1 − ε)ĉ + ε, or one point with zero density would make it −∞.
# This ε is a judgement: it costs a good model at most 0.001 a point, and such a point costs 6.9.
SCORE_FLOOR = 1e-3

# A narrow interval of ranks is treated as its midpoint, whose density is right to four digits,
# where a difference of CDF values would lose more to rounding. It is narrow if it is under this
# share of the conditional standard deviation √(1 − ρ²) in normal scores, or under this length.
_NARROW, _NARROWEST_SIDE = 0.03, 1e-5

# For a quick first search, intervals up to this share of √(1 − ρ²) are midpoints too: a judgement.
_ROUGHLY_WIDE = 0.08

# Below this, a difference of CDF values is rounding noise.
_SMALLEST_PROBABILITY = 1e-14


def has_wide_cells(sample: Sample) -> bool:
    """Whether some values are spans of ranks. Average ranks and known uniforms are points."""
    return sample.ties == "random" and rank_cells(sample).tied


class _Differences(NamedTuple):
    """Cells whose masses are signed sums of one function at shared arguments."""

    cells: Array
    first: Array
    second: Array
    terms: Array  # by term and cell: the argument's number, or −1 where the function is 0
    signs: Array
    areas: Array

    @classmethod
    def of(cls, cells: Array, first: Array, second: Array, signs: list[int], areas: Array) -> Self:
        arguments = first + 1j * second
        needed = (first > 0) & (second > 0)
        distinct, places = np.unique(arguments[needed], return_inverse=True)
        terms = np.full(arguments.shape, -1)
        terms[needed] = places
        return cls(
            cells, inside(distinct.real), inside(distinct.imag), terms, np.array(signs), areas
        )

    def log_densities(self, values: Array) -> Array:
        masses = self.signs @ np.append(values, 0)[self.terms]
        return np.asarray(np.log((np.maximum(masses, 0) + _SMALLEST_PROBABILITY) / self.areas))


@dataclass(frozen=True)
class Cells:
    """The distinct observations of a sample. A side whose ends coincide is a point."""

    sides: Array  # indexed by axis, end (low or high) and cell
    counts: Array
    of_point: Array  # the cell of each of the sample's points

    @classmethod
    def of(cls, sample: Sample, rough: bool = False) -> Self:
        """Rough cells are quicker, and good enough for a first search."""
        if not has_wide_cells(sample):
            sides = np.broadcast_to(np.stack([sample.u, sample.v])[:, None], (2, 2, sample.n))
            return cls(sides, np.ones(sample.n), np.arange(sample.n))
        first, second = rank_cells(sample).levels
        pairs, of_point, counts = np.unique(
            first.of_point * sample.n + second.of_point, return_inverse=True, return_counts=True
        )
        scatter = np.sqrt(max(1 - sample.spearman_rho() ** 2, 0))
        sides = np.array(
            [
                _sides(levels, scatter, rough)[:, chosen]
                for levels, chosen in zip((first, second), np.divmod(pairs, sample.n), strict=True)
            ]
        )
        return cls(sides, counts, of_point)

    def part(self, points: Array) -> Self:
        """The cells of some of the sample's points."""
        kept, of_point, counts = np.unique(
            self.of_point[points], return_inverse=True, return_counts=True
        )
        return type(self)(self.sides[:, :, kept], counts, of_point)

    def rotated_back(self, rotation: int) -> "Cells":
        """The cells rotated back, so that an unrotated copula gives the rotated one's likelihood."""
        return self._quarter_back.rotated_back(rotation - 90) if rotation else self

    @cached_property
    def edge_distance(self) -> float:
        """The least distance from the edge of the square to the middle of a cell."""
        return float(0.5 - np.abs(self.sides.mean(axis=1) - 0.5).max())

    def log_densities(self, copula: Copula) -> Array:
        """The log of the copula's mean density over each cell: 0 under independence."""
        points, u, v = self._points
        if len(points) == len(self.counts):
            return evaluate(copula._logpdf, u, v)
        logs = np.empty(len(self.counts))
        if len(points):
            logs[points] = evaluate(copula._logpdf, u, v)
        for axis, lines in self._lines.items():
            values = evaluate(partial(copula._partial, axis), lines.first, lines.second)
            logs[lines.cells] = lines.log_densities(values)
        if boxes := self._rectangles:
            values = evaluate(copula._quick_cdf, boxes.first, boxes.second)
            logs[boxes.cells] = boxes.log_densities(values)
        return logs

    def densities_by_point(self, copula: Copula) -> Array:
        """The copula's mean density over each point's cell."""
        return np.asarray(np.exp(self.log_densities(copula))[self.of_point])

    def log_likelihood(self, copula: Copula) -> float:
        return float(np.sum(self.counts * self.log_densities(copula)))

    @cached_property
    def _quarter_back(self) -> "Cells":
        return Cells(np.array([self.sides[1], 1 - self.sides[0, ::-1]]), self.counts, self.of_point)

    @cached_property
    def _widths(self) -> Array:
        return np.asarray(self.sides[:, 1] - self.sides[:, 0])

    @cached_property
    def _points(self) -> tuple[Array, Array, Array]:
        cells = np.flatnonzero(~self._widths.any(axis=0))
        return cells, self.sides[0, 0, cells], self.sides[1, 0, cells]

    @cached_property
    def _lines(self) -> dict[Axis, _Differences]:
        """By the axis along which the line is a point."""
        axes: tuple[Axis, Axis] = (0, 1)
        lines = {}
        for axis in axes:
            lengths = self._widths[other(axis)]
            if len(cells := np.flatnonzero((self._widths[axis] == 0) & (lengths > 0))):
                given, ends = self.sides[axis][:, cells], self.sides[other(axis)][:, cells]
                lines[axis] = _Differences.of(cells, given, ends, [-1, 1], lengths[cells])
        return lines

    @cached_property
    def _rectangles(self) -> _Differences | None:
        if not len(cells := np.flatnonzero(self._widths.all(axis=0))):
            return None
        u, v = self.sides[:, :, cells]
        areas = self._widths[:, cells].prod(axis=0)
        return _Differences.of(cells, u[[0, 0, 1, 1]], v[[0, 1, 0, 1]], [1, -1, -1, 1], areas)


def held_out_score(density: Array) -> Array:
    """Each point's held-out log-likelihood, from its density under a fit that did not see it."""
    return np.asarray(np.log((1 - SCORE_FLOOR) * density + SCORE_FLOOR))


def _sides(levels: Levels, scatter: float, rough: bool) -> Array:
    """Each level's two ends. An untied value is the point rank / (n + 1)."""
    low, high, tied = levels.edges[:-1], levels.edges[1:], levels.counts > 1
    points = np.where(tied, (low + high) / 2, levels.midranks / (len(levels.of_point) + 1))
    wide = tied & (np.diff(special.ndtri(levels.edges)) > _NARROW * scatter)
    wide &= high - low > max(_ROUGHLY_WIDE * scatter * rough, _NARROWEST_SIDE)
    return np.where(wide, [low, high], points)
