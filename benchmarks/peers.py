"""pyvinecopulib's estimators, as methods that a study can run."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyvinecopulib as pv

import copula_core as cc
from copula_core.base.copula import Axis
from copula_core.numerics.arrays import Array


@dataclass(frozen=True)
class PeerCopula(cc.Copula):
    """A model that pyvinecopulib fitted, as a Copula."""

    model: pv.Bicop

    def _pdf(self, u: Array, v: Array) -> Array:
        # Its BB densities are NaN very near the corners, where there is no mass to speak of.
        return np.asarray(
            np.nan_to_num(np.clip(_pointwise(self.model.pdf, u, v), 0, 1e12), nan=1.0)
        )

    def _cdf(self, u: Array, v: Array) -> Array:
        return _pointwise(self.model.cdf, u, v)

    def _partial(self, axis: Axis, given: Array, value: Array) -> Array:
        return (
            _pointwise(self.model.hfunc2, value, given)
            if axis
            else _pointwise(self.model.hfunc1, given, value)
        )


def _pointwise(function: Any, u: Array, v: Array) -> Array:
    u, v = np.broadcast_arrays(u, v)
    return np.reshape(function(np.column_stack([u.ravel(), v.ravel()])), u.shape)


def _fitted(sample: cc.Sample, **controls: Any) -> cc.Copula:
    points = np.column_stack([sample.u, sample.v])
    return PeerCopula(pv.Bicop.from_data(points, controls=pv.FitControlsBicop(**controls)))


def default_selection(sample: cc.Sample) -> cc.Copula:
    """A family or the log-constant TLL, by AIC."""
    return _fitted(sample)


def family_by_bic(sample: cc.Sample) -> cc.Copula:
    return _fitted(sample, family_set=pv.families.parametric, selection_criterion="bic")


def default_tll(sample: cc.Sample) -> cc.Copula:
    return _fitted(sample, family_set=[pv.BicopFamily.tll])


def quadratic_tll(sample: cc.Sample) -> cc.Copula:
    return _fitted(sample, family_set=[pv.BicopFamily.tll], nonparametric_method="quadratic")


PEERS = {
    "the default": default_selection,
    "default TLL": default_tll,
    "quadratic TLL": quadratic_tll,
}
