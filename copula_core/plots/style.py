"""The look that all figures share.

A figure is Plotly's JSON as a dict. Plotly's own classes would take longer to build than the
mathematics that they show.
"""

import html
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..numerics.arrays import Array

if TYPE_CHECKING:
    import plotly.graph_objects as go

Trace: TypeAlias = dict[str, Any]
Figure: TypeAlias = dict[str, Any]  # with the keys "data" and "layout"

# Adapted from the Okabe–Ito palette: distinct to colour-blind readers, and legible in both themes.
COLOURS = ("#1f8fd6", "#e66100", "#009e73", "#cc79a7", "#c9a100", "#8c6bd8", "#8a8f98")
ALARM = "#e5484d"
NEUTRAL = COLOURS[-1]
DENSITY_COLOURS = "Viridis"
# ColorBrewer's blue to red. The scale of that name in plotly.js is grey in the middle.
DIFFERENCE_COLOURS = [
    [index / 6, tint]
    for index, tint in enumerate(
        ("#2166ac", "#67a9cf", "#d1e5f0", "#f7f7f7", "#fddbc7", "#ef8a62", "#b2182b")
    )
]

# Wide enough for the usual labels: each time Plotly has to widen a margin, it draws everything again.
_MARGIN = {"l": 52, "r": 12, "t": 32, "b": 46, "pad": 0}
_COLOUR_BAR_WIDTH = 48
NO_HOVER = {"hoverinfo": "skip", "hovertemplate": None}
COLOUR_BAR = {
    "thickness": 10,
    "x": 1,
    "xpad": 5,
    "len": 1,
    "y": 1,
    "yanchor": "top",
    "ypad": 0,
    "outlinewidth": 0,
    "tickfont": {"size": 11},
    "tickformat": ".3~g",
}


def to_plotly(drawn: Figure) -> "go.Figure":
    import plotly.graph_objects as go

    # Set in the figure, since its `show` and `write_html` would offer to upload the data.
    removed = {"remove": ["sendChartToCloud", "sendDataToCloud", "editInChartStudio"]}
    toolbar = drawn["layout"].get("modebar", {}) | removed
    layout = drawn["layout"] | {"template": "plotly_white", "modebar": toolbar}
    return go.Figure(drawn["data"], layout, drawn.get("frames"))


def plain(text: str) -> str:
    """Text that Plotly shows as typed, not as HTML or LaTeX."""
    return html.escape(text, quote=False).replace("$", "&#36;")


def colour(index: int) -> str:
    return COLOURS[index % len(COLOURS)]


def compact(values: ArrayLike) -> Array:
    """Single precision, which halves what is sent to the browser."""
    return np.asarray(np.clip(values, -1e30, 1e30), dtype=np.float32)


def line(
    x: ArrayLike, y: ArrayLike, name: str | None, tint: str, dash: str = "solid", width: float = 2
) -> Trace:
    """A curve; one without a name stays out of the legend."""
    return {
        "type": "scatter",
        "mode": "lines",
        "x": np.asarray(x),
        "y": np.asarray(y),
        "name": plain(name or ""),
        "showlegend": name is not None,
        "line": {"color": tint, "dash": dash, "width": width},
        "hovertemplate": "%{x:.4g}, %{y:.4g}",
    }


def guide(x: ArrayLike, y: ArrayLike, name: str | None = None) -> Trace:
    """A thin grey line to compare against."""
    return line(x, y, name, NEUTRAL, "dot", 1.2) | NO_HOVER


def dots(
    x: ArrayLike, y: ArrayLike, tint: str = COLOURS[0], name: str | None = None, **marker: Any
) -> Trace:
    """Points in SVG, since browsers allow only a few WebGL plots on a page."""
    size, opacity = (5.5, 0.75) if np.size(x) <= 400 else (3.8, 0.65)
    return {
        "type": "scatter",
        "mode": "markers",
        "x": np.asarray(x),
        "y": np.asarray(y),
        "name": plain(name or ""),
        "showlegend": name is not None,
        "marker": {"color": tint, "size": size, "opacity": opacity} | marker,
        "hovertemplate": "%{x:.4g}, %{y:.4g}<extra></extra>",
    }


def figure(
    traces: Sequence[Trace],
    title: str,
    axes: tuple[str, str],
    *,
    x: dict[str, Any] | None = None,
    y: dict[str, Any] | None = None,
    **layout: Any,
) -> Figure:
    """A figure in the shared style. `x` and `y` add to the settings of the two axes."""
    x_axis, y_axis = (
        {
            "title": {"text": plain(name), "standoff": 5, "font": {"size": 13}},
            "zeroline": False,
            "automargin": True,
            "ticklabelstandoff": 4,
        }
        | (extra or {})
        for name, extra in zip(axes, (x, y), strict=True)
    )
    shared = {
        "title": {
            "text": plain(title),
            "font": {"size": 14},
            "x": 0,
            "y": 1,
            "yanchor": "top",
            "pad": {"t": 6, "l": _MARGIN["l"]},
        },
        "xaxis": x_axis,
        "yaxis": y_axis,
        "margin": _MARGIN,
        "legend": {
            "orientation": "h",
            "x": 0,
            "y": 0,
            "yref": "container",
            "yanchor": "bottom",
            "font": {"size": 11},
        },
        "hovermode": "closest",
    }
    return {"data": list(traces), "layout": shared | layout}


def square_figure(
    traces: Sequence[Trace],
    title: str,
    axes: tuple[str, str],
    x_range: Sequence[float] = (0, 1),
    y_range: Sequence[float] = (0, 1),
) -> Figure:
    """A figure whose panel stays square in any box."""
    ratio = (x_range[1] - x_range[0]) / (y_range[1] - y_range[0])
    x = {
        "range": list(x_range),
        "constrain": "domain",
        "showgrid": False,
        "nticks": 6,
        "automargin": False,
    }
    y = x | {
        "range": list(y_range),
        "scaleanchor": "x",
        "scaleratio": ratio,
        "constraintoward": "top",
    }
    frame = {"showline": True, "mirror": True, "linecolor": "rgba(138,143,152,0.45)"}
    right = _COLOUR_BAR_WIDTH if "colorbar" in traces[0] else _MARGIN["r"]
    margin = _MARGIN | {"t": 26, "b": 40, "r": right}
    return figure(traces, title, axes, x=x | frame, y=y | frame, margin=margin)
