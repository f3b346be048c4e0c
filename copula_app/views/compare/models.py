"""Choosing the models to compare, and fitting them."""

import math
from collections.abc import Sequence
from typing import Any

import streamlit as st

import copula_core as cc
from copula_core.families.catalogue import FAMILIES
from copula_core.families.model import ROTATIONS, with_rotation
from copula_core.inference import comparison
from copula_core.inference.comparison import Attempt, Model
from copula_core.margins.fitted import FittedMargin
from copula_core.methods import TABLE, describe
from copula_core.options import Option

from ...describing import MODEL_TITLES, family_name, result_name
from ...ui import caches, state, text, widgets
from ...ui.file_field import Upload, file_field

UPLOADED = "Uploaded model"
_MAX_MODELS = 6  # two rows of three densities
_LINK_VALUES = {
    with_rotation(title, turn): name for name, title in MODEL_TITLES.items() for turn in ROTATIONS
} | {UPLOADED: "uploaded"}
_LIBRARY_ONLY = ("solver",)


def choose_models() -> dict[str, Model]:
    names = widgets.several(
        "Models",
        "models",
        MODEL_TITLES,
        ["maxent", "parametric"],
        "Two to six estimators or parametric families to compare.",
        _MAX_MODELS,
    )
    models: dict[str, Model] = {}
    row = st.container(horizontal=True, gap="xsmall")
    with row.popover("Settings"):
        for name in names:
            models[MODEL_TITLES[name]] = (
                (name, _options(name)) if name in TABLE else ("parametric", {"family": name})
            )
    with row.popover("Saved model", width="stretch"):
        file_field("A model as JSON", "model_file", _receive, type=["json"], max_upload_size=64)
    if problem := state.memory().get("model_problem"):
        text.show_error(problem)
    saved = state.memory().get("saved_model")
    if saved is not None and widgets.switch("Show the uploaded model", "uploaded", True):
        models[UPLOADED] = saved
    return models


def link_value(name: str) -> str:
    """How a link spells the model with this name. Only the best family's name depends on data."""
    return _LINK_VALUES.get(name, "parametric")


def choose_one(label: str, key: str, names: list[str], default: int = 0) -> str:
    """One of the chosen models, by its name on the page."""
    options = {link_value(name): name for name in names}
    return options[widgets.choice(label, key, options, link_value(names[default]))]


def named_by_result(sample: cc.Sample, models: dict[str, Model]) -> dict[str, Model]:
    """The same models, named by the rotation or the best family that these data give."""

    def renamed(name: str, model: Model) -> str:
        if (value := link_value(name)) in FAMILIES:
            return family_name(name, _attempt(sample, model).fit)
        return result_name(value, _attempt(sample, model).fit) if value in TABLE else name

    return {renamed(name, model): model for name, model in models.items()}


def identity(models: dict[str, Model]) -> str:
    return repr(
        {
            name: hash(cc.dumps(each)) if isinstance(each, cc.Copula) else each
            for name, each in models.items()
        }
    )


def show_descriptions(fits: dict[str, cc.Fit]) -> None:
    for name, fit in fits.items():
        title = MODEL_TITLES["parametric"] if link_value(name) == "parametric" else name
        st.caption(f"**{title}:** {text.literal(describe(fit))}")


def fit_all(sample: cc.Sample, models: dict[str, Model]) -> dict[str, Attempt]:
    return {
        name: comparison.attempt(sample, model)
        if isinstance(model, cc.Copula)
        else _attempt(sample, model)
        for name, model in models.items()
    }


def ranking(sample: cc.Sample, models: dict[str, Model]) -> comparison.Comparison:
    attempts, scored = fit_all(sample, models), {}
    for name, model in models.items():
        if isinstance(model, cc.Copula):
            scored[name] = comparison.cross_validate(sample, model, attempts[name])
        else:
            scored[name] = cross_validate(sample, model)
    return comparison.rank(sample, scored)


@caches.cached(64, "Fitting…")
def _attempt(sample: cc.Sample, model: Model) -> Attempt:
    return comparison.attempt(sample, model)


@caches.cached(64, "Cross-validating…")
def cross_validate(sample: cc.Sample, model: Model) -> comparison.Scored:
    return comparison.cross_validate(sample, model, _attempt(sample, model))


def _receive(uploads: Sequence[Upload]) -> None:
    memory, [(_, content)] = state.memory(), uploads
    memory["model_problem"] = None
    try:
        model = cc.loads(content)
        if isinstance(model, cc.JointModel):
            model = model.copula
        if isinstance(model, FittedMargin):
            raise cc.InputError("This file holds the margin of one variable, and no copula.")
        if isinstance(model, cc.ConditionalFit):
            word = {"label": "group", "date": "date"}.get(model.covariate.kind, "value")
            raise cc.InputError(
                f"This file holds a copula for each {word} of “{model.covariate.name}”, and this "
                f"page needs a single copula. Save one in Python: cc.dumps(model.at({word}))."
            )
        if not isinstance(model, cc.Copula):
            raise cc.InputError("This model has more than two dimensions.")
        memory["saved_model"] = model
    except cc.InputError as error:
        memory["model_problem"] = str(error)


def _options(method: str) -> dict[str, Any]:
    """Controls for a method's options, made from its row of the table. Defaults are left out."""
    row = TABLE[method]
    st.markdown(f"**{row.title}**")
    st.caption(row.description)
    values = {
        option: _control(f"{method}_{option.name}", option)
        for option in row.options
        if option.name not in _LIBRARY_ONLY
        and (option.words or option.limits or isinstance(option.default, bool))
    }
    return {option.name: value for option, value in values.items() if value != option.default}


def _control(key: str, option: Option) -> Any:
    label, meaning = option.name.replace("_", " ").capitalize(), f"{option.description}."
    if isinstance(option.default, bool):
        return widgets.switch(label, key, option.default, meaning)
    if option.words:
        words: dict[str | None, str] = {word: widgets.word_label(word) for word in option.words}
        word = widgets.choice(
            label,
            key,
            words | ({None: "Set by hand"} if option.limits else {}),
            option.default,
            meaning,
        )
        if word is not None:
            return word
    assert option.limits is not None
    low, high = option.limits
    label += " value" * bool(option.words)
    if isinstance(low, int):
        return widgets.slider(
            label,
            f"{key}_value",
            (low, int(high)),
            5 if option.words else option.default,
            1,
            meaning,
        )
    default = float(f"{math.sqrt(low * high):.1g}") if option.words else option.default
    return widgets.decimal(label, f"{key}_value", (low, high), default, meaning)
