"""Several tables as one, matched row by row."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from ..base.notes import about
from ..errors import InputError
from . import limits
from .groups import case_folded
from .measurements import measurements
from .messages import count, first_few, listed, moment
from .scales import without_scales
from .table import Table
from .timeline import find_timeline

_UNITS = {"year": 365, "month": 28, "day": 1, "hour": 1 / 24, "minute": 1 / 1440}


def join_tables(named: dict[str, Table], on: str | None) -> Table:
    if not isinstance(on, str | None):
        raise InputError("on takes the name of one column, such as on='station'.")
    notes: list[str] = [about(name, note) for name, table in named.items() for note in table.notes]
    keyed, width = dict[str, tuple[pd.Series, tuple[str, ...]]](), 1
    for name, table in named.items():
        keyed[name] = _keys(name, table, on, notes)
        width += table.frame.shape[1] - len(keyed[name][1])
        limits.check_join(width, len(keyed), len(named))
    keys = _comparable({name: each for name, (each, _) in keyed.items()}, on, notes)
    what = "their dates" if on is None else f"“{on}”"
    shared = _matching_keys(keys, what, sort=on is None)
    limits.check_shape(len(shared), width)
    leading, rest, numeric = dict[str, Any](), dict[str, Any](), set[str]()
    for name, table in named.items():
        rows = keys[name].index.to_numpy()[pd.Index(keys[name]).get_indexer(shared)]
        own = [each for each in table.frame if each not in keyed[name][1]]
        best = _first_measurement(table, own)
        for column in own:
            values = table.frame[column].array.take(rows)
            (leading if column == best else rest)[f"{column} ({name})"] = values
            if column in table.pairable_columns and not values.isna().all():
                numeric.add(f"{column} ({name})")
    if not numeric:
        raise InputError("Apart from the key, the rows that match hold no numbers.")
    joined = pd.DataFrame({str(next(iter(keys.values())).name): shared, **leading, **rest})
    sizes = first_few([f"{len(table.frame):,} in “{name}”" for name, table in named.items()])
    notes.append(f"Matched on {what}: {count(len(shared), 'row')}, of {sizes}.")
    codes = dict.fromkeys(code for table in named.values() for code in table.suspected_codes)
    names = without_scales(joined, [each for each in joined if each in numeric])
    return Table(joined, names, tuple(notes), tuple(codes))


def _matching_keys(keys: dict[str, pd.Series], what: str, sort: bool) -> pd.Index:
    """The keys that every table has. Dates are always sorted."""
    first, *others = keys.values()
    shared = pd.Index(first)
    for each in others:
        if not _same(each, first):
            shared = shared[shared.isin(each)]
    if shared.empty:
        spans = [
            f"“{name}” runs from {moment(each.min())} to {moment(each.max())}"
            for name, each in keys.items()
        ]
        raise InputError(f"No row matches on {what}: {first_few(spans, '; ')}.")
    if sort or shared.dtype.kind == "M":
        shared = shared.sort_values()
    return shared


def _same(keys: pd.Series, others: pd.Series) -> bool:
    return np.array_equal(keys.to_numpy(), others.to_numpy())


def _first_measurement(table: Table, columns: list[str]) -> str | None:
    """The column that goes to the front, so that the default pair spans two tables."""
    numbers = [each for each in table.pairable_columns if each in columns]
    measured = measurements(table.frame, numbers, None) if len(numbers) > 1 else []
    return next(iter(measured or numbers), None)


def shared_keys(tables: Iterable[Table] | Mapping[str, Table]) -> list[str]:
    """The names that could serve as `on`: in every table, without repeats or fractions."""
    frames = [each.frame for each in (tables.values() if isinstance(tables, Mapping) else tables)]

    def is_key(column: pd.Series) -> bool:
        column = column.dropna()
        whole = column.dtype.kind != "f" or bool((column % 1 == 0).all())
        return whole and not column.empty and bool(column.is_unique)

    return [
        name
        for name in (frames[0] if frames else ())
        if all(name in frame for frame in frames) and all(is_key(frame[name]) for frame in frames)
    ]


def _keys(
    name: str, table: Table, on: str | None, notes: list[str]
) -> tuple[pd.Series, tuple[str, ...]]:
    """The key of each row that has one, and the columns that it comes from."""
    columns: tuple[str, ...]
    if on is not None:
        if on not in table.frame:
            raise InputError(f"“{name}” has no column “{on}”. It has {listed(list(table.frame))}.")
        keys, columns = table.frame[on], (on,)
    elif timeline := find_timeline(table.frame):
        keys, columns = timeline.times.rename(timeline.key_name), timeline.columns
    else:
        raise InputError(f"“{name}” has no dates. Choose a key column to match the rows on.")
    if not (known := keys.count()):
        raise InputError(f"In “{name}”, no row has a value of {listed(columns)}.")
    if known < len(keys):
        notes.append(
            f"{name}: Left out because the key is missing: {count(len(keys) - known, 'row')}."
        )
        keys = keys.dropna()
    if not keys.is_unique:
        repeated = keys.duplicated()
        raise InputError(
            f"In “{name}”, {listed(columns)} is repeated in {count(repeated.sum(), 'row')}, first "
            f"at {moment(keys[repeated].iloc[0])}, so rows cannot be matched one to one. Remove "
            "the repeats, choose another key, or give each of its series a column first."
        )
    return keys, columns


def _comparable(
    keys: dict[str, pd.Series], on: str | None, notes: list[str]
) -> dict[str, pd.Series]:
    kinds = {name: _kind(each) for name, each in keys.items()}
    if on is None and len(set(kinds.values())) > 1:  # years beside dates
        keys = {
            name: each if kinds[name] == "dates" else _years_as_dates(name, each)
            for name, each in keys.items()
        }
    elif len(set(kinds.values())) > 1:
        held = ", ".join(f"{kind} in “{name}”" for name, kind in kinds.items())
        raise InputError(f"The keys cannot be matched: “{on}” holds {held}.")
    if "dates" in kinds.values():
        return _on_one_calendar(keys, notes)
    if "text" in kinds.values():
        spellings = pd.concat(keys.values()).astype(str).drop_duplicates()
        if (alike := spellings[spellings.map(case_folded).duplicated()]).size:
            notes.append(
                f"Keys such as “{alike.iloc[0]}” ({alike.size:,} in all) differ from another only "
                "in case, spacing or Unicode form, and were not matched with it."
            )
        return {name: each.astype(str) for name, each in keys.items()}
    return keys


def _kind(keys: pd.Series) -> str:
    return "dates" if keys.dtype.kind == "M" else "numbers" if keys.dtype.kind in "iuf" else "text"


def _years_as_dates(name: str, years: pd.Series) -> pd.Series:
    if not (years.between(1000, 2200) & (years % 1 == 0)).all():
        raise InputError(f"“{years.name}” in “{name}” holds no whole years to match with dates.")
    return pd.to_datetime(years.astype(int).astype(str), format="%Y")


def _on_one_calendar(keys: dict[str, pd.Series], notes: list[str]) -> dict[str, pd.Series]:
    """Refuse different frequencies, and match a month's first day with its last."""
    keys = {
        name: each if each.dtype == "M8[us]" else each.dt.as_unit("us")
        for name, each in keys.items()
    }
    first = next(iter(keys.values()))
    if all(_same(each, first) for each in keys.values()):
        return keys
    steps = {name: step for name, each in keys.items() if (step := _regular_step(each))}
    if steps and max(steps.values()) > 1.4 * min(steps.values()):
        told = ", ".join(f"“{name}” has a row every {_span(step)}" for name, step in steps.items())
        raise InputError(
            f"The tables have different frequencies: {told}. Bring them to one frequency first, "
            "with totals, means or last values."
        )
    return _by_period(keys, list(steps.values()), notes) if len(steps) == len(keys) else keys


