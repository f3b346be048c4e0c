"""From columns of words to ordered categories, by a known scale or in the user's order."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import pyarrow.compute as pc

from ..errors import InputError
from ..numerics.arrays import Array
from ..tables.groups import case_folded, normalised
from ..tables.messages import count, listed
from ..tables.scales import holds_labels, is_scale
from .scale_words import (
    MAX_SPELLINGS,
    NUMBERED,
    is_no_answer,
    is_numbered_scale,
    is_scale_word,
    levels_of,
    parts_of,
)
from .text.numerals import TextColumn

MAX_LEVELS = 30  # a judgement: nobody puts more labels in order by hand
_PROBED = 1000  # evenly spaced cells, which spare a pass over most columns that are no scale


class NoNumbersError(InputError):
    """Nothing can be paired yet. `frame` lets the dashboard offer to order its text."""

    frame: pd.DataFrame


class _Scale(NamedTuple):
    labels: list[str]  # lowest first
    places: dict[str, int]  # of each spelling in the column, from 0


def checked_order(order: object) -> dict[str, list[str]]:
    if order is None:
        return {}
    if not isinstance(order, Mapping) or not all(
        isinstance(each, list | tuple) for each in order.values()
    ):
        raise InputError(
            "order takes each column's labels from lowest to highest, such as "
            "order={'size': ['S', 'M', 'L']}."
        )
    checked = {name: [str(each) for each in labels] for name, labels in order.items()}
    for name, labels in checked.items():
        if not 2 <= len(labels) == len(set(map(normalised, labels))):
            raise InputError(f"The order of “{name}” needs two or more labels, each given once.")
    return checked


def keep_as_text(
    header: Sequence[str] | None, columns: list[Any], ordered: Collection[str]
) -> None:
    """Keep a scale like "1 - Never", 2, 3, "4 - Always" from being read as numbers with gaps."""
    names = [" ".join(name.split()) for name in header or ()] + [""] * len(columns)
    for index, column in enumerate(columns):
        if isinstance(column, TextColumn) and (names[index] in ordered or _is_numbered(column)):
            columns[index] = column.as_labels()


def _is_numbered(column: TextColumn) -> bool:
    if not is_numbered_scale(pc.unique(column.texts[:_PROBED]).to_pylist()):
        return False
    spellings = pc.unique(column.texts.filter(~column.absent))
    return is_numbered_scale(spellings[: MAX_SPELLINGS + 1].to_pylist())


def order_scales(
    frame: pd.DataFrame,
    order: Mapping[str, list[str]],
    missing: Collection[str],
    missing_by_column: Mapping[str, Collection[str]],
    notes: list[str],
) -> None:
    """Turn the frame's scales into ordered categories, with one note for each scale."""
    _check_columns(frame, order)
    counts, scales = dict[str, pd.Series](), dict[str, _Scale]()
    rows = dict[str, Array]()  # each row's position in `counts`, or −1
    found: dict[object, dict[str, dict[str, int]]] = defaultdict(dict)
    for name, column in frame.items():
        if name not in order and not _may_be_scale(frame, name):
            continue
        rows[name], spellings = pd.factorize(column)
        counts[name] = pd.Series(np.bincount(rows[name] + 1)[1:], list(spellings))
        codes = {*map(case_folded, [*missing, *missing_by_column.get(name, ())])}
        if name not in order and not is_scale(column) and len(counts[name]) > MAX_SPELLINGS:
            continue
        commonest = counts[name].sort_values(ascending=False, kind="stable").index
        labels = [each for each in commonest if case_folded(each) not in codes]
        if name in order:
            scales[name] = _given_scale(name, order[name], labels)
        elif is_scale(column):
            kept = [each for each in column.cat.categories if case_folded(each) not in codes]
            scales[name] = _Scale(kept, {each: place for place, each in enumerate(kept)})
        elif known := _known_scale(name, labels, notes):
            found[known[0]][name] = known[1]
    for columns in found.values():
        scales |= _on_one_scale(columns)
    _note_scales({name: scales[name] for name in frame if name in scales}, counts, notes)
    for name, scale in scales.items():
        places = np.array(
            [*(scale.places.get(each, -1) for each in counts[name].index), -1], np.int32
        )
        frame[name] = pd.Categorical.from_codes(places[rows[name]], scale.labels, ordered=True)


