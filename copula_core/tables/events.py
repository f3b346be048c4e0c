"""From a series to its events: annual maxima or minima, and peaks or troughs beyond a threshold."""

import calendar
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..base.provenance import Provenance
from ..base.sample import MIN_PAIRS
from ..errors import InputError
from ..numerics.arrays import Array
from ..options import check_choice, check_integer, check_number
from .coverage import Record
from .messages import count
from .panels import find_panel
from .spacing import STORM_DAYS
from .timeline import Timeline

EVENTS = {
    "annual-maxima": "Annual maxima",
    "peaks": "Peaks",
    "annual-minima": "Annual minima",
    "troughs": "Troughs",
}
ANNUAL, BY_THRESHOLD = ("annual-maxima", "annual-minima"), ("peaks", "troughs")
EVENT_OPTIONS = ("events", "first_month", "threshold", "gap", "window")  # of `Table.pair`
LONGEST_GAP, WIDEST_WINDOW = 3650.0, 365.0  # days; generous bounds that only catch mistakes

# Judgements: a year observed for less than the first share is noted, and its maximum is left out
# below the second.
_COMPLETE, _USABLE = 0.95, 2 / 3
_PEAKS_A_YEAR = 8  # sets the default threshold; a judgement between enough data and extreme data
_ROUNDING = 1e-9  # days; absorbs floating-point error when times are compared


class Side(NamedTuple):
    """High or low events, and the words for them. Low events are found as the high ones of −x."""

    sign: int
    extreme: str
    extremes: str
    runs: str
    beyond: str
    within: str
    further: str
    furthest: str


_HIGH = Side(1, "maximum", "maxima", "peaks", "above", "below", "higher", "largest")
_LOW = Side(-1, "minimum", "minima", "troughs", "below", "above", "lower", "smallest")


def side_of(kind: str | None) -> Side:
    return _LOW if Provenance(kind).tail == "lower" else _HIGH


class Events(NamedTuple):
    x: Array
    y: Array
    rate: float  # a year
    threshold: float | None
    rows: pd.Index  # the label of each event's row


@dataclass(frozen=True)
class EventRule:
    """The options of `Table.pair` that choose events. Without a kind, every row is kept."""

    kind: str | None
    first_month: int
    threshold: float | None
    gap: float | None
    window: float

    def __post_init__(self) -> None:
        if self.kind is not None:
            check_choice("events", self.kind, EVENTS)
        check_integer("first_month", self.first_month, 1, 12)
        check_number("window", self.window, 0, WIDEST_WINDOW)
        if self.threshold is not None:
            check_number("threshold", self.threshold, -1e300, 1e300)
        if self.gap is not None:
            check_number("gap", self.gap, 0, LONGEST_GAP)
        for option, given, kinds in (
            ("first_month", self.first_month != 1, ANNUAL),
            ("threshold", self.threshold is not None, BY_THRESHOLD),
            ("gap", self.gap is not None, BY_THRESHOLD),
            ("window", self.window != 0, tuple(EVENTS)),
        ):
            if given and self.kind not in kinds:
                raise InputError(
                    f"{option} applies only if events is {' or '.join(map(repr, kinds))}."
                )


def events_of(
    pair: pd.DataFrame,
    timeline: Timeline | None,
    rule: EventRule,
    notes: list[str],
    table: pd.DataFrame,
) -> Events:
    """The events of the first column in time order, each with the last column's value."""
    if timeline is None or timeline.times.dtype.kind != "M":
        found = f"{timeline.title} gives only years" if timeline else "no column holds any"
        raise InputError(f"Events need dates, but {found}. Use all rows instead.")
    if panel := find_panel(table, timeline, pair):
        raise panel.refusal("events")
    side, threshold = side_of(rule.kind), None
    record, (first, second) = Record.of(pair, timeline, side.sign, notes), pair.columns[[0, -1]]
    if rule.kind in BY_THRESHOLD:
        groups, threshold, advice = _clusters(record, rule, first, notes)
        years = record.coverage.years
    else:
        groups, years, advice = _years(record, rule, first, notes)
    rows = _highest(record, groups)
    x, y = record.x[rows], _partners(record, rows, rule.window)
    if rule.window:
        notes.append(
            f"“{second}” is its {side.extreme} within {_in_days(rule.window)} of each event."
        )
    complete = ~np.isnan(y)
    lacking = count(np.sum(~complete), "event")
    if complete.sum() < MIN_PAIRS:
        if len(rows) >= MIN_PAIRS:
            advice = f"“{second}” is missing at {lacking}: a wider window may find it."
        raise InputError(
            f"“{first}” gives {count(complete.sum(), 'event')}, and at least {MIN_PAIRS} are "
            f"needed. {advice}"
        )
    if not complete.all():
        notes.append(
            f"Dropped {lacking} without a value of “{second}”. They still count as events a year."
        )
    return Events(
        side.sign * x[complete],
        side.sign * y[complete],
        len(rows) / years,
        threshold,
        record.rows[rows[complete]],
    )


