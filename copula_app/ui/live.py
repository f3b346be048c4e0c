"""A picture that follows the page's sliders.

A page describes it as a function from the sliders' values to a Scene. This module draws the exact
scene, and then, when the browser asks, streams it the scenes at other values of a slider.
"""

import hashlib
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import copula_core as cc
from copula_core.numerics.threads import single_threaded

from . import caches, charts, downloads, sliders, state, text
from .charts import Tile
from .components import mount, to_json
from .scenes import Build as Build
from .scenes import Reach
from .scenes import Scene as Scene
from .scenes import Values as Values
from .sliders import Slider

_FRAMES = 21  # one every 5% of a slider, ends included; the browser blends between them
_BATCH_SECONDS = 0.1  # frames go in batches, since each message to the browser has a cost


def values() -> dict[str, float]:
    """Those of the sliders that the page has drawn so far."""
    return {key: each.value for key, each in sliders.drawn().items()}


def show(
    build: Build,
    inputs: object,
    *,
    sentence: DeltaGenerator,
    numbers: DeltaGenerator,
    reach: Reach | None = None,
    reserve: int = 0,
    frames: bool = True,
    **handlers: Callable[[Any], object],
) -> Scene:
    """Draw the scene, and offer its animations for download.

    The repr of `inputs` must identify all that it depends on but the sliders. Without `frames`,
    the picture moves only when a slider is let go.
    """
    drawn, scene = sliders.drawn(), build(values(), True)
    with sentence:
        text.show_sentence(scene.sentence)
    stage(scene.tiles, "main", reserve=reserve, extra={"texts": scene.texts}, **handlers)
    with numbers:
        text.show_groups(scene.numbers)
        if scene.table:
            text.show_table(*scene.table, live=True)
    downloads.offer_animations(build, drawn, reach)
    if drawn and frames:
        ids = {key: _fingerprint(inputs, key, values()) for key in drawn}
        with st.container(key="frames"):
            _stream_frames(build, drawn, ids, reach, time.time_ns())
    return scene


def stage(
    tiles: Sequence[Tile], key: str, extra: Mapping[str, Any] | None = None, **options: Any
) -> None:
    """A stage whose figures follow the frames' figures of the same names."""
    charts.stage(tiles, key, extra={"sliders": values(), **(extra or {})}, **options)


@st.fragment
def _stream_frames(
    build: Build,
    drawn: Mapping[str, Slider],
    ids: Mapping[str, str],
    reach: Reach | None,
    run: int,
) -> None:
    """Reruns alone when the browser asks for frames. A run of the whole page interrupts it."""
    data = {"ids": ids, "run": str(run)}
    request = mount("frame_channel", "frame_requests", data, request=lambda _: None).request
    if not isinstance(request, dict) or (key := str(request.get("slider"))) not in drawn:
        return
    if state.page_is_behind():
        st.rerun()
    now = {name: each.value for name, each in drawn.items()}
    near = now[key] if request["near"] is None else float(request["near"])
    with single_threaded:
        places = _frame_values(drawn[key], reach(key) if reach else None, near)
        frames = (
            _frame(ids[key], place, key, now, build)
            for place in places
            if place not in request["have"]
        )
        for number, (batch, done) in enumerate(_batches(frames)):
            mount(
                "frame_channel",
                f"parcel_{number}",
                {"id": ids[key], "frames": batch, "done": done},
            )


def _frame_values(slider: Slider, reach: tuple[float, float] | None, near: float) -> list[float]:
    """The values to compute: the nearest, then a coarse cover of the range, then the rest."""
    low, high = np.clip(reach or slider[:2], *slider[:2])
    steps = np.unique(np.round(np.linspace(low, high, _FRAMES) / slider.step))
    values = [type(slider.step)(round(each * slider.step, 10)) for each in steps]
    values = list(slider.stops) or values
    nearest = sorted(values, key=lambda value: abs(value - near))
    ends = [] if isinstance(slider.step, int) else [values[0], values[-1], *values[5::5]]
    return list(dict.fromkeys([*nearest[:2], *ends, *nearest]))


def _batches(frames: Iterator[str | None]) -> Iterator[tuple[list[str], bool]]:
    batch, due = [], time.monotonic() + _BATCH_SECONDS
    for frame in frames:
        batch += [frame] if frame else []
        if time.monotonic() > due:
            yield batch, False
            batch, due = [], time.monotonic() + _BATCH_SECONDS
    yield batch, True


@caches.cached(400)
def _frame(identity: str, value: float, _key: str, _values: Values, _build: Build) -> str | None:
    try:
        scene = _build({**_values, _key: value}, False)
    except cc.InputError:
        return None
    figures = {
        tile.name: [
            {name: _as_float32(trace[name]) for name in ("x", "y", "z") if name in trace}
            for trace in tile.figure["data"]
        ]
        for tile in (*scene.tiles, *scene.elsewhere)
    }
    return to_json({"value": value, "figures": figures, "texts": scene.texts})


def _as_float32(values: Any) -> Any:
    return np.asarray(values, dtype=np.float32)


def _fingerprint(inputs: object, key: str, now: Values) -> str:
    others = {name: value for name, value in now.items() if name != key}
    return hashlib.blake2b(repr((inputs, key, others)).encode(), digest_size=12).hexdigest()
