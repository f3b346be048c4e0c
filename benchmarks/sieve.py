"""The spline's Newton solver against cvxpy with Clarabel, and its memory."""

from functools import partial

import copula_core as cc

from .measure import draw, peak_megabytes, report, report_speedup, seconds


def main() -> None:
    for n, grid in ((1000, 8), (10_000, 10)):
        sample = draw(cc.parametric("clayton", theta=2), n)
        ours, peer = (
            seconds(partial(cc.fit, sample, "spline", degree=2, grid=grid, solver=solver), 9)
            for solver in ("newton", "cvxpy")
        )
        report_speedup(f"Newton against cvxpy, n = {n:,}, grid {grid}, degree 2", ours, peer)
    data = "s = cc.Sample.from_data(*cc.parametric('frank', theta=5).sample(10**6, 1).T)"
    for options in ("'spline', grid=10", "'spline', degree=3, grid=30", "'bernstein', grid=12"):
        peak = peak_megabytes(f"{data}; cc.fit(s, {options}).loglik")
        report(f"Peak memory at n = 1,000,000: {options}", f"{peak:.0f} MB")


if __name__ == "__main__":
    main()
