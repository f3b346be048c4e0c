"""Tawn's asymmetric extreme-value copula."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, log_sum
from ..copula import Axis, TailDependence, other
from ..quadrature import unit_rule
from .formula import Formula


@dataclass(frozen=True)
class Tawn(Formula):
    """C = exp(−ℓ(x, y)), with x = −log u, y = −log v and, for positive ψ₁ and ψ₂,

    ℓ = (1 − ψ₁)x + (1 − ψ₂)y + ((ψ₁x)^θ + (ψ₂y)^θ)^(1/θ).
    """

    theta: float
    psi: tuple[float, float]
    _exchangeable = False

    def tail_dependence(self) -> TailDependence:
        exponent, _, _ = self._exponent(np.ones(1), np.ones(1))
        return TailDependence(upper_right=max(float(2 - exponent[0]), 0.0))

    def kendall_tau(self) -> float:
        t, weights = unit_rule(ridges=[np.array([[self.psi[1] / sum(self.psi)]])], order=12)
        exponent, log_slopes, _ = self._exponent(t, 1 - t)
        return float(1 - np.sum(weights * np.exp(log_slopes[0] + log_slopes[1]) / exponent**2))

    def _logpdf(self, u: Array, v: Array) -> Array:
        x, y = -np.log(u), -np.log(v)
        exponent, log_slopes, log_twist = self._exponent(x, y)
        return np.asarray(x + y - exponent + log_sum(log_slopes[0] + log_slopes[1], log_twist))

    def _cdf(self, u: Array, v: Array) -> Array:
        return np.asarray(np.exp(-self._exponent(-np.log(u), -np.log(v))[0]))

    def _partial(self, axis: Axis, given: Array, value: Array) -> Array:
        logs = (-np.log(given), -np.log(value))
        exponent, log_slopes, _ = self._exponent(logs[axis], logs[other(axis)])
        return np.asarray(np.exp(logs[0] - exponent + log_slopes[axis]))

    def _ridges(self, axis: Axis, given: Array) -> Sequence[Array]:
        return (given ** (self.psi[axis] / self.psi[other(axis)]),)

    def _exponent(self, x: Array, y: Array) -> tuple[Array, list[Array], Array]:
        """ℓ, the logs of its two first derivatives, and the log of −∂²ℓ/∂x∂y."""
        theta, (psi1, psi2) = self.theta, self.psi
        parts = np.log(psi1 * x), np.log(psi2 * y)
        log_norm = log_sum(theta * parts[0], theta * parts[1]) / theta
        pulls = [
            math.log(psi) + (theta - 1) * (part - log_norm)
            for psi, part in zip(self.psi, parts, strict=True)
        ]
        log_slopes = [
            pull if psi == 1 else np.log(1 - psi + np.exp(pull))
            for psi, pull in zip(self.psi, pulls, strict=True)
        ]
        log_twist = math.log(theta - 1) + pulls[0] + pulls[1] - log_norm
        return (1 - psi1) * x + (1 - psi2) * y + np.exp(log_norm), log_slopes, log_twist
