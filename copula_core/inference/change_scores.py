"""Each row's scores for the strength and the shape of the dependence, free of the margins."""

import numpy as np
from scipy import special

from ..base.ranks import Levels
from ..conditional.margins import LocalMargin
from ..numerics.arrays import Array

# Judgements.
_SWEEPS = 12  # of the Gibbs sampler that fills in ties
_LEAST_DEVIATION = 0.1  # of a normal score, given the other
_BEND = 2.0  # in normal scores, where the feature of strength turns from quadratic to linear
_STEP = 1e-4  # of central differences


def change_scores(
    margins: tuple[LocalMargin, LocalMargin], rows: Array, rng: np.random.Generator
) -> Array:
    """Uncorrelated columns of unit variance for these rows: the strength's, then three of shape.

    Each is the influence function of a rank statistic. So neither the error of ranking within a
    group nor what is left of a movement in the margins disturbs it, to first order.
    """
    scores = _normal_scores(margins, rows, rng)
    influences = _features(scores)
    for axis, step in enumerate(_STEP * np.eye(2)[:, :, None]):
        gradient = (_features(scores + step) - _features(scores - step)) / (2 * _STEP)
        influences += _effect_of_ranking(scores[axis], gradient)
    n, kept = len(rows), list[Array]()
    for column in influences - influences.mean(axis=1, keepdims=True):
        rest = column - sum(each * (each @ column) / n for each in kept)
        # With few distinct values, a column can be a combination of those before it.
        kept.append(rest / rest.std() if rest.std() > 1e-6 else np.zeros(n))
    return np.column_stack(kept)


def _features(scores: Array) -> Array:
    """A row for each: the strength, the two contrasts of opposite corners, and all four corners.

    The first is like the product of the normal scores, with less weight on outliers.
    """
    (a, b), (p, q) = scores, 2 * special.ndtr(scores) - 1
    strength = np.hypot(_BEND, a + b) - np.hypot(_BEND, a - b)
    return np.array([strength, p * q * (p + q), p * q * (p - q), (p * q) ** 2])


def _effect_of_ranking(scores: Array, gradient: Array) -> Array:
    """What each row adds to the features' means by raising the ranks of the rows above it."""
    levels = Levels.of(scores)
    per_rank = gradient * np.sqrt(2 * np.pi) * np.exp(scores**2 / 2) / len(scores)
    sums = np.array([np.bincount(levels.of_point, each) for each in per_rank])
    return np.asarray((sums / 2 - np.cumsum(sums, axis=1))[:, levels.of_point])


def _normal_scores(
    margins: tuple[LocalMargin, LocalMargin], rows: Array, rng: np.random.Generator
) -> Array:
    """Two rows of normal scores. Ties that differ with the covariate are filled in at random.

    Their mean ranks would weaken the dependence most where the ties are widest. So they are drawn
    within their spans from one regression on the other variable, which is estimated on the way.
    """
    low = np.array([each.span.low[rows] for each in margins])
    high = np.array([each.span.high[rows] for each in margins])
    scores = np.asarray(special.ndtri((low + high) / 2))
    tied = [np.flatnonzero(each.tied_locally[rows]) for each in margins]
    if not any(map(len, tied)):
        return scores
    ends = [special.ndtri([low[axis, each], high[axis, each]]) for axis, each in enumerate(tied)]
    for _ in range(_SWEEPS):
        for axis, each in enumerate(tied):
            if not len(each):
                continue
            mean, deviation = _regression(scores[axis], scores[1 - axis])[:, each]
            first, last = special.ndtr((ends[axis] - mean) / deviation)
            share = np.clip(first + rng.random(len(each)) * (last - first), 1e-12, 1 - 1e-12)
            scores[axis, each] = np.clip(mean + deviation * special.ndtri(share), *ends[axis])
    return scores


def _regression(response: Array, given: Array) -> Array:
    """The mean and standard deviation in two rows. Both are curved, to suit unequal tails."""
    design = np.array([np.ones(len(given)), given, np.hypot(1, given)])
    inverse = np.linalg.pinv(design @ design.T)
    mean = inverse @ (design @ response) @ design
    deviation = np.sqrt(np.pi / 2) * inverse @ (design @ np.abs(response - mean)) @ design
    return np.array([mean, np.maximum(deviation, _LEAST_DEVIATION)])
