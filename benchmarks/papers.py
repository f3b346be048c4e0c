"""The tables of docs/paper-tables.md: python -m benchmarks.papers FOLDER.

It runs every preset, resuming from the journals in FOLDER, and prints the results as Markdown.
"""

import sys
from pathlib import Path

import pandas as pd

import copula_core as cc
from copula_core.studies.presets import PRESETS

_SHOWN = {"mse": "", "rejection_rate": "", "mse_lower": ", lower", "mse_upper": ", upper"}


def markdown(table: pd.DataFrame) -> str:
    """A row for each method, with our figure and then the paper's in brackets."""
    rows = table[table["measure"].isin(_SHOWN)]
    rates = rows["measure"].iloc[0] == "rejection_rate"
    digits = ".2f" if rates else ".5f" if rows["n"].max() > 1000 else ".3f"
    cells = [
        f"{row.value:{digits}}"
        + ("" if pd.isna(row.published) else f" ({row.published:{digits if rates else 'g'}})")
        for row in rows.itertuples()
    ]
    sizes = ", n=" + rows["n"].astype(str) if rows["n"].nunique() > 1 else ""
    wide = rows.assign(
        cell=cells, column=rows["truth"] + sizes + rows["measure"].map(_SHOWN)
    ).pivot_table("cell", "method", "column", aggfunc="first", sort=False)
    lines = [
        ["", *wide.columns],
        ["---"] * (wide.shape[1] + 1),
        *([name, *row] for name, row in wide.iterrows()),
    ]
    errors = rows["standard_error"] if rates else rows["standard_error"] / rows["value"]
    shown = "{:.3f}" if rates else "{:.0%}"
    summary = (
        f"Standard errors: median {shown.format(errors.median())}, largest "
        f"{shown.format(errors.max())}. "
        f"Failed replications: {rows['failed'].sum()}."
    )
    return "\n".join(f"| {' | '.join(line)} |" for line in lines) + f"\n\n{summary}"


def main() -> None:
    Path(sys.argv[1]).mkdir(exist_ok=True)
    for name, preset in PRESETS.items():
        result = cc.run_study(name, journal=Path(sys.argv[1], f"{name}.csv.journal"), workers=None)
        print(
            f"\n### `{name}`: {preset.title[0].lower()}{preset.title[1:]}\n\n{markdown(result.table)}"
        )


if __name__ == "__main__":
    main()
