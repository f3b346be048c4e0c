"""The test of independence on every pair of a table's columns."""

from functools import partial

import pandas as pd
import streamlit as st

import copula_core as cc
from copula_core.base.printing import pvalue_text
from copula_core.inference.independence.screening import MAX_COLUMNS, Screening
from copula_core.plots import points
from copula_core.plots.independence import pair_map
from copula_core.tables.scales import with_places

from ..shell import Page
from ..ui import caches, charts, jobs, text
from ..ui.charts import Tile
from . import sentences

_MAX_COLUMNS_UNASKED = 4  # six pairs are quick enough to test without a button
_TOOLTIPS = {
    "Spearman's ρ": text.SPEARMAN_MEANING,
    "Adjusted p-value": "The omnibus test's p-value, after Holm's correction for multiple testing.",
}


def screening(page: Page) -> None:
    table = page.data.table
    if table is None or len(table.pairable_columns) < 3:
        st.info(
            "Screening needs a table with three or more numeric columns. Upload one, or choose "
            "the example “Penguin bills”."
        )
        return
    columns = list(table.pairable_columns[:MAX_COLUMNS])
    if len(columns) < len(table.pairable_columns):
        st.caption(f"Only the first {MAX_COLUMNS} numeric columns are screened.")
    choices = page.data.choices
    if page.data.transform != "none" or any(map(choices.get, ("where", "lag", "events"))):
        st.caption(
            "Screening uses every row of the table, without the chosen filter, transform, lag or "
            "events."
        )
    page.uses_columns(page.data, [each for each in columns if each not in choices.values()])
    frame = with_places(table.frame[columns])
    if not (result := _screened(frame)):
        st.write(
            "The omnibus test runs on every pair, with Holm's correction, so that the probability "
            "of any false positive is at most 5%."
        )
        return
    found = result.table
    text.headline(sentences.screened(found))
    first = cc.Sample.from_data(frame[found["x"].iloc[0]], frame[found["y"].iloc[0]])
    scatter = points.raw_scatter(first, "The first pair listed")
    charts.stage([Tile("pairs", pair_map(found, columns)), Tile("data", scatter)], reserve=110)
    text.show_table(
        [
            {
                "First column": row.x,
                "Second column": row.y,
                "Sample size": f"{row.n:,}",
                "Spearman's ρ": text.number(row.spearman),
                "Adjusted p-value": pvalue_text(row.adjusted_pvalue, row.at_floor),
                "Finding": sentences.screened_pair(row.dependent, row.missed_by_correlation),
            }
            for row in found.itertuples()
        ],
        _TOOLTIPS,
    )
    text.show_notes(result.notes)


def _screened(frame: pd.DataFrame) -> Screening | None:
    """A few columns at once, and more on request."""
    content = tuple(frame), int(pd.util.hash_pandas_object(frame).sum())
    if frame.shape[1] <= _MAX_COLUMNS_UNASKED:
        return _few(content, frame)
    label = f"Screen all pairs of {frame.shape[1]} columns"
    return jobs.on_request(label, content, partial(cc.screen_pairs, frame))


@caches.cached(8, "Testing every pair…")
def _few(content: tuple[tuple[str, ...], int], _frame: pd.DataFrame) -> Screening:
    return cc.screen_pairs(_frame)
