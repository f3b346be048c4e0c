"""The curve of a return period, and its most likely point.

A point is a pair of scores: the logits of the probabilities that x and y are passed. A curve is
traced along lines on which the two scores differ by a constant, the offset. Each such line crosses
it once, even at a sharp corner, and the position of the crossing on its line is called a place.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.polynomial import polynomial
from scipy import special

from ..numerics.arrays import Array, finite_log, safe_log
from ..numerics.roots import rising_root
from .corners import CornerView
from .variables import Side

POINTS = 101  # odd, so that one point lies where the two probabilities are equal
_ARM = 9.2  # a curve's arm is followed until its probability is 1e-4 of the whole
_ZOOM, _ZOOMS = 33, 3  # points of a finer grid, and how many grids: each is 16 times finer
_STENCIL = np.arange(-2.0, 3)  # the five grid points that fix a quartic
_QUARTIC = np.linalg.inv(polynomial.polyvander(_STENCIL, 4))


class PeriodCurve:
    """The points at which both levels, or either, are passed with a given probability."""

    def __init__(
        self, corner: CornerView, sides: Sequence[Side], probability: float, both: bool
    ) -> None:
        self._corner, self._sides, self._probability, self._both = corner, sides, probability, both
        depth = abs(float(special.logit(probability)))
        extent = depth + max(_ARM, depth + 4) if both else _ARM + depth * (probability > 0.5)
        self._offsets = _spread(-extent, extent, POINTS)
        self._places, self._slopes = self._solve(self._offsets)
        scores = self._scores(self._offsets, self._places)
        self.middle = scores[:, POINTS // 2]
        needed = [probability] * 2 if both else special.expit(self.middle)
        for side, least in zip(sides, needed, strict=True):
            if least < side.least_probability * (1 - 1e-9):
                raise side.refusal("This period lies", "a shorter period")
        limits = np.array([[side.least_probability * (1 - 1e-9)] for side in sides])
        if not (known := (special.expit(scores) >= limits).all(axis=0)).all():
            offsets = _spread(self._offsets[known][0], self._offsets[known][-1], POINTS)
            self._offsets, self._places, self._slopes = offsets, *self._near(offsets)

    def points(self, count: int) -> tuple[Array, Array]:
        """In the order of rising x."""
        if count == POINTS:
            x, y = self._traced
        else:
            offsets = _spread(self._offsets[0], self._offsets[-1], count)
            x, y = self.levels(self._scores(offsets, self._near(offsets)[0]))
        order = slice(None, None, 1 if self._sides[0].upper else -1)
        return x[order].copy(), y[order].copy()

    def levels(self, scores: Array) -> tuple[Array, Array]:
        return self._sides[0].level(scores[0]), self._sides[1].level(scores[1])

    @cached_property
    def most_likely(self) -> Array:
        """The scores of the highest density, from finer grids until one shows a smooth peak."""
        offsets, scores = self._offsets, self._scores(self._offsets, self._places)
        heights = self._log_density(scores, self._traced)
        if not np.isfinite(heights).any():
            return self.middle
        for _ in range(_ZOOMS):
            best = int(np.argmax(heights))
            around = offsets[max(best - 1, 0)], offsets[min(best + 1, len(offsets) - 1)]
            offsets = np.linspace(*around, _ZOOM)
            scores = self._scores(offsets, self._near(offsets)[0])
            heights = self._log_density(scores, self.levels(scores))
            if (peak := _smooth_peak(heights, scores)) is not None:
                return peak
        return np.asarray(scores[:, np.argmax(heights)])

    @cached_property
    def _traced(self) -> tuple[Array, Array]:
        return self.levels(self._scores(self._offsets, self._places))

    def _log_density(self, scores: Array, levels: tuple[Array, Array]) -> Array:
        logs = self._corner.log_density(*special.expit(scores))
        with np.errstate(invalid="ignore"):
            for side, level in zip(self._sides, levels, strict=True):
                logs = logs + safe_log(side.margin.pdf(level))
                # A density and an atom's probability cannot be compared.
                for atom in {*side.margin.atoms, *([0.0] if side.margin.zero_share else [])}:
                    logs[level == atom] = -np.inf
        return np.where(np.isfinite(logs), logs, -np.inf)

    def _scores(self, offsets: Array, places: Array) -> Array:
        """A place is the lesser score for AND and the greater for OR: Fréchet bounds bracket it."""
        pick = np.maximum if self._both else np.minimum
        return np.asarray(places + pick([-offsets, offsets], 0))

    def _near(self, offsets: Array) -> tuple[Array, Array]:
        start, slopes = (np.interp(offsets, self._offsets, t) for t in (self._places, self._slopes))
        return self._solve(offsets, start, slopes)

    def _solve(
        self, offsets: Array, start: Array | None = None, slopes: Array | None = None
    ) -> tuple[Array, Array]:
        p, measure = self._probability, self._corner.mass if self._both else self._corner.either
        low, high = special.logit([p, (1 + p) / 2] if self._both else [p / 2, p])
        if not self._corner.exact_margins:
            low, high = low - 15, 35

        def residual(places: Array, rows: Array) -> Array:
            probabilities = measure(*special.expit(self._scores(offsets[rows], places)))
            return np.asarray(finite_log(probabilities) - np.log(p))

        start = np.full(len(offsets), special.logit(p)) if start is None else start
        # A difference of values near 1 is no more accurate than this.
        tolerance = max(1e-11, 1e-15 / p)
        return rising_root(
            residual, start, low, high, tolerance, 1 - p if slopes is None else slopes
        )


def _spread(low: float, high: float, count: int) -> Array:
    """Offsets that gather near 0, where strong dependence puts a curve's corner."""
    return np.asarray(np.sinh(np.linspace(np.arcsinh(low), np.arcsinh(high), count)))


def _smooth_peak(heights: Array, scores: Array) -> Array | None:
    """The top of the quartic through the five highest points, unless they show a kink or an end."""
    best = int(np.argmax(heights))
    near = slice(best - 2, best + 3)
    if not 2 <= best < len(heights) - 2 or not np.isfinite(heights[near]).all():
        return None
    _, c1, c2, c3, c4 = _QUARTIC @ heights[near]
    if not abs(c3) + 10 * abs(c4) < -0.02 * c2:
        return None
    top = 0.0
    for _ in range(8):
        top = -(c1 + 3 * c3 * top**2 + 4 * c4 * top**3) / (2 * c2)
    return np.asarray(polynomial.polyval(top, _QUARTIC @ scores[:, near].T))
