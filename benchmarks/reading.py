"""read_table against pandas.read_csv on a clean file: time, memory and growth."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import copula_core as cc

from .measure import peak_megabytes, report, seconds


def main() -> None:
    rng, times = np.random.default_rng(0), []
    with tempfile.TemporaryDirectory() as folder:
        for rows in (100_000, 1_000_000):
            path = Path(folder, f"{rows}.csv")
            frame = pd.DataFrame(rng.normal(size=(rows, 3)).round(6), columns=["a", "b", "c"])
            frame.assign(site=rng.choice(["north", "south"], rows)).to_csv(path, index_label="id")
            ours, peer = (seconds(partial(read, path), 3) for read in (cc.read_table, pd.read_csv))
            times.append(ours)
        report(
            "Time for a million rows over pandas'",
            f"{ours / peer:.2f}: {ours:.2f} s against {peer:.2f} s",
            "3",
        )
        report(
            "Time for a million rows over that for 100,000",
            f"{times[1] / times[0]:.1f}",
            "about 10",
        )
        ours = peak_megabytes(f"cc.read_table({str(path)!r})")
        peer = peak_megabytes(f"pd.read_csv({str(path)!r})", "import pandas as pd")
        report(
            "Peak memory of the process over pandas'",
            f"{ours / peer:.2f}: {ours:.0f} MB against {peer:.0f} MB",
            "3",
        )
        ours, peer = ours - peak_megabytes(""), peer - peak_megabytes("", "import pandas")
        report(
            "    without what the imports take",
            f"{ours / peer:.2f}: {ours:.0f} MB against {peer:.0f} MB",
            "3",
        )


if __name__ == "__main__":
    main()
