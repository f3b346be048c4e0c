"""The column along which the dependence may change, and the fit and the test that go with it."""

import weakref
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

import streamlit as st

import copula_core as cc
from copula_core.tables.table import covariate_columns
from copula_core.tables.timeline import find_timeline

from ..data.dataset import Dataset
from ..data.examples import EXAMPLES
from ..ui import caches, state, widgets
from ..ui.links import DATA

_T = TypeVar("_T")

_EXAMPLE = "stocks"


def usable_columns(data: Dataset) -> list[str]:
    """Best first. The pair's own columns and the one that it is filtered on are left out."""
    if data.table is None:
        return []
    taken = {data.choices["x"], data.choices["y"], *(data.where or ())[:1]}
    return [name for name in _once(covariate_columns, data.table) if name not in taken]


def _once(find: Callable[[cc.Table], _T], table: cc.Table) -> _T:
    """The result is kept for the latest table, since a large one takes a while to go through."""
    return state.latest(find.__name__, weakref.ref(table), lambda: find(table), "change")


def chosen_column(data: Dataset) -> str | None:
    if not (names := usable_columns(data)):
        return None
    meaning = "The dates, groups or measurement with which the dependence may change."
    return widgets.choice(
        "Column to vary by", "column", {name: name for name in names}, help=meaning
    )


def ask_for_column(data: Dataset) -> None:
    cause = "These data have no" if data.table else "Simulated data have no"
    st.info(
        f"{cause} third column with which the dependence could change. Upload a file that also "
        "has dates, groups or another measurement, or try an example."
    )
    st.button(f"Use the example “{EXAMPLES[_EXAMPLE].title}”", on_click=_use_example)


def _use_example() -> None:
    state.Setting(DATA, "source").set("example")
    state.Setting(DATA, "example").set(_EXAMPLE)


def sample_by(data: Dataset, column: str) -> cc.Sample:
    """The pairs with this column beside them. The latest are kept, for a slider's next run."""
    inputs = data.identity, data.fitting_size, column
    return state.latest("sample", inputs, lambda: data.with_covariate(column).sample, "change")


@caches.cached(16, "Fitting…")
def fit(sample: cc.Sample) -> cc.ConditionalFit:
    return cc.fit_conditional(sample)


@caches.cached(32, "Testing for a change…")
def test(sample: cc.Sample) -> cc.ConstancyTest:
    return cc.constancy_test(sample)


def test_over_time(data: Dataset) -> tuple[str, cc.ConstancyTest] | None:
    """The column of dates and its test, if the pair has dates and can be tested."""
    column = _once(_dates, data.table) if data.table else None
    if column and column in usable_columns(data):
        with suppress(cc.InputError):
            return column, test(sample_by(data, column))
    return None


def _dates(table: cc.Table) -> str | None:
    """The name under which its dates or years are offered."""
    timeline = find_timeline(table.frame)
    return covariate_columns(table)[0] if timeline and timeline.times.nunique() > 1 else None
