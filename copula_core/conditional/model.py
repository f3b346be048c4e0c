"""A copula for each value of a covariate, or for each group."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from scipy import special

from ..base.copula import Copula
from ..base.covariate import Covariate
from ..base.fitted import Fit
from ..base.mixture import Mixture
from ..base.printing import count, number, summary
from ..base.sample import Sample
from ..errors import InputError
from ..numerics.arrays import Array, frozen
from ..options import check_number
from .families import TAU_FAMILIES, member

# The share of the covariate's range by which a value may lie beyond it, so that round ends work.
_OVERHANG = 0.05


@dataclass(frozen=True, eq=False, repr=False)
class ConditionalFit:
    """A copula that depends on the sample's `by` column, as `fit_conditional` gives it.

    Attributes
    ----------
    covariate : object
        The `by` column: its `name`, its `kind` ("number", "date" or "label") and its `labels`.
    method : str
        The method's name in `METHODS`.
    options : mapping
        The method's options, as they were given.
    constant : bool
        Whether one copula was fitted for all numbers or dates, since the data show no change.
        Groups always have a copula each.
    weights : mapping
        The share of each family, largest first. It is empty for groups.
    groups : mapping
        Each group's `Fit`, by label. It is empty for numbers and dates, and after loading.
    sample, adjusted : Sample or None
        The data as given, and the rows that were used, with the change in their margins taken
        out. Both are None after loading.
    notes : tuple of str
        Caveats about the data and the fit.

    Examples
    --------
    >>> import copula_core as cc
    >>> x, y = cc.parametric("frank", tau=0.4).sample(200, seed=1).T
    >>> sample = cc.Sample.from_data(x, [*y[:100], *-y[100:]], by=["a"] * 100 + ["b"] * 100)
    >>> fit = cc.fit_conditional(sample, "parametric", family="frank")
    >>> fit.kendall_tau(["a", "b"]).round(1).tolist()
    [0.3, -0.5]
    """

    covariate: Covariate
    method: str
    options: Mapping[str, Any]
    # One for each group, or one for a constant fit. Empty where τ varies along `_families`.
    _copulas: tuple[Copula, ...]
    _families: tuple[str, ...]  # keys of TAU_FAMILIES
    weights: Mapping[str, float]  # by title; in the order of `_families`, if there are any
    _grid: Array  # rising positions: the groups' codes, or from the least value to the greatest
    _taus: Array  # by family and position; a single row if there are `_copulas`
    _errors: Array  # the standard error of atanh τ, by position
    notes: tuple[str, ...] = ()
    sample: Sample | None = None
    adjusted: Sample | None = None
    groups: Mapping[str, Fit] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name in ("_grid", "_taus", "_errors"):
            object.__setattr__(self, name, frozen(getattr(self, name)))

    @property
    def constant(self) -> bool:
        return self.covariate.kind != "label" and not self._families

    def at(self, value: Any) -> Copula:
        """The copula at one value of the covariate.

        Parameters
        ----------
        value : float, date or str
            A number or a date within the data's range, or a group's label. Up to 5% of the range
            beyond either end, the copula is that of the end.

        Returns
        -------
        Copula
            An ordinary one, which can be sampled, plotted and saved.
        """
        if np.ndim(value):
            raise InputError("at takes one value. Call it for each, or use kendall_tau for many.")
        position = float(self._positions(value))
        if self._copulas:
            return self._copulas[0 if self.constant else round(position)]
        parts = [
            member(family, float(np.interp(position, self._grid, taus)))
            for family, taus in zip(self._families, self._taus, strict=True)
        ]
        return parts[0] if len(parts) == 1 else Mixture(tuple(parts), tuple(self.weights.values()))

    def kendall_tau(self, values: Any) -> Array:
        """Kendall's τ at many values, quickly.

        Where τ varies it is the weighted mean over the families, which can differ from
        `at(value).kendall_tau()` in the third decimal.

        Parameters
        ----------
        values : array_like
            Numbers, dates or labels, as for `at`.

        Returns
        -------
        ndarray
            In the shape of `values`.
        """
        return np.asarray(np.interp(self._positions(values), self._grid, self._mean_taus))

    def tau_interval(self, values: Any, level: float = 0.95) -> tuple[Array, Array]:
        """An approximate pointwise confidence interval for Kendall's τ, with no resampling.

        Parameters
        ----------
        values : array_like
            Numbers, dates or labels, as for `at`.
        level : float
            The confidence level.

        Returns
        -------
        low, high : ndarray
            In the shape of `values`. Those of a constant fit assume that τ is constant.
        """
        score = special.ndtri((1 + check_number("level", level, 0.01, 0.9999)) / 2)
        positions = self._positions(values)
        middle = np.arctanh(np.interp(positions, self._grid, self._mean_taus))
        half = score * np.interp(positions, self._grid, self._errors)
        return np.asarray(np.tanh(middle - half)), np.asarray(np.tanh(middle + half))

    def __repr__(self) -> str:
        taus, covariate = self._mean_taus, self.covariate
        if covariate.kind == "label":
            title = f'Copulas by "{self.method}" for {count(len(taus), "group")} of'
            lines = [
                f"{label}: Kendall's τ {number(tau)}"
                for label, tau in zip(covariate.labels, taus, strict=True)
            ]
        elif self.constant:
            title, lines = "Copula that is constant in", [f"Kendall's τ {number(taus[0])}"]
        else:
            low, high = (
                f"{number(taus[place])} at {covariate.shown(self._grid[place])}"
                for place in (taus.argmin(), taus.argmax())
            )
            title, lines = "Copula that varies with", [f"Kendall's τ from {low} to {high}"]
        lines += [f"{weight:4.0%} {name}" for name, weight in self.weights.items()]
        return summary(f"{title} “{covariate.name}”", lines, self.notes)

    @property
    def _mean_taus(self) -> Array:
        return np.asarray(
            list(self.weights.values()) @ self._taus if self._families else self._taus[0]
        )

    def _positions(self, values: Any) -> Array:
        covariate, given = self.covariate, np.asarray(values)
        if covariate.kind == "number" and given.dtype.kind in "fiu" and np.isfinite(given).all():
            positions = given.astype(float)
        else:
            given = given if given.dtype.kind == "M" else np.asarray(values, dtype=object)
            positions = np.reshape([covariate.position(each) for each in given.flat], given.shape)
        low, high = self._grid[[0, -1]]
        beyond = np.maximum(low - positions, positions - high) > _OVERHANG * (high - low)
        if beyond.any():
            raise InputError(
                f"{covariate.shown(positions[beyond][0])} is outside the range of “{covariate.name}” "
                f"in the data, {covariate.shown(low)} to {covariate.shown(high)}. The copula is "
                "not extrapolated, so choose a value in that range."
            )
        return positions


def titled(shares: Mapping[str, float]) -> dict[str, float]:
    """The families' shares, by title."""
    return {TAU_FAMILIES[name].title: share for name, share in shares.items()}
