"""The time of auto, against pyvinecopulib's default."""

from collections.abc import Callable
from functools import partial
from time import process_time
from timeit import timeit

import numpy as np

import copula_core as cc
from copula_core.studies.truths import Truth, build_truth

from .accuracy import TUNED
from .measure import report
from .peers import default_selection


def main() -> None:
    """The public call, notes included, in turns with the peer on samples that neither has seen."""
    truths = [build_truth(each) for each in TUNED]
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
