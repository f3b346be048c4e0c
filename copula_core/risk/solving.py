"""Roots and integrals in few calls, since a call to a fitted copula costs more than its points."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre

from ..numerics.arrays import Array
from ..numerics.quadrature import gauss_legendre

_MOST_STEPS, _SECANT_STEPS = 90, 12
_ORDER, _MOST_ROUNDS, _MOST_SPLIT, _PIECES = 12, 8, 32, 4


def log_chance(p: Array) -> Array:
    """A logarithm that stays finite."""
    return np.asarray(np.log(np.maximum(p, 1e-300)))


def rising_root(
    excess: Callable[[Array, Array], Array],
    start: Array,
    low: Array | float,
    high: Array | float,
    tolerance: float = 1e-11,
    slope: Array | float = 1.0,
) -> tuple[Array, Array]:
    """Where each rising excess(x, rows) reaches 0, and its slope there, by guarded secants.

    SciPy's bracketing solvers take no starting point, and need three times the calls. With no
    root between `low` and `high`, the result is the nearer of them.
    """
    low, high, slope = (np.broadcast_to(each, start.shape) for each in (low, high, slope))
    x, rows = np.clip(start, low, high), np.arange(len(start))
    roots, slopes, last_x, last_f = x.copy(), np.array(slope), x, x
    for count in range(_MOST_STEPS):
        f = excess(x, rows)
        low, high = np.where(f < 0, x, low), np.where(f < 0, high, x)
        with np.errstate(all="ignore"):
            slope = (f - last_f) / (x - last_x) if count else slope
            step = np.where(f == 0, 0, -f / slope)
        # A secant's error is about the product of the last two.
        error = np.abs(f) * (np.clip(10 * np.abs(last_f), 1e-4, 1) if count else 1)
        met = (error <= tolerance) & (np.abs(step) <= 1e5 * tolerance)
        done, ahead = met | (high - low <= tolerance), x + step
        roots[rows] = np.where(met, np.clip(ahead, low, high), high)
        slopes[rows] = np.where(np.isfinite(slope) & (slope > 0), slope, 1)
        if done.all():
            break
        trusted = (low < ahead) & (ahead < high) & (count < _SECANT_STEPS or count % 3 == 0)
        ahead = np.where(trusted, ahead, (low + high) / 2)
        rows, last_x, last_f, x, low, high = (t[~done] for t in (rows, x, f, ahead, low, high))
    return roots, slopes


def integral(
    function: Callable[[Array], Array], edges: Array, tolerance: float, beside: float = 0.0
) -> float:
    """Gauss panels, split where the last Legendre coefficients are large against the whole.

    That test is strict: a smooth integrand's error is near the square of `tolerance`. `beside` is
    what the integral will be added to.
    """
    nodes, weights = gauss_legendre(_ORDER)
    last = legendre.legvander(2 * nodes - 1, _ORDER - 1)[:, -2:] * weights[:, None] * _ORDER
    starts, widths, settled = edges[:-1], np.diff(edges), 0.0
    for count in range(_MOST_ROUNDS, 0, -1):
        points = starts[:, None] + widths[:, None] * nodes
        values = function(points.ravel()).reshape(points.shape) * widths[:, None]
        parts, errors = values @ weights, np.abs(values @ last).sum(axis=1)
        rough = errors > tolerance * (abs(beside) + abs(settled) + np.abs(parts).sum())
        rough[np.argsort(-errors)[_MOST_SPLIT if count > 1 else 0 :]] = False
        settled += parts[~rough].sum()
        if not rough.any():
            break
        widths = widths[rough] / _PIECES
        starts = (starts[rough, None] + widths[:, None] * np.arange(_PIECES)).ravel()
        widths = np.repeat(widths, _PIECES)
    return float(settled)
