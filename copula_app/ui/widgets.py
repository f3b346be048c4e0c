"""Controls that show a setting of their page, or of the data.

Keys and options' values appear in shared links, so they are part of the public surface. Labels
do not, and may be reworded.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

import streamlit as st

from . import internals, links, state

_T = TypeVar("_T")
_Number = TypeVar("_Number", int, float)

_UNSET = object()
_hidden: ContextVar[bool] = ContextVar("hidden", default=False)


@contextmanager
def hidden(hide: bool = True) -> Iterator[None]:
    """Controls in this block give their values, but are not drawn."""
    token = _hidden.set(hide)
    try:
        yield
    finally:
        _hidden.reset(token)


def number_in(setting: state.Setting, limits: tuple[float, float], whole: bool) -> float | None:
    """The setting's number, if it has one that the control can take."""
    try:
        value = float(setting.text or "")
    except ValueError:
        return None
    if not (math.isfinite(value) and limits[0] <= value <= limits[1]):
        return None
    return value if not whole else int(value) if value.is_integer() else None


def slider(
    label: str,
    key: str,
    limits: tuple[_Number, _Number],
    default: _Number,
    step: _Number,
    help: str | None = None,
    **extra: Any,
) -> _Number:
    value = type(step)(_number(key, limits, default, isinstance(step, int)))
    _draw(st.slider, key, value, label, *limits, value, step, help=help, **extra)
    return value


def whole_number(
    label: str, key: str, limits: tuple[int, int], default: int, help: str | None = None
) -> int:
    value = int(_number(key, limits, default, True))
    _draw(st.number_input, key, value, label, *limits, value, help=help)
    return value


def decimal(
    label: str, key: str, limits: tuple[float, float], default: float, help: str | None = None
) -> float:
    step = 10.0 ** math.floor(math.log10(min(abs(default) or 1, limits[1] - limits[0]) / 10))
    value = float(_number(key, limits, default, False))
    _draw(st.number_input, key, value, label, *limits, value, step, "%g", help=help)
    return value


def optional_decimal(
    label: str,
    key: str,
    limits: tuple[float, float] = (-math.inf, math.inf),
    default: float | None = None,
    help: str | None = None,
    empty: str = "Auto",
) -> float | None:
    """A number that may be left out. `empty` stands in its box meanwhile."""
    setting = state.setting(key)
    value = default if setting.texts is None else number_in(setting, limits, False)
    setting.show(value, default)
    low, high = (float(end) if math.isfinite(end) else None for end in limits)
    _draw(
        st.number_input, key, value, label, low, high, None, 1.0, "%g", help=help, placeholder=empty
    )
    return value


def word_label(word: str) -> str:
    """An option's word, as a label."""
    return {"aic": "AIC", "bic": "BIC", "cv": "Cross-validation", "auto": "Automatic"}.get(
        word, word.title()
    )


def switch(
    label: str, key: str, default: bool = False, help: str | None = None, **extra: Any
) -> bool:
    value = _option(key, [False, True], default)
    _draw(st.toggle, key, value, label, value, help=help, **extra)
    return value


def choice(
    label: str,
    key: str,
    options: Mapping[_T, str],
    default: _T | None = None,
    help: str | None = None,
) -> _T:
    """One of the options, from a drop-down list of their labels."""
    values = list(options)
    value = _option(key, values, values[0] if default is None else default)
    arguments = label, list(options.values()), values.index(value)
    _draw(st.selectbox, key, options[value], *arguments, labels=options, help=help)
    return value


def segments(
    label: str,
    key: str,
    options: Mapping[_T, str],
    help: str | None = None,
    default: _T | None = None,
    **extra: Any,
) -> _T:
    """One of a few options, from a row of buttons."""
    value = _option(key, list(options), next(iter(options)) if default is None else default)
    extra |= {"default": options[value], "required": True, "wrap": True, "help": help}
    arguments = label, list(options.values())
    _draw(st.segmented_control, key, options[value], *arguments, labels=options, **extra)
    return value


def tabs(key: str, options: Mapping[str, str]) -> str:
    """The open tab. The caller draws that view alone, so the others cost nothing."""
    value = _option(key, list(options), next(iter(options)))
    labels, memory = list(options.values()), state.memory()
    if memory.get(f"tabs_{key}", labels) != labels:
        # Other labels make a new widget, which opens at its first tab unless it is set afresh.
        st.session_state.pop(state.setting(key).widget_key, None)
    memory[f"tabs_{key}"] = labels
    _draw(st.tabs, key, options[value], labels, labels=options)
    return value


def several(
    label: str,
    key: str,
    options: Mapping[_T, str],
    default: Sequence[_T],
    help: str | None = None,
    most: int | None = None,
) -> list[_T]:
    """Some of the options, in the order in which they were picked."""
    setting = state.setting(key)
    named = links.options_named(setting.texts or (), options)[:most]
    values = named if named or setting.texts == [""] else list(default)
    setting.show(values, list(default))
    shown = [options[each] for each in values]
    extra = {"help": help, "max_selections": most, "select_all": False, "wrap": True}
    _draw(st.multiselect, key, shown, label, list(options.values()), shown, labels=options, **extra)
    return values


def point(key: str) -> tuple[float, float] | None:
    """The point that was clicked in a picture, if any."""
    setting = state.setting(key)
    try:
        x, y = map(float, (setting.text or "").split(","))
    except ValueError:
        return None
    setting.show(setting.text, None)
    return x, y


def clear_point(key: str) -> None:
    st.button("Clear point", on_click=state.setting(key).clear, type="tertiary")


def download(label: str, name: str, make: Callable[[], str], help: str | None = None) -> None:
    """A download that is made only when it is clicked."""
    kinds = {
        "json": "application/json",
        "csv": "text/csv",
        "html": "text/html",
        "py": "text/x-python",
    }
    st.download_button(
        label,
        make,
        name,
        kinds[name.rpartition(".")[2]],
        help=help,
        on_click="ignore",
        icon=":material/download:",
    )


def _number(key: str, limits: tuple[float, float], default: float, whole: bool) -> float:
    setting = state.setting(key)
    found = number_in(setting, limits, whole)
    value = default if found is None else found
    setting.show(value, default)
    return value


def _option(key: str, options: Sequence[_T], default: _T) -> _T:
    setting = state.setting(key)
    value = [default, *links.options_named(setting.texts or (), options)][-1]
    setting.show(value, default)
    return value


def _draw(
    widget: Callable[..., object],
    key: str,
    shown: object,
    *arguments: object,
    labels: Mapping[Any, str] | None = None,
    **extra: object,
) -> None:
    """Draw a widget at `shown`, and have the user's changes go to its setting."""
    if _hidden.get():
        return
    setting, by_label = state.setting(key), {text: value for value, text in (labels or {}).items()}

    before = st.session_state.get(setting.widget_key, _UNSET)

    def receive() -> None:
        given = st.session_state[setting.widget_key]
        if given == before != shown and internals.only_a_fragment_runs():
            # A poll that left the browser before `shown` arrived there is no choice of the user's.
            st.session_state[setting.widget_key] = shown
        elif isinstance(given, list):
            setting.set([by_label[each] for each in given if each in by_label])
        elif labels is None:
            setting.set(given)
        elif given in by_label:
            setting.set(by_label[given])

    # Setting it in every run would undo what the user does while the run is under way.
    if before != shown:
        st.session_state[setting.widget_key] = shown
    widget(*arguments, key=setting.widget_key, on_change=receive, **extra)
