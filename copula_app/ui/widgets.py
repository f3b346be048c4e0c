"""Controls whose values live in the URL and survive a change of page.

Keys and option labels appear in shared links, so they are part of the public surface.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any, TypeVar

import streamlit as st
from streamlit.errors import StreamlitAPIException

_T = TypeVar("_T")
_Number = TypeVar("_Number", int, float)

IN_URL: dict[str, Any] = {"bind": "query-params", "persist_state": "session"}


def slider(
    label: str,
    key: str,
    limits: tuple[_Number, _Number],
    default: _Number,
    step: _Number,
    help: str | None = None,
    **extra: Any,
) -> _Number:
    value: _Number = st.slider(
        label, limits[0], limits[1], default, step, key=key, help=help, **IN_URL, **extra
    )
    return value


def whole_number(
    label: str, key: str, limits: tuple[int, int], default: int, help: str | None = None
) -> int:
    value: int | None = st.number_input(label, *limits, default, key=key, help=help, **IN_URL)
    return default if value is None else value  # an empty value in a URL clears the field


def decimal(label: str, key: str, limits: tuple[float, float], default: float) -> float:
    step = 10.0 ** math.floor(math.log10(min(abs(default) or 1, limits[1] - limits[0]) / 10))
    value: float | None = st.number_input(
        label, limits[0], limits[1], default, step, "%g", key, **IN_URL
    )
    return default if value is None else value  # an empty value in a URL clears the field


def word_label(word: str) -> str:
    """An option's word, as a label."""
    return {"aic": "AIC", "bic": "BIC", "cv": "Cross-validation", "auto": "Automatic"}.get(
        word, word.title()
    )


def switch(
    label: str, key: str, default: bool = False, help: str | None = None, **extra: Any
) -> bool:
    return st.toggle(label, default, key=key, help=help, **IN_URL, **extra)


def choice(
    label: str,
    key: str,
    options: Mapping[_T, str],
    default: _T | None = None,
    help: str | None = None,
) -> _T:
    """One of the options, from a drop-down list of their labels."""
    values, labels = list(options), list(options.values())
    index = 0 if default is None else values.index(default)
    return values[labels.index(st.selectbox(label, labels, index, key=key, help=help, **IN_URL))]


def segments(
    label: str, key: str, options: Mapping[_T, str], help: str | None = None, **extra: Any
) -> _T:
    """One of a few options, from a row of buttons. The first is the default."""
    values, labels = list(options), list(options.values())
    chosen = st.segmented_control(
        label,
        labels,
        default=labels[0],
        required=True,
        wrap=True,
        key=key,
        help=help,
        **IN_URL,
        **extra,
    )
    return values[labels.index(chosen) if chosen in labels else 0]


def begin(page: str) -> None:
    state = st.session_state
    state["just_arrived"], state["last_page"] = state.get("last_page", page) != page, page


def tabs(key: str, labels: Sequence[str]) -> str:
    """The open tab's label. The caller draws that view alone, so the others cost nothing."""
    if st.session_state.get("just_arrived") and (asked := st.query_params.get(key)) in labels:
        st.session_state[key] = asked  # or the browser's memory of an earlier visit beats the link
    drawn = st.tabs(labels, key=key, bind="query-params")
    return next((label for label, tab in zip(labels, drawn, strict=True) if tab.open), labels[0])


def several(
    label: str,
    key: str,
    options: Mapping[_T, str],
    default: Sequence[_T],
    help: str | None = None,
    most: int | None = None,
) -> list[_T]:
    """Some of the options, in the order in which they were picked."""
    by_label = {shown: value for value, shown in options.items()}
    chosen = st.multiselect(
        label,
        list(by_label),
        [options[each] for each in default],
        key=key,
        help=help,
        max_selections=most,
        select_all=False,
        wrap=True,
        **IN_URL,
    )
    return [by_label[each] for each in dict.fromkeys(chosen)]


def clear_point(key: str) -> None:
    """A button that takes a clicked point out of the URL."""

    def clear() -> None:
        st.query_params.pop(key, None)

    st.button("Clear point", on_click=clear, type="tertiary")


def download(label: str, name: str, make: Callable[[], str]) -> None:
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
        on_click="ignore",
        icon=":material/download:",
    )


def drop_non_finite_parameters() -> None:
    """NaN in a URL passes Streamlit's range checks, and infinity crashes its whole-number controls."""
    for name in list(st.query_params):
        with suppress(ValueError, StreamlitAPIException):
            if not all(math.isfinite(float(each)) for each in st.query_params.get_all(name)):
                del st.query_params[name]
                st.rerun()  # controls read the URL as it was when the run began
