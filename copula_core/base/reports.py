"""What a model reports of its corners and its margins."""

from typing import NamedTuple

from ..numerics.arrays import Array
from .printing import number, span, summary


class TailDependence(NamedTuple):
    """The limit of P(both in the corner square of side t) / t, for each corner.

    Attributes
    ----------
    lower_left, upper_right : float
        Both variables low, and both high: the usual lower and upper coefficients.
    upper_left, lower_right : float
        u low with v high, and u high with v low.

    Examples
    --------
    >>> import copula_core as cc
    >>> round(cc.parametric("clayton", theta=1).tail_dependence().lower_left, 6)
    0.5
    """

    lower_left: float = 0.0
    upper_right: float = 0.0
    upper_left: float = 0.0
    lower_right: float = 0.0


class MarginalDensities(NamedTuple):
    """The two marginal densities that a density implies. For a copula both are 1.

    Attributes
    ----------
    t : ndarray
        Points between 0 and 1.
    of_u, of_v : ndarray
        The density of each variable at those points.

    Examples
    --------
    >>> import copula_core as cc
    >>> margins = cc.parametric("frank", theta=3).marginal_densities()
    >>> round(float(margins.of_u.max()), 6)
    1.0
    """

    t: Array
    of_u: Array
    of_v: Array

    def __repr__(self) -> str:
        return summary(
            f"Marginal densities at {len(self.t)} points t",
            [
                f"{name}: {span(values.min(), values.max(), number)}"
                for name, values in (("of_u", self.of_u), ("of_v", self.of_v))
            ],
        )
