"""Inverting a distribution function on (0, 1)."""

from collections.abc import Callable

import numpy as np
from scipy import special
from scipy.optimize import elementwise

from ..errors import ConvergenceError
from .arrays import EDGE, Array, Surface

_NEWTON_STEPS = 12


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


def invert_by_density(cdf: Surface, density: Surface, q: Array, given: Array) -> Array:
    """As `invert` for cdf(t, given), by Newton's method from the logit of t to the logit of q.

    Few steps are needed, since that map is nearly straight. `invert` takes the points left over.
    """
    shape = np.broadcast_shapes(q.shape, given.shape)
    q, given = (np.broadcast_to(each, shape).ravel() for each in (q, given))
    roots, places, limit = np.empty(len(q)), np.arange(len(q)), special.logit(1 - EDGE)
    goal = x = special.logit(q)
    low, high = np.full(len(q), -limit), np.full(len(q), limit)
    for _ in range(_NEWTON_STEPS):
        t = special.expit(x)
        p = cdf(t, given[places])
        slope = density(t, given[places]) * t * (1 - t)
        with np.errstate(all="ignore"):
            step = (goal - special.logit(p)) * p * (1 - p) / slope
        below = p < q[places]
        low, high, x = np.where(below, x, low), np.where(below, high, x), x + step
        done = (np.abs(step) < 1e-7) & (np.abs(p - q[places]) < 1e-5 * p)
        roots[places[done]] = special.expit(x[done].clip(-limit, limit))
        x = np.where((low < x) & (x < high), x, (low + high) / 2)
        places, goal, x, low, high = (each[~done] for each in (places, goal, x, low, high))
        if not len(places):
            return roots.reshape(shape)
    roots[places] = invert(cdf, q[places], given[places])
    return roots.reshape(shape)
