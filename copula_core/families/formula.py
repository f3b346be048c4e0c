"""What the formulas of the unrotated families have in common."""

from collections.abc import Sequence

from ..arrays import Array
from ..copula import Axis, Copula


class Formula(Copula):
    """An unrotated family. Strong dependence gathers its mass along the main diagonal."""

    _exchangeable = True

    def _ridges(self, axis: Axis, given: Array) -> Sequence[Array]:
        return (given,)
