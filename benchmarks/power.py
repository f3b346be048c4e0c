"""The power of the tests on eight alternatives, and the level of every test."""

from typing import Any

import numpy as np

import copula_core as cc
from copula_core.inference.independence.testing import STATISTICS

from .measure import report

MONOTONE: list[dict[str, Any]] = [
    {"family": name, "tau": tau}
    for name, tau in (("gaussian", 0.1), ("gaussian", 0.25), ("clayton", 0.25))
]
OTHERS: list[dict[str, Any]] = [
    {"family": "student", "rho": 0, "df": 2},
    *({"shape": name} for name in ("parabola", "wave", "circle", "funnel")),
]


def rates(study: cc.Study, index: str) -> Any:
    table = cc.run_study(study, workers=None).table
    return table[table["measure"] == "rejection_rate"].pivot_table(
        "value", index, "method", sort=False
    )


def main() -> None:
    tests = [
        {"statistic": name} for name in ("omnibus", "spearman", "spline", "distance-correlation")
    ]
    power = rates(
        cc.Study(MONOTONE + OTHERS, [100], tests, 1000, null_sets=2, resamples=1999), "truth"
    )
    print(power.to_string())
    report("Mean power of omnibus", f"{power['omnibus'].mean():.3f}")
    report(
        "Its largest shortfall from Spearman on a monotone one",
        f"{(power['spearman'] - power['omnibus'])[:3].max():.3f}",
    )

    everything = [{"statistic": name} for name in STATISTICS]
    levels = rates(
        cc.Study(
            [{"family": "independence"}],
            [30, 100, 1000],
            everything,
            1000,
            resamples=99,
            null_sets=20,
        ),
        "n",
    )
    print(
        "Level at 5%, each with a standard error of "
        f"{np.sqrt(0.0475 * (1 / 1000 + 1 / 1980)):.3f}:\n{levels.T.to_string()}"
    )


if __name__ == "__main__":
    main()
