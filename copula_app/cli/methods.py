"""From --method and --option to a method's name and its options."""

import json
from collections.abc import Collection, Sequence
from typing import Any

from copula_core import InputError
from copula_core.families.catalogue import FAMILIES
from copula_core.methods import METHODS

from .reading import split_setting


def read_method(
    method: str, settings: Sequence[str], reserved: Collection[str] = ("sample", "method")
) -> tuple[str, dict[str, Any]]:
    """A family's name means the parametric fit of that family.

    `reserved` are the arguments that the command passes itself, which no option may replace.
    """
    options = read_options(settings)
    if clash := options.keys() & reserved:
        raise InputError(f"Unknown option {clash.pop()!r}.")
    if method in FAMILIES and method not in METHODS:
        return "parametric", options | {"family": method}
    return method, options


def read_options(settings: Sequence[str]) -> dict[str, Any]:
    """NAME=VALUE pairs. A value is read as JSON if it is JSON, and else as a word."""
    options = {}
    for name, value in (split_setting(each, "--option") for each in settings):
        try:
            options[name.replace("-", "_")] = json.loads(value)
        except ValueError:
            options[name.replace("-", "_")] = value
    return options


def split_names(methods: Sequence[str]) -> list[str]:
    """A repeated --method may also list several, with commas between."""
    return [name for each in methods for name in each.split(",")]
