"""The moment solver against cvxpy on 64 × 64 nodes, and its memory."""

import tracemalloc
from functools import partial

import numpy as np

import copula_core as cc
from copula_core.maxent.dual import ExactDual, minimise
from copula_core.maxent.named import MEASURES
from copula_core.maxent.problem import Problem
from copula_core.maxent.programs import solve_cvxpy

from .measure import report, report_speedup, seconds


def main() -> None:
    problem = Problem((MEASURES["spearman"],), ((0.5, 0.5),))
    discrete = problem.on(problem.panels(4))
    ours = seconds(lambda: minimise(ExactDual(discrete), np.zeros(64), np.zeros(1)), 20)
    peer = seconds(partial(solve_cvxpy, discrete))
    public = seconds(partial(cc.maxent_from_moments, {"spearman": 0.5}), 20)  # it keeps no results
    report_speedup("maxent_from_moments with its check against cvxpy, Spearman 0.5", public, peer)
    report_speedup("Its Newton loop alone against cvxpy, both on 64 × 64 nodes", ours, peer)
    for targets in ({"spearman": 0.5}, {"spearman": 0.999}, {"gini": 0.9, "blest_1": 0.96}):
        tracemalloc.start()
        cc.maxent_from_moments(targets).cdf(0.5, 0.5)
        peak = tracemalloc.get_traced_memory()[1] / 2**20
        tracemalloc.stop()
        report(f"Memory to build {targets}, with its CDF table", f"{peak:.0f} MB")


if __name__ == "__main__":
    main()
