"""Every pair of a table's columns, tested at once."""

import itertools
import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...arrays import Array
from ...errors import InputError
from ...sample import Sample
from ...threads import single_threaded
from ..montecarlo import MAX_RESAMPLES, Progress
from ..serial import row_order
from .classical import Spearman
from .omnibus import Omnibus
from .testing import pvalues

MAX_COLUMNS = 50
_MOST_PAIRS_OF_VALUES = 2000
_LEVEL = 0.05


class Screening(NamedTuple):
    """`table` has a row for each pair, with Holm's adjustment in `adjusted_pvalue`."""

    table: pd.DataFrame
    notes: tuple[str, ...]


@single_threaded
def screen_pairs(frame: pd.DataFrame, seed: int = 0, progress: Progress = None) -> Screening:
    """The omnibus test of every pair of numeric columns, corrected for the number of pairs.

    `missed_by_correlation` marks dependent pairs that Spearman's test, corrected alike, misses.
    """
    numbers = frame.select_dtypes("number")
    if not 2 <= numbers.shape[1] <= MAX_COLUMNS:
        raise InputError(
            f"Screening takes 2 to {MAX_COLUMNS} numeric columns, not {numbers.shape[1]}."
        )
    notes, samples = [], []
    if len(numbers) > 20 * _MOST_PAIRS_OF_VALUES:
        numbers = numbers.sample(20 * _MOST_PAIRS_OF_VALUES, random_state=seed).sort_index()
    for first, second in itertools.combinations(range(numbers.shape[1]), 2):
        with suppress(InputError):
            whole = Sample.from_data(numbers.iloc[:, first], numbers.iloc[:, second], seed=seed)
            samples.append(
                (
                    whole.subsample(_MOST_PAIRS_OF_VALUES, seed),
                    whole.n,
                    row_order(whole).kind in ("stationary", "trending"),
                )
            )
    if not samples:
        raise InputError("No pair of columns has ten complete rows that vary.")
    if skipped := math.comb(numbers.shape[1], 2) - len(samples):
        notes.append(
            f"{skipped:,} pairs were skipped: a column is constant, or under ten rows are complete."
        )

    # Fine enough for the smallest p-value to pass the correction with room to spare.
    resamples = min(max(999, round(4 * len(samples) / _LEVEL)), MAX_RESAMPLES)
    few_sizes, rows = len({sample.n for sample, *_ in samples}) <= 3, []
    for done, (sample, complete, serial) in enumerate(samples, 1):
        # Each size needs a null of its own, so many sizes are rounded down to a few.
        part = (
            sample
            if few_sizes
            else sample.subsample(
                max(round(1.25 ** math.floor(math.log(sample.n, 1.25))), 10), seed
            )
        )
        omnibus, spearman = (
            pvalues(each, [part], 999, seed)[0] for each in (Omnibus(), Spearman())
        )
        if min(omnibus, spearman) < 0.02:
            omnibus, spearman = (
                pvalues(each, [part], resamples, seed)[0] for each in (Omnibus(), Spearman())
            )
        rows.append(
            (
                *sample.names,
                part.n,
                sample.spearman_rho(),
                omnibus,
                spearman,
                serial,
                part.n < complete,
            )
        )
        if progress:
            progress(done / len(samples))
    table = pd.DataFrame(
        rows, columns=["x", "y", "n", "spearman", "pvalue", "spearman_pvalue", "serial", "thinned"]
    )
    table["adjusted_pvalue"] = holm(table["pvalue"].to_numpy())
    table["dependent"] = table["adjusted_pvalue"] <= _LEVEL
    table["missed_by_correlation"] = table["dependent"] & (
        holm(table.pop("spearman_pvalue").to_numpy()) > _LEVEL
    )
    if table.pop("thinned").any():
        notes.append("Some pairs were tested on a seeded subsample, whose size the table gives.")
    if table["serial"].any():
        notes.append(
            f"For {table['serial'].sum():,} pairs, neighbouring rows resemble each other, so "
            "their p-values are too small."
        )
    ordered = table.iloc[
        np.lexsort((-table["spearman"].abs(), table["pvalue"], ~table["missed_by_correlation"]))
    ]
    return Screening(ordered.reset_index(drop=True), tuple(notes))


def holm(pvalues: Array) -> Array:
    """Holm's adjusted p-values, which control the chance of any false finding."""
    order, adjusted = np.argsort(pvalues), np.empty(len(pvalues))
    adjusted[order] = np.minimum(
        np.maximum.accumulate(pvalues[order] * np.arange(len(pvalues), 0, -1)), 1
    )
    return adjusted
