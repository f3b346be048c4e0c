"""Our family formulas against pyvinecopulib's: soundness at strong dependence, and speed."""

import itertools
from functools import partial

import numpy as np
import pyvinecopulib as pv

import copula_core as cc

from .measure import draw, report, report_speedup, seconds

STRONG = {
    "joe": {"theta": 30},
    "bb1": {"theta": 7, "delta": 7},
    "bb7": {"theta": 6, "delta": 25},
    "bb8": {"theta": 8, "delta": 1},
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
    controls = pv.FitControlsBicop(family_set=pv.families.parametric, preselect_families=False)
    for n in (1000, 20_000):
        sample = draw(cc.parametric("gumbel", theta=2), n)
        report_speedup(
            f"Choosing among all families against pyvinecopulib, n = {n:,}",
            seconds(partial(cc.fit, sample, "parametric"), 3),
            seconds(partial(pv.Bicop().select, np.column_stack([sample.u, sample.v]), controls), 2),
        )


if __name__ == "__main__":
    main()