def _years(
    record: Record, rule: EventRule, name: str, notes: list[str]
) -> tuple[Array, float, str]:
    """Each row's year (−1 if left out), the years that count, and how to get more events."""
    side, first_month = side_of(rule.kind), rule.first_month
    numbers, bounds, shares = record.years(first_month)
    start = f", in years from 1 {calendar.month_name[first_month]}" * (first_month > 1)
    notes.append(f"The events are the annual {side.extremes} of “{name}”{start}.")
    year = np.searchsorted(bounds, record.days, "right") - 1
    filled = np.isin(np.arange(len(numbers)), year[~np.isnan(record.x)])
    if record.coverage.annual_start:
        shares = filled * 1.0
        if filled.sum() < record.coverage.years:
            month = calendar.month_name[record.coverage.annual_start]
            notes.append(
                f"There is one row in each year from 1 {month}: begin the years then to keep all."
            )
    full = _usual_share(shares)
    if (part := full * record.coverage.season) < 1:
        notes.append(
            f"A usual year is observed for only {part:.0%}: the {side.extremes} are of that part."
        )
    usable = shares >= _USABLE * full
    if quiet := int(np.sum(usable & ~filled)):
        notes.append(
            f"No row falls in {count(quiet, 'year')}. Such a year is taken to have had no event, "
            "so there is less than one event a year."
        )
    for which, words in (
        (
            usable & (shares < _COMPLETE * full),
            f"Kept {{}}, whose true {side.extreme} may be {side.further}: {{}}.",
        ),
        (~usable, "Left out {}, with too little observed: {}."),
    ):
        if which.any():
            years = _with_shares(numbers[which], shares[which], first_month)
            notes.append(words.format(count(which.sum(), "incomplete year"), years))
    unusable = int(np.sum(~usable))
    lost = f", and {count(unusable, 'year')} had too little observed" if unusable else ""
    advice = (
        f"Annual {side.extremes} give one a year{lost}. {side.runs.title()} give several a year."
    )
    return np.where(np.isin(year, np.flatnonzero(usable)), year, -1), float(usable.sum()), advice


def _usual_share(shares: Array) -> float:
    """The share that counts as a whole year: less than 1 where most years have long gaps."""
    inner = shares[1:-1][shares[1:-1] > 0]
    usual = float(np.quantile(inner, 0.75)) if len(inner) else 1.0
    return usual if usual < _USABLE else 1.0


def _with_shares(numbers: Array, shares: Array, first_month: int) -> str:
    named = [
        f"{year}{f'/{(year + 1) % 100:02}' * (first_month > 1)} ({share:.0%})"
        for year, share in zip(numbers[:6], shares[:6], strict=True)
    ]
    return ", ".join(named) + f" and {len(numbers) - 6} more" * (len(numbers) > 6)


def _clusters(
    record: Record, rule: EventRule, name: str, notes: list[str]
) -> tuple[Array, float, str]:
    """Runs declustering: each row's cluster (−1 if none), the threshold, and how to get more events."""
    side = side_of(rule.kind)
    step = 0 if record.coverage.listed else record.step
    gap = max(STORM_DAYS, math.ceil(1.05 * step)) if rule.gap is None else rule.gap
    threshold = (
        side.sign * _default_threshold(record, gap)
        if rule.threshold is None
        else float(rule.threshold)
    )
    above = np.flatnonzero(record.x > side.sign * threshold)
    begins = np.diff(record.days[above], prepend=-np.inf) > gap + _ROUNDING
    groups = np.full(len(record.x), -1)
    groups[above] = np.cumsum(begins)
    years, default = record.coverage.years, " (chosen automatically)"
    notes.append(
        f"The events are the {side.runs} of “{name}” {side.beyond} {threshold:g}"
        f"{default * (rule.threshold is None)}, in runs more than {_in_days(gap)} apart"
        f"{default * (rule.gap is None)}: {begins.sum():,} in {years:.3g} observed years."
    )
    notes += record.coverage.assumptions
    numbers, _, shares = record.years(1)
    if (short := shares < _COMPLETE).any() and not record.coverage.listed:
        notes.append(
            f"Only the observed time counts in {count(short.sum(), 'incomplete year')}: "
            f"{_with_shares(numbers[short], shares[short], 1)}."
        )
    advice = (
        f"Its {side.furthest} value is {side.sign * np.nanmax(record.x):g}. A threshold "
        f"{side.within} {threshold:g}, or a gap shorter than {_in_days(gap)}, may give more."
    )
    return groups, threshold, advice


def _default_threshold(record: Record, gap: float) -> float:
    """The highest threshold with enough peaks, or else the one above the median with the most."""
    present = ~np.isnan(record.x)
    x, days = record.x[present], record.days[present]
    times = pd.to_timedelta(np.round((days - days[0]) * 86400e6).astype(np.int64), unit="us")
    reach = pd.Timedelta(days=gap + _ROUNDING)
    earlier = pd.Series(x, times).rolling(reach, closed="left").max().fillna(-np.inf).to_numpy()
    # A row begins a run at each threshold from the highest value just before it up to its own.
    levels, rising = np.unique(x[x >= np.quantile(x, 0.5, method="lower")]), earlier < x
    begun, ended = (
        np.searchsorted(np.sort(each[rising]), levels, "right") for each in (earlier, x)
    )
    runs = begun - ended
    wanted = min(max(_PEAKS_A_YEAR * record.coverage.years, MIN_PAIRS), runs.max())
    return float(levels[runs >= wanted][-1])


def _highest(record: Record, groups: Array) -> Array:
    """The row of each group's largest x. In a tie, the earliest that has a y."""
    rows = np.flatnonzero((groups >= 0) & ~np.isnan(record.x))
    rows = rows[np.lexsort((np.isnan(record.y[rows]), -record.x[rows], groups[rows]))]
    return np.asarray(rows[np.diff(groups[rows], prepend=-1) > 0])


def _partners(record: Record, rows: Array, window: float) -> Array:
    """The y of each event: in its own row, or the largest within `window` days of it."""
    if not window:
        return np.asarray(record.y[rows])
    starts = np.searchsorted(record.days, record.days[rows] - window - _ROUNDING)
    ends = np.searchsorted(record.days, record.days[rows] + window + _ROUNDING, "right")
    return np.array([np.fmax.reduce(record.y[a:b]) for a, b in zip(starts, ends, strict=True)])


def _in_days(days: float) -> str:
    return f"{days:g} day{'s' * (days != 1)}"
