"""A test of whether the copula is the same at every value of a covariate, or in every group."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..base.covariate import Covariate, covariate_of
from ..base.notes import Kind, Note
from ..base.printing import summary
from ..base.sample import MIN_PAIRS, Sample, Seed, require_density, reranked
from ..base.serial import lag_correlation, row_order, volatility_clusters
from ..conditional.margins import local_margins, quantile_cells, with_margins
from ..errors import InputError
from ..numerics.arrays import Array
from ..numerics.threads import single_threaded
from ..options import Stream, check_seed, random_generator
from .change_scores import change_scores
from .montecarlo import (
    check_resamples,
    log_chi_square_tail,
    monte_carlo_pvalue,
    pvalue_line,
    simulation_error,
)

# All are judgements.
_COSINES, _DECAY = 6, 2 / 3  # the kth cosine has weight k to the power of minus the decay
_CELLS = 200  # along a number or a date, within which a cosine is taken as constant
_MOST_GROUPS = 100
_FEWEST_ROWS = 2 * MIN_PAIRS
_UNITS = 1000  # with more rows than this, neighbours are permuted together
_SHARES = {"strength": 0.8, "shape": 0.2}  # of the significance level
_FEWEST_BLOCKS = 15
_RANKING_COST = 3  # ranking within groups of m rows adds about this over m to a relative variance
_BATCH = 100  # resamples that are held in memory at once
_SORTED = 0.9  # the share of steps in one direction that shows a column to be a sort key


@dataclass(frozen=True, eq=False, repr=False)
class ConstancyTest:
    """The result of `constancy_test`.

    Attributes
    ----------
    statistic : float
        The stronger of the evidence on strength and on shape, as minus the logarithm of an
        approximate p-value.
    pvalue, pvalue_error : float
        The p-value of a constant copula, and its Monte Carlo standard error.
    resamples : int
        How many resamples the p-value is from.
    null : {"permutation", "blocks"}
        How they were made. Blocks are for serially dependent rows.
    what : {"strength", "shape"}
        The part with the stronger evidence. It means little unless the p-value is small.
    notes : tuple of str
        What to know before relying on it.
    """

    statistic: float
    pvalue: float
    pvalue_error: float
    resamples: int
    null: str
    what: str
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        verdict = "These data show no change in the dependence."
        if self.pvalue <= 0.05:
            verdict = f"The dependence changes, most clearly in its {self.what}."
        lines = [pvalue_line(self.pvalue, self.pvalue_error), verdict]
        return summary("Test of a constant copula", lines, self.notes)


class _Contrasts(NamedTuple):
    """Functions of the covariate, with mean zero and orthonormal over the rows."""

    cell: Array  # of each row
    values: Array  # a row for each cell, and a column for each function
    weights: Array  # of each function in the statistic


@single_threaded
def constancy_test(sample: Sample, resamples: int = 999, seed: Seed = 0) -> ConstancyTest:
    """Test whether the copula changes with time, a covariate or a group, in strength or in shape.

    Margins that move are taken out first. Serially dependent rows are detected, and resampled in
    blocks.

    Parameters
    ----------
    sample : Sample
        With a `by` column, from `Sample.from_data` or `Table.pair`. Groups of fewer than 10 rows
        are left out.
    resamples : int
        At least 19.
    seed : int or None
        The same int gives the same result, and None a fresh one.

    Returns
    -------
    ConstancyTest
        The `pvalue`, and `what` changes most clearly.

    Examples
    --------
    >>> import numpy as np
    >>> import copula_core as cc
    >>> weak, strong = (cc.parametric("frank", tau=tau).sample(150, seed=1) for tau in (0.1, 0.6))
    >>> sample = cc.Sample.from_data(np.vstack([weak, strong]), by=["a"] * 150 + ["b"] * 150)
    >>> test = cc.constancy_test(sample)
    >>> test.pvalue, test.what
    (0.001, 'strength')
    """
    covariate = covariate_of(sample)
    require_density(sample)
    resamples = check_resamples(resamples)
    rng = random_generator(check_seed(seed), Stream.CONSTANCY)
    usable, notes = _usable_rows(covariate)
    margins = local_margins(sample)
    adjusted = with_margins(sample, margins)
    require_density(adjusted)
    notes.append(adjusted.notes[-1])

    # Rows with equal values of the covariate come in a random order that ignores the given one.
    rows = rng.permutation(np.lexsort((sample.y, sample.x, covariate.positions)))
    rows = rows[np.argsort(covariate.positions[rows], kind="stable")]
    rows = rows[usable[rows]]
    in_time = _time_order(sample, adjusted, covariate, rows)
    rows = rows if in_time is None else in_time
    scores = change_scores(margins, rows, rng)
    contrasts = _contrasts(covariate.positions[rows], covariate.kind)
    if in_time is None:
        coefficients = _permuted(scores, contrasts, resamples, rng)
    else:
        length = _block_length(scores[:, 0])
        coefficients = _flipped_in_blocks(scores, contrasts, length, resamples, rng)
        notes.append(
            Note(
                "Neighbouring rows resemble each other, as in a time series, so they were "
                f"resampled in blocks of {length}.",
                Kind.SERIAL,
            )
        )
        if (order := row_order(reranked(adjusted, rows))).kind == "trending":
            notes.append(Note(order.message, Kind.SERIAL))

    if covariate.kind == "label":
        coefficients[0] /= np.sqrt(1 + _RANKING_COST * np.mean(1 / np.bincount(contrasts.cell)))
    evidence = _evidence(coefficients, contrasts.weights)
    statistics = evidence.max(axis=0)
    pvalue = monte_carlo_pvalue(statistics[0], statistics[1:])
    return ConstancyTest(
        float(statistics[0]),
        pvalue,
        simulation_error(pvalue, resamples),
        resamples,
        "permutation" if in_time is None else "blocks",
        list(_SHARES)[int(evidence[:, 0].argmax())],
        tuple(notes),
    )


def _usable_rows(covariate: Covariate) -> tuple[Array, list[str]]:
    """A mask without the tiny groups, and a note on them."""
    n, name = len(covariate.positions), covariate.name
    if covariate.kind != "label":
        if n < _FEWEST_ROWS:
            raise InputError(f"A test of change needs {_FEWEST_ROWS} pairs, and there are {n}.")
        return np.ones(n, dtype=bool), []
    codes = covariate.positions.astype(int)
    large = np.bincount(codes) >= MIN_PAIRS
    if not 2 <= large.sum() <= _MOST_GROUPS:
        raise InputError(
            f"The test compares 2 to {_MOST_GROUPS} groups of at least {MIN_PAIRS} pairs, and "
            f"“{name}” has {large.sum():,} of that size. Merge groups, or choose another column."
        )
    usable = large[codes]
    note = Note(
        f"Groups of “{name}” with fewer than {MIN_PAIRS} pairs were left out of the test: "
        f"{n - usable.sum():,} of the {n:,} pairs.",
        Kind.DATA,
    )
    return usable, [] if large.all() else [note]


def _time_order(
    sample: Sample, adjusted: Sample, covariate: Covariate, rows: Array
) -> Array | None:
    """The rows in an order in which they are serially dependent: the covariate's, or as given."""
    orders = [] if covariate.kind == "label" else [rows]
    if not any(_is_sort_key(each) for each in (sample.x, sample.y)):
        orders.append(np.sort(rows))
    for order in orders:
        series = reranked(adjusted, order)
        if row_order(series).serial or volatility_clusters(series):
            return order
    return None


