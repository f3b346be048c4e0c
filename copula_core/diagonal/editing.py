"""Moving one point of a piecewise-linear diagonal so that the diagonal stays valid."""

import numpy as np

from ..numerics.arrays import Array

# Points stay this far below the identity, along which there is no density, and this far apart.
_CLEARANCE, _SPACING = 0.005, 0.02

# The allowed region: the triangle between max(2t − 1, 0) and t, less the clearance.
_CORNERS = np.array([[_CLEARANCE, 0], [0.5, 0], [1 - _CLEARANCE, 1 - 2 * _CLEARANCE]])


def moved(points: Array, index: int, place: tuple[float, float]) -> Array:
    """Rows of (t, δ) with one at the allowed position nearest to `place`, between its neighbours.

    The other points give way as little as keeps every slope from 0 to 2.
    """
    t, delta = np.array(points, dtype=float).T
    before, after = np.concatenate([[0], t, [1]])[[index, index + 2]]
    room = min(_SPACING, (after - before) / 2)
    nearest = _nearest_allowed(np.array(place))
    t[index] = np.round(np.clip(nearest[0], before + room, after - room), 3)
    delta[index] = nearest[1]
    delta = np.round(delta, 3)
    delta = np.maximum(np.minimum(delta, t - _CLEARANCE), np.maximum(2 * t - 1, 0))
    for each in range(index + 1, len(t)):
        rise = 2 * (t[each] - t[each - 1])
        delta[each] = np.clip(delta[each], delta[each - 1], delta[each - 1] + rise)
    for each in reversed(range(index)):
        rise = 2 * (t[each + 1] - t[each])
        delta[each] = np.clip(delta[each], delta[each + 1] - rise, delta[each + 1])
    return np.column_stack([t, delta])


def _nearest_allowed(place: Array) -> Array:
    t, delta = place
    if max(2 * t - 1, 0) <= delta <= t - _CLEARANCE:
        return place
    sides = np.roll(_CORNERS, -1, axis=0) - _CORNERS
    shares = np.sum((place - _CORNERS) * sides, axis=1) / np.sum(sides**2, axis=1)
    feet = _CORNERS + np.clip(shares, 0, 1)[:, None] * sides
    return np.asarray(feet[np.linalg.norm(feet - place, axis=1).argmin()])
