"""One panel in each frame of an animation, given the same axes, colours and traces in all."""

from collections.abc import Sequence

import numpy as np

from .panels import COLOUR_KEYS
from .points import padded
from .style import Figure, Trace

# The colours are those of the frame at this quantile of the top levels. The highest would wash out
# the other frames.
_COLOUR_QUANTILE = 0.75

# A trace's place in its panel, and its keys. Plotly cannot take a key away in a later frame, so a
# trace with other keys is another trace.
_Slot = tuple[int, tuple[str, ...]]


def steadied(figures: Sequence[Figure | None]) -> list[Figure]:
    """A trace that some frames lack is hidden in those, and so is a whole panel that is None."""
    present = [each for each in figures if each]
    by_level = sorted(present, key=lambda each: _top_level(each["data"][0]))
    model = by_level[round(_COLOUR_QUANTILE * (len(by_level) - 1))]
    stand_ins = {slot: trace for each in (*present, model) for slot, trace in _slots(each).items()}
    axes = _shared_axes(model["layout"], present)
    untitled = model["layout"] | {"title": model["layout"]["title"] | {"text": ""}}

    def traces(own: dict[_Slot, Trace]) -> list[Trace]:
        return [
            own.get(slot, stand_in)
            | {key: stand_in[key] for key in (*COLOUR_KEYS, "colorbar") if key in stand_in}
            | {"visible": slot in own}
            for slot, stand_in in sorted(stand_ins.items())
        ]

    return [
        {"data": traces(_slots(each)), "layout": each["layout"] | axes}
        if each
        else {"data": traces({}), "layout": untitled | axes}
        for each in figures
    ]


def _slots(figure: Figure) -> dict[_Slot, Trace]:
    return {(place, tuple(sorted(each))): each for place, each in enumerate(figure["data"])}


def _top_level(trace: Trace) -> float:
    return float(trace.get("contours", {}).get("end", trace.get("zmax", trace.get("cmax", 0))))


def _shared_axes(layout: Trace, figures: Sequence[Figure]) -> Trace:
    if "scene" in layout:
        return {"scene": layout["scene"]}
    x, y = (layout[f"{axis}axis"] | _span(axis, figures) for axis in "xy")
    if "scaleratio" in y:
        y["scaleratio"] = float(np.ptp(x["range"]) / np.ptp(y["range"]))
    return {"xaxis": x, "yaxis": y}


def _span(axis: str, figures: Sequence[Figure]) -> Trace:
    """A range for all frames. A figure's `meta` may ask for less than it shows alone."""
    name = f"{axis}axis"
    ranges = [
        each["layout"].get("meta", {}).get(f"least_{axis}_range")
        or each["layout"][name].get("range")
        or _range_of_data(axis, each)
        for each in figures
    ]
    lows, highs = np.transpose(ranges)
    # On a logarithmic axis, one frame can span hundreds of powers of ten more than the others.
    is_log = figures[0]["layout"][name].get("type") == "log"
    ends = (np.median(lows), np.median(highs)) if is_log else (lows.min(), highs.max())
    return {"range": [float(each) for each in ends]}


def _range_of_data(axis: str, figure: Figure) -> tuple[float, float]:
    values = np.concatenate([np.asarray(trace[axis], dtype=float) for trace in figure["data"]])
    if figure["layout"][f"{axis}axis"].get("type") == "log":
        values = np.log10(values[values > 0])
    return padded(values)
