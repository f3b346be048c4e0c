"""A mixture of copulas, which is a copula."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..numerics.arrays import Array, frozen
from .copula import Axis, Copula, MarginalDensities, TailDependence, headline


@dataclass(frozen=True, eq=False, repr=False)
class Mixture(Copula):
    """A weighted mean of copulas, as the "auto" method gives it.

    Attributes
    ----------
    parts : tuple of Copula
        The copulas that are mixed.
    weights : tuple of float
        Their shares, which sum to 1.

    References
    ----------
    Nelsen (2006), *An Introduction to Copulas*, on convex sums.

    Examples
    --------
    >>> import copula_core as cc
    >>> parts = cc.parametric("independence"), cc.parametric("fgm", theta=0.9)
    >>> Mixture(parts, (0.5, 0.5))
    Mixture of 2 copulas
       50% Independence
       50% FGM, θ = 0.900
      Kendall's τ 0.100
    """

    parts: tuple[Copula, ...]
    weights: tuple[float, ...]

    @property
    def exact_margins(self) -> bool:
        return all(part.exact_margins for part in self.parts)

    def spearman_rho(self) -> float:
        return float(self._mean(lambda part: np.array(part.spearman_rho())))

    def tail_dependence(self) -> TailDependence:
        return TailDependence(*self._mean(lambda part: np.array(part.tail_dependence())).tolist())

    @property
    def _headline(self) -> str:
        return f"Mixture of {len(self.parts)} copula{'s' * (len(self.parts) > 1)}"

    @property
    def _details(self) -> Sequence[str]:
        return [
            f"{weight:4.0%} {headline(part)}"
            for part, weight in zip(self.parts, self.weights, strict=True)
        ]

    def _pdf(self, u: Array, v: Array) -> Array:
        return self._mean(lambda part: part._pdf(u, v))

    def _cdf(self, u: Array, v: Array) -> Array:
        return self._mean(lambda part: part._cdf(u, v))

    def _quick_cdf(self, u: Array, v: Array) -> Array:
        return self._mean(lambda part: part._quick_cdf(u, v))

    def _partial(self, axis: Axis, given: Array, value: Array) -> Array:
        return self._mean(lambda part: part._partial(axis, given, value))

    def _sample(self, n: int, rng: np.random.Generator) -> Array:
        counts = rng.multinomial(n, self.weights)
        return rng.permutation(
            np.vstack(
                [part.sample(count, rng) for part, count in zip(self.parts, counts, strict=True)]
            )
        )

    def _jumps(self, axis: Axis) -> Array:
        return np.concatenate([part._jumps(axis) for part in self.parts])

    def _breaks(self, axis: Axis) -> Array:
        return np.concatenate(
            [self._jumps(axis), max((part._breaks(axis) for part in self.parts), key=len)]
        )

    def _ridges(self, axis: Axis, given: Array) -> Sequence[Array]:
        """Only sharp ridges, since following one costs the smooth parts their separability."""
        sharp = [part for part in self.parts if _is_sharp(part, axis)]
        return list(
            {
                ridge.tobytes(): ridge for part in sharp for ridge in part._ridges(axis, given)
            }.values()
        )

    @cached_property
    def _marginal_densities(self) -> MarginalDensities:
        of_u, of_v = self._mean(lambda part: np.array(part.marginal_densities()[1:]))
        return MarginalDensities(self.parts[0].marginal_densities().t, frozen(of_u), frozen(of_v))

    def _mean(self, of: Callable[[Copula], Array]) -> Array:
        return np.asarray(
            sum(weight * of(part) for part, weight in zip(self.parts, self.weights, strict=True))
        )


def _is_sharp(part: Copula, axis: Axis) -> bool:
    """Whether the density falls by a fifth within 0.03 of a ridge, in the middle of the square."""
    given = np.array([0.5])
    for ridge in part._ridges(axis, given):
        across = np.clip(ridge + np.array([0, -0.03, 0.03]), 0, 1)
        density = part.pdf(across, given) if axis else part.pdf(given, across)
        if density[1:].min() < 0.8 * density[0]:
            return True
    return False
