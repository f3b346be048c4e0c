"""From the command line's files and flags to a table, a pair or a saved model."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import copula_core as cc
from copula_core.storage import FORMAT
from copula_core.tables.events import EVENT_OPTIONS
from copula_core.tables.limits import check_bytes
from copula_core.tables.table import measured_columns, obstacle_to_pairing, pivot_columns

_READING = ("separator", "decimal", "encoding", "header_row", "sheet", "table")
_PAIRING = ("transform", "lag", "ties", "seed")
_SEPARATOR_WORDS = {"tab": "\t", "\\t": "\t", "space": " "}


def read_pair(data: dict[str, Any]) -> tuple[cc.Sample, list[str]]:
    """The pair and its notes, which wait until the work has succeeded so that an error stands alone."""
    table = read_files(data)
    where = read_filter(data)
    chosen = data["x"] or data["y"] or (where and measured_columns(table))
    if not chosen and (obstacle := obstacle_to_pairing(table)):
        turn = f"Give each series a column with --pivot {obstacle.pivot!r}, or name"
        raise cc.InputError(
            f"{obstacle.reason} {turn if obstacle.pivot else 'Name'} the columns to use with -x and -y."
        )
    pair = table.pair(
        data["x"],
        data["y"],
        where=where,
        by=data.get("by"),
        **{name: data[name] for name in (*_PAIRING, *EVENT_OPTIONS)},
    )
    notes = list(table.notes)
    if None in (data["x"], data["y"]):
        notes.append(
            f"Using “{pair.names[0]}” and “{pair.names[1]}”. Choose others with -x and -y."
        )
    if not (where or data["pivot"] or data.get("by")) and (names := pivot_columns(table)):
        notes.append(f"The file holds several series. --pivot {names[0]!r} gives each a column.")
    return pair, notes


def read_filter(data: dict[str, Any]) -> tuple[str, str] | None:
    return None if data["where"] is None else split_setting(data["where"], "--where")


def read_files(data: dict[str, Any]) -> cc.Table:
    options = {name: data[name] for name in _READING if data[name] is not None}
    if options.get("separator") in _SEPARATOR_WORDS:
        options["separator"] = _SEPARATOR_WORDS[options["separator"]]
    files: list[Path] = data["files"]
    if len(files) == 1 and data["on"] is not None:
        raise cc.InputError("--on matches several files, and only one was given.")
    tables = _with_codes(files, options, data["missing"] or [])
    if len(files) > 1:
        stems = [each.stem for each in files]
        labels = stems if len(set(stems)) == len(stems) else [str(each) for each in files]
        tables = [cc.join(dict(zip(labels, tables, strict=True)), data["on"])]
    return tables[0] if data["pivot"] is None else tables[0].pivot(data["pivot"])


def saved_model(files: Sequence[Path]) -> Any:
    """The model in a lone JSON file, or None if the files are data."""
    if len(files) > 1 or files[0].suffix.lower() != ".json":
        return None
    check_bytes(files[0].stat().st_size)
    content = files[0].read_bytes()
    return cc.loads(content) if FORMAT.encode() in content else None


def split_setting(text: str, flag: str) -> tuple[str, str]:
    name, equals, value = text.rpartition("=")
    if not equals:
        raise cc.InputError(f"{flag} takes NAME=VALUE, not {text!r}.")
    return name, value


def _with_codes(
    files: Sequence[Path], options: dict[str, Any], codes: Sequence[str]
) -> list[cc.Table]:
    """The tables. COLUMN=CODE holds for that column, in the files that have it."""
    everywhere = [each for each in codes if "=" not in each[1:]]
    own = [split_setting(each, "--missing") for each in codes if each not in everywhere]
    tables = [cc.read_table(file, **options, missing=everywhere) for file in files]
    for name, _ in own:
        if not any(name in table.frame for table in tables):
            raise cc.InputError(f"--missing names “{name}”, which is not a column.")
    for index, table in enumerate(tables):
        if any(name in table.frame for name, _ in own):
            missing = {
                column: [*everywhere, *(code for name, code in own if name == column)]
                for column in table.frame
            }
            tables[index] = cc.read_table(files[index], **options, missing=missing)
    return tables
