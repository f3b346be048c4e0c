"""A density that is a non-negative tensor-product spline."""

from dataclasses import dataclass

import numpy as np

from ..base.copula import Axis, Copula, other
from ..numerics.arrays import Array, frozen, inner
from .basis import Basis


@dataclass(frozen=True, eq=False, repr=False)
class SplineCopula(Copula):
    """c(u, v) = Σ w_ij B_i(u) B_j(v), as the spline, Bernstein, histogram and TLL fits give it.

    Attributes
    ----------
    bases : tuple of Basis
        The B-splines of each axis, with their `degree` and interior `knots`.
    weights : ndarray
        The non-negative w_ij.
    uniform_margins : bool
        Whether the weights make both margins uniform.

    References
    ----------
    Anderson, Prokhorov and Zhu (2020).

    Examples
    --------
    >>> import copula_core as cc
    >>> x, y = cc.parametric("clayton", tau=0.5).sample(200, seed=1).T
    >>> cc.fit(cc.Sample.from_data(x, y), "spline", degree=1, grid=3).copula.weights.shape
    (4, 4)
    """

    bases: tuple[Basis, Basis]
    weights: Array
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

    @property
    def _headline(self) -> str:
        first, second = self.bases
        degree = first.degree if first.degree == second.degree else (first.degree, second.degree)
        return f"Spline of degree {degree} on {first.cells} × {second.cells} cells"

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
