"""The command `sample`."""

import warnings
from collections.abc import Sequence
from typing import Any

import pandas as pd

import copula_core as cc
from copula_core.base.columns import as_label
from copula_core.io.export import to_csv
from copula_core.margins.fitted import FittedMargin
from copula_core.vines.kinds import BOOLEAN_TYPES, for_export
from copula_core.vines.model import Vine, kinds_of

from .methods import read_method
from .reading import read_pair, saved_model, split_setting
from .terminal import print_file, print_json, print_notes


def run(
    data: dict[str, Any],
    count: int,
    method: str,
    settings: Sequence[str],
    given_x: float | None,
    given: Sequence[str],
    as_json: bool,
) -> None:
    model, notes = saved_model(data["files"]), list[str]()
    if isinstance(model, cc.ConditionalFit):
        model = _copula_at(model, given)
    elif given and not isinstance(model, Vine):
        raise cc.InputError(
            "--given needs a saved vine, or a fit saved with --by. For a pair, use --given-x."
        )
    if model is None:
        pair, notes = read_pair(data)
        method, options = read_method(method, settings)
        model = cc.JointModel(cc.fit(pair, method, **options))
    if isinstance(model, cc.JointModel):
        rows = pd.DataFrame(model.sample(count, data["seed"], given_x), columns=list(model.names))
        notes += model.notes
    elif isinstance(model, FittedMargin):
        raise cc.InputError("This file holds the margin of one variable, and no copula.")
    elif isinstance(model, Vine):
        if given_x is not None:
            raise cc.InputError("A vine has no x. Name the column: --given COLUMN=VALUE.")
        with warnings.catch_warnings(action="ignore", category=UserWarning):  # the notes say it
            rows = model.sample(
                count, data["seed"], dict(_condition(model, each) for each in given)
            )
        rows = for_export(rows, kinds_of(model))
        notes += [*model.notes, *rows.attrs["notes"]]
    elif given_x is not None:
        raise cc.InputError(
            "--given-x needs a data file or a saved joint model: a copula has no margins."
        )
    else:
        rows = pd.DataFrame(model.sample(count, data["seed"]))
        rows.columns = ["u", "v"] if rows.shape[1] == 2 else [f"u{each + 1}" for each in rows]
    print_notes(notes)
    if as_json:
        print_json({"columns": list(rows), "rows": rows.to_numpy(object)} | rows.attrs)
    else:
        print_file(to_csv(rows))


def _copula_at(model: cc.ConditionalFit, given: Sequence[str]) -> cc.Copula:
    prefix = f"{model.covariate.name}="
    if len(given) != 1 or not given[0].startswith(prefix):
        raise cc.InputError(
            f"This copula varies with “{model.covariate.name}”. Choose one value: "
            f"--given {prefix + model.covariate.shown(model.covariate.positions[0])!r}."
        )
    return model.at(given[0].removeprefix(prefix))


def _condition(vine: Vine, text: str) -> tuple[str, Any]:
    """Names and labels may hold "=" and ":" themselves."""
    named = [name for name in vine.names if text.startswith(f"{name}=")]
    name = max(named, key=len) if named else split_setting(text, "--given")[0]
    value, labels = text[len(name) + 1 :], dict[str, Any]()
    kind = dict(zip(vine.names, kinds_of(vine), strict=True)).get(name)
    if kind:
        known = (False, True) if kind.dtype in BOOLEAN_TYPES else kind.labels
        labels = {as_label(each): each for each in known}

    def read(end: str) -> Any:
        try:
            return labels[end] if end in labels else float(end)
        except ValueError:
            if not named or (kind and kind.labels):
                return end  # the vine's own refusal lists the choices
            raise

    try:
        if value in labels or ":" not in value:
            return name, read(value)
        low, high = (read(end) if end.strip() else None for end in value.split(":"))
    except ValueError:
        raise cc.InputError(
            f"--given takes a number or an interval such as 1:2, 1: or :2, not {value!r}."
        ) from None
    return name, (low, high)
