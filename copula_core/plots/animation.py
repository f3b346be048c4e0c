"""A Plotly figure with frames, a slider and a play button, which needs no server."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from .panels import joined, text_width, with_room
from .steady import steadied
from .style import COLOURS, Figure, Trace, plain

_FONT, _CAPTION_SIZE = "Arial, Helvetica, sans-serif", 15
_LINE, _CONTROLS, _BUTTONS, _LEGEND_SYMBOL = 20, 84, 140, 50  # in pixels
_SWEEP, _FRAME_LIMITS = 4000, (50, 700)  # milliseconds, for all frames and for each
_AT_ONCE = {"mode": "immediate", "transition": {"duration": 0}}


class Frame(NamedTuple):
    """The picture at one value. A panel keeps its name from frame to frame."""

    value: object
    squares: Mapping[str, Figure]
    strips: Mapping[str, Figure]  # line charts
    caption: Sequence[str] = ()  # lines of plain text above the panels


def animation(frames: Sequence[Frame], label: str, start: int = 0) -> Figure:
    """The frames on fixed axes and levels. It opens at the one numbered `start`."""
    squares, strips = (
        _steady_panels([getattr(each, kind) for each in frames]) for kind in ("squares", "strips")
    )
    pictures = _captioned(list(map(joined, squares, strips)), [each.caption for each in frames])
    legend = _legend_height(pictures)
    shown = with_room(pictures[start], bottom=legend + _CONTROLS * (len(frames) > 1))
    layout, below_axes = shown["layout"], pictures[start]["layout"]["margin"]["b"]
    height = layout["height"] - layout["margin"]["t"] - layout["margin"]["b"]
    layout["font"] = {"family": _FONT}
    layout["modebar"] = {"orientation": "v"}  # clear of the caption
    layout["legend"] = {"orientation": "h", "x": 0, "y": -below_axes / height, "yanchor": "top"}
    if len(frames) == 1:
        return shown
    steps = value_labels([each.value for each in frames])
    layout |= _controls(label, steps, start, -(below_axes + legend) / height)
    return shown | {"frames": _changes(pictures)}


def value_labels(values: Sequence[Any]) -> list[str]:
    """Numbers get the digits that tell them apart, and four at least."""
    if not all(isinstance(each, Real) and not isinstance(each, bool) for each in values):
        return [str(each).removesuffix(" 00:00:00") for each in values]
    numbers = np.array(values, dtype=float)
    largest = np.abs(numbers[np.isfinite(numbers)]).max(initial=0)
    numbers[np.abs(numbers) <= 1e-12 * largest] = 0  # a grid may hold 1e-17 where it means 0
    # One digit more than the least that would do, so that 2000.25 does not read 2000.
    distinct = len({f"{each:.12g}" for each in numbers})
    least = next(
        count
        for count in range(1, 13)
        if len({f"{each:.{count}g}" for each in numbers}) == distinct
    )
    digits = max(least + 1, 4)
    return [
        f"{each:.0f}" if each.is_integer() else f"{each:.{digits}g}" for each in numbers.tolist()
    ]


def _steady_panels(frames: Sequence[Mapping[str, Figure]]) -> list[list[Figure]]:
    """Each frame's panels, in one order."""
    names = dict.fromkeys(name for each in frames for name in each)
    panels = [steadied([each.get(name) for each in frames]) for name in names]
    return [[panel[place] for panel in panels] for place in range(len(frames))]


