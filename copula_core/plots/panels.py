"""Several figures joined into one of a fixed size. On a page, js/arrangement.js does this job."""

import html
import math
from collections.abc import Sequence
from typing import NamedTuple

from .style import Figure, Trace

# In pixels: the margins, which hold labels and a colour bar, and the gaps between panels.
_LEFT, _RIGHT, _TOP, _BOTTOM = 56, 64, 34, 52
_NARROW_GAP, _WIDE_GAP = 36, 116
_BESIDE_SIDE, _BESIDE_WIDTH = 420, 320  # of one square, and of the line charts beside it
_BELOW_HEIGHT, _ALONE_WIDTH, _ALONE_HEIGHT = 120, 820, 380  # of line charts
_LETTER_WIDTH = 0.52  # of the font's size, on average

# The keys of a trace that say which colour a value gets.
COLOUR_KEYS = ("colorscale", "contours", "zmin", "zmax", "cmin", "cmax")


class _Box(NamedTuple):
    """A panel's place inside the margins, in pixels from the top left."""

    left: float
    top: float
    width: float
    height: float


def joined(squares: Sequence[Figure], strips: Sequence[Figure] = ()) -> Figure:
    """Square panels in rows, with line charts beside a single square or below several.

    Panels with the same colours share a colour bar, and all share one legend.
    """
    panels, boxes = [*squares, *strips], _boxes(squares, len(strips))
    width = max(box.left + box.width for box in boxes)
    height = max(box.top + box.height for box in boxes)
    layout: Trace = {
        "width": _LEFT + width + _RIGHT,
        "height": _TOP + height + _BOTTOM,
        "margin": {"l": _LEFT, "r": _RIGHT, "t": _TOP, "b": _BOTTOM, "pad": 0},
    }
    if len(panels) == 1:
        return {"data": panels[0]["data"], "layout": panels[0]["layout"] | layout}
    layout |= {"annotations": [], "shapes": [], "hovermode": "closest"}
    traces, domains = list[Trace](), []
    for index, (panel, box) in enumerate(zip(panels, boxes, strict=True)):
        own, number = panel["layout"], str(index + 1) if index else ""
        x = [box.left / width, (box.left + box.width) / width]
        y = [1 - (box.top + box.height) / height, 1 - box.top / height]
        in_a_row = box.left > 0 and box.top == boxes[index - 1].top
        repeated = in_a_row and _y_title(panel) == _y_title(panels[index - 1])
        axes, place = _placed(own, number, x, y, repeated)
        if own.get("showlegend") is False:
            place |= {"showlegend": False}
        layout |= axes
        traces += [trace | place for trace in panel["data"]]
        domains += [(x, y)] * len(panel["data"])
        layout["annotations"].append(_heading(own["title"], x[0], y[1], box.width + _NARROW_GAP))
        for kind in ("annotations", "shapes"):
            layout[kind] += [_on_axes(each, number) for each in own.get(kind, ())]
    _share_colour_bars(traces, domains)
    _share_legend(traces)
    return {"data": traces, "layout": layout}


def with_room(drawn: Figure, *, top: float = 0, bottom: float = 0, right: float = 0) -> Figure:
    """A joined figure with wider margins, and panels of the same size."""
    layout, margin = drawn["layout"], drawn["layout"]["margin"]
    wider = {"t": margin["t"] + top, "b": margin["b"] + bottom, "r": margin["r"] + right}
    size = {"width": layout["width"] + right, "height": layout["height"] + top + bottom}
    return drawn | {"layout": layout | size | {"margin": margin | wider}}


def text_width(markup: str, size: float) -> float:
    """A rough width in pixels, since only a browser can measure one."""
    return _LETTER_WIDTH * size * len(html.unescape(markup))


