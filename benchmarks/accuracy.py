"""The Kullback–Leibler loss and the time of auto, against TLL and pyvinecopulib's own selection."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyvinecopulib as pv
from scipy import stats

import copula_core as cc
from copula_core.base.copula import Axis
from copula_core.numerics.arrays import Array

from .measure import report

TRUTHS: list[dict[str, Any]] = [
    {"family": "gaussian", "rho": 0.7},
    {"family": "clayton", "theta": 2},
    {"family": "frank", "theta": 2.37},
    {"family": "student", "rho": 0.5, "df": 4},
    {"family": "tawn", "psi1": 0.4, "psi2": 1, "theta": 4},
    {
        "label": "cross",
        "mixture": [{"weight": 0.5, "family": "gaussian", "rho": rho} for rho in (0.8, -0.8)],
    },
    {
        "label": "two tails",
        "mixture": [
            {"weight": 0.7, "family": "clayton", "theta": 3},
            {"weight": 0.3, "family": "gumbel", "theta": 2, "rotation": 90},
        ],
    },
    {"label": "V shape", "fold": {"family": "frank", "theta": 8}},
    {"ripple": 0.8},
]


@dataclass(frozen=True)
class Selected(cc.Copula):
    """pyvinecopulib's default selection, as a Copula."""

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


def default_selection(sample: cc.Sample) -> cc.Copula:
    return Selected(pv.Bicop.from_data(np.column_stack([sample.u, sample.v])))


def main() -> None:
    methods: list[dict[str, Any]] = [
        {"label": "peer", "method": default_selection},
        *({"method": name} for name in ("auto", "tll", "maxent-spline")),
    ]
    tables = []
    for sizes, replications in (([200, 1000], 16), ([10_000], 2)):
        result = cc.run_study(
            cc.Study(TRUTHS, sizes, methods, replications, measures=["kl"]), workers=None
        )
        print(*result.notes, sep="\n", end="")
        tables.append(
            result.table.pivot(index=["measure", "n", "truth"], columns="method", values="value")
        )
    losses = tables[0].loc["kl"]
    print(losses.round(4).to_string())
    for ours, peer, target in (
        ("auto", "tll", "0.35"),
        ("auto", "peer", "0.75"),
        ("maxent-spline", "tll", ""),
    ):
        report(
            f"Loss of {ours} over {peer}, geometric mean",
            f"{stats.gmean(losses[ours] / losses[peer]):.2f}",
            target,
        )
    for table, n, target in ((tables[0], 1000, "3"), (tables[1], 10_000, "1")):
        seconds = table.loc["seconds", n].mean()
        report(
            f"Time of auto over the peer's, n = {n:,}",
            f"{seconds['auto'] / seconds['peer']:.2f}: {seconds['auto']:.2f} s against "
            f"{seconds['peer']:.2f} s",
            target,
        )


if __name__ == "__main__":
    main()
