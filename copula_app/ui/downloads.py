"""The menu from which a page's figures are downloaded: as images, or moving under a slider."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from . import animations, charts, state, text, widgets
from .components import mount
from .scenes import Build, Reach
from .sliders import Slider

_animations: ContextVar[DeltaGenerator] = ContextVar("animations")


@contextmanager
def menu(place: DeltaGenerator) -> Iterator[None]:
    """Draw the menu. Live pictures in the block add their animations to it."""
    with widgets.hidden():  # only a link sets the format of a chart's own camera button
        charts.set_format(widgets.segments("", "save_as", {"png": "PNG", "svg": "SVG"}))
    with place.popover("Download", icon=":material/download:", type="tertiary"):
        token = _animations.set(st.container(key="animations"))
        mount("images", "images", {})
    try:
        yield
    finally:
        _animations.reset(token)


def offer_animations(build: Build, sliders: Mapping[str, Slider], reach: Reach | None) -> None:
    """One file for each slider. Its frames are computed only when it is asked for."""
    if not sliders:
        return

    def document(key: str) -> str:
        figure = animations.over(build, sliders, key, reach)
        return animations.page(figure, f"Copula Explorer: {sliders[key].label}")

    with _animations.get():
        st.markdown("**Animation (HTML)**")
        st.caption("One file with a slider and a play button. It works offline, and in slides.")
        for key, slider in sliders.items():
            name = "-".join(re.findall("[A-Za-z0-9]+", f"{state.current_page()} {key}"))
            widgets.download(text.literal(slider.label), f"{name}.html", partial(document, key))
