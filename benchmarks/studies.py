"""A study on two workers against one, and its memory as the replications grow."""

import tempfile
from functools import partial

import copula_core as cc

from .measure import peak_megabytes, report, report_speedup, seconds

_TRUTHS = [{"family": "clayton", "tau": 0.5}]


def main() -> None:
    study = cc.Study(_TRUTHS, [200], [{"method": "spline"}, {"method": "bernstein"}], 640)
    two, one = (seconds(partial(cc.run_study, study, workers=count), 1) for count in (2, 1))
    report_speedup("Two workers against one, start-up included", two, one)
    with tempfile.TemporaryDirectory() as folder:
        for count in (500, 10_000):
            code = f"cc.Study({_TRUTHS}, [50], [dict(method='checkerboard', grid=4)], {count})"
            peak = peak_megabytes(f"cc.run_study({code}, journal={f'{folder}/{count}'!r})")
            report(f"Peak memory at {count:,} replications", f"{peak:.0f} MB")


if __name__ == "__main__":
    main()
