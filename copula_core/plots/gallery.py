"""Square panels joined into one figure of a fixed size, for where no page lays them out."""

import math
from collections.abc import Sequence

from .style import Figure, Trace

_GAP, _LEFT, _RIGHT, _TOP, _BOTTOM = 36, 56, 64, 34, 52  # in pixels


def side_by_side(panels: Sequence[Figure]) -> Figure:
    """The panels in rows, under their titles, with the first one's colour bar for them all."""
    across = 2 if len(panels) == 4 else min(len(panels), 3)
    rows, side = math.ceil(len(panels) / across), (480, 380, 280)[across - 1]
    width, height = across * (side + _GAP) - _GAP, rows * (side + _TOP + _BOTTOM) - _TOP - _BOTTOM
    layout: Trace = {
        "width": _LEFT + width + _RIGHT,
        "height": _TOP + height + _BOTTOM,
        "margin": {"l": _LEFT, "r": _RIGHT, "t": _TOP, "b": _BOTTOM, "pad": 0},
    }
    if len(panels) == 1:
        return {"data": panels[0]["data"], "layout": panels[0]["layout"] | layout}
    traces, layout["annotations"] = [], []
    for index, panel in enumerate(panels):
        (row, column), own = divmod(index, across), panel["layout"]
        left, top = column * (side + _GAP), height - row * (side + _TOP + _BOTTOM)
        x, y = [left / width, (left + side) / width], [(top - side) / height, top / height]
        number = str(index + 1) if index else ""
        if "scene" in own:
            layout[f"scene{number}"] = own["scene"] | {"domain": {"x": x, "y": y}}
            place = {"scene": f"scene{number}"}
        else:
            untitled = {"title": {"text": ""}} if column else {}
            layout[f"xaxis{number}"] = own["xaxis"] | {"domain": x, "anchor": f"y{number}"}
            anchors = {"domain": y, "anchor": f"x{number}", "scaleanchor": f"x{number}"}
            layout[f"yaxis{number}"] = own["yaxis"] | anchors | untitled
            place = {"xaxis": f"x{number}", "yaxis": f"y{number}"}
        for trace in panel["data"]:
            traces.append(trace | place | ({"showscale": False} if index and "z" in trace else {}))
        layout["annotations"].append(
            {"text": own["title"]["text"], "font": own["title"]["font"], "showarrow": False}
            | {"xref": "paper", "x": x[0], "xanchor": "left"}
            | {"yref": "paper", "y": y[1], "yanchor": "bottom"}
        )
    return {"data": traces, "layout": layout}
