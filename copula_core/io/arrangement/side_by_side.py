"""Series that stand side by side, each with its own column of dates."""

import re
from collections.abc import Collection, Sequence
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from ...tables import limits
from ...tables.messages import count, listed
from ...tables.timeline import UNNAMED, find_timeline, mostly_ordered

_COPY = re.compile(r"(?: \(\d+\)|\.+\d+)$")  # as in "Date (2)" and "Date.1"
# Words that name the stages of one record.
_STAGES = {
    "start", "begin", "end", "from", "to", "until", "entry", "exit", "order", "ship", "delivery",
    "due", "issue", "maturity", "expiry", "settle", "settlement", "birth", "death", "admission",
    "discharge", "arrival", "departure", "report", "reported", "payment", "paid", "purchase",
    "sale", "buy", "sell", "opened", "closed", "onset", "release", "announcement",
}  # fmt: skip
# Judgements: the share of a series' rows that may lack a date, and the share of their dates that
# series must have in common if little else shows that they are separate.
_UNDATED, _SHARED = 0.1, 0.5


class _Series(NamedTuple):
    key: str  # the column of dates
    values: pd.DataFrame  # indexed by the dates
    times: pd.Series  # indexed by the file's rows
    undated: int


def series_side_by_side(
    frame: pd.DataFrame, after_blank: Collection[str], notes: list[str]
) -> pd.DataFrame | None:
    """Market terminals export each series with its own dates, so a row mixes different days.

    Two dates of one record, such as its start and end, are left as they are.
    """
    keys = [name for name, kind in frame.dtypes.items() if kind.kind == "M"] or [
        name
        for name, kind in frame.dtypes.items()
        if kind.kind in "if" and _stem(name) == "year" and frame[name].min() >= 1600
    ]
    if len(keys) < 2 or not (blocks := _blocks(list(frame), keys, after_blank)):
        return None
    if all(frame[key].equals(frame[keys[0]]) for key in keys):
        return None  # the rows match already, as when the year is repeated at the right edge
    found = [_series(frame[block], key) for block, key in zip(blocks, keys, strict=True)]
    series = [each for each in found if each is not None]
    spaced = all(block[0] in after_blank for block in blocks[1:])
    # Unnamed or numbered dates may as well be a patient's first and second visit.
    marked = spaced or len({_COPY.sub("", key).casefold() for key in keys}) == 1
    others, complete = list(frame.columns.drop([*chain(*blocks)])), len(series) == len(keys)
    if (not spaced and _name_stages(keys)) or not (complete or marked):
        return None
    same = complete and all(_same_dates(series[0], each) for each in series[1:])
    separate = marked or (not same and not others and _look_separate(series))
    repeats = any(not each.values.index.is_unique for each in series)
    if complete and separate and not repeats and (same or not _in_step(series)):
        return _matched(series, others, notes)
    if not same:
        notes.append(
            f"The dates in {listed(keys)} differ within a row{', and some repeat' * repeats}. Each "
            "row was kept as one observation. If these are separate series, save each in a file "
            "of its own and join them on their dates."
        )
    return None


def _stem(name: str) -> str:
    return _COPY.sub("", name).rstrip("0123456789_ ").casefold()


