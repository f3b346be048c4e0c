"""The names of fitted models, for the pages and the command line alike."""

from collections.abc import Hashable, Mapping
from typing import Any

import pandas as pd

from copula_core import Fit
from copula_core.base.printing import number
from copula_core.families.catalogue import FAMILIES
from copula_core.families.model import ParametricCopula, with_rotation
from copula_core.methods import TABLE

# Every model that a user can choose: the methods, and then each family on its own.
MODEL_TITLES = {name: row.title for name, row in TABLE.items()} | {
    name: f"{family.title} family" for name, family in FAMILIES.items()
}


def family_name(label: str, fit: Fit | None) -> str:
    """The label of a family that the user chose, with the rotation that the fit chose."""
    return with_rotation(label, fit.settings["rotation"] if fit else 0)


def result_name(method: str, fit: Fit | None) -> str:
    """The method's title or, for the best family, what it chose: "Gaussian, ρ = 0.49"."""
    if method != "parametric" or fit is None or not isinstance(fit.copula, ParametricCopula):
        return TABLE[method].title
    copula = fit.copula
    if not copula.values:  # its bare title would clash with the reference copula's
        return f"{copula.title} (best family)"
    main = FAMILIES[copula.family].parameters[0]
    return f"{copula.title}, {main.symbol} = {number(copula.values[0], 2)}"


def model_records(table: pd.DataFrame, labels: Mapping[str, str]) -> list[dict[Hashable, Any]]:
    """Rows for programs: each `model` by the name that they gave, with its `label` beside it."""
    names = {label: name for name, label in labels.items()}
    records: list[dict[Hashable, Any]] = table.assign(
        label=table["model"], model=table["model"].replace(names)
    ).to_dict("records")
    return records