def _captioned(pictures: Sequence[Figure], captions: Sequence[Sequence[str]]) -> list[Figure]:
    """Plotly wraps no text, so the lines are broken here. Every frame has room for the longest."""
    layout = pictures[0]["layout"]
    letters = int((layout["width"] - layout["margin"]["l"]) / text_width("n", _CAPTION_SIZE))
    broken = [[part for line in each for part in textwrap.wrap(line, letters)] for each in captions]
    if not any(broken):
        return list(pictures)
    top = _LINE * max(map(len, broken)) + 10
    style = (
        {"showarrow": False, "align": "left", "font": {"size": _CAPTION_SIZE}}
        | {"xref": "paper", "x": 0, "xanchor": "left", "yref": "paper", "y": 1, "yanchor": "top"}
        | {"yshift": layout["margin"]["t"] + top - 8}
    )
    captioned = [with_room(each, top=top) for each in pictures]
    for picture, lines in zip(captioned, broken, strict=True):
        own, caption = picture["layout"], style | {"text": "<br>".join(map(plain, lines))}
        own["annotations"] = [caption, *own.get("annotations", ())]
        if "title" in own:  # of a single panel, which would stay at the top of the figure
            own["title"] = own["title"] | {"pad": own["title"]["pad"] | {"t": top + 10}}
    return captioned


def _legend_height(pictures: Sequence[Figure]) -> int:
    layout = pictures[0]["layout"]
    widths = [
        sum(
            _LEGEND_SYMBOL + text_width(trace["name"], 13)
            for trace in each["data"]
            if trace.get("showlegend") and trace["visible"]
        )
        for each in pictures
    ]
    room: float = layout["width"] - layout["margin"]["l"] - layout["margin"]["r"]
    return (_LINE + 6) * math.ceil(1.2 * max(widths) / room)  # rows are seldom full


def _controls(label: str, steps: Sequence[str], start: int, y: float) -> Trace:
    def options(milliseconds: float) -> Trace:
        # Plotly moves contours only by drawing them again.
        return _AT_ONCE | {"frame": {"duration": milliseconds, "redraw": True}}

    playing = options(float(np.clip(_SWEEP / len(steps), *_FRAME_LIMITS))) | {"fromcurrent": True}
    place = {"x": 0, "xanchor": "left", "y": y, "yanchor": "top"}
    buttons = [
        {"label": "Play", "method": "animate", "args": [None, playing]},
        {"label": "Pause", "method": "animate", "args": [[None], options(0)]},
    ]
    menu = {"type": "buttons", "direction": "right", "showactive": False, "pad": {"t": 22}}
    slider = {
        "active": start,
        "steps": [
            {"label": plain(step), "method": "animate", "args": [[str(number)], options(0)]}
            for number, step in enumerate(steps)
        ],
        "currentvalue": {"prefix": f"{plain(label)} = ", "font": {"size": _CAPTION_SIZE}},
        "pad": {"l": _BUTTONS, "t": 0},
        "activebgcolor": COLOURS[0],
        "transition": {"duration": 0},
    }
    return {"updatemenus": [menu | place | {"buttons": buttons}], "sliders": [slider | place]}


def _changes(pictures: Sequence[Figure]) -> list[Trace]:
    """Plotly's frames. Each holds only what differs between any two, which keeps a file small."""
    moving = {
        place: keys
        for place, traces in enumerate(zip(*(each["data"] for each in pictures), strict=True))
        if (keys := _varying(traces))
    }
    layouts = [each["layout"] for each in pictures]
    in_layout = _varying(layouts)
    return [
        {
            "name": str(number),
            "traces": list(moving),
            "data": [
                {key: each["data"][place].get(key) for key in ("type", *keys)}
                for place, keys in moving.items()
            ],
            "layout": {key: each["layout"].get(key) for key in in_layout if key != "meta"},
        }
        for number, each in enumerate(pictures)
    ]


def _varying(parts: Sequence[Trace]) -> list[str]:
    keys = dict.fromkeys(key for each in parts for key in each)
    return [
        key for key in keys if not all(_same(each.get(key), parts[0].get(key)) for each in parts)
    ]


def _same(first: object, second: object) -> bool:
    if first is second:
        return True
    if isinstance(first, dict) and isinstance(second, dict):
        return not _varying([first, second])
    if isinstance(first, np.ndarray) or isinstance(second, np.ndarray):
        return np.array_equal(np.asarray(first), np.asarray(second))
    return bool(first == second)
