"""A model that hands its work to another."""

from abc import abstractmethod
from collections.abc import Sequence

from ..numerics.arrays import Array
from .copula import Axis, Copula
from .reports import MarginalDensities, TailDependence


class Wrapper(Copula):
    """A model that adds a name or a report to another, which does the work."""

    @property
    @abstractmethod
    def _inner(self) -> Copula: ...

    @property
    def exact_margins(self) -> bool:
        """Whether the margins are uniform by construction. If not, it is not a true copula."""
        return self._inner.exact_margins

    def kendall_tau(self) -> float:
        """Kendall's τ, from −1 to 1: the probability of concordance minus that of discordance."""
        return self._inner.kendall_tau()

    def spearman_rho(self) -> float:
        """Spearman's ρ, as 12 E[UV] − 3."""
        return self._inner.spearman_rho()

    def mutual_information(self) -> float:
        """∫ c log c in nats: the negative of the copula's entropy."""
        return self._inner.mutual_information()

    def tail_dependence(self) -> TailDependence:
        """The tail-dependence coefficient of each corner. A bounded density has none."""
        return self._inner.tail_dependence()

    def marginal_densities(self) -> MarginalDensities:
        """Both marginal densities on a grid, by quadrature of the density."""
        return self._inner.marginal_densities()

    def _logpdf(self, u: Array, v: Array) -> Array:
        return self._inner._logpdf(u, v)

    def _cdf(self, u: Array, v: Array) -> Array:
        return self._inner._cdf(u, v)

    def _partial(self, axis: Axis, given: Array, value: Array) -> Array:
        return self._inner._partial(axis, given, value)

    def _conditional_ppf(self, axis: Axis, given: Array, q: Array) -> Array:
        return self._inner._conditional_ppf(axis, given, q)

    def _quick_ppf(self, axis: Axis, given: Array, q: Array) -> Array:
        return self._inner._quick_ppf(axis, given, q)

    @property
    def _exchangeable(self) -> bool:
        return self._inner._exchangeable

    @property
    def _analytic(self) -> bool:
        return self._inner._analytic

    def _jumps(self, axis: Axis) -> Array:
        return self._inner._jumps(axis)

    def _breaks(self, axis: Axis) -> Array:
        return self._inner._breaks(axis)

    def _ridges(self, axis: Axis, given: Array) -> Sequence[Array]:
        return self._inner._ridges(axis, given)
