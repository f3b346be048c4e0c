"""Where in its rank cell a tied value lies, as the other columns suggest."""

import numpy as np
from scipy import special

from ..base.ranks import Levels
from ..numerics.arrays import Array, inside

_SWEEPS = 50
_RIDGE = 1e-6  # so that columns which nearly determine each other can still be inverted


def placed(values: Array, rng: np.random.Generator) -> Array:
    """Each column's ranks over n + 1, with ties in an order drawn from a Gaussian copula.

    An order by chance would weaken every conditional dependence. This is Hoff's (2007) Gibbs
    sampler, with the correlations estimated afresh from the scores in each sweep.
    """
    levels, n = [Levels.of(column) for column in values.T], len(values)
    low, high = (
        np.column_stack([each.edges[each.of_point + end] for each in levels]) for end in (0, 1)
    )
    scores = special.ndtri(inside(low + rng.random(low.shape) * (high - low)))
    tied = [column for column, each in enumerate(levels) if each.tied]
    for _ in range(_SWEEPS if tied else 0):
        precision = np.linalg.inv(np.corrcoef(scores.T) + _RIDGE * np.eye(len(levels)))
        for column in tied:
            variance = 1 / precision[column, column]
            mean = scores[:, column] - variance * (scores @ precision[column])
            ends = special.ndtri([low[:, column], high[:, column]])
            scores[:, column] = _truncated_normal(mean, np.sqrt(variance), ends, rng)
    orders = [
        np.lexsort((score, each.of_point)) for score, each in zip(scores.T, levels, strict=True)
    ]
    return np.asarray((np.argsort(orders).T + 1) / (n + 1))


def _truncated_normal(mean: Array, scale: float, ends: Array, rng: np.random.Generator) -> Array:
    """One draw between each pair of ends, without the overhead of scipy.stats.truncnorm."""
    side = np.where(ends[0] > mean, -1, 1)  # a lower tail keeps its digits
    start, stop = special.ndtr(side * (ends - mean) / scale)
    drawn = special.ndtri(inside(start + rng.random(len(mean)) * (stop - start)))
    return np.asarray(np.clip(mean + side * scale * drawn, ends[0], ends[1]))
