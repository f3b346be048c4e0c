"""Inverting a distribution function on (0, 1)."""

from collections.abc import Callable

import numpy as np
from scipy import ndimage, special
from scipy.optimize import elementwise

from ..errors import ConvergenceError
from .arrays import EDGE, Array, Surface, inside

_SECANT_STEPS = 16
_REACH, _LIMIT = 4.5, float(-special.ndtri(EDGE))  # in normal scores
_NODES = np.linspace(-_REACH, _REACH, 46)


def invert(cdf: Callable[..., Array], q: Array, *args: Array) -> Array:
    """The t with cdf(t, *args) = q, found on the logit scale so that both tails keep their digits."""

    def excess(logit: Array, q: Array, *args: Array) -> Array:
        values = cdf(special.expit(logit).ravel(), *(each.ravel() for each in args))
        return np.asarray(values.reshape(q.shape) - q)

    limit = special.logit(1 - EDGE)
    root = elementwise.find_root(
        excess,
        (-limit, limit),
        args=np.broadcast_arrays(q, *args),
        tolerances={"xatol": 1e-13, "fatol": 0},
    )
    # With no change of sign, the quantile is closer to an edge than a double can show.
    beyond = root.status == -1
    if not np.all(root.success | beyond):
        raise ConvergenceError("A quantile could not be found for this model.")
    edge = np.where(root.f_bracket[0] > 0, -limit, limit)
    return np.asarray(special.expit(np.where(beyond, edge, root.x)))


class QuantileTable:
    """Rough quantiles of cdf(t, given), from which secants soon reach the exact ones.

    Everything is in normal scores, where a conditional law is nearly a straight line.
    """

    def __init__(self, cdf: Surface) -> None:
        t = np.linspace(-_REACH - 1, _REACH + 1, 3 * len(_NODES))
        values = cdf(special.ndtr(t)[None, :], special.ndtr(_NODES)[:, None])
        # The tilt keeps each row strictly rising, where it is flat or has rounded to an end.
        rows = np.maximum.accumulate(special.ndtri(inside(values)), axis=1) + 1e-9 * t
        above = np.array([np.searchsorted(row, _NODES) for row in rows])
        near = np.clip(above - 2, 0, len(t) - 4) + np.arange(4)[:, None, None]
        known = rows[np.arange(len(rows))[:, None], near]
        cubic = sum(
            t[near[i]]
            * np.prod([(_NODES - known[j]) / (known[i] - known[j]) for j in range(4) if j != i], 0)
            for i in range(4)
        )
        ends = np.concatenate([[-_LIMIT], t, [_LIMIT]])
        scores = np.clip(cubic, ends[above], ends[above + 1])
        self._scores = ndimage.spline_filter(scores, mode="nearest")
        self._slopes = np.gradient(scores, _NODES, axis=1)

    def __call__(self, goal: Array, given: Array) -> tuple[Array, Array]:
        """The quantiles' scores, and how fast they rise with the goal."""
        at = (np.array([special.ndtri(given), goal]) + _REACH) / (_NODES[1] - _NODES[0])
        return (
            ndimage.map_coordinates(self._scores, at, mode="nearest", prefilter=False),
            ndimage.map_coordinates(self._slopes, at, mode="nearest", order=1),
        )


def invert_by_secants(
    cdf: Surface, q: Array, given: Array, table: QuantileTable | None = None
) -> Array:
    """As `invert` for cdf(t, given), in fewer steps. `invert` takes the points left over."""
    shape = np.broadcast_shapes(q.shape, given.shape)
    q, given = (np.broadcast_to(each, shape).ravel() for each in (q, given))
    roots, places, goal = np.empty(len(q)), np.arange(len(q)), special.ndtri(q)
    x, slope = table(goal, given) if table else (goal, np.ones(len(q)))
    x, low, high = x.clip(-_LIMIT, _LIMIT), np.full(len(q), -_LIMIT), np.full(len(q), _LIMIT)
    last_x = last_miss = np.full(len(q), np.nan)
    for count in range(_SECANT_STEPS):
        miss = goal - special.ndtri(inside(cdf(special.ndtr(x), given[places])))
        with np.errstate(all="ignore"):
            step = miss * ((x - last_x) / (last_miss - miss) if count else slope)
        low, high = np.where(miss > 0, x, low), np.where(miss > 0, high, x)
        step[hit := np.abs(miss) < 1e-14] = 0
        # A secant's error is about the product of its last two steps.
        done = hit | ((np.abs(step * (x - last_x)) < 1e-11) & (np.abs(miss) < 1e-6))
        last_x, last_miss, x = x, miss, x + step
        roots[places[done]] = special.ndtr(x[done].clip(-_LIMIT, _LIMIT))
        x = np.where((low < x) & (x < high), x, (low + high) / 2)
        places, goal, x, last_x, last_miss, low, high = (
            each[~done] for each in (places, goal, x, last_x, last_miss, low, high)
        )
        if not len(places):
            return roots.reshape(shape)
    roots[places] = invert(cdf, q[places], given[places])
    return roots.reshape(shape)
