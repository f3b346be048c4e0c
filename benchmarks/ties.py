"""Fits to tied data: the error in Kendall's τ, and the time against untied data."""

import time
import timeit
from collections.abc import Callable
from functools import partial

import numpy as np

import copula_core as cc
from copula_core.methods import TABLE
from copula_core.numerics.arrays import Array

from .measure import peak_megabytes, report

CUTS: dict[str, Callable[[Array], Array]] = {
    "five levels": lambda t: np.floor(5 * t),
    "three levels": lambda t: np.floor(3 * t),
    "60% zeros": lambda t: np.maximum(t - 0.6, 0),
}
ROUNDINGS = {
    f"{count} levels": partial(lambda count, t: np.floor(count * t), count) for count in (40, 300)
}
FAMILIES = ("gumbel", "gaussian", "clayton")
SAMPLES = 10


def draws(family: str, seed: int) -> Array:
    return cc.parametric(family, tau=0.5).sample(1000, seed).T


def processor_seconds(method: str, cut: Callable[[Array], Array]) -> float:
    """The time to fit one sample of each family, which other work on the machine does not inflate."""
    samples = (cc.Sample.from_data(*cut(draws(family, 0))) for family in FAMILIES)
    timers = (
        timeit.Timer(partial(cc.fit, each, method), timer=time.process_time) for each in samples
    )
    return sum(min(timer.repeat(repeat=2, number=1)) for timer in timers)


def main() -> None:
    for method in ("auto", "maxent-spline"):
        errors = {
            (family, name): np.mean(
                [
                    abs(cc.fit(sample, method).copula.kendall_tau() - 0.5)
                    for seed in range(SAMPLES)
                    for sample in [cc.Sample.from_data(*cut(draws(family, seed)))]
                ]
            )
            for family in FAMILIES
            for name, cut in CUTS.items()
        }
        for (family, name), error in errors.items():
            report(f"Mean error in τ of {method}: {family}, {name}", f"{error:.3f}")
        report(f"Mean error in τ of {method}", f"{np.mean(list(errors.values())):.3f}")

    for method in (name for name, row in TABLE.items() if row.fits_cells):
        untied = processor_seconds(method, np.asarray)
        ratios = [processor_seconds(method, cut) / untied for cut in (CUTS | ROUNDINGS).values()]
        report(f"Time of {method}, tied over untied", f"{min(ratios):.1f} to {max(ratios):.1f}")
    zeros = "np.maximum(cc.parametric('frank', theta=5).sample(100_000, 1).T, 0.6)"
    peak = peak_megabytes(f"import numpy as np; cc.fit(cc.Sample.from_data(*{zeros}))")
    report("Peak memory of auto at n = 100,000 with 60% zeros", f"{peak:.0f} MB")


if __name__ == "__main__":
    main()
