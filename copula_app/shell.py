"""The frame around every page: menu, heading, data panel and the handling of bad input."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import wraps
from typing import NamedTuple, ParamSpec

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from copula_core import InputError
from copula_core.numerics.threads import single_threaded

from .data.panel import Dataset, data_panel
from .paths import ASSETS
from .ui import charts, widgets
from .ui.text import show_error

_P = ParamSpec("_P")


class Page(NamedTuple):
    script: str
    menu: str
    heading: str


PAGES = {
    "home": Page("app.py", "Home", "The copula of your data"),
    "lessons": Page("pages/lessons.py", "Lessons", "Six short lessons"),
    "families": Page("pages/families.py", "Families", "Parametric families"),
    "moments": Page("pages/moments.py", "Moments", "Maximum entropy from moments"),
    "diagonal": Page("pages/diagonal.py", "Diagonal", "Maximum entropy from a diagonal"),
    "splines": Page("pages/splines.py", "Splines", "Spline and Bernstein estimates"),
    "compare": Page("pages/compare.py", "Compare", "Models side by side"),
    "independence": Page("pages/independence.py", "Independence", "Are they dependent at all?"),
    "information": Page("pages/information.py", "Information", "How much does correlation miss?"),
    "study": Page("pages/study.py", "Study", "Which estimator is best? A simulation study"),
}

# Streamlit's own spacing would push the pictures off a laptop's first screen.
_STYLE = """<style>
[data-testid="stMainBlockContainer"] { padding: 0.7rem 1.5rem 3rem; }
[data-testid="stHeader"] { background: transparent; pointer-events: none; }
[data-testid="stHeader"] * { pointer-events: none; }
[data-testid="stHeader"] button { pointer-events: auto; }
[data-testid="stSidebarHeader"] { margin-bottom: 0; height: 3.2rem; }
[data-testid="stMetricValue"] { font-size: 1.35rem; }
[data-testid="stVerticalBlock"] { gap: 0.6rem; }
[data-testid="stMain"] h1 { font-size: 1.6rem; padding: 0 0 0.6rem; }
[data-testid="stMain"] h3 { font-size: 1.15rem; }
[role="tabpanel"] { display: none; }
.st-key-menu { padding-right: 2.5rem; }
section:is([data-collapsed="true"], [aria-expanded="false"]) ~ * .st-key-menu { padding-left: 4.5rem; }
</style>"""


@contextmanager
def page(name: str) -> Iterator[Dataset]:
    """Draw the frame and yield the chosen data. Bad input in the body becomes a message."""
    heading, logo = PAGES[name].heading, str(ASSETS / "logo.svg")
    st.set_page_config(f"{heading} · Copula Explorer", logo, "wide", initial_sidebar_state=270)
    widgets.drop_non_finite_parameters()
    st.html(_STYLE)
    st.logo(logo)
    with st.container(horizontal=True, gap=None, key="menu"):
        for entry in PAGES.values():
            st.page_link(entry.script, label=entry.menu)
    st.title(heading, anchor=False)
    dataset = data_panel()
    with st.sidebar:
        charts.download_format()
    with guarded(), single_threaded:
        yield dataset


@contextmanager
def guarded(place: DeltaGenerator | None = None) -> Iterator[None]:
    """Show a refusal in place of the rest of this block, and carry on after it."""
    try:
        yield
    except InputError as error:
        with place or st.container():
            show_error(error)


def fragment(draw: Callable[_P, None]) -> Callable[_P, None]:
    """A part of a page whose own controls rerun it alone, and so outside of `page`'s guards."""

    @wraps(draw)
    def rerunnable(*args: _P.args, **kwargs: _P.kwargs) -> None:
        with guarded(), single_threaded:
            draw(*args, **kwargs)

    return st.fragment(rerunnable)


def controls_and_picture() -> tuple[DeltaGenerator, DeltaGenerator]:
    controls, picture = st.columns([1, 3.3], gap="medium")
    return controls, picture


def theory(markdown: str) -> None:
    with st.expander("How it works"):
        st.markdown(markdown)
