"""A parameter's whole range in one figure, which the browser plays or scrubs by itself."""

from collections.abc import Mapping

from ..base.copula import Copula
from .density import Levels, contour_trace
from .scales import UNIFORM
from .sections import SECTION_POINTS
from .style import NEUTRAL, Figure, Trace, colour, compact, figure, line, plain

_PANELS = 2
_GAP = 0.1  # between panels, as a share of the width


def sweep(symbol: str, frames: Mapping[float, Mapping[str, Copula]], start: float) -> Figure:
    """Each frame's two densities, or one with its cross-section, on levels that stay fixed."""
    images = {
        value: [UNIFORM.density(each) for each in models.values()]
        for value, models in frames.items()
    }
    levels = Levels.shared(image for each in images.values() for image in each)
    start = min(frames, key=lambda value: abs(value - start))
    names, t = list(frames[start]), SECTION_POINTS[::2]

    def traces(value: float) -> list[Trace]:
        contours = [
            contour_trace(image, UNIFORM, levels) | _on_axes(index) | {"showscale": index == 0}
            for index, image in enumerate(images[value])
        ]
        section = compact(frames[value][names[0]].diagonal_pdf(t))
        return [*contours, line(compact(t), section, None, colour(0)) | _on_axes(1)][:_PANELS]

    layout: Trace = {
        "annotations": [],
        "margin": {"l": 44, "r": 8, "t": 60, "b": 130, "pad": 0},
        "showlegend": False,
    }
    for index, name in enumerate([*names, "Cross-section c(t, t)"][:_PANELS]):
        left = index * (1 + _GAP) / _PANELS
        width = (1 + _GAP) / _PANELS - _GAP
        suffix = _suffix(index)
        is_map = index < len(names)
        layout[f"xaxis{suffix}"] = {
            "domain": [left, min(left + width, 1)],
            "range": [0, 1],
            "anchor": f"y{suffix}",
            "constrain": "domain",
            "title": {"text": "u" if is_map else "t", "standoff": 4},
        }
        square = {
            "range": [0, 1],
            "scaleanchor": f"x{suffix}",
            "constrain": "domain",
            "constraintoward": "top",
            "title": {"text": "" if index else "v"},
        }
        layout[f"yaxis{suffix}"] = {"anchor": f"x{suffix}"} | (
            square if is_map else {"range": [0, 2 * levels.high]}
        )
        layout["annotations"].append(
            {
                "text": plain(name),
                "x": left + width / 2,
                "y": 1,
                "xref": "paper",
                "yref": "paper",
                "xanchor": "center",
                "yanchor": "bottom",
                "showarrow": False,
            }
        )
    labels = {value: f"{value:g}" for value in frames}
    layout |= _player(symbol, list(labels.values()), labels[start])
    drawn = figure(traces(start), f"Drag or play {symbol}", ("", ""), **layout)
    drawn["frames"] = [{"name": labels[value], "data": traces(value)} for value in frames]
    return drawn


def _player(symbol: str, labels: list[str], start: str) -> Trace:
    def timing(milliseconds: int) -> Trace:
        return {
            "mode": "immediate",
            "fromcurrent": True,
            "frame": {"duration": milliseconds, "redraw": True},
            "transition": {"duration": 0},
        }

    steps = [
        {"label": label, "method": "animate", "args": [[label], timing(0)]} for label in labels
    ]
    buttons = [
        {"label": "Play", "method": "animate", "args": [None, timing(120)]},
        {"label": "Pause", "method": "animate", "args": [[None], timing(0)]},
    ]
    below = {"y": 0, "yanchor": "top", "xanchor": "left", "x": 0}
    return {
        "sliders": [
            below
            | {
                "steps": steps,
                "active": labels.index(start),
                "currentvalue": {"prefix": f"{symbol} = ", "xanchor": "right"},
                "pad": {"t": 50},
            }
        ],
        "updatemenus": [
            below
            | {
                "type": "buttons",
                "direction": "right",
                "showactive": False,
                "buttons": buttons,
                "pad": {"t": 42},
                "font": {"color": NEUTRAL},
            }
        ],
    }


def _suffix(panel: int) -> str:
    return str(panel + 1) if panel else ""


def _on_axes(panel: int) -> Trace:
    return {"xaxis": f"x{_suffix(panel)}", "yaxis": f"y{_suffix(panel)}"}
