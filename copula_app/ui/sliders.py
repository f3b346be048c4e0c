"""Sliders that a picture follows while they are held. Their values live in the URL."""

import math
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple, TypeVar

import streamlit as st
from streamlit.errors import StreamlitAPIException

from .components import mount

_Number = TypeVar("_Number", int, float)


class Slider(NamedTuple):
    low: float
    high: float
    step: float
    value: float
    stops: tuple[float, ...] = ()


@dataclass
class _Board:
    """One window's sliders."""

    page: str = ""
    drawn: dict[str, Slider] = field(default_factory=dict)  # in this run, the main one first
    before: set[str] = field(default_factory=set)  # in the last run of this page
    values: dict[str, float] = field(default_factory=dict)  # kept through a change of page
    answers: dict[str, float] = field(default_factory=dict)  # the browser's number for each value
    query: str = ""  # of the URL, after the last whole run
    caught: str = ""  # and when a fragment last looked


def begin(page: str) -> None:
    board = _board()
    board.before = {*board.before, *board.drawn} if page == board.page else set()
    board.page, board.drawn = page, {}


def finish() -> None:
    """Take the sliders that have left the page out of its URL."""
    board = _board()
    for key in board.before - board.drawn.keys():
        with suppress(KeyError, StreamlitAPIException):
            del st.query_params[key]
    board.before, board.query = set(), _query()


def page_is_behind() -> bool:
    """Whether a control has changed since the last whole run.

    The browser sends changes of one moment together, and if one was a fragment's, only that reruns.
    """
    board, query = _board(), _query()
    behind = query not in (board.query, board.caught)
    board.caught = query
    return behind


def drawn() -> dict[str, Slider]:
    return dict(_board().drawn)


def set_value(key: str, value: float) -> None:
    """Move a slider, from a callback."""
    _board().values[key] = value
    st.query_params[key] = f"{value:.12g}"


def slider(
    label: str,
    key: str,
    limits: tuple[_Number, _Number],
    default: _Number,
    step: _Number,
    help: str = "",
    main: bool | None = None,
    stops: tuple[float, ...] = (),
) -> _Number:
    """A live slider. The main one, by default the first, gets its frames first.

    With `stops` the handle moves through those values, and only the box takes any other.
    """
    board, whole = _board(), isinstance(step, int)
    remembered = default if key in board.before else board.values.get(key, default)
    number = _valid(st.query_params.get(key, remembered), limits, whole)
    value = type(step)(default if number is None else number)
    board.values[key] = value
    _mirror(key, None if value == default else f"{value:.12g}")
    main = not board.drawn if main is None else main
    entry = {key: Slider(*limits, step, value, stops)}
    board.drawn = entry | board.drawn if main else board.drawn | entry
    data = {
        "name": key,
        "label": label,
        "help": help,
        "low": limits[0],
        "high": limits[1],
        "step": step,
        "whole": whole,
        "stops": stops,
        "value": value,
        "main": main,
        "answers": board.answers.get(key, 0),
    }
    mount("slider", f"slider_{key}", data, choice=partial(_receive, key))
    return value


def _receive(key: str, choice: Any) -> None:
    with suppress(TypeError, KeyError, ValueError):
        set_value(key, float(choice["value"]))
        _board().answers[key] = float(choice["number"])


def _valid(given: str | float, limits: tuple[float, float], whole: bool) -> float | None:
    try:
        value = float(given)
    except ValueError:
        return None
    usable = limits[0] <= value <= limits[1] and (not whole or value == math.floor(value))
    return value if usable else None


def _mirror(key: str, text: str | None) -> None:
    if st.query_params.get(key) == text:
        return
    # A control of the page before can hold the same key until this run ends.
    with suppress(StreamlitAPIException):
        if text is None:
            del st.query_params[key]
        else:
            st.query_params[key] = text


def _query() -> str:
    return repr({key: st.query_params.get_all(key) for key in sorted(st.query_params)})


def _board() -> _Board:
    board: _Board = st.session_state.setdefault("slider_board", _Board())
    return board
