"""The page's second source: a matrix of rank correlations, and a distribution for each variable."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd
import streamlit as st

import copula_core as cc
from copula_core.io.matrix import MAX_CHARACTERS, decoded, matrix_text, read_matrix
from copula_core.margins.stated import STATED, stated_margin
from copula_core.vines.correlations import MAX_VARIABLES, MatrixError
from copula_core.vines.model import Vine

from ...shell import Page
from ...ui import caches, links, state, text, widgets
from ...ui.file_field import Upload, file_field
from .model import Fitted

_Margin = tuple[str, tuple[float, ...]]  # a family of STATED, and its parameters

_EXAMPLE = "Labour, 1\nMaterials, 0.5, 1\nEquipment, 0.3, 0.6, 1\nDelay, 0.7, ?, 0.2, 1"
_EXAMPLE_MARGINS: dict[str, _Margin] = {
    "Labour": ("lognormal", (400, 0.25)),
    "Materials": ("normal", (250, 30)),
    "Equipment": ("triangular", (60, 80, 140)),
    "Delay": ("gamma", (2, 15)),
}
_UNIFORM: _Margin = ("uniform", (0, 1))
_LIMITS = (-1e15, 1e15)  # within what a browser's number field holds exactly
_FORMAT = (
    "One row for each variable, with or without names. A triangle is enough. Separate the values "
    "by commas, tabs, spaces or semicolons, and write ? for a correlation that you do not know. "
    "The page's link holds the matrix."
)


@dataclass(frozen=True, eq=False)
class Built:
    fitted: Fitted
    matrix: pd.DataFrame  # as given, with NaN for what is unknown


def choose(page: Page) -> Built | None:
    """None if the matrix is refused, which the page then says."""
    with page.controls:
        typed = _matrix_box()
    matrix = read_matrix(typed)
    if len(names := list(matrix)) > MAX_VARIABLES:
        raise cc.InputError(
            f"The matrix has {len(names)} variables, and the limit is {MAX_VARIABLES}."
        )
    defaults = _EXAMPLE_MARGINS if _EXAMPLE_MARGINS.keys() <= set(names) else {}
    with page.controls, st.expander("Distribution of each variable"):
        margins = {name: _margin(name, defaults.get(name, _UNIFORM)) for name in names}
    content = repr((names, matrix.to_numpy().tolist(), margins))
    identity = hashlib.sha256(content.encode()).hexdigest()
    with page.picture:
        try:
            vine = _vine(identity, matrix, margins)
        except MatrixError as error:
            _refuse(error, matrix)
            return None
    notes = vine.notes
    if all(margin == _UNIFORM for margin in margins.values()):
        notes += (
            "Every variable is uniform from 0 to 1. For values in your own units, open "
            "“Distribution of each variable”.",
        )
    # A value to condition on means nothing under another distribution, so the key holds them too.
    return Built(Fitted(vine, None, None, notes, links.short_key(margins), identity), matrix)


def _matrix_box() -> str:
    setting = state.setting("matrix")
    box = st.container()
    with st.popover("Upload a matrix", icon=":material/upload:", width="stretch"):
        file_field("A matrix as CSV or text", "matrix_file", _receive, max_upload_size=1)
    if problem := state.memory().pop("matrix_problem", None):
        text.show_error(problem)
    typed = _EXAMPLE if setting.text is None else setting.text
    if len(typed) <= MAX_CHARACTERS:
        setting.show(typed, _EXAMPLE)
    if st.session_state.get(setting.widget_key) != typed:
        st.session_state[setting.widget_key] = typed
    box.text_area(
        "Spearman's rank correlations",
        key=setting.widget_key,
        on_change=lambda: setting.set(st.session_state[setting.widget_key]),
        help=_FORMAT,
        height=150,
    )
    if typed == _EXAMPLE:
        box.caption("An example: a project's costs and delay. Type or paste your own over it.")
    return typed


def _receive(files: Sequence[Upload]) -> None:
    """A file that holds no matrix leaves the one from before."""
    name, content = files[0]
    try:
        read_matrix(typed := decoded(content))
    except cc.InputError as error:
        state.memory()["matrix_problem"] = f"“{name}” was not used. {error}"
    else:
        state.setting("matrix").set(typed)


def _margin(name: str, default: _Margin) -> _Margin:
    key, titles = f"margin_{links.short_key(name)}", {each: STATED[each].title for each in STATED}
    meaning = "This variable's marginal distribution. It does not change the rank correlations."
    family = widgets.choice(text.literal(name), key, titles, default[0], meaning)
    parameters = STATED[family].defaults
    starts = default[1] if family == default[0] else parameters.values()
    values = []
    places = st.columns(len(parameters), gap="xsmall", vertical_alignment="bottom")
    for index, (parameter, start) in enumerate(zip(parameters, starts, strict=True)):
        with places[index]:
            label, own = parameter.capitalize(), f"{key}_{family}{index}"
            values.append(widgets.decimal(label, own, _LIMITS, start))
    return family, tuple(values)


def _refuse(error: MatrixError, matrix: pd.DataFrame) -> None:
    text.show_error(error)
    if (nearest := error.nearest) is None:
        return
    st.button(
        "Use the nearest matrix that works",
        type="primary",
        on_click=state.setting("matrix").set,
        args=(matrix_text(nearest),),
    )
    names = list(matrix)
    changes = [
        {
            "Pair": f"{first} and {second}",
            "Given": " and ".join(map(text.number, dict.fromkeys(given))),
            "Nearest": text.number(nearest.loc[first, second]),
        }
        for place, first in enumerate(names)
        for second in names[place + 1 :]
        for given in [(matrix.loc[first, second], matrix.loc[second, first])]
        if any(abs(each - nearest.loc[first, second]) >= 5e-4 for each in given)
    ]
    tooltips = {"Given": "Your correlation.", "Nearest": "What the button puts in its place."}
    text.show_table(changes, tooltips)


@caches.cached(8, "Building the vine…")
def _vine(identity: str, _matrix: pd.DataFrame, _margins: dict[str, _Margin]) -> Vine:
    margins = {name: stated_margin(name, *margin) for name, margin in _margins.items()}
    return cc.maxent_from_correlations(_matrix, margins)