def _check_columns(frame: pd.DataFrame, order: Collection[str]) -> None:
    for name in order:
        if name not in frame:
            raise InputError(
                f"order names “{name}”, which is not a column. The columns are {listed(list(frame))}."
            )
        if frame[name].dtype.kind != "O":
            raise InputError(f"order is for columns of text, and “{name}” holds numbers or dates.")


def _may_be_scale(frame: pd.DataFrame, name: str) -> bool:
    column = frame[name]
    if column.dtype.kind != "O" or holds_labels(frame, name):
        return False
    if is_scale(column):
        return True
    # An odd step cannot fall in with rows that alternate.
    probe = column.iloc[:: len(column) // _PROBED | 1].dropna().unique()
    return len(probe) <= MAX_SPELLINGS and (
        any(map(is_scale_word, probe)) or all(map(is_no_answer, probe))
    )


def _given_scale(name: str, order: list[str], labels: Sequence[str]) -> _Scale:
    """Case is ignored unless it tells two of the given labels apart."""
    key = case_folded if len(set(map(case_folded, order))) == len(order) else normalised
    wanted = {key(label): place for place, label in enumerate(order)}
    places = {each: wanted[key(each)] for each in labels if key(each) in wanted}
    if not places:
        raise InputError(f"“{name}” has none of the labels in its order. It has {listed(labels)}.")
    return _Scale(order, places)


def _known_scale(
    name: str, labels: Sequence[str], notes: list[str]
) -> tuple[object, dict[str, int]] | None:
    """What columns on the same scale have in common, and the level of each label."""
    answers = [each for each in labels if not is_no_answer(each)]
    if known := levels_of(answers):
        scale, levels = known
        if scale != NUMBERED:
            return scale, levels
        return frozenset(each for each in map(parts_of, answers) if each[1]), levels
    strays = [each for each in answers if not is_scale_word(each)]
    if len({parts_of(each) for each in answers}) - len(strays) >= max(2, len(strays)):
        notes.append(
            f"“{name}” looks like an ordered scale, but the place of {listed(strays or answers)} "
            "is not certain. It stays text, and cannot be in a pair until you give its order."
        )
    return None


def _on_one_scale(columns: Mapping[str, dict[str, int]]) -> dict[str, _Scale]:
    """Each column gets the levels that any of them has, in its own commonest spelling."""
    spelt = {
        name: {level: label for label, level in reversed(levels.items())}
        for name, levels in columns.items()
    }
    shared = {level: label for own in reversed(spelt.values()) for level, label in own.items()}
    rising = sorted(shared)
    return {
        name: _Scale(
            [spelt[name].get(level, shared[level]) for level in rising],
            {label: rising.index(level) for label, level in levels.items()},
        )
        for name, levels in columns.items()
    }


def _note_scales(
    scales: Mapping[str, _Scale], counts: Mapping[str, pd.Series], notes: list[str]
) -> None:
    alike = defaultdict(list)
    for name, scale in scales.items():
        alike[tuple(map(case_folded, scale.labels))].append(name)
    for names in alike.values():
        labels = scales[names[0]].labels
        shown = labels if len(labels) <= MAX_LEVELS else [*labels[:3], "…", labels[-1]]
        note = (
            f"In {listed(names)}, the labels are ordered and numbered 1 to {len(labels)}: "
            f"{' < '.join(shown)}."
        )
        off = pd.concat(
            counts[name].drop(list(scales[name].places), errors="ignore") for name in names
        )
        if len(off := off[off > 0]):
            cells = count(int(off.sum()), "cell")
            note += f" Counted as missing: {listed(list(off.index.unique()))} ({cells})."
        notes.append(note)


def orderable_labels(frame: pd.DataFrame) -> dict[str, list[str]]:
    """The labels of each scale, and of each column of text that has few enough to put in order."""
    found = {}
    for name, column in frame.items():
        if is_scale(column):
            labels = list(column.cat.categories)
        elif column.dtype.kind == "O" and column.iloc[:_PROBED].nunique() <= MAX_LEVELS:
            labels = sorted({normalised(each): each for each in column.dropna().unique()}.values())
        else:
            continue
        if 2 <= len(labels) <= MAX_LEVELS and not holds_labels(frame, name):
            found[name] = labels
    return found
