"""A study's results: the methods ranked on each truth, where one of them errs, and the table."""

import pandas as pd
import streamlit as st

from copula_core.families.catalogue import FAMILIES
from copula_core.inference.accuracy import GRIDS
from copula_core.io.export import to_csv
from copula_core.methods import TABLE
from copula_core.plots import study as plots
from copula_core.studies.summary import StudyResult

from ..shell import Page
from ..ui import charts, text, widgets
from ..ui.charts import Tile, strip

MEASURES = {
    "mse": "Mean squared error",
    "squared_bias": "Squared bias",
    "variance": "Variance",
    "mae": "Mean absolute error",
    "kl": "Kullback–Leibler divergence",
}
_MEANINGS = {
    "mse": "The mean of (estimated − true density)² over a grid",
    "squared_bias": "The part of the mean squared error by which estimates miss on average",
    "variance": "The part of the mean squared error by which estimates differ between samples",
    "mae": "The mean of |estimated − true density| over a grid",
    "kl": "The expected log-likelihood per point that is lost by using the estimate",
}


def report(page: Page, result: StudyResult) -> None:
    table, maps = result.table, {key: f"{key[2]} on {key[0]}" for key in result.maps}
    with page.numbers:
        measure = widgets.choice(
            "Error measure", "measure", MEASURES, help="The error by which the methods are ranked."
        )
        names = {row.title: name for name, row in FAMILIES.items()}
        names |= {row.title: name for name, row in TABLE.items()}
        keys = {f"{names[key[2]]},{names[key[0]]}": key for key in maps}
        options = {value: maps[key] for value, key in keys.items()}
        meaning = "The method and true copula whose errors are mapped over the unit square."
        shown = (
            keys[widgets.choice("Bias and variance of", "maps", options, help=meaning)]
            if maps
            else None
        )
    _ranking(table, measure)
    if shown:
        errors, t = result.maps[shown], GRIDS["inner"]
        bias = plots.error_map(errors.bias, t, f"Bias: {maps[shown]}", signed=True)
        variance = plots.error_map(errors.variance, t, f"Variance: {maps[shown]}", signed=False)
        charts.stage([Tile("bias", bias), Tile("variance", variance)], "maps")
    _table(table)
    st.download_button(
        "These results as CSV", to_csv(table), "study.csv", "text/csv", on_click="ignore"
    )
    text.show_notes(result.notes)


def _ranking(table: pd.DataFrame, measure: str) -> None:
    scores = table[table["measure"] == measure].dropna(subset="value")
    if scores.empty:
        return
    by_truth, methods = scores.groupby("truth", sort=False), list(table["method"].unique())
    winners = scores.loc[by_truth["value"].idxmin()]
    text.headline(
        "Lowest error in this run: "
        + "; ".join(f"{row.method} on {row.truth}" for row in winners.itertuples())
        + "."
    )
    tiles = [
        strip(f"errors_{index}", plots.errors(rows, methods, f"On {truth}", MEASURES[measure]))
        for index, (truth, rows) in enumerate(by_truth)
    ]
    charts.stage(tiles, share=max(0.28, 0.06 * len(methods)))


def _table(table: pd.DataFrame) -> None:
    rows: dict[tuple[str, str], dict[str, str]] = {}
    for row in table.itertuples():
        cells = rows.setdefault(
            (row.truth, row.method),
            {"True copula": row.truth, "Method": row.method}
            | dict.fromkeys(MEASURES.values(), "failed"),
        )
        if row.measure in MEASURES:
            cells[MEASURES[row.measure]] = text.with_error(row.value, row.standard_error)
    text.show_table(
        list(rows.values()),
        {MEASURES[key]: f"{each}, ± Monte Carlo error." for key, each in _MEANINGS.items()},
    )
