"""The places on a page, and the menu above them. style.css arranges them by their keys."""

import base64
from collections.abc import Mapping, Sequence
from pathlib import Path

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from ..paths import ASSETS
from . import charts

PRODUCT = "Copula Explorer"

_LOGO = ASSETS / "logo.svg"
_STYLES = [Path(__file__).with_name(name) for name in ("style.css", "streamlit.css")]


class Places:
    """One column of controls beside the picture."""

    def __init__(self, heading: str) -> None:
        with st.container(horizontal=True, key="body"):
            column, self.picture = st.container(key="controls"), st.container(key="picture")
        with column:
            st.title(heading, anchor=False)
            self.data_panel, self.controls, self.numbers = (st.container() for _ in range(3))
            self.more = st.container()  # for what is seldom needed
        self.data_messages = self.picture.container()


def begin(heading: str, menu: Mapping[str, Sequence[tuple[str, str]]]) -> DeltaGenerator:
    """The window's title, the style and the menu, which lists each group's scripts and labels.

    Returns the place for downloads at the end of the menu.
    """
    st.set_page_config(f"{heading} · {PRODUCT}", str(_LOGO), "wide")
    for style in _STYLES:
        st.html(style)
    charts.preload()
    logo = base64.b64encode(_LOGO.read_bytes()).decode()
    with st.container(horizontal=True, gap=None, key="menu"):
        brand = (
            f'<div class="brand"><img alt="" src="data:image/svg+xml;base64,{logo}">{PRODUCT}</div>'
        )
        st.html(brand, width="content")
        for group, entries in menu.items():
            with st.container(horizontal=True, gap=None, width="content", key=f"group_{group}"):
                st.html(f'<span class="group">{group}</span>', width="content")
                for script, label in entries:
                    st.page_link(script, label=label)
        return st.container(width="content", key="downloads")
