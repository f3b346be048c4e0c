"""Checks the `given` argument of `Vine.sample`, and maps it to the uniform scale."""

import math
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from ..base.columns import as_label
from ..errors import InputError
from ..margins.fitted import FittedMargin
from ..options import check_choice, shown
from ..tables.messages import listed
from .kinds import ColumnKind

_RAREST = 1e-9  # pyvinecopulib keeps its arguments 1e-10 from the edges
# A rounded value with less probability is taken as a point, which more often gives exact draws.
_NARROW = 0.01


class Condition(NamedTuple):
    """An interval in the data's units (`levels`) and on the uniform scale (`span`).

    A single value has equal levels. Its span has a width only if the value has a probability.
    """

    levels: tuple[float, float]
    span: tuple[float, float]


def read(
    given: Mapping[Any, Any], margins: Sequence[FittedMargin], kinds: Sequence[ColumnKind]
) -> dict[int, Condition]:
    """The conditions by column index."""
    if not isinstance(given, Mapping):
        raise InputError(
            f"given maps a column's name to a value or a (low, high) interval, not {shown(given)}."
        )
    names = [margin.name for margin in margins]
    places = [names.index(check_choice("column", str(name), names)) for name in given]
    return {
        place: _condition(each, margins[place], kinds[place])
        for place, each in zip(places, given.values(), strict=True)
    }


def _ends(given: Any, margin: FittedMargin, kind: ColumnKind) -> tuple[float, float]:
    name = margin.name
    is_interval = isinstance(given, tuple | list) and len(given) == 2
    if is_interval and not kind.ordered:
        raise InputError(f"The labels of “{name}” have no order, so give one, not an interval.")
    ends = [given, given]
    if is_interval:
        ends = [
            open_end if end is None else end
            for end, open_end in zip(given, (-np.inf, np.inf), strict=True)
        ]
    if kind.labels:
        ends = [_code(end, margin, kind, is_interval) for end in ends]
    if not all(isinstance(end, Real | np.bool_) and not math.isnan(end) for end in ends):
        raise InputError(
            f"A condition on “{name}” is a number, or (low, high) with None for an open end, not "
            f"{shown(given)}."
        )
    low, high = map(float, ends)
    if low > high:
        raise InputError(f"An interval of “{name}” must have its low end first.")
    return low, high


def _condition(given: Any, margin: FittedMargin, kind: ColumnKind) -> Condition:
    name, (least, greatest) = margin.name, margin.support
    (low, high), (before, after) = _on_grid(*_ends(given, margin, kind), margin, kind)
    if after < least or before > greatest or (low == high and np.isinf(low)):
        remedy = " Fit a distribution to it, to go beyond the data."
        if margin.distribution != "empirical":
            remedy = ""
        raise InputError(
            f"The condition on “{name}” lies outside its margin, which runs from {least:g} to "
            f"{greatest:g}.{remedy}"
        )
    start, stop = float(margin.span(before)[0]), float(margin.span(after)[1])
    if low == high and stop - start < _NARROW and least < low < greatest:
        start, stop = map(float, margin.span(low))
    if min(stop, 1 - start) < _RAREST:
        raise InputError(
            f"The condition on “{name}” is too rare to sample: it lies too far out in a tail."
        )
    if low < high and start >= stop:
        raise InputError(f"“{name}” takes no value from {low:g} to {high:g}. Widen the interval.")
    return Condition((low, high), (start, stop))


def _code(end: Any, margin: FittedMargin, kind: ColumnKind, in_interval: bool) -> float:
    """The code of a label. Ordered labels may also be given by their codes."""
    is_number = isinstance(end, Real | np.bool_)
    for label, code in zip(kind.labels, kind.codes, strict=True):
        if label == (end if is_number else as_label(end)):
            end = code
            break
    else:
        if not (is_number and kind.ordered and (in_interval or end in kind.codes)):
            known = [as_label(each) for each in kind.labels_in(margin.data).values()]
            raise InputError(
                f"“{margin.name}” has no label {shown(end)}. Choose from: {listed(known)}."
            )
    if not in_interval and end not in margin.data:
        label = kind.labels[kind.codes.index(end)]
        raise InputError(f"“{margin.name}” is “{label}” in none of the rows that were fitted.")
    return float(end)


def _on_grid(
    low: float, high: float, margin: FittedMargin, kind: ColumnKind
) -> tuple[tuple[float, float], tuple[float, float]]:
    """The first and last rounded values in an interval, and the ends of what rounds to those."""
    if kind.labels:
        if not len(inside := margin.data[(margin.data >= low) & (margin.data <= high)]):
            raise InputError(f"“{margin.name}” takes no value in this interval. Widen it.")
        return (inside[0], inside[-1]), (inside[0], inside[-1])
    if kind.decimals is None:
        return (low, high), (low, high)
    scale = 10**kind.decimals
    first = float(np.ceil(round(low * scale, 6))) / scale + 0.0
    last = float(np.floor(round(high * scale, 6))) / scale
    asked = f"be {low:.12g}" if low == high else f"lie from {low:.12g} to {high:.12g}"
    if kind.counts and last < 0:
        raise InputError(
            f"The condition on “{margin.name}” lies outside its margin, which is never negative."
        )
    if first > last and not kind.decimals:
        raise InputError(f"“{margin.name}” holds whole numbers, so it cannot {asked}.")
    if first > last:  # a measurement can lie between the values to which it was rounded
        return (low, high), (low, high)
    before = -np.inf if kind.counts and first <= 0 else first - 0.5 / scale
    return (first, last), (before, last + 0.5 / scale)
