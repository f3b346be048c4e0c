"""A location and a scale that are smooth in a covariate, fitted to one variable."""

from typing import NamedTuple

import numpy as np
from scipy.interpolate import BSpline

from ..base.serial import lag_correlation
from ..numerics.arrays import Array

# All are judgements. The working likelihood is Student's, so that outliers cannot steer the fit.
_DF = 5
_SIZES = (1, 2, 3, 4, 6, 9, 13)  # the numbers of coefficients that are tried for a curve
_ROWS_PER_COEFFICIENT = 15
_STEPS = 6  # of Fisher scoring for each curve
_MOST_AUTOCORRELATION = 0.9  # more than this is likely to come from a curve that fits badly
_LOG_SCALE_LIMIT = 8.0  # so that a run of equal values cannot take the scale to zero


class _Residuals(NamedTuple):
    values: Array
    criterion: float  # minus twice the log-likelihood, with the penalty for the coefficients


def spline_bases(cell_positions: Array, counts: Array) -> list[Array]:
    """Ever larger bases at the cells, from the constant on, orthonormal over the rows.

    The knots are quantiles of the covariate.
    """
    most = min(max(counts.sum() // _ROWS_PER_COEFFICIENT, 2), len(cell_positions))
    low, high = cell_positions[0], cell_positions[-1]
    bases = []
    for size in (each for each in _SIZES if each <= most):
        degree = min(size - 1, 3)
        inner = np.quantile(cell_positions, np.linspace(0, 1, size - degree + 1)[1:-1])
        knots = np.concatenate([[low] * (degree + 1), inner, [high] * (degree + 1)])
        design = BSpline.design_matrix(cell_positions, knots, degree).toarray()
        root = np.sqrt(counts)[:, None]
        bases.append(np.linalg.qr(root * design)[0] / root)
    return bases


def best_curve(scores: Array, cell: Array, bases: list[Array]) -> tuple[Array, float]:
    """The basis with the best BIC for the mean of the scores, and its penalty."""
    sums = np.bincount(cell, scores - scores.mean())
    # With a penalty under 6, small samples would often find a curve in noise.
    penalty = max(np.log(len(scores)), 6.0) * _serial_inflation(sums, np.bincount(cell), bases[-1])
    gains = [
        np.sum((sums @ basis) ** 2) - penalty * (basis.shape[1] - 1) * scores.var()
        for basis in bases
    ]
    best = bases[int(np.argmax(gains)) if np.ptp(scores) > 1e-9 else 0]
    return best, float(penalty * (best.shape[1] - 1))


def _serial_inflation(sums: Array, counts: Array, basis: Array) -> float:
    """How much AR(1) noise raises a coefficient's variance. Otherwise it would pass for a trend."""
    residuals = (sums - counts * (basis @ (sums @ basis))) / np.sqrt(counts)
    lag_one = min(lag_correlation(residuals), _MOST_AUTOCORRELATION)
    return (1 + lag_one) / (1 - lag_one) if lag_one > 2 / np.sqrt(len(counts)) else 1.0


def standardised(values: Array, cell: Array, bases: list[Array]) -> Array:
    """The values less their location, over their scale. Logarithms are used if they fit better."""
    best = _fit(values, cell, bases)
    if values.min() > 0:
        logarithms = np.log(values)
        other = _fit(logarithms, cell, bases)
        if other.criterion + 2 * logarithms.sum() < best.criterion:
            best = other
    return best.values


def _fit(values: Array, cell: Array, bases: list[Array]) -> _Residuals:
    """Fit the largest curves, choose each curve's size from them, and fit again."""
    low, middle, high = np.quantile(values, [0.1, 0.5, 0.9])
    unit = (high - low) / 2.5
    values = (values - middle) / unit
    location, log_scale = np.zeros((2, len(bases[0])))
    location, log_scale = _fisher_scoring(values, cell, (bases[-1], bases[-1]), location, log_scale)
    residuals = (values - location[cell]) * np.exp(-log_scale[cell])
    weights = (_DF + 1) / (_DF + residuals**2)
    for_scale, scale_penalty = best_curve(
        log_scale[cell] + (weights * residuals**2 - 1) * (_DF + 3) / (2 * _DF), cell, bases
    )
    working = location[cell] + weights * (values - location[cell]) * (_DF + 3) / (_DF + 1)
    for_location, location_penalty = _location_basis(working, cell, bases, np.exp(-log_scale))
    location, log_scale = _fisher_scoring(
        values, cell, (for_location, for_scale), location, log_scale
    )
    residuals = (values - location[cell]) * np.exp(-log_scale[cell])
    deviance = (_DF + 1) * np.log1p(residuals**2 / _DF) + 2 * (log_scale[cell] + np.log(unit))
    return _Residuals(residuals, float(deviance.sum()) + scale_penalty + location_penalty)


def _location_basis(
    working: Array, cell: Array, bases: list[Array], precision: Array
) -> tuple[Array, float]:
    """By AIC, since a location that is too stiff leaves a shared trend, which looks like dependence."""
    counts = np.bincount(cell)
    means, weights = np.bincount(cell, working) / counts, counts * precision**2
    noise = np.mean(((working - _smooth(bases[-1], means, weights)[cell]) * precision[cell]) ** 2)
    residuals = counts * precision * (means - _smooth(bases[-1], means, weights))
    noise *= _serial_inflation(residuals, counts, bases[-1])
    criteria = [
        weights @ (means - _smooth(basis, means, weights)) ** 2 + 2 * noise * basis.shape[1]
        for basis in bases
    ]
    best = bases[int(np.argmin(criteria))]
    return best, 2.0 * best.shape[1]


def _fisher_scoring(
    values: Array, cell: Array, bases: tuple[Array, Array], location: Array, log_scale: Array
) -> tuple[Array, Array]:
    """A few steps toward the maximum likelihood, which is enough for ranking the residuals."""
    counts = np.bincount(cell)
    for _ in range(_STEPS):
        precision = np.exp(-2 * log_scale[cell])
        weights = precision / (_DF + precision * (values - location[cell]) ** 2)
        totals = np.bincount(cell, weights)
        location = _smooth(bases[0], np.bincount(cell, weights * values) / totals, totals)
        squares = precision * (values - location[cell]) ** 2
        gradient = np.bincount(cell, (_DF + 1) * squares / (_DF + squares) - 1) / counts
        log_scale = _smooth(bases[1], log_scale + gradient * (_DF + 3) / (2 * _DF), counts)
        log_scale = np.clip(log_scale, -_LOG_SCALE_LIMIT, _LOG_SCALE_LIMIT)
    return location, log_scale


def _smooth(basis: Array, means: Array, weights: Array) -> Array:
    weighted = basis.T * weights
    return np.asarray(basis @ np.linalg.lstsq(weighted @ basis, weighted @ means)[0])
