"""Maximum likelihood for each distribution, on sorted values.

The searches run in units of the data's own spread. They use log-densities written here, since a
call of scipy.stats costs more than its formula on a few hundred values.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from ..numerics.arrays import Array
from . import lmoments
from .atoms import Bounds

Survival = Callable[..., float]  # P(Z > z) at a point z and any shape

NO_SKEW = 1e-5  # below this, Pearson III is taken as normal, since its gamma shape diverges
# Below a shape of −1, or beyond a skew of ±2, the density is infinite at an end point.
# The other bounds only end the search: at a tail far too heavy for a mean, or a t that is normal.
TAIL_SHAPES, SKEWS, DEGREES_OF_FREEDOM = (-0.99, 5.0), (-1.99, 1.99), (0.25, 200.0)
# In units of the data's spread: wide enough that only a search with no maximum reaches them.
_LOCATIONS, _LOG_SCALES = (-50.0, 50.0), (-9.0, 12.0)
_LOG_ROOT_2PI = 0.5 * math.log(2 * math.pi)
_MOST_STEPS, _RESTARTS = 700, 3  # bound a fit's time. One that needs more is noted as unconverged.


class ParameterFit(NamedTuple):
    values: tuple[float, ...]
    loglik: float
    bound: int | None = None  # which parameter stopped at a bound
    converged: bool = True


def normal(x: Array, cut: Survival | None = None) -> ParameterFit:
    if cut:
        return _location_scale(x, _normal_loglik, [(0, 1)], None, cut)
    width = x[-1] - x[0]
    scale = width * np.std(x / width)
    return ParameterFit((x.mean(), scale), -len(x) * (math.log(scale) + _LOG_ROOT_2PI + 0.5))


def gumbel(x: Array, cut: Survival | None = None) -> ParameterFit:
    if cut:
        return _location_scale(x, lambda z: _gev_loglik(z, 0), [(0, 1)], None, cut)
    unit = np.mean(x - x[0])
    z = (x - x[0]) / unit

    def score(scale: float) -> float:
        weights = np.exp(-z / scale)
        return float(scale - 1 + z @ weights / weights.sum())

    scale = optimize.brentq(score, 1e-12, 1.001, xtol=1e-14)
    location = -scale * math.log(np.exp(-z / scale).mean())
    loglik = _gev_loglik((z - location) / scale, 0) - len(x) * math.log(scale * unit)
    return ParameterFit((x[0] + unit * location, unit * scale), loglik)


def student(x: Array, cut: Survival | None = None) -> ParameterFit:
    """Searched in 1 / df, in which the likelihood stays curved as df grows."""
    low, high = DEGREES_OF_FREEDOM
    found = _location_scale(
        x,
        _student_loglik,
        [(0, 0.7, 0.1), (0, 0.65, 0.3), (0, 0.5, 1)],
        (1 / high, 1 / low),
        (lambda z, inverse: cut(z, 1 / inverse)) if cut else None,
    )
    return found._replace(values=(*found.values[:2], 1 / found.values[2]))


def gev(x: Array, cut: Survival | None = None) -> ParameterFit:
    """Starts from the L-moment estimate, or from a guess by the quartiles if that fits better."""
    mean, spread, skew = lmoments.of_sample(_standardised(x)[0])
    c = 2 / (3 + skew) - math.log(2) / math.log(3)
    shape = min(max(-7.859 * c - 2.9554 * c * c, -0.9), 0.9) or 1e-6
    scale = spread * shape / ((2**shape - 1) * math.gamma(1 - shape))
    location = mean - scale * (math.gamma(1 - shape) - 1) / shape
    starts = [(location, scale, shape * part) for part in (1, 0.7, 0.4, 0)]
    starts += [(-0.2, 0.6, 0.3), (-0.15, 0.35, 1), (0, _wide_scale(x), 0)]
    return _location_scale(x, _gev_loglik, starts, TAIL_SHAPES, cut)


def pearson3(x: Array, cut: Survival | None = None) -> ParameterFit:
    """Starts from L-moments: the skew is about six times the L-skewness throughout its range."""
    mean, spread, skew = lmoments.of_sample(_standardised(x)[0])
    skew = min(max(6.1 * skew, -1.9), 1.9)
    scale = spread * math.sqrt(math.pi) * (1 + skew**2 / 32)
    starts = [(mean, scale, skew * part) for part in (1, 0.8, 0.5, 0)]
    return _location_scale(x, _pearson_loglik, starts, SKEWS, cut)


def lognormal(x: Array) -> ParameterFit:
    return _of_logs(normal, x)


def log_pearson3(x: Array) -> ParameterFit:
    return _of_logs(pearson3, x)


def weibull(x: Array) -> ParameterFit:
    """Minus the logarithm of a Weibull variable has a Gumbel distribution."""
    found = _of_logs(lambda logs: gumbel(-logs[::-1]), x)
    return found._replace(values=(math.exp(-found.values[0]), 1 / found.values[1]))


def gamma(x: Array) -> ParameterFit:
    ratios = x / x.mean()
    gap = float(np.mean(ratios - 1 - np.log(ratios)))
    shape = (3 - gap + math.sqrt((gap - 3) ** 2 + 24 * gap)) / (12 * gap)
    if shape < 1e4:  # above this, the approximation is more accurate than a solver could be
        shape = optimize.brentq(
            lambda a: math.log(a) - special.digamma(a) - gap, shape / 2, shape * 2, xtol=1e-14
        )
    each = 0.5 * math.log(shape) - shape * gap - _LOG_ROOT_2PI - _stirling(shape)
    return ParameterFit((x.mean() / shape, shape), len(x) * each - np.log(x).sum())


def lomax(x: Array) -> ParameterFit:
    """Searches the profile likelihood of the scale, since the best shape has a formula."""
    unit = x[len(x) // 2]
    z = x / unit

    def cost(log_scale: float) -> float:
        mean = np.log1p(z * math.exp(-log_scale)).mean()
        return float(math.log(mean) + log_scale + mean + 1)

    grid = np.linspace(-12, 12, 13)
    best = grid[np.argmin([cost(each) for each in grid])]
    bounds = max(best - 2, grid[0]), min(best + 2, grid[-1])
    found = optimize.minimize_scalar(cost, bounds=bounds, options={"xatol": 1e-8})
    scale = math.exp(found.x)
    return ParameterFit(
        (unit * scale, 1 / np.log1p(z / scale).mean()),
        -len(x) * (found.fun + math.log(unit)),
        0 if abs(found.x) > grid[-1] - 0.1 else None,
    )


def pareto(excesses: Array) -> ParameterFit:
    unit = excesses[len(excesses) // 2] or excesses.mean()
    z = excesses / unit

    def cost(point: Array) -> float:
        log_scale, shape = point
        reduced = _reduced(z * math.exp(-log_scale), shape)
        return math.inf if reduced is None else log_scale + (1 + shape) * reduced.sum() / len(z)

    mean, spread, _ = lmoments.of_sample(z)
    shape = min(max(2 - mean / spread, -0.9), 0.9)
    starts = [(math.log(mean * (1 - each)), each) for each in (shape, shape / 2, 0)]
    found = search(cost, [*starts, (0, 1)], [_LOG_SCALES, TAIL_SHAPES])
    return found._replace(
        values=(unit * math.exp(found.values[0]), found.values[1]),
        loglik=len(z) * (found.loglik - math.log(unit)),
    )


def _of_logs(estimate: Callable[[Array], ParameterFit], x: Array) -> ParameterFit:
    logs = np.log(x)
    found = estimate(logs)
    return found._replace(loglik=found.loglik - logs.sum())


def _standardised(x: Array) -> tuple[Array, float, float]:
    n = len(x)
    centre = x[n // 2]
    unit = x[3 * n // 4] - x[n // 4] or np.abs(x - centre).mean()
    return (x - centre) / unit, centre, unit


def _wide_scale(x: Array) -> float:
    """A scale that keeps every standardised value within 5 scales of the median."""
    return float(np.abs(_standardised(x)[0]).max()) / 5


def _location_scale(
    x: Array,
    loglik: Callable[..., float],
    starts: Sequence[Sequence[float]],
    shapes: Bounds | None,
    cut: Survival | None,
) -> ParameterFit:
    """Fits a location, a scale and perhaps a shape. With `cut`, truncated to positive values."""
    z, centre, unit = _standardised(x)

    def cost(point: Array) -> float:
        location, log_scale, *shape = point.tolist()
        scale = math.exp(log_scale)
        value = log_scale - loglik((z - location) / scale, *shape) / len(z)
        if cut:
            kept = cut((-centre / unit - location) / scale, *shape)
            value += math.log(kept) if kept > 1e-6 else math.inf
        return value if math.isfinite(value) else math.inf

    reach = max(_LOCATIONS[1], np.abs(z).max())
    bounds = [(-reach, reach), (_LOG_SCALES[0], _LOG_SCALES[1] + math.log(reach))]
    found = search(
        cost,
        [(location, math.log(scale), *shape) for location, scale, *shape in starts],
        [*bounds, shapes] if shapes else bounds,
    )
    location, log_scale, *shape = found.values
    # With almost no mass left above zero, the location has run off towards −∞.
    runs_away = cut and cut((-centre / unit - location) / math.exp(log_scale), *shape) < 1.1e-6
    return ParameterFit(
        (centre + unit * location, unit * math.exp(log_scale), *shape),
        len(z) * (found.loglik - math.log(unit)),
        0 if runs_away else found.bound,
        found.converged,
    )


def search(
    cost: Callable[[Array], float], starts: Sequence[Sequence[float]], bounds: Sequence[Bounds]
) -> ParameterFit:
    """Nelder–Mead, restarted if it stalls or its simplex collapses onto a bound."""
    low, high = np.transpose(bounds)
    point, least = min(np.clip(starts, low, high), key=cost), math.inf
    for _ in range(_RESTARTS):
        steps = np.diag(np.where(point > (low + high) / 2, -0.1, 0.1))
        options = {"xatol": 1e-6, "fatol": 1e-11, "maxfev": _MOST_STEPS}
        found = optimize.minimize(
            cost,
            point,
            method="Nelder-Mead",
            bounds=bounds,
            options=options | {"initial_simplex": np.vstack([point, point + steps])},
        )
        settled, point, least = least - found.fun < 1e-9, found.x, found.fun
        stopped = np.flatnonzero(np.minimum(point - low, high - point) < 1e-4)
        if settled or (found.success and not stopped.size):
            break
    bound = int(stopped[0]) if stopped.size else None
    return ParameterFit(tuple(point), -least, bound, bool(found.success or settled))


# Each of these is the log-likelihood of sorted values, at location 0 and scale 1.


def _normal_loglik(z: Array) -> float:
    return float(-0.5 * z @ z - len(z) * _LOG_ROOT_2PI)


def _student_loglik(z: Array, inverse_df: float) -> float:
    half = 0.5 / inverse_df
    factor = math.lgamma(half + 0.5) - math.lgamma(half) - 0.5 * math.log(2 * math.pi * half)
    return float(len(z) * factor - (half + 0.5) * np.log1p(z * z * inverse_df).sum())


def _gev_loglik(z: Array, shape: float) -> float:
    if (reduced := _reduced(z, shape)) is None:
        return -math.inf
    return float(-(1 + shape) * reduced.sum() - np.exp(-reduced).sum())


def _pearson_loglik(z: Array, skew: float) -> float:
    if abs(skew) < NO_SKEW:
        return _normal_loglik(z)
    shape, w = 4 / skew**2, z * (skew / 2)
    if min(w[0], w[-1]) <= -1:
        return -math.inf
    total = (shape - 1) * np.log1p(w).sum() - shape * w.sum()
    return float(total - len(z) * (_LOG_ROOT_2PI + _stirling(shape)))


def _reduced(z: Array, shape: float) -> Array | None:
    """log(1 + shape · z) / shape, or None if a value lies outside the support."""
    if min(shape * z[0], shape * z[-1]) <= -1:
        return None
    return z if abs(shape) < 1e-100 else np.log1p(shape * z) / shape


def _stirling(a: float) -> float:
    """log Γ(a) minus Stirling's approximation to it."""
    if a > 100:
        return (1 - 1 / (30 * a * a)) / (12 * a)
    return math.lgamma(a) - (a - 0.5) * math.log(a) + a - _LOG_ROOT_2PI
