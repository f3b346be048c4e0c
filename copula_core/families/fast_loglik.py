"""Fast formulas for fitting, which evaluates hundreds of likelihoods.

Unlike the families' own formulas, they do not guard against cancellation near the edges.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base.copula import Axis, Copula
from ..numerics.arrays import Array
from .catalogue import FAMILIES
from .elliptical import Student
from .formula import Formula

# The formulas are accurate, and tested, for points at least this far inside the square.
LEAST_EDGE_DISTANCE = 1e-6


def fast_copula(family: str, *values: float) -> Copula:
    """An unrotated member of a family, in its fastest form."""
    return _FAST_FORMS.get(family, FAMILIES[family].build)(*values)


class _BB1Terms(NamedTuple):
    """A BB1 copula K at some points."""

    exponent: Array  # −log K
    log_h: Array  # the logs of K's h-functions (partial derivatives), by axis
    density_ratio: Array | float  # K times its density, over the product of its h-functions


@dataclass(frozen=True)
class _Archimedean(Formula):
    """C = J⁻¹(K(J(u), J(v))), where K is a BB1 copula and J(t) ∝ 1 − (1 − shift · t)^joe."""

    clayton: float = 0
    gumbel: float = 1
    joe: float = 1
    shift: float = 1

    def _logpdf(self, u: Array, v: Array) -> Array:
        log_bases, (exponent, log_h, density_ratio) = self._parts(u, v)
        if self.joe == 1:
            return np.asarray(log_h[0] + log_h[1] + exponent + np.log(density_ratio))
        rest, sides = self._rest(exponent), log_h + (self.joe - 1) * log_bases
        factor = (
            self.joe - 1 + self.joe / (1 - self._floor) * density_ratio * rest * np.exp(exponent)
        )
        return np.asarray(
            sides[0] + sides[1] + (1 / self.joe - 2) * np.log(rest) + np.log(self.shift * factor)
        )

    def _partial(self, axis: Axis, given: Array, value: Array) -> Array:
        log_bases, bb1 = self._parts(given, value)
        log_ratio = log_bases[0] - np.log(self._rest(bb1.exponent)) / self.joe
        return np.asarray(np.exp(bb1.log_h[0] + (self.joe - 1) * log_ratio))

    def _cdf(self, u: Array, v: Array) -> Array:
        with np.errstate(divide="ignore", invalid="ignore"):  # in the h-functions, at (1, 1)
            rest = self._rest(self._parts(u, v)[1].exponent)
        return np.asarray((1 - rest ** (1 / self.joe)) / self.shift)

    def _parts(self, u: Array, v: Array) -> tuple[Array, _BB1Terms]:
        """log(1 − shift · t) for both coordinates, and K at their images under J."""
        t = np.array([u, v])
        log_bases = np.log(1 - self.shift * t)
        if self.joe == 1:
            return log_bases, self._bb1(-np.log(t))
        shortfall = (np.exp(self.joe * log_bases) - self._floor) / (self._floor - 1)
        return log_bases, self._bb1(-np.log1p(shortfall))

    def _bb1(self, x: Array) -> _BB1Terms:
        theta, delta = self.clayton if self.clayton > 1e-30 else 0, self.gumbel
        parts = np.expm1(theta * x) / theta if theta else x
        powers = parts if delta == 1 else parts**delta
        norm = (powers[0] + powers[1]) ** (1 / delta)
        exponent = np.log1p(theta * norm) / theta if theta else norm
        log_h = (theta + 1) * (x - exponent)
        if delta == 1:
            return _BB1Terms(exponent, log_h, 1 + theta)
        log_h += (delta - 1) * np.log(parts / norm)
        return _BB1Terms(exponent, log_h, 1 + theta * delta + (delta - 1) / norm)

    def _rest(self, exponent: Array) -> Array:
        """(1 − shift · C)^joe."""
        return np.asarray(self._floor + (self._floor - 1) * np.expm1(-exponent))

    @property
    def _floor(self) -> float:
        return math.pow(1 - self.shift, self.joe)


class _Student(Student):
    def _both_scores(self, u: Array, v: Array) -> tuple[Array, Array]:
        """Pseudo-observations are symmetric about ½, so half of the slow quantiles suffice."""
        x, y = super()._both_scores(*(np.minimum(t, 1 - t).round(15) for t in (u, v)))
        return np.copysign(x, u - 0.5), np.copysign(y, v - 0.5)


_FAST_FORMS: Mapping[str, Callable[..., Copula]] = {
    "student": _Student,
    "clayton": lambda theta: _Archimedean(clayton=theta),
    "gumbel": lambda theta: _Archimedean(gumbel=theta),
    "joe": lambda theta: _Archimedean(joe=theta),
    "bb1": lambda theta, delta: _Archimedean(clayton=theta, gumbel=delta),
    "bb6": lambda theta, delta: _Archimedean(joe=theta, gumbel=delta),
    "bb7": lambda theta, delta: _Archimedean(joe=theta, clayton=delta),
    "bb8": lambda theta, delta: _Archimedean(joe=theta, shift=delta),
}
