"""Study files: a Study as TOML."""

import dataclasses
import tomllib

import tomli_w

from ..errors import InputError
from ..options import check_choice
from .study import Study

VERSION = 1


def study_from_toml(text: str) -> Study:
    """The study that a study file describes."""
    try:
        settings = tomllib.loads(text.removeprefix("\ufeff"))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"The study file is not valid TOML: {error}.") from None
    if (version := settings.pop("version", VERSION)) != VERSION:
        raise InputError(
            f"The study file has version {version!r}, and this release reads {VERSION}. Install "
            "a newer one."
        )
    for key in settings:
        check_choice("key of a study file:", key, [each.name for each in dataclasses.fields(Study)])
    for required in ("truths", "sizes", "methods"):
        settings.setdefault(required, [])
    return Study(**settings)


def study_to_toml(study: Study) -> str:
    return tomli_w.dumps({"version": VERSION} | study.settings())
