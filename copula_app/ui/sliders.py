"""Sliders that a picture follows while they are held."""

from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal, NamedTuple, TypeVar

from . import state, widgets
from .components import mount

_Number = TypeVar("_Number", int, float)
Box = Literal["number", "date", "datetime-local"]  # the kind of field beside a slider


class Slider(NamedTuple):
    low: float
    high: float
    step: float
    value: float
    stops: tuple[float, ...] = ()
    label: str = ""
    help: str = ""
    box: Box = "number"


@dataclass
class _PageSliders:
    """One page's sliders."""

    drawn: dict[str, Slider] = field(default_factory=dict)  # in this run, the main one first
    answers: dict[str, float] = field(default_factory=dict)  # the browser's number for each value


def begin() -> None:
    _page_sliders().drawn = {}


def drawn() -> dict[str, Slider]:
    return dict(_page_sliders().drawn)


def slider(
    label: str,
    key: str,
    limits: tuple[_Number, _Number],
    default: _Number,
    step: _Number,
    help: str = "",
    main: bool | None = None,
    stops: tuple[float, ...] = (),
    box: Box = "number",
) -> _Number:
    """A live slider. The main one, by default the first, gets its frames first.

    With `stops` the handle moves through those values, and only the box takes any other.
    If the `box` shows a date, the values are days since 1970.
    """
    sliders, setting, whole = _page_sliders(), state.setting(key), isinstance(step, int)
    number = widgets.number_in(setting, limits, whole)
    value = type(step)(default if number is None else number)
    setting.show(value, default)
    main = not sliders.drawn if main is None else main
    entry = {key: Slider(*limits, step, value, stops, label, help, box)}
    sliders.drawn = entry | sliders.drawn if main else sliders.drawn | entry
    data = {
        "name": key,
        "label": label,
        "help": help,
        "low": limits[0],
        "high": limits[1],
        "step": step,
        "whole": whole,
        "stops": stops,
        "box": box,
        "value": value,
        "main": main,
        "answers": sliders.answers.get(key, 0),
    }
    mount("slider", f"slider_{key}", data, choice=partial(_receive, setting, sliders))
    return value


def _receive(setting: state.Setting, sliders: _PageSliders, choice: Any) -> None:
    with suppress(TypeError, KeyError, ValueError):
        setting.set(float(f"{float(choice['value']):.12g}"))
        sliders.answers[setting.key] = float(choice["number"])


def _page_sliders() -> _PageSliders:
    sliders: _PageSliders = state.memory().setdefault("sliders", _PageSliders())
    return sliders
