"""read_table against pandas.read_csv on a clean file: time, memory and growth."""

import os
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa

import copula_core as cc

from .measure import peak_megabytes, report, report_in_turns, seconds


def _clean_file(folder: str, rows: int) -> Path:
    rng, path = np.random.default_rng(0), Path(folder, f"{rows}.csv")
    frame = pd.DataFrame(rng.normal(size=(rows, 3)).round(6), columns=["a", "b", "c"])
    frame.assign(site=rng.choice(["north", "south"], rows)).to_csv(path, index_label="id")
    return path


def _compare_times(path: Path, threads: int) -> None:
    """Both readers work in parallel, and each has a setting of its own for it."""
    pa.set_cpu_count(threads)
    pd.set_option("mode.max_threads", threads)
    timings = [partial(seconds, partial(read, path), 1) for read in (cc.read_table, pd.read_csv)]
    report_in_turns(f"Time for a million rows over pandas', threads: {threads}", timings, 15)


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        small, path = (_clean_file(folder, rows) for rows in (100_000, 1_000_000))
        for threads in sorted({1, os.cpu_count() or 1}):
            _compare_times(path, threads)
        short, long = (seconds(partial(cc.read_table, each)) for each in (small, path))
        report("Time for a million rows over that for 100,000", f"{long / short:.1f}")
        ours = peak_megabytes(f"cc.read_table({str(path)!r})")
        peer = peak_megabytes(f"pd.read_csv({str(path)!r})", "import pandas as pd")
        report(
            "Peak memory of the process over pandas'",
            f"{ours / peer:.2f}: {ours:.0f} MB against {peer:.0f} MB",
        )
        ours, peer = ours - peak_megabytes(""), peer - peak_megabytes("", "import pandas")
        report(
            "    without what the imports take",
            f"{ours / peer:.2f}: {ours:.0f} MB against {peer:.0f} MB",
        )


if __name__ == "__main__":
    main()
