"""Take out margins that move with `by`. Left in, they look like a change of dependence."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import special

from ..base.covariate import Covariate, covariate_of
from ..base.notes import Kind, Note
from ..base.ranks import Levels, RankSpan
from ..base.sample import Sample
from ..errors import InputError
from ..numerics.arrays import Array
from .location_scale import best_curve, spline_bases, standardised

# All are judgements.
_CELLS = 1000  # a curve is evaluated at this many values of the covariate, at most
_ATOM = 0.1  # a value with this share of the rows rules out a location and a scale
_FEWEST_IN_A_WINDOW = 25

_WITHIN_GROUPS = "was ranked within each group"
_WITHIN_WINDOWS = "was ranked within windows of neighbouring rows, which keeps its ties"
_STANDARDISED = "had a smooth location and scale taken out"


class LocalMargin(NamedTuple):
    """One variable, adjusted for the covariate."""

    values: Array  # whose pooled ranks are the adjusted ones
    span: RankSpan  # of each row in its own group or window, where a tie is wider than when pooled
    tied_locally: Array  # whether each row is tied in a group or window
    treatment: str  # empty if the variable was left alone


def adjusted(sample: Sample) -> Sample:
    """The same rows and `by`, with margins that no longer move, and a note on what was done.

    A variable that shows no movement with a number or a date is left exactly as it is. Tied values
    stay tied within a group or window; `local_margins` has the ranks that they cover there.
    """
    return with_margins(sample, local_margins(sample))


def local_margins(sample: Sample) -> tuple[LocalMargin, LocalMargin]:
    """Both variables, each ranked within groups or windows, standardised, or left alone."""
    covariate = covariate_of(sample)
    # In this order, not even rounding depends on the order of the rows.
    order = np.lexsort((sample.y, sample.x, covariate.positions))
    back, positions = np.argsort(order), covariate.positions[order]
    columns = sample.x[order], sample.y[order]
    if covariate.kind == "label":
        margins = [_ranked_within(each, positions, _WITHIN_GROUPS) for each in columns]
    else:
        cell = quantile_cells(positions, _CELLS)
        counts = np.bincount(cell)
        centres = np.bincount(cell, positions - positions[0]) / counts
        bases = spline_bases(centres, counts)
        margins = [_along(each, positions, cell, bases) for each in columns]
    first, second = (
        LocalMargin(values[back], RankSpan(low[back], high[back]), tied[back], treatment)
        for values, (low, high), tied, treatment in margins
    )
    return first, second


def with_margins(sample: Sample, margins: tuple[LocalMargin, LocalMargin]) -> Sample:
    """The sample with these margins in place of its own."""
    covariate = covariate_of(sample)
    notes = (*sample.notes, Note(_what_was_done(sample, covariate, margins), Kind.MARGIN))
    if not any(each.treatment for each in margins):
        return replace(sample, notes=notes)
    for name, margin in zip(sample.names, margins, strict=True):
        if np.ptp(margin.values) < 1e-9 and margin.treatment:
            raise InputError(
                f"“{covariate.name}” determines “{name}”, so no dependence is left once it is "
                "known. Choose another column."
            )
    ranked = Sample.from_data(margins[0].values, margins[1].values, sample.ties or "random")
    return replace(
        sample, u=ranked.u, v=ranked.v, x=ranked.x, y=ranked.y, ties=ranked.ties, notes=notes
    )


def quantile_cells(positions: Array, most: int) -> Array:
    """Each row's cell, from 0 up. Cells hold about equally many rows, and never split equal values."""
    levels = Levels.of(positions)
    cells = np.floor((levels.midranks - 0.5) * most / len(positions))
    return np.asarray(Levels.of(cells).of_point[levels.of_point])


def windows_along(positions: Array) -> Array:
    """Windows of about √n rows balance the noise of the ranks against the movement within one."""
    n = len(positions)
    return quantile_cells(positions, max(int(n / max(np.sqrt(n), _FEWEST_IN_A_WINDOW)), 2))


def _along(values: Array, positions: Array, cell: Array, bases: list[Array]) -> LocalMargin:
    n, pooled = len(values), _ranked_within(values, np.zeros(len(values)), "")
    scores = special.ndtri(pooled.values)
    if all(best_curve(each, cell, bases)[0] is bases[0] for each in (scores, np.abs(scores))):
        return pooled._replace(values=values)
    if np.max(pooled.span.high - pooled.span.low) > max(_ATOM, 1.5 / n):
        return _ranked_within(values, windows_along(positions), _WITHIN_WINDOWS)
    residuals = standardised(values, cell, bases)
    return _ranked_within(residuals, np.zeros(n), _STANDARDISED)._replace(values=residuals)


def _ranked_within(values: Array, groups: Array, treatment: str) -> LocalMargin:
    group = Levels.of(groups)
    levels = Levels.of(group.of_point * len(values) + Levels.of(values).of_point)
    size, tied = group.counts[group.of_point], levels.counts[levels.of_point]
    high = (
        np.cumsum(levels.counts)[levels.of_point] - np.cumsum(group.counts)[group.of_point] + size
    )
    midranks = (high - (tied - 1) / 2) / (size + 1)
    span = RankSpan((high - tied) / size, high / size)
    return LocalMargin(midranks, span, (tied > 1) & (size < len(values)), treatment)


def _what_was_done(
    sample: Sample, covariate: Covariate, margins: tuple[LocalMargin, LocalMargin]
) -> str:
    if covariate.kind == "label":
        return f"Both variables were ranked within each group of “{covariate.name}”."
    sentences = [
        f"“{name}” changes with “{covariate.name}”, so it {margin.treatment}."
        for name, margin in zip(sample.names, margins, strict=True)
        if margin.treatment
    ]
    unmoved = f"Neither margin shows a change with “{covariate.name}”, so the ranks are pooled."
    return " ".join(sentences) or unmoved