def _boxes(squares: Sequence[Figure], strips: int) -> list[_Box]:
    between_rows = _TOP + _BOTTOM
    if not squares:
        return _row(strips, 0, _ALONE_WIDTH, _ALONE_HEIGHT)
    if len(squares) == 1 and strips:
        side, each = _BESIDE_SIDE, (_BESIDE_SIDE + between_rows) / strips
        column = [
            _Box(side + _WIDE_GAP, place * each, _BESIDE_WIDTH, each - between_rows)
            for place in range(strips)
        ]
        return [_Box(0, 0, side, side), *column]
    # Four squares lie in two rows, unless line charts need the height.
    across = (4 if strips else 2) if len(squares) == 4 else min(len(squares), 3)
    side = (480, 300 if strips else 380, 280, 220)[across - 1]
    alike = len({(_y_title(each), _colours(each["data"][0])) for each in squares}) == 1
    step = side + (_NARROW_GAP if alike else _WIDE_GAP)
    boxes = [
        _Box(place % across * step, place // across * (side + between_rows), side, side)
        for place in range(len(squares))
    ]
    below = math.ceil(len(squares) / across) * (side + between_rows)
    return [*boxes, *_row(strips, below, (across - 1) * step + side, _BELOW_HEIGHT)]


def _row(count: int, top: float, width: float, height: float) -> list[_Box]:
    gap = _LEFT + _NARROW_GAP
    step = (width + gap) / max(count, 1)
    return [_Box(place * step, top, step - gap, height) for place in range(count)]


def _placed(
    own: Trace, number: str, x: list[float], y: list[float], repeated: bool
) -> tuple[Trace, Trace]:
    """A panel's axes under their new names, and what ties a trace to them."""
    if "scene" in own:
        scene = f"scene{number}"
        return {scene: own["scene"] | {"domain": {"x": x, "y": y}}}, {"scene": scene}
    across = own["xaxis"] | {"domain": x, "anchor": f"y{number}"}
    up = own["yaxis"] | {"domain": y, "anchor": f"x{number}"}
    if "scaleanchor" in up:
        up["scaleanchor"] = f"x{number}"
    if repeated:
        up["title"] = {"text": ""}
    axes = {f"xaxis{number}": across, f"yaxis{number}": up}
    return axes, {"xaxis": f"x{number}", "yaxis": f"y{number}"}


def _heading(title: Trace, x: float, y: float, room: float) -> Trace:
    size = title["font"]["size"]
    fitting = size * room / max(text_width(title["text"], size), room)
    return (
        {"text": title["text"], "font": title["font"] | {"size": max(int(fitting), 9)}}
        | {"showarrow": False, "xref": "paper", "x": x, "xanchor": "left"}
        | {"yref": "paper", "y": y, "yanchor": "bottom"}
    )


def _on_axes(item: Trace, number: str) -> Trace:
    """A shape or an annotation of a whole figure, as one of the panel with this number."""
    return item | {
        f"{axis}ref": f"{axis}{number}" + " domain" * (item.get(f"{axis}ref", axis) != axis)
        for axis in "xy"
    }


def _share_colour_bars(
    traces: list[Trace], domains: Sequence[tuple[list[float], list[float]]]
) -> None:
    """Keep one bar for each set of colours, beside the rightmost panel that has them."""
    groups: dict[str, list[int]] = {}
    for index, trace in enumerate(traces):
        if "colorbar" in trace:
            groups.setdefault(_colours(trace), []).append(index)
    for first, *others in groups.values():
        x, y = max(domains[index] for index in (first, *others))
        place = {"x": x[1], "y": y[1], "len": y[1] - y[0]}
        traces[first]["colorbar"] = traces[first]["colorbar"] | place
        for index in others:
            traces[index]["showscale"] = False


def _share_legend(traces: list[Trace]) -> None:
    named = set[str]()
    for trace in traces:
        if trace.setdefault("showlegend", False) and trace.get("visible", True):
            trace |= {"showlegend": trace["name"] not in named, "legendgroup": trace["name"]}
            named.add(trace["name"])


def _colours(trace: Trace) -> str:
    return repr([trace.get(key) for key in COLOUR_KEYS])


def _y_title(panel: Figure) -> str:
    return str(panel["layout"]["yaxis"]["title"]["text"])