def _by_period(
    keys: dict[str, pd.Series], steps: list[float], notes: list[str]
) -> dict[str, pd.Series]:
    """The dates rounded down to their day, month or year, if more rows then match."""
    for period, unit, low, high in (
        ("day", "D", 0.9, 1.1),
        ("month", "M", 27, 32),
        ("year", "Y", 360, 370),
    ):
        if all(low < step < high for step in steps):
            coarse = {
                name: pd.Series(
                    each.to_numpy("M8[us]").astype(f"M8[{unit}]"), each.index, name=each.name
                )
                for name, each in keys.items()
            }
            unique = all(each.is_unique for each in coarse.values())
            if unique and _matches(coarse) > _matches(keys):
                notes.append(
                    f"The tables date a {period} differently, so rows were matched by {period}."
                )
                return {name: each.dt.as_unit("us") for name, each in coarse.items()}
    return keys


def _matches(keys: dict[str, pd.Series]) -> int:
    return int((pd.concat(keys.values()).value_counts() == len(keys)).sum())


def _regular_step(dates: pd.Series) -> float | None:
    """The median step in days, or None if the dates are irregular."""
    if len(steps := np.diff(np.sort(dates.to_numpy("M8[us]"))) / np.timedelta64(1, "D")) < 2:
        return None
    usual = float(np.median(steps))
    return usual if np.mean(np.abs(steps - usual) <= 0.15 * usual) >= 0.6 else None


def _span(days: float) -> str:
    for unit, length in _UNITS.items():
        if days >= 0.999 * length:
            return count(round(days / length), unit).removeprefix("1 ")
    return f"{days * 86400:g} seconds"
