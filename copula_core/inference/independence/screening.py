"""Every pair of a table's columns, tested at once."""

import itertools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ...base.columns import as_frame, numeric_frame
from ...base.notes import Kind, Note, of_kind
from ...base.printing import count, number, pvalue_text, summary
from ...base.sample import MIN_PAIRS, Sample, Seed
from ...base.serial import row_order
from ...errors import InputError
from ...numerics.arrays import Array
from ...numerics.threads import single_threaded
from ...options import Stream, check_seed, random_generator
from ...tables.table import Table
from ..montecarlo import MAX_RESAMPLES, Progress, monte_carlo_pvalue
from .base import Pairings
from .classical import Spearman
from .nulls import untied_null
from .omnibus import Omnibus
from .sequential import tied_pvalues

# The limits on size are judgements, which trade power for the time that so many tests take.
MAX_COLUMNS = 50  # 1,225 pairs, whose correction needs nearly MAX_RESAMPLES permutations
_SUBSAMPLE_SIZE = 2000  # rows to test in a pair, unless a rare value needs more
_MOST_ROWS = 40_000  # a longer table is subsampled once, so that each pair is quick to rank
_FEW_LEVELS = 10  # with no more distinct values, a column is treated as categories
_RARE_ROWS = 200  # the rows of a rare value that a subsample should keep

# Each sample size needs a null distribution of its own. So if there are more than a few sizes,
# they are rounded down to powers of this ratio, which drops at most a fifth of a pair's rows.
_FEW_SIZES, _SIZE_RATIO = 3, 1.25

# Few permutations settle most pairs. Only a small p-value needs the precision of more.
_FIRST_PERMUTATIONS, _WORTH_REFINING = 999, 0.02

_LEVEL = 0.05
MISSED = f"Spearman's test misses it at the corrected {_LEVEL:.0%} level"
_PRINTED_PAIRS = 6  # keeps the repr to a few lines


class Screening(NamedTuple):
    """The result of `screen_pairs`.

    Attributes
    ----------
    table : pandas.DataFrame
        A row for each pair `x`, `y`, with `n`, `spearman`, `pvalue` and Holm's `adjusted_pvalue`.
        `dependent` is the verdict at 5%. `missed_by_correlation` marks dependent pairs that
        Spearman's test, corrected alike, misses. `serial` marks those whose neighbouring rows
        resemble each other, which makes the p-value too small. `at_floor` marks an adjusted
        p-value that is only an upper bound, since more permutations could make it smaller.
    notes : tuple of str
        What to know before relying on it.
    """

    table: pd.DataFrame
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        table = self.table
        lines = [
            f"“{row.x}” and “{row.y}”: Spearman's ρ {number(row.spearman)}, adjusted p-value "
            + pvalue_text(row.adjusted_pvalue, row.at_floor)
            + f"; {MISSED}" * bool(row.missed_by_correlation)
            for row in table.head(_PRINTED_PAIRS).itertuples()
        ]
        if len(table) > _PRINTED_PAIRS:
            lines.append(f"… and {len(table) - _PRINTED_PAIRS:,} more in .table")
        title = f"Dependent pairs at {_LEVEL:.0%}: {table['dependent'].sum():,} of {len(table):,}"
        return summary(title, lines, self.notes)


class _WholePair(NamedTuple):
    """A pair before it was subsampled."""

    n: int
    serial: bool


class _TestedPair(NamedTuple):
    """A pair's results before the correction for multiple testing."""

    x: str
    y: str
    n: int
    spearman: float
    pvalue: float
    spearman_pvalue: float
    serial: bool
    subsampled: bool
    at_floor: bool


@single_threaded
def screen_pairs(
    frame: pd.DataFrame | Table | ArrayLike, seed: Seed = 0, progress: Progress = None
) -> Screening:
    """The omnibus test of every pair of numeric columns, corrected for the number of pairs.

    Parameters
    ----------
    frame : DataFrame, Table, dict of columns or 2-D array
        From 2 to 50 numeric columns. Others are left out.
    seed : int or None
        The same int gives the same result, and None a fresh one.
    progress : callable, optional
        Called with the share of the work that is done.

    Returns
    -------
    Screening
        A `table` with a row for each pair, those that correlation misses first, and `notes`.

    Examples
    --------
    >>> import copula_core as cc
    >>> import numpy as np
    >>> a, b, noise = np.random.default_rng(1).normal(size=(3, 100))
    >>> found = cc.screen_pairs({"a": a, "b": b, "bowl": a**2 + noise / 5}).table
    >>> found.loc[found["dependent"], ["x", "y"]].to_numpy().tolist()
    [['a', 'bowl']]
    """
    pair = "cc.independence_test(cc.Sample.from_data(x, y))"
    numbers = numeric_frame(as_frame(frame, "screen_pairs", pair)).reset_index(drop=True)
    seed = check_seed(seed)
    if not 2 <= numbers.shape[1] <= MAX_COLUMNS:
        raise InputError(
            f"Screening takes 2 to {MAX_COLUMNS} numeric columns, not {numbers.shape[1]}."
        )
    rows = _test_pairs(numbers, seed, progress)
    table = _adjusted(pd.DataFrame(rows))
    order = np.lexsort((-table["spearman"].abs(), table["pvalue"], ~table["missed_by_correlation"]))
    notes = _notes(rows, math.comb(numbers.shape[1], 2))
    return Screening(table.iloc[order].reset_index(drop=True), of_kind(Kind.DATA, notes))


