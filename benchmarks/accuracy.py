"""The Kullback–Leibler loss and the time of auto, against pyvinecopulib's default and its TLL."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from time import process_time
from timeit import timeit
from typing import Any

import numpy as np
import pandas as pd
import pyvinecopulib as pv
from scipy import stats

import copula_core as cc
from copula_core.base.copula import Axis
from copula_core.numerics.arrays import Array
from copula_core.studies.truths import Truth, build_truth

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
    {"label": "ripple", "ripple": 0.8},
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
        {"label": "the default", "method": default_selection},
        *({"method": name} for name in ("auto", "tll")),
    ]
    losses = kullback_leibler(cc.Study(TRUTHS, [200, 1000], methods, 16, measures=["kl"]))
    print(losses.round(4).to_string())
    for peer in ("the default", "tll"):
        for (kind,), each in (("all",), losses), *losses.groupby(["kind"]):
            ratio = stats.gmean(each["auto"] / each[peer])
            report(f"Loss of auto over {peer}, geometric mean: {kind}", f"{ratio:.2f}")
    report_times()


def kullback_leibler(study: cc.Study) -> pd.DataFrame:
    """A column for each method, by n, truth, and whether that is a family."""
    result = cc.run_study(study, workers=None)
    for note in result.notes:
        print(note)
    rows, others = result.table.query("measure == 'kl'"), [each.get("label") for each in TRUTHS]
    rows = rows.assign(kind=np.where(rows["truth"].isin(others), "no family", "a family"))
    return rows.pivot(index=["n", "kind", "truth"], columns="method", values="value")


def report_times() -> None:
    """The public call, notes included, in turns with the peer on samples that neither has seen."""
    truths = [build_truth(each) for each in TRUTHS]
    _times(truths[0], 100, 0)  # imports
    for n, samples in ((200, 4), (1000, 4), (10_000, 1)):
        times = np.mean([[_times(each, n, seed) for each in truths] for seed in range(samples)], 0)
        slowest = times[np.argmax(times[:, 0] / times[:, 1])]
        for data, (ours, peer) in (("all truths", times.mean(0)), ("the worst truth", slowest)):
            report(
                f"Time of cc.fit over the default's, {data}, n = {n:,}",
                f"{ours / peer:.2f}: {ours * 1e3:.0f} ms against {peer * 1e3:.0f} ms",
            )


def _times(truth: Truth, n: int, seed: int) -> list[float]:
    """CPU seconds, which a busy machine disturbs least."""
    sample = cc.Sample.from_data(*truth.draw(n, np.random.default_rng(seed)).T)
    methods: list[Callable[[cc.Sample], object]] = [cc.fit, default_selection]
    return [timeit(partial(each, sample), timer=process_time, number=1) for each in methods]


if __name__ == "__main__":
    main()
