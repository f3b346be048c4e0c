"""The command `study`."""

import sys
from pathlib import Path

import typer

import copula_core as cc
from copula_core.io.export import to_csv
from copula_core.studies.limits import MAX_FILE_BYTES, TOO_LARGE
from copula_core.studies.presets import PRESETS

from .terminal import print_fields, print_frame, print_notes

_BAR_STEPS = 1000  # the bar counts whole steps, and progress comes as a fraction


def run(
    source: str | None,
    output: Path | None,
    replications: int | None,
    workers: int | None,
    scheduler: str | None,
) -> None:
    if source is None:
        print_fields({name: preset.title for name, preset in PRESETS.items()})
        return
    study = _read(Path(source)) if source.endswith(".toml") else source
    output = output or Path(f"{Path(source).stem}.csv")
    journal = output.with_name(f"{output.name}.journal")
    if output.exists() and not journal.exists():
        raise cc.InputError(
            f"{output} exists and is not from a study that can be resumed. Choose another --output."
        )
    with typer.progressbar(
        length=_BAR_STEPS, label="Replications", file=sys.stderr, hidden=not sys.stderr.isatty()
    ) as bar:
        result = cc.run_study(
            study,
            replications=replications,
            journal=journal,
            workers=workers,
            scheduler=scheduler,
            progress=lambda share: bar.update(round(share * _BAR_STEPS) - bar.pos),
        )
    output.write_text(to_csv(result.table), "utf-8")
    print_frame(result.table[result.table["measure"] != "seconds"])
    print_notes([*result.notes, f"Wrote {output}."])


def _read(path: Path) -> cc.Study:
    with path.open("rb") as file:
        content = file.read(MAX_FILE_BYTES + 1)
    if len(content) > MAX_FILE_BYTES:
        raise cc.InputError(TOO_LARGE)
    return cc.study_from_toml(content.decode(errors="replace"))