def _test_pairs(numbers: pd.DataFrame, seed: int, progress: Progress) -> list[_TestedPair]:
    """Tied pairs are tested as they come. Untied ones wait, since they can share permutations."""
    pairs = math.comb(numbers.shape[1], 2)
    rows: list[_TestedPair] = []
    untied = []

    def record(part: Sample, whole: _WholePair, pvalues: tuple[float, float]) -> None:
        at_floor = pvalues[0] < 1.5 / (_resamples(pairs) + 1)  # the next p-value up is 2 / (B + 1)
        flags = whole.serial, part.n < whole.n, at_floor
        rows.append(_TestedPair(*part.names, part.n, part.spearman_rho(), *pvalues, *flags))
        if progress:
            progress(len(rows) / pairs)

    for place, (sample, whole) in enumerate(_samples(numbers, seed)):
        single = Pairings.of(sample)
        if single.barely_tied:
            untied.append((sample, whole))
        else:
            rng = random_generator(seed, Stream.SCREENING, place)
            record(sample, whole, tied_pvalues(single, _resamples(pairs), rng))
    pairs = len(rows) + len(untied)  # without those that were skipped
    if not pairs:
        raise InputError("No pair of columns has ten complete rows that vary.")
    few_sizes = len({sample.n for sample, _ in untied}) <= _FEW_SIZES
    for sample, whole in untied:
        part = sample if few_sizes else sample.subsample(_rounded_down(sample.n), seed)
        pvalues = _shared_null_pvalues(part, _FIRST_PERMUTATIONS, seed)
        if min(pvalues) < _WORTH_REFINING:
            pvalues = _shared_null_pvalues(part, _resamples(pairs), seed)
        record(part, whole, pvalues)
    return rows


def _rounded_down(n: int) -> int:
    return max(round(_SIZE_RATIO ** math.floor(math.log(n, _SIZE_RATIO))), MIN_PAIRS)


def _adjusted(tested: pd.DataFrame) -> pd.DataFrame:
    """The public table, with Holm's correction and the verdicts that follow from it."""
    table = tested[["x", "y", "n", "spearman", "pvalue", "serial"]].copy()
    table["adjusted_pvalue"] = holm(table["pvalue"].to_numpy())
    table["dependent"] = table["adjusted_pvalue"] <= _LEVEL
    spearman_misses = holm(tested["spearman_pvalue"].to_numpy()) > _LEVEL
    table["missed_by_correlation"] = table["dependent"] & spearman_misses
    least_possible = holm(np.where(tested["at_floor"], 0, table["pvalue"]))
    table["at_floor"] = least_possible < table["adjusted_pvalue"]
    return table


def _notes(rows: list[_TestedPair], pairs: int) -> list[str]:
    notes = []
    if skipped := pairs - len(rows):
        notes.append(
            f"Skipped {count(skipped, 'pair')}: a column is constant, or under ten rows are complete."
        )
    if any(row.subsampled for row in rows):
        notes.append("Some pairs were tested on a random subsample, whose size the table gives.")
    if serial := sum(row.serial for row in rows):
        text = (
            f"For {count(serial, 'pair')}, neighbouring rows resemble each other, "
            "which makes a p-value too small."
        )
        notes.append(Note(text, Kind.SERIAL))
    return notes


def _samples(numbers: pd.DataFrame, seed: int) -> Iterator[tuple[Sample, _WholePair]]:
    """Each usable pair, subsampled to a size that keeps enough rows of its rarer values."""
    needs = [_rows_needed(column.to_numpy()) for _, column in numbers.items()]
    fewer = numbers
    if len(numbers) > _MOST_ROWS:
        # Rows are drawn by their hashes, so that the choice does not depend on their order.
        order = np.argsort(pd.util.hash_pandas_object(numbers, index=False).to_numpy())
        rows = random_generator(seed, Stream.SCREENING).choice(order, _MOST_ROWS, replace=False)
        fewer = numbers.iloc[np.sort(rows)]
    for first, second in itertools.combinations(range(numbers.shape[1]), 2):
        size = max(needs[first], needs[second])
        source = numbers if size > _MOST_ROWS else fewer
        try:
            whole = Sample.from_data(source.iloc[:, first], source.iloc[:, second], seed=seed)
        except InputError:
            continue
        part = whole.subsample(size, seed)
        if np.ptp(part.x) == 0 or np.ptp(part.y) == 0:
            part = whole
        yield part, _WholePair(whole.n, row_order(whole).serial)


def _rows_needed(column: Array) -> int:
    """The subsample size that keeps `_RARE_ROWS` rare rows.

    In a categorical column these have the rarest value. In another, any but the commonest.
    """
    counts = np.unique_counts(column[np.isfinite(column)]).counts
    if len(counts) < 2:
        return _SUBSAMPLE_SIZE
    rare = counts.min() if len(counts) <= _FEW_LEVELS else counts.sum() - counts.max()
    return max(_SUBSAMPLE_SIZE, int(_RARE_ROWS * counts.sum() / rare))


def _resamples(pairs: int) -> int:
    """Enough permutations for the smallest p-value to be a quarter of the corrected level."""
    return min(max(_FIRST_PERMUTATIONS, round(4 * pairs / _LEVEL)), MAX_RESAMPLES)


def _shared_null_pvalues(sample: Sample, resamples: int, seed: int) -> tuple[float, float]:
    single = Pairings.of(sample)
    omnibus, spearman = (
        monte_carlo_pvalue(each(single)[0], untied_null(each, sample.n, True, resamples, seed))
        for each in (Omnibus(), Spearman())
    )
    return omnibus, spearman


def holm(pvalues: Array) -> Array:
    """Holm's adjusted p-values, which control the family-wise error rate."""
    order, adjusted = np.argsort(pvalues), np.empty(len(pvalues))
    adjusted[order] = np.minimum(
        np.maximum.accumulate(pvalues[order] * np.arange(len(pvalues), 0, -1)), 1
    )
    return adjusted