def _words(name: str) -> set[str]:
    return set(re.findall(r"[^\W_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name).casefold()))


def _name_stages(keys: Sequence[str]) -> bool:
    words = [_words(key) for key in keys]
    return bool((set.union(*words) - set.intersection(*words)) & _STAGES)


def _blocks(names: list[str], keys: list[str], after_blank: Collection[str]) -> list[list[str]]:
    """The columns of each series: between blank columns, in equal groups, or beside the dates."""
    places = [names.index(key) for key in keys]
    for starts in (
        [0, *(place for place, name in enumerate(names) if place and name in after_blank)],
        places * (places[0] == 0),
        [0, *(place + 1 for place in places[:-1])] * (places[-1] == len(names) - 1),
        list(range(0, len(names), len(names) // len(keys))),
        places,
    ):
        blocks = [names[start:stop] for start, stop in pairwise([*starts, len(names)])]
        if len(blocks) == len(keys) and all(
            key in block and len(block) > 1 for key, block in zip(keys, blocks, strict=True)
        ):
            return blocks
    return []


def _series(block: pd.DataFrame, key: str) -> _Series | None:
    """None unless the block has numbers, and dates that run in one direction."""
    timeline = find_timeline(block) if block[key].dtype.kind == "M" else None
    times, parts = (timeline.times, timeline.columns) if timeline else (block[key], (key,))
    if isinstance(times.dtype, pd.DatetimeTZDtype):
        times = times.dt.tz_localize(None)
    values, dated = block.drop(columns=list(parts)), times.notna()
    numbers = values.select_dtypes("number")
    undated = int((numbers.notna().any(axis=1) & ~dated).sum())
    if numbers.shape[1] == 0 or not dated.any() or undated > max(1, _UNDATED * dated.sum()):
        return None
    if times.nunique() < dated.sum() / 2 or not mostly_ordered(times):
        return None
    kept = dated & ~block.duplicated()
    return _Series(key, values[kept].set_axis(pd.Index(times[kept])), times[dated], undated)


def _offsets(first: _Series, second: _Series) -> pd.Series:
    return (second.times - first.times).dropna()


def _same_dates(first: _Series, second: _Series) -> bool:
    rows = first.times.index.intersection(second.times.index)
    return len(rows) > 0 and bool((first.times[rows] == second.times[rows]).all())


def _in_step(series: Sequence[_Series]) -> bool:
    """Whether each row is one period, as when it holds the dates of a year's several maxima."""
    step = pd.Series([each.times.diff().abs().median() for each in series]).min()
    return bool(pd.notna(step)) and all(
        _offsets(series[0], each).abs().max() < step for each in series[1:]
    )


def _look_separate(series: Sequence[_Series]) -> bool:
    """They share a calendar, and are named after their values, differ in length or overtake."""
    first, rest = series[0], series[1:]
    common = set.intersection(*(_words(each.key) for each in series))
    own = [{word for word in _words(each.key) - common if not word.isdigit()} for each in series]
    named = all(
        words & _words(" ".join(each.values)) for words, each in zip(own, series, strict=True)
    )
    ragged = any(len(each.times) != len(first.times) for each in rest)
    overtake = any(
        (each.times > first.times).any() and (each.times < first.times).any()
        for each in rest
        if each.times.index.equals(first.times.index)
    )
    # Dates that are blank here and there belong to records that lack a stage.
    unbroken = all(np.ptp(each.times.index) < 1.02 * len(each.times) for each in series)
    shared = all(_share_in_common(first.times, each.times) >= _SHARED for each in rest)
    return shared and unbroken and (named or ragged or overtake)


def _share_in_common(first: pd.Series, second: pd.Series) -> float:
    """Of the sparser series' dates, within the time that both cover."""
    span = max(first.min(), second.min()), min(first.max(), second.max())
    fewest = min(each.between(*span).sum() for each in (first, second))
    return float(first.isin(second).sum() / max(fewest, 1))


def _matched(series: Sequence[_Series], others: list[str], notes: list[str]) -> pd.DataFrame:
    keys, tables = [each.key for each in series], [_titled(each) for each in series]
    dated = isinstance(tables[0].index, pd.DatetimeIndex)
    if dated and all(each.index.normalize().is_unique for each in tables):
        # Daily closes are stamped with each market's own hour.
        tables = [each.set_axis(each.index.normalize()) for each in tables]
    dates = pd.concat([each.index.to_series() for each in tables]).value_counts()
    limits.check_shape(len(dates), 1 + sum(each.shape[1] for each in tables))
    index = dates.index.sort_values()
    wide = pd.concat([each.reindex(index) for each in tables], axis=1)
    alike = len({_stem(key) for key in keys}) == 1 and not UNNAMED.fullmatch(keys[0])
    key = keys[0] if alike else "Date"
    while key in wide:
        key += " (key)"
    notes.append(
        f"The table holds {len(series)} series side by side, each with its own dates "
        f"({listed(keys)}). Their rows were matched on the dates: {count(len(wide), 'date')} in "
        f"all, and {(dates == len(series)).sum():,} that every series has."
    )
    if undated := sum(each.undated for each in series):
        notes.append(f"Left out for lack of a date: {count(undated, 'row')} of a series.")
    if copies := sum(len(each.times) - len(each.values) for each in series):
        notes.append(f"Left out as exact repeats: {count(copies, 'row')} of a series.")
    if others:
        notes.append(f"Left out as part of no series: {listed(others)}.")
    return wide.rename_axis(key).reset_index()


def _titled(series: _Series) -> pd.DataFrame:
    """A name that stands over the dates, with none over the values, is that of the values."""
    values = series.values
    titled = not re.search(r"(?i)date|time|year|^column \d", series.key)
    if titled and values.shape[1] == 1 and UNNAMED.fullmatch(values.columns[0]):
        return values.set_axis([series.key], axis=1)
    return values
