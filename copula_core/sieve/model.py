"""A density that is a non-negative tensor-product spline."""

from dataclasses import dataclass, field

import numpy as np

from ..base.copula import Axis, Copula, other
from ..numerics.arrays import Array, frozen, inner
from .basis import Basis


@dataclass(frozen=True, eq=False)
class SplineCopula(Copula):
    """c(u, v) = Σ w_ij B_i(u) B_j(v)."""

    bases: tuple[Basis, Basis]
    weights: Array = field(repr=False)
    uniform_margins: bool = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "weights", frozen(self.weights))

    @property
    def exact_margins(self) -> bool:
        return self.uniform_margins

    def kendall_tau(self) -> float:
        """4 ∫ C dC − 1."""
        below_u, below_v = (
            basis.values(basis.rule[0]).T * basis.rule[1] @ basis.integrals(basis.rule[0])
            for basis in self.bases
        )
        return float(4 * np.sum(self.weights * (below_u @ self.weights @ below_v.T)) - 1)

    def spearman_rho(self) -> float:
        mean_u, mean_v = (
            np.prod(basis.rule, axis=0) @ basis.values(basis.rule[0]) for basis in self.bases
        )
        return float(12 * mean_u @ self.weights @ mean_v - 3)

    def _pdf(self, u: Array, v: Array) -> Array:
        return inner(self.bases[0].values(u) @ self.weights, self.bases[1].values(v))

    def _cdf(self, u: Array, v: Array) -> Array:
        return inner(self.bases[0].integrals(u) @ self.weights, self.bases[1].integrals(v))

    def _partial(self, axis: Axis, given: Array, value: Array) -> Array:
        weights = self.weights.T if axis else self.weights
        return inner(
            self.bases[axis].values(given) @ weights, self.bases[other(axis)].integrals(value)
        )

    def _sample(self, n: int, rng: np.random.Generator) -> Array:
        shares = (self.weights * np.outer(self.bases[0].masses, self.bases[1].masses)).ravel()
        terms = np.unravel_index(
            rng.choice(len(shares), n, p=shares / shares.sum()), self.weights.shape
        )
        return np.column_stack(
            [basis.draw(term, rng) for basis, term in zip(self.bases, terms, strict=True)]
        )

    def _jumps(self, axis: Axis) -> Array:
        return self.bases[axis].edges[1:-1]
