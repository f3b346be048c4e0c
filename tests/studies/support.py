import sqlite3
from contextlib import closing

import pandas as pd
import pytest

import copula_core as cc

from ..support import ROOT

STORED = ROOT / "tests" / "stored"
STUDY = cc.Study(
    [{"family": "clayton", "tau": 0.4}, {"ripple": 0.8}],
    [40],
    [{"method": "spline", "grid": 2}, {"statistic": "kendall"}],
    30,
    measures=["grid", "corners", "kl"],
)


def figures(table):
    return table[table["measure"] != "seconds"].reset_index(drop=True)


def assert_same(result, expected):
    pd.testing.assert_frame_equal(figures(result.table), expected, check_exact=True)


def execute(journal, statement, *values):
    with closing(sqlite3.connect(journal)) as database, database:
        return database.execute(statement, values).fetchall()


def interrupt(study, journal):
    """Leaves the first task in the journal."""

    def stop(share):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        cc.run_study(study, journal=journal, progress=stop)
