"""Plotly figures on a page: laid out to fill the window, and updated in place.

st.plotly_chart removes a chart whenever its data change and builds a new one, which flickers under
a slider and is slower. So the figures go to a component of our own, js/stage.js.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

import streamlit as st

from copula_core.plots.style import Figure

from .components import mount, to_json


class Tile(NamedTuple):
    """A figure and its part on a stage. js/arrangement.js explains the roles."""

    name: str
    figure: Figure
    role: Literal["square", "inset", "strip"] = "square"
    weight: float = 1
    shared: bool = False  # its levels, with its neighbours
    same_axes: bool = False
    clickable: bool = False
    handles: Sequence[Sequence[float]] | None = None


def strip(name: str, figure: Figure, weight: float = 1) -> Tile:
    return Tile(name, figure, "strip", weight)


def preload() -> None:
    """Have the browser fetch what it draws with, while the page computes what to draw."""
    with st.container(key="preload"):
        mount("preload", "preloader", {})


def set_format(name: str) -> None:
    """The format that the camera button of this window's charts saves."""
    st.session_state["figure_format"] = name


def stage(
    tiles: Sequence[Tile],
    key: str = "main",
    *,
    share: float | None = None,
    reserve: int = 0,
    extra: Mapping[str, Any] | None = None,
    **handlers: Callable[[Any], object],
) -> None:
    """Draw figures over those that had this key before.

    They take a `share` of the window's height or, by default, the rest of the first screen less
    `reserve` pixels.
    """
    data = {
        "tiles": [
            {
                "name": tile.name,
                "figure": to_json(tile.figure),
                "margin": tile.figure["layout"]["margin"],
                "role": tile.role,
                "weight": tile.weight,
                "shared": tile.shared,
                "sameAxes": tile.same_axes,
                "clickable": tile.clickable,
                "handles": tile.handles,
            }
            for tile in tiles
        ],
        "share": share,
        "reserve": reserve,
        "format": st.session_state.get("figure_format", "png"),
    }
    mount("stage", f"stage_{key}", data | dict(extra or {}), **handlers)


def show(figure: Figure, name: str, share: float | None = None, reserve: int = 0) -> None:
    """One line chart, as wide as its column."""
    stage([strip(name, figure)], name, share=share, reserve=reserve)
