import numpy as np
import pandas as pd
from scipy import signal

import copula_core as cc
from copula_core.tables.ordering import listed_by

from ..support import ROOT

NOISE = np.random.default_rng(0).normal(size=(2, 300))
KINDS = np.repeat([2, 0, 1], 100)
GROUPED = pd.DataFrame({"x": NOISE[0] + 2 * KINDS, "y": NOISE[1] - 2 * KINDS, "kind": KINDS})


def test_groups_explain_the_likeness_of_neighbours():
    assert listed_by(GROUPED, ("x", "y")) == "kind"
    penguins = cc.read_table(ROOT / "assets" / "examples" / "penguins.csv")
    assert listed_by(penguins.frame, penguins.default_pair()) == "Species"


def test_dates_memory_within_groups_or_scattered_labels_leave_a_time_series():
    x, y = signal.lfilter([1], [1, -0.7], NOISE)
    for frame in (
        GROUPED.assign(date=pd.date_range("2020-01-01", periods=300)),
        GROUPED.assign(x=x, y=y),
        GROUPED.assign(kind=np.arange(300) % 3),
    ):
        assert listed_by(frame, ("x", "y")) is None