def _is_sort_key(values: Array) -> bool:
    """Whether the rows are sorted by it, perhaps within groups, which `row_order` cannot see."""
    steps = np.diff(values)
    return bool(
        max(np.mean(steps >= 0), np.mean(steps <= 0)) > max(_SORTED, 1 - np.mean(steps != 0) / 4)
    )


def _contrasts(positions: Array, kind: str) -> _Contrasts:
    """Differences between the groups, or cosines in the covariate's rank with falling weights."""
    if kind == "label":
        cell = np.unique(positions, return_inverse=True)[1]
        counts = np.bincount(cell)
        functions = np.column_stack([np.ones(len(counts)), np.eye(len(counts))[:, 1:]])
        weights: Array = np.ones(len(counts) - 1)
    else:
        cell = quantile_cells(positions, _CELLS)
        counts = np.bincount(cell)
        frequencies = np.arange(min(_COSINES + 1, len(counts)))
        middles = (np.cumsum(counts) - counts / 2) / len(cell)
        functions = np.cos(np.pi * np.outer(middles, frequencies))
        weights = frequencies[1:] ** -_DECAY
    root = np.sqrt(counts)[:, None]
    return _Contrasts(cell, np.linalg.qr(root * functions)[0][:, 1:] / root, weights)


def _permuted(
    scores: Array, contrasts: _Contrasts, resamples: int, rng: np.random.Generator
) -> Array:
    """The scores' coefficients on the contrasts: as observed, then after each permutation.

    The rows are in the order of their cells. In a large sample, runs within a cell are summed first.
    """
    n, cell = len(scores), contrasts.cell
    place_in_cell = np.arange(n) - np.searchsorted(cell, cell)
    starts = np.flatnonzero(place_in_cell % math.ceil(n / _UNITS) == 0)
    root = np.sqrt(np.diff(starts, append=n))[:, None]
    units = np.add.reduceat(scores, starts) / root
    design = (contrasts.values[cell[starts]] * root).T
    coefficients = [(design @ units)[None]]
    for done in range(0, resamples, _BATCH):
        orders = np.tile(np.arange(len(units)), (min(_BATCH, resamples - done), 1))
        coefficients.append(design @ units.take(rng.permuted(orders, axis=1), axis=0))
    return np.concatenate(coefficients)


