"""The command `vine`."""

import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import copula_core as cc
from copula_core.tables.messages import listed
from copula_core.tables.roles import label_columns
from copula_core.tables.scales import is_scale
from copula_core.tables.table import measured_columns, several_columns
from copula_core.vines.columns import usable_columns

from .methods import read_method
from .reading import read_files, read_filter
from .terminal import print_fields, print_frame, print_json, print_notes


def run(
    data: dict[str, Any],
    columns: Sequence[str],
    categories: bool,
    settings: dict[str, Any],
    options: Sequence[str],
    save: Path | None,
    as_json: bool,
) -> None:
    table = read_files(data)
    reserved = {*settings, "frame", "categories", "seed", "progress"}
    settings["method"], own = read_method(settings["method"], options, reserved)
    labelled = label_columns(table.frame)
    if not categories and (asked := [name for name in columns if name in labelled]):
        raise cc.InputError(f"“{asked[0]}” holds unordered labels. Add --categories to model them.")
    scales = [name for name in table.pairable_columns if is_scale(table.frame[name])]
    usual = [*measured_columns(table), *(scales + labelled) * categories]
    names = columns or list(dict.fromkeys(usual))
    if not columns and len(names) < 2:
        raise cc.InputError("Fewer than two columns look like measurements. Choose some with -c.")
    frame, notes = several_columns(table, names, data["transform"], read_filter(data))
    if not columns and (others := [name for name in table.frame if name not in names]):
        hint = f" --categories adds {listed(labelled)}." if labelled and not categories else ""
        notes.append(
            f"Left out, since they do not look like measurements: {', '.join(others)}. Choose "
            f"columns with -c.{hint}"
        )
    progress = _show_progress if sys.stderr.isatty() else None
    chosen = usable_columns(frame, categories, keep=list(frame))
    vine = cc.fit_vine(chosen, seed=data["seed"], progress=progress, **settings, **own)
    if save is not None:
        save.write_text(cc.dumps(vine))
    print_notes(notes := [*table.notes, *notes, *vine.notes])
    edges, rows = vine.edges.drop(columns="copula"), len(vine.margins[0].data)
    if as_json:
        heading = {"columns": vine.names, "n": rows, "method": vine.method}
        print_json(heading | {"edges": edges.to_dict("records"), "notes": notes})
    else:
        print_fields({"Columns": ", ".join(vine.names), "Rows": rows, "Method": vine.method})
        print()
        print_frame(edges.assign(given=edges["given"].map(", ".join)))


def _show_progress(share: float) -> None:
    print(f"\rFitting edges: {share:.0%}", end="\n" * (share >= 1), file=sys.stderr, flush=True)
