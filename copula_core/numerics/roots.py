"""Inverting a distribution function on (0, 1)."""

from collections.abc import Callable

import numpy as np
from scipy import special
from scipy.optimize import elementwise

from ..errors import ConvergenceError
from .arrays import EDGE, Array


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
