"""Plotly figures on a page, updated in place.

st.plotly_chart removes a chart whenever its data change and builds a new one, which flickers under
a slider and is slower. So the figures go to a small component of our own, in charts.js.
"""

from pathlib import Path

import plotly
import streamlit as st
from streamlit.components.v1 import declare_component

from copula_core.plots.style import Figure, to_plotly

from . import widgets

PANEL_HEIGHT = 300

_PLOTLY_FOLDER = Path(plotly.__file__).with_name("package_data")
_chart = st.components.v2.component(
    "chart",
    js=Path(__file__).with_suffix(".js").read_text(encoding="utf-8"),
    isolate_styles=False,  # Plotly puts its styles in the document's head
)


def download_format() -> None:
    meaning = "Point at a figure and click its camera to download it."
    widgets.segments("Download figures as", "save_as", {"png": "PNG", "svg": "SVG"}, meaning)


def show(figure: Figure, key: str, height: int = PANEL_HEIGHT) -> None:
    """Draw a figure, over the one that had this key before."""
    data = {
        "figure": to_plotly(figure).update_layout(template=None).to_json(validate=False),
        "library": _plotly_address(),
        "name": key,
        "format": (st.session_state.get("save_as") or "PNG").lower(),
    }
    _chart(key=f"plot_{key}", data=data, height=height)


@st.cache_resource(show_spinner=False)
def _plotly_address() -> str:
    """Streamlit serves a component's folder, so the browser gets plotly.js from this server."""
    folder = declare_component("plotly", path=_PLOTLY_FOLDER)
    return f"component/{folder.name}/plotly.min.js?v={plotly.__version__}"
