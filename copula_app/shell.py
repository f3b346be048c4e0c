"""The frame around every page: menu, one column of controls, the picture, and bad input."""

import base64
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import streamlit as st

import copula_core  # noqa: F401  (whole, to wait for a warm-up that is still importing it)
from copula_core.numerics.threads import single_threaded

from .data.panel import Dataset, data_panel
from .paths import ASSETS
from .ui import charts, sliders, widgets
from .ui.guards import guarded

PRODUCT = "Copula Explorer"


class Entry(NamedTuple):
    group: str
    script: str
    menu: str
    heading: str


PAGES = {
    "home": Entry("Start", "app.py", "Home", "The copula of your data"),
    "lessons": Entry("Start", "pages/lessons.py", "Lessons", "Short lessons"),
    "families": Entry("Build", "pages/families.py", "Families", "Parametric families"),
    "moments": Entry("Build", "pages/moments.py", "Moments", "Maximum entropy from moments"),
    "diagonal": Entry("Build", "pages/diagonal.py", "Diagonal", "Maximum entropy from a diagonal"),
    "splines": Entry("Estimate", "pages/splines.py", "Splines", "Spline and Bernstein estimates"),
    "compare": Entry("Estimate", "pages/compare.py", "Compare", "Models side by side"),
    "study": Entry("Estimate", "pages/study.py", "Study", "Which estimator is best?"),
    "independence": Entry(
        "Ask", "pages/independence.py", "Independence", "Are they dependent at all?"
    ),
    "information": Entry(
        "Ask", "pages/information.py", "Information", "What does correlation miss?"
    ),
    "risk": Entry("Ask", "pages/risk.py", "Risk", "How rare is a joint extreme?"),
    "vine": Entry("Ask", "pages/vine.py", "Vine", "Several columns at once"),
}

_LOGO = ASSETS / "logo.svg"
_STYLE = Path(__file__).with_name("ui") / "style.css"


class Page:
    """The places on a page. The data panel appears only if the page asks for its `data`."""

    def __init__(self, name: str) -> None:
        self._name = name
        with st.container(horizontal=True, key="body"):
            self._column, self.picture = st.container(key="controls"), st.container(key="picture")
        with self._column:
            st.title(PAGES[name].heading, anchor=False)
            self._data_place, self.controls, self.numbers = (st.container() for _ in range(3))
            self.more = st.container()  # for what is seldom needed
            charts.download_format()
        self._data_messages = self.picture.container()

    @cached_property
    def data(self) -> Dataset:
        with self._data_place, st.container(key="data_panel"):
            return data_panel(self._name, self._data_messages)

    def theory(self, markdown: str) -> None:
        self.picture.expander("How it works").markdown(markdown)


@contextmanager
def page(name: str, theory: str = "") -> Iterator[Page]:
    """Draw the frame and yield its places. Bad input in the body becomes a message."""
    st.set_page_config(f"{PAGES[name].heading} · {PRODUCT}", str(_LOGO), "wide")
    widgets.drop_non_finite_parameters()
    st.html(_STYLE)
    charts.preload()
    _menu()
    widgets.begin(name)
    sliders.begin(name)
    places = Page(name)
    with guarded(places.picture), single_threaded:
        yield places
    if theory:
        places.theory(theory)
    sliders.finish()


def _menu() -> None:
    logo = base64.b64encode(_LOGO.read_bytes()).decode()
    with st.container(horizontal=True, gap=None, key="menu"):
        brand = (
            f'<div class="brand"><img alt="" src="data:image/svg+xml;base64,{logo}">{PRODUCT}</div>'
        )
        st.html(brand, width="content")
        for group in dict.fromkeys(entry.group for entry in PAGES.values()):
            with st.container(horizontal=True, gap=None, width="content", key=f"group_{group}"):
                st.html(f'<span class="group">{group}</span>', width="content")
                for entry in PAGES.values():
                    if entry.group == group:
                        st.page_link(entry.script, label=entry.menu)