def _block_length(scores: Array) -> int:
    """The cube root of n, times the factor by which AR(1) dependence raises a mean's variance."""
    n, lag_one = len(scores), max(lag_correlation(scores), 0)
    return round(min(n ** (1 / 3) * (1 + lag_one) / (1 - lag_one), n / _FEWEST_BLOCKS))


def _flipped_in_blocks(
    scores: Array, contrasts: _Contrasts, length: int, resamples: int, rng: np.random.Generator
) -> Array:
    """The coefficients as observed, then with a random sign for each block of rows.

    An AR(1) filter first takes out most of the dependence that would cross the ends of the blocks.
    """
    lag_one = np.array([lag_correlation(each) for each in scores.T])
    whitened = np.vstack([scores[:1] * np.sqrt(1 - lag_one**2), scores[1:] - lag_one * scores[:-1]])
    whitened = (whitened - whitened.mean(axis=0)) / np.sqrt(1 - lag_one**2)
    parts = np.array(
        [
            contrasts.values[contrasts.cell[start : start + length]].T
            @ whitened[start : start + length]
            for start in range(0, len(whitened), length)
        ]
    )
    coefficients = [parts.sum(axis=0)[None]]
    for done in range(0, resamples, _BATCH):
        signs = rng.choice([-1.0, 1.0], (min(_BATCH, resamples - done), len(parts)))
        coefficients.append(np.tensordot(signs, parts, 1))
    return np.concatenate(coefficients)


def _evidence(coefficients: Array, weights: Array) -> Array:
    """For strength and for shape, −log of each resample's approximate p-value over its share.

    A weighted sum of squares is about a multiple of a χ² variable with Satterthwaite's degrees of
    freedom. That only puts the two parts on one scale; the p-value comes from the resamples.
    """
    sums = weights @ coefficients**2
    evidence = []
    for part, share in zip((sums[:, :1], sums[:, 1:]), _SHARES.values(), strict=True):
        df = part.shape[1] * weights.sum() ** 2 / (weights @ weights)
        evidence.append(np.log(share) - log_chi_square_tail(part.mean(axis=1) / weights.sum(), df))
    return np.array(evidence)
