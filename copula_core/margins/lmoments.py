"""Each distribution's parameters from the L-moments of sorted values (Hosking 1990).

They need no likelihood, so they also serve where it has no maximum.
"""

import math

import numpy as np
from scipy import optimize, special

from ..numerics.arrays import Array

Values = tuple[float, ...]

_LOG_2, _ROOT_PI = math.log(2), math.sqrt(math.pi)


def of_sample(x: Array) -> tuple[float, float, float]:
    """The mean, L-scale and L-skewness."""
    n, ranks, centred = len(x), np.arange(len(x)), x - x.mean()
    first = ranks / (n - 1)
    b1, b2 = first @ centred / n, (first * (ranks - 1) / (n - 2)) @ centred / n
    return x.mean(), 2 * b1, 3 * (b2 - b1) / b1


def normal(x: Array) -> Values:
    mean, l_scale, _ = of_sample(x)
    return mean, l_scale * _ROOT_PI


def lognormal(x: Array) -> Values:
    mean, l_scale, _ = of_sample(x)
    scale = 2 * special.erfinv(l_scale / mean)
    return math.log(mean) - scale**2 / 2, scale


def gamma(x: Array) -> Values:
    mean, l_scale, _ = of_sample(x)
    log_shape = optimize.brentq(
        lambda t: _gamma_l_scale(math.exp(t)) / math.exp(t) - l_scale / mean, -20, 60
    )
    return mean / math.exp(log_shape), math.exp(log_shape)


def weibull(x: Array) -> Values:
    mean, l_scale, _ = of_sample(x)
    shape = -_LOG_2 / math.log1p(-l_scale / mean)
    return mean / math.gamma(1 + 1 / shape), shape


def gumbel(x: Array) -> Values:
    mean, l_scale, _ = of_sample(x)
    return mean - np.euler_gamma * l_scale / _LOG_2, l_scale / _LOG_2


def gev(x: Array) -> Values:
    mean, l_scale, skew = of_sample(x)

    def l_skewness(shape: float) -> float:
        return float(2 * special.boxcox(3, shape) / special.boxcox(2, shape) - 3)

    shape = optimize.brentq(lambda each: l_skewness(each) - skew, -30, 1 - 1e-9)
    if abs(shape) < 1e-7:
        return *gumbel(x), 0.0
    factor = math.gamma(1 - shape)
    scale = l_scale / (special.boxcox(2, shape) * factor)
    return mean - scale * (factor - 1) / shape, scale, shape


def pearson3(x: Array) -> Values:
    mean, l_scale, skew = of_sample(x)
    if abs(skew) < 1e-4:
        return *normal(x), 0.0

    def l_skewness(shape: float) -> float:
        return float(6 * special.betainc(shape, 2 * shape, 1 / 3) - 3)

    shape = math.exp(optimize.brentq(lambda t: l_skewness(math.exp(t)) - abs(skew), -20, 17))
    scale = l_scale * math.sqrt(shape) / _gamma_l_scale(shape)
    return mean, scale, math.copysign(2 / math.sqrt(shape), skew)


def log_pearson3(x: Array) -> Values:
    return pearson3(np.log(x))


def pareto(excesses: Array) -> Values:
    """A fit that would end below the largest excess keeps its mean, and ends just beyond it."""
    mean, l_scale, _ = of_sample(excesses)
    end = excesses[-1] * (1 + 1 / len(excesses))
    shape = max(2 - mean / l_scale, mean / (mean - end))
    return mean * (1 - shape), shape


def lomax(x: Array) -> Values:
    scale, shape = pareto(x)
    if shape <= 0:
        raise ValueError("the tail is lighter than any Lomax distribution's")
    return scale / shape, 1 / shape


def _gamma_l_scale(shape: float) -> float:
    """The L-scale of a gamma distribution of unit scale."""
    return float(special.poch(shape, 0.5) / _ROOT_PI)
