"""Our family formulas against pyvinecopulib's: soundness at strong dependence, and speed."""

import itertools
from functools import partial
from typing import Any

import numpy as np
import pyvinecopulib as pv

import copula_core as cc

from .measure import draw, report, report_in_turns, seconds

STRONG = {
    "joe": {"theta": 30},
    "bb1": {"theta": 7, "delta": 7},
    "bb7": {"theta": 6, "delta": 25},
    "bb8": {"theta": 8, "delta": 1},
}
USUAL: dict[str, dict[str, Any]] = {
    "bb7": {"theta": 2, "delta": 1.5},
    "gaussian": {"rho": 0.6},
    "student": {"rho": 0.6, "df": 4},
    "clayton": {"theta": 2},
    "tawn": {"theta": 3, "psi1": 0.5, "psi2": 0.9},
    "independence": {},
}


def main() -> None:
    grid = np.array(list(itertools.product([1e-8, 1e-3, 0.3, 0.99, 1 - 1e-5, 1 - 1e-8], repeat=2)))
    u, q = np.random.default_rng(0).random((2, 5000))
    for family, values in STRONG.items():
        ours = cc.parametric(family, rotation=0, **values)
        peer = pv.Bicop(getattr(pv.BicopFamily, family), 0, np.array(ours.values)[:, None])
        errors = (
            np.abs(ours.conditional_cdf(ours.conditional_ppf(q, given_u=u), given_u=u) - q).max(),
            np.abs(
                peer.hfunc1(np.column_stack([u, peer.hinv1(np.column_stack([u, q]))])) - q
            ).max(),
        )
        broken = np.isnan(ours.pdf(*grid.T)).sum(), np.isnan(peer.pdf(grid)).sum()
        report(f"{ours!r}: quantile error", "{:.0e} against {:.0e}".format(*errors))
        report("    NaN densities among 36 points", "{} against {}".format(*broken))
    for n in (200, 1000):
        for name, sample in _samples(n).items():
            pairs = np.column_stack([sample.u, sample.v])
            work = (
                partial(cc.fit, sample, "parametric"),
                partial(pv.Bicop.from_data, pairs),
            )
            report_in_turns(
                f"`parametric` over pyvinecopulib's default, {name}, n = {n:,}",
                [partial(seconds, each, 1) for each in work],
                3,
            )


def _samples(n: int) -> dict[str, cc.Sample]:
    samples = {family: draw(cc.parametric(family, **values), n) for family, values in USUAL.items()}
    u, v = samples["bb7"].u, samples["bb7"].v
    return samples | {
        "a wave": cc.Sample.from_data(
            u, np.sin(7 * u) + np.random.default_rng(0).normal(0, 0.5, n)
        ),
        "five levels": cc.Sample.from_data(np.floor(5 * u), np.floor(5 * v)),
    }


if __name__ == "__main__":
    main()
