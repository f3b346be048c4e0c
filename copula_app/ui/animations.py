"""A live picture as an HTML page that needs no server, for a download and for the manual."""

import html
import math
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np

import copula_core as cc
from copula_core.numerics.threads import single_threaded
from copula_core.plots.animation import Frame, animation
from copula_core.plots.density import round_step
from copula_core.plots.style import Figure, to_plotly

from . import internals
from .scenes import Build, Reach, Scene
from .sliders import Slider

_FITTING = Path(__file__).with_name("js") / "fit_to_window.js"
_MOST_STEPS = 30
_MINUTES_A_DAY = 24 * 60
_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width">
<title>{title}</title><link rel="icon" href="data:,">
<style>html {{ background: white; overflow: hidden; }} body {{ margin: 0; }}</style>
<body>{figure}<script>{script}</script></body></html>"""


def over(
    build: Build, sliders: Mapping[str, Slider], key: str, reach: Reach | None = None
) -> Figure:
    """The picture along one slider, with the others where they are. It opens at the present value."""
    slider, now = sliders[key], {name: each.value for name, each in sliders.items()}
    values = sorted(
        {slider.value, *(slider.stops or _round_values(slider, reach(key) if reach else None))}
    )
    frames = {}
    with single_threaded, internals.outside_a_run():
        for value in values:
            try:
                frames[value] = _frame(_shown(slider, value), build(now | {key: value}, False))
            except cc.InputError:
                if value == slider.value:  # elsewhere there is just no such model
                    raise
    name = slider.label.partition(": ")[0] if slider.box == "number" else slider.label
    return animation(list(frames.values()), name, list(frames).index(slider.value))


def page(figure: Figure, title: str, library: str | None = None) -> str:
    """HTML that scales the figure to its window. It holds plotly.js, unless given its address."""
    drawn = to_plotly(figure).to_html(
        full_html=False,
        include_plotlyjs=library or True,
        auto_play=False,
        config={
            "displaylogo": False,
            "responsive": False,
            "modeBarButtons": [["toImage", "resetViews"]],
        },
        div_id="figure",
    )
    return _PAGE.format(title=html.escape(title), figure=drawn, script=_FITTING.read_text("utf-8"))


def _round_values(slider: Slider, reach: tuple[float, float] | None) -> list[float]:
    """The slider's ends, and evenly spaced round numbers between, since nothing is blended here."""
    low, high = np.clip(reach or slider[:2], *slider[:2]).tolist()
    step = round_step(max((high - low) / _MOST_STEPS, slider.step), (1, 2, 5, 10))
    between = step * np.arange(math.ceil(low / step), math.floor(high / step) + 1)
    ends = [each for each in slider[:2] if low <= each <= high]
    return [type(slider.step)(round(each, 10)) for each in (*ends, *between.clip(low, high))]


def _frame(value: object, scene: Scene) -> Frame:
    tiles = [*scene.tiles, *scene.elsewhere]
    squares = {each.name: each.figure for each in tiles if each.role != "strip"}
    strips = {each.name: each.figure for each in tiles if each.role == "strip"}
    return Frame(value, squares, strips, [scene.sentence, *_numbers(scene)])


def _numbers(scene: Scene) -> Iterator[str]:
    """A line for each group of numbers."""
    for heading, group in scene.numbers.items():
        listed = ";  ".join(f"{each.label} {each.value}" for each in group)
        yield f"{heading}:  {listed}" if heading else listed


def _shown(slider: Slider, value: float) -> object:
    if slider.box == "number":
        return value
    moment = np.datetime64(round(value * _MINUTES_A_DAY), "m")
    return np.datetime_as_string(moment, "D" if slider.box == "date" else "m").replace("T", " ")
