"""The frame around every page: menu, one column of controls, the picture, and bad input."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property
from typing import NamedTuple

import streamlit as st

import copula_core  # noqa: F401  (whole, to wait for a warm-up that is still importing it)
from copula_core.numerics.threads import single_threaded

from .data import uploads
from .data.dataset import Dataset
from .data.panel import Needs, data_panel
from .ui import background, downloads, frame, sliders, state
from .ui.guards import guarded


class Entry(NamedTuple):
    group: str
    script: str
    menu: str
    heading: str
    needs: Needs = Needs()


PAGES = {
    "home": Entry("Start", "app.py", "Home", "The copula of your data", Needs(unfolded=True)),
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
    "change": Entry(
        "Ask", "pages/change.py", "Change", "Does the dependence change?", Needs("stocks")
    ),
    "risk": Entry("Ask", "pages/risk.py", "Risk", "How rare is a joint extreme?", Needs("waves")),
    "vine": Entry(
        "Ask", "pages/vine.py", "Vine", "Several columns at once", Needs("penguins", paired=False)
    ),
}

_MENU = {
    group: [(each.script, each.menu) for each in PAGES.values() if each.group == group]
    for group in dict.fromkeys(entry.group for entry in PAGES.values())
}


class Page(frame.Places):
    """The places on a page. The data panel appears only if the page asks for its `data`."""

    def __init__(self, name: str) -> None:
        super().__init__(PAGES[name].heading)
        self._needs = PAGES[name].needs

    @cached_property
    def data(self) -> Dataset:
        with self.data_panel, st.container(key="data_panel"):
            data = data_panel(self._needs, self.data_messages)
        if self._needs.paired and data.source:
            self.uses_columns(data, [data.choices["x"], data.choices["y"]])
        return data

    def uses_columns(self, data: Dataset, names: Sequence[str]) -> None:
        """Offer to treat suspected codes as missing in these columns of the user's files."""
        if data.source and data.source.recipe:
            with self.data_messages:
                uploads.offer_missing_codes(data.source.table, names)

    def theory(self, markdown: str) -> None:
        self.picture.expander("How it works").markdown(markdown)


@contextmanager
def page(name: str, theory: str = "") -> Iterator[Page]:
    """Draw the frame and yield its places. Bad input in the body becomes a message."""
    state.begin(name)
    menu_end = frame.begin(PAGES[name].heading, _MENU)
    sliders.begin()
    background.begin()
    places = Page(name)
    with guarded(places.picture), single_threaded, downloads.menu(menu_end):
        yield places
    if theory:
        places.theory(theory)
    background.finish()
    state.write_link()
