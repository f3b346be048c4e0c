"""The tests' speed with a cold cache, and the error of the information estimate."""

import warnings

import numpy as np
from hyppo.independence import Dcorr

import copula_core as cc
from copula_core.inference.independence.nulls import untied_null

from .measure import draw, report, report_speedup, seconds


def cold(
    sample: cc.Sample, statistic: str, resamples: int = 999, solver: str | None = None
) -> float:
    def test() -> None:
        untied_null.cache_clear()
        options = {"solver": solver} if solver else {}
        cc.independence_test(sample, statistic, resamples, 0, null="permutation", **options)

    return seconds(test, 1 if solver else 3)


def main() -> None:
    warnings.filterwarnings("ignore", "The number of replications is low")
    large, small = (draw(cc.parametric("gaussian", rho=0.1), n) for n in (1000, 100))
    Dcorr().test(large.u, large.v, reps=2, auto=False)  # so that Numba's compilation is not timed
    peer = seconds(lambda: Dcorr().test(large.u, large.v, reps=999, auto=False), 1)
    report_speedup(
        "omnibus against hyppo's permutation Dcorr, n = 1,000", cold(large, "omnibus"), peer, "100×"
    )
    cold(small, "spline", 19, "cvxpy")
    peer = cold(small, "spline", 49, "cvxpy") * 1000 / 50
    report_speedup(
        "spline with AIC against cvxpy (timed on 50 samples), n = 100",
        cold(small, "spline", solver="newton"),
        peer,
        "15×",
    )
    for rho in (0, 0.6, 0.9, 0.99):
        truth = cc.parametric("gaussian", rho=rho)
        found = [cc.mutual_information(draw(truth, 1000, seed)) for seed in range(100)]
        error = np.sqrt(
            np.mean([(each.estimate - truth.mutual_information()) ** 2 for each in found])
        )
        covered = np.mean(
            [each.interval[0] <= truth.mutual_information() <= each.interval[1] for each in found]
        )
        report(
            f"Information at ρ = {rho}, n = 1,000: RMSE, and coverage of 95% intervals",
            f"{error:.3f}, {covered:.0%}",
            "0.04",
        )


if __name__ == "__main__":
    main()
