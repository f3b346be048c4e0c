"""The range of a linear measure among copulas that meet targets, on nodes as fine as that needs.

Strong dependence keeps the mass in a narrow band. Nodes that are coarser than the band see too
few of the copulas, so they give too small a range, or none.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import ndimage, special

from ..errors import ConvergenceError
from ..numerics.arrays import Array, evaluate
from ..numerics.panels import Panels
from .features import Feature
from .problem import Interval, Problem
from .transport import Transport

# Ends have settled when doubling the nodes moves them by less than this share of the range.
# Nearly settled ones will do on fine nodes, which are dear: the range is then widened instead.
# On nodes that do not resolve the band at all, a range doubles with them.
_SETTLED, _NEARLY_SETTLED, _UNRESOLVED = 0.02, 0.08, 0.3

# Ends that move faster than this with the targets magnify the error of coarse nodes, even if two
# sets of them happen to agree.
_MOST_LEVERAGE = 20

# Within each of these shares of the way from perfect dependence, the nodes double once more.
_STRONG = 0.04, 0.01

_MOST_NODES = 600
_ALL_PAIRS_UP_TO, _EXACT_UP_TO = 36, 64  # nodes a side

# Targets that are missed by less, in standard deviations of their features, count as met.
_MET = 1e-8
_PINNED = 1e-7
_LEAST_TOLERANCE = 5e-6

# Cuts in normal scores that put the nodes where the mass is.
_SCORE_CUTS = special.ndtr([0.5, 1, 1.5, 2.1, 3, 4.6])


class Range(NamedTuple):
    """The values that a measure can take.

    Attributes
    ----------
    low, high : float
        The least and the greatest.
    """

    low: float
    high: float


def is_pinned(found: Range) -> bool:
    return found.high - found.low < _PINNED


def admits(found: Range, target: Interval, margin: float = 0.0) -> bool:
    """Whether the target reaches inside the range, whose ends have no density unless they meet."""
    slack = margin + (1e-9 if is_pinned(found) else -1e-8)
    return target[0] <= found.high + slack and target[1] >= found.low - slack


def find_range(feature: Feature, others: Problem, target: Interval | None = None) -> Range | None:
    """The range, or None if the others contradict each other.

    With a target, the nodes are refined only until it is clear whether the range admits that.
    """
    search, least_level = _Search(feature, others), _least_level(others)
    found: Range | None = None
    moved: Array | None = None
    miss = np.inf
    for level, panels in enumerate(_finer_panels(Problem((feature, *others.features), ()))):
        coarser, coarser_miss, coarser_moved = found, miss, moved
        found, miss = search.on(panels)
        moved = None if found is None or coarser is None else np.abs(np.subtract(found, coarser))
        if level == 0:
            continue
        if found is None:
            if miss > 1 / panels.size:  # more than the spacing of the nodes can explain
                return None
        elif target is not None and admits(found, target):
            return found
        elif level < least_level:
            continue
        elif moved is not None and (
            target is None or not admits(found, target, 2 * moved.max() - _PINNED)
        ):
            share = _share(moved, found)
            if level == 1 and share <= _SETTLED and search.leverage <= _MOST_LEVERAGE:
                return found
            if level > 1 and share <= _NEARLY_SETTLED:
                break
    if found is None and miss > max(0.8 * coarser_miss, 1e-5):
        return None
    if found is None or moved is None or not _converging(found, moved, coarser_moved):
        raise ConvergenceError(
            "The given targets are too close to the edge of what is possible to compute a range. "
            "Move them away from the ends of their own ranges."
        )
    # Finer nodes would move the ends further, so allow for as much again,
    # within what any copula can reach.
    widest = _Search(feature, Problem((), ())).on(panels)[0] or found
    return Range(
        max(found.low - float(moved[0]), widest.low), min(found.high + float(moved[1]), widest.high)
    )


def _least_level(problem: Problem) -> int:
    """Coarse nodes can agree by chance if a target is near its value under perfect dependence."""
    panels, nearest = problem.panels(2), 1.0
    t = panels.nodes
    for feature, (low, high) in zip(problem.features, problem.targets, strict=True):
        ends = [panels.weights @ feature(t, v) for v in (t, 1 - t)]
        if (span := abs(ends[0] - ends[1])) > _PINNED:
            nearest = min(nearest, (max(ends) - low) / span, (high - min(ends)) / span)
    return 1 + sum(bool(nearest < share) for share in _STRONG)


def _share(moved: Array, found: Range) -> float:
    return float(moved.max() / (found.high - found.low + _PINNED / _SETTLED))


def _converging(found: Range, moved: Array, before: Array | None) -> bool:
    """Whether the last move of the ends is about all that finer nodes could add."""
    slowing = before is None or moved.max() <= 0.6 * before.max()
    return _share(moved, found) <= (_UNRESOLVED if slowing else _NEARLY_SETTLED)


def _finer_panels(problem: Problem) -> Iterator[Panels]:
    """About 24 nodes a side, then twice as many each time."""
    panels = problem.panels(2)
    panels = replace(panels, order=max(4, 48 // panels.count))
    yield replace(panels, order=panels.order // 2)
    yield panels
    if panels.in_scores:
        panels = problem.panels(2, _SCORE_CUTS.tolist(), order=8)
    else:
        panels = problem.panels(12, order=8)
    yield panels
    while 2 * panels.size <= _MOST_NODES:
        yield (panels := panels.halved())


class _Search:
    """Solves on one set of nodes after another, starting near the last solutions."""

    def __init__(self, feature: Feature, others: Problem) -> None:
        self.feature, self.others = feature, others
        self.supports: dict[str, tuple[Panels, Array]] = {}
        self.width = self.leverage = 0.0

    def on(self, panels: Panels) -> tuple[Range | None, float]:
        """The range on these nodes, if any, and by how much the targets must be missed."""
        objective, *matrices = (
            evaluate(each, panels.nodes[:, None], panels.nodes)
            for each in (self.feature, *self.others.features)
        )
        features = np.reshape(matrices, (-1, *objective.shape))
        spreads = np.array([_spread(each, panels.weights) for each in features])
        low, high = np.reshape(self.others.targets, (-1, 2)).T / spreads
        program = Transport(panels.weights, features / spreads[:, None, None], low, high)
        feasible = np.zeros(objective.shape, dtype=bool)
        miss = self.leverage = 0.0
        if matrices:
            miss, feasible, _ = program.least_miss(self._near(panels, "miss", "low", "high"))
            self.supports["miss"] = panels, feasible
            if miss > _MET:
                return None, miss
            program = replace(program, low=low - miss, high=high + miss)
        scale, ends = _spread(objective, panels.weights), []
        rough = matrices and panels.size > _EXACT_UP_TO
        tolerance = max(self.width * _SETTLED / 5 / scale, _LEAST_TOLERANCE) if rough else 0.0
        for end, sign in (("low", 1), ("high", -1)):
            pairs = feasible | self._near(panels, end)
            value, support, leverage = program.minimum(sign * objective / scale, pairs, tolerance)
            self.supports[end] = panels, support
            self.leverage = max(self.leverage, leverage)
            ends.append(float(sign * value * scale))
        found = Range(*sorted(ends))
        self.width = found.high - found.low
        return found, miss

    def _near(self, panels: Panels, *names: str) -> Array:
        """The pairs that lie near the named solutions on coarser nodes, or near the diagonals."""
        if panels.size <= _ALL_PAIRS_UP_TO:
            return np.ones((panels.size, panels.size), dtype=bool)
        pairs = np.zeros((panels.size, panels.size), dtype=bool)
        for name in names:
            if name in self.supports:
                coarser, support = self.supports[name]
                parent = np.searchsorted(np.cumsum(coarser.weights)[:-1], panels.nodes)
                pairs |= support[np.ix_(parent, parent)]
        if not pairs.any():
            pairs = np.eye(panels.size, dtype=bool) | np.eye(panels.size, dtype=bool)[::-1]
        return np.asarray(ndimage.binary_dilation(pairs, np.ones((3, 3))))


def _spread(values: Array, weights: Array) -> float:
    """The standard deviation under independence, or 1 for a constant."""
    spread = float(np.sqrt(weights @ (values - weights @ values @ weights) ** 2 @ weights))
    return spread if spread > 1e-12 else 1.0
