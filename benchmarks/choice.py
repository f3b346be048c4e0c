"""The tables of docs/which-method.md: every method by sample size, ties, tails and prior knowledge."""

from functools import partial
from time import process_time
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

import copula_core as cc
from copula_core.workers import Pool

from .accuracy import TUNED, losses_and_errors
from .measure import report

_SIZES, _SAMPLES = [50, 200, 2000], 6
_CORNER = np.array([0.99, 1])
_TAILS = [
    cc.parametric("gumbel", tau=0.5),
    cc.parametric("student", tau=0.5, df=4),
    cc.parametric("gaussian", tau=0.5),
]


def relative_losses() -> pd.DataFrame:
    methods = [{"label": name, "method": name} for name in cc.METHODS]
    losses, _ = losses_and_errors(cc.Study(TUNED, _SIZES, methods, _SAMPLES, measures=["kl"]))
    return losses.div(losses["auto"], axis=0).groupby(["kind", "n"]).agg(stats.gmean).T


def ties_and_tails(method: str, truth: cc.Copula, seed: int) -> tuple[float, float, float]:
    """The error in τ on five levels, the fitted over the true P(both > 0.99), and seconds to fit."""
    draws = truth.sample(1000, seed).T
    tau = cc.fit(cc.Sample.from_data(*np.floor(5 * draws)), method).copula.kendall_tau()
    sample, start = cc.Sample.from_data(*draws), process_time()
    model = cc.fit(sample, method).copula
    spent = process_time() - start
    fitted, true = (
        np.diff(np.diff(each.cdf(_CORNER[:, None], _CORNER), axis=0)).item()
        for each in (model, truth)
    )
    return abs(tau - truth.kendall_tau()), float(fitted / true), spent


def report_knowledge() -> None:
    """What it is worth to know the family, and what Spearman's ρ alone tells."""
    ratios: list[Any] = []
    for truth in (each for each in TUNED if "family" in each):
        methods: list[dict[str, Any]] = [
            {"label": "auto", "method": "auto"},
            {"label": "known", "method": "parametric", "family": truth["family"]},
        ]
        losses, _ = losses_and_errors(cc.Study([truth], _SIZES, methods, 16, measures=["kl"]))
        ratios.append(losses["known"] / losses["auto"])
        copula = cc.parametric(**truth)
        u, v = copula.sample(200_000, 0).T
        from_rho = cc.maxent_from_moments({"spearman": copula.spearman_rho()}).logpdf(u, v).mean()
        share = from_rho / copula.logpdf(u, v).mean()
        report(f"Information that Spearman's ρ alone recovers: {truth['family']}", f"{share:.0%}")
    for n, ratio in pd.concat(ratios).groupby("n").agg(stats.gmean).items():
        report(f"Loss of the true family over that of auto, n = {n:,}", f"{ratio:.2f}")


def main() -> None:
    print(relative_losses().round(2).to_string())
    rows = {}
    for method in cc.METHODS:
        with Pool(None) as pool:
            found = [
                list(pool.in_order(partial(ties_and_tails, method, each), range(_SAMPLES)))
                for each in _TAILS
            ]
        errors, tails, times = np.reshape(found, (len(_TAILS), _SAMPLES, 3)).T
        rows[method] = errors.mean(), *np.median(tails, axis=0), np.median(times)
    names = ["τ error, tied", *(f"tail, {each.title}" for each in _TAILS), "time"]
    table = pd.DataFrame.from_dict(rows, "index", columns=names)
    print(table.assign(time=table["time"] / table["time"]["auto"]).round(3).to_string())
    report_knowledge()


if __name__ == "__main__":
    main()
