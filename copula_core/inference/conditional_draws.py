"""Samples like a conditional fit's own, with its `by` and its ties, drawn from a model."""

from dataclasses import replace

import numpy as np

from ..base.copula import Copula
from ..base.sample import Sample
from ..conditional.margins import local_margins, windows_along
from ..conditional.model import ConditionalFit
from ..numerics.arrays import Array
from .resampling import coupled_draws

_TAU_STEP = 0.02  # rows whose τ is this close share a copula, since one for each row is too slow


class ConditionalDraws:
    """Draws are mapped by rank to the data's own values, in each group or window that has ties.

    A variable whose location and scale were taken out is mapped to its residuals. To first order,
    estimating those curves does not add to a copula's error.
    """

    def __init__(self, fit: ConditionalFit, sample: Sample, adjusted: Sample) -> None:
        self._like, positions = adjusted, fit.covariate.positions
        distinct, place = np.unique(positions, return_inverse=True)
        values = [fit.covariate.value(each) for each in distinct]
        taus = fit.kendall_tau(values)[place]
        if fit.covariate.kind == "label":
            self._columns, shared = [(adjusted.x, positions), (adjusted.y, positions)], positions
        else:
            self._columns, shared = _columns_along(sample, positions), np.round(taus / _TAU_STEP)
        self._rows = [np.flatnonzero(shared == each) for each in np.unique(shared)]
        middles = [rows[np.argsort(taus[rows])[len(rows) // 2]] for rows in self._rows]
        self._values = [values[place[row]] for row in middles]

    def copulas_of(self, model: ConditionalFit) -> list[Copula]:
        """What `sample` draws from, for a model with the same covariate."""
        return [model.at(value) for value in self._values]

    def sample(self, copulas: list[Copula], rng: np.random.Generator) -> Sample:
        draws = np.empty((self._like.n, 2))
        for rows, copula in zip(self._rows, copulas, strict=True):
            draws[rows] = coupled_draws(copula, len(rows), rng)
        x, y = np.empty_like(draws.T)
        for column, drawn, (values, strata) in zip((x, y), draws.T, self._columns, strict=True):
            column[np.lexsort((drawn, strata))] = values[np.lexsort((values, strata))]
        ranked = Sample.from_data(x, y, self._like.ties or "random", int(rng.integers(2**32)))
        return replace(self._like, u=ranked.u, v=ranked.v, x=ranked.x, y=ranked.y, notes=())


def _columns_along(sample: Sample, positions: Array) -> list[tuple[Array, Array]]:
    """Each variable's values, and the windows within which draws are mapped to them."""
    windows = windows_along(positions)
    return [
        (own, windows) if margin.tied_locally.any() else (margin.values, np.zeros_like(windows))
        for own, margin in zip((sample.x, sample.y), local_margins(sample), strict=True)
    ]
