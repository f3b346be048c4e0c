"""How a link spells a view, and how the links of earlier releases are read.

A link holds keys and values that never change, such as `family=gumbel`. Those of the chosen data
begin with `data.`. Releases 1.0 and 1.1 held labels instead: released_labels.toml lists them.
"""

import re
import tomllib
import zlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import TypeVar

_T = TypeVar("_T")
Link = dict[str, list[str]]

DATA = "data"
MEASUREMENTS_ONLY = "measurements_only"  # tells Vine to start without columns of labels

_TABLE = r"(?:body|penguins|okun|rates|engel|voters|waves|file[0-9a-f]+)"
_RELEASED_DATA_KEY = re.compile(rf"example|fit_pairs|sim_.+|{_TABLE}_.+")
# Risk's own events have the same keys as the data's once had.
_EVENT_KEY = re.compile(rf"{_TABLE}_(?:events|month|gap|window|(?:threshold|below)\d+)")
_VINE_TAB_KEY = re.compile(r"(?:set|tree|given\d+|edge\d+)_[0-9a-f]+(?:_mode)?")
_OPTION_KEYS = ("view", "edge_method", "margins", "trees")  # none of their values is a user's text


def data_key(key: str) -> str:
    return f"{DATA}.{key}"


def short_key(content: object) -> str:
    """A part of a key that stands for this content. Links hold it, so it must never change."""
    return f"{zlib.crc32(repr(content).encode()):x}"


def spelt(value: object) -> list[str]:
    """A value, or a list of them, as a link holds it."""
    if isinstance(value, list):
        return [text for each in value for text in spelt(each)] or [""]
    if isinstance(value, bool | None):
        return [str(value).lower()]
    return [repr(float(value)).removesuffix(".0") if isinstance(value, float) else str(value)]


def options_named(texts: Iterable[str], options: Iterable[_T]) -> list[_T]:
    """The options that a link names, by their values or by labels that they once had."""
    by_text = {spelt(option)[0]: option for option in options}
    named = (next((each for each in _meanings(text) if each in by_text), None) for text in texts)
    return [by_text[text] for text in dict.fromkeys(named) if text is not None]


def read(page: str, link: Link) -> tuple[Link, Link]:
    """The settings of the data, and those of the page."""
    data: Link = {}
    controls: Link = {}
    for key, texts in link.items():
        key = _current_key(page, key)
        if key.startswith(data_key("")):
            data[key.removeprefix(data_key(""))] = texts
        else:
            controls[key] = texts
    if any(key.startswith("body_") for key in link):  # the one example that 1.1 never named
        data.setdefault("example", ["body"])
    if page == "risk" and _is_released(page, link):
        # Releases 1.0 and 1.1 knew only the upper tail, and gave both columns a weight of 1.
        controls.setdefault("tail", ["upper"])
        if controls.get("view") == ["Total"]:
            controls.setdefault("weight_x", ["1"])
    if page == "vine" and _is_released(page, link):
        controls[MEASUREMENTS_ONLY] = spelt(True)
    if maps := controls.get("maps"):  # once "Spline on Clayton"
        controls["maps"] = [",".join(_meanings(each)[-1] for each in maps[-1].split(" on "))]
    return data, controls


def _is_released(page: str, link: Link) -> bool:
    """Such a link has labels for values, data keys without a prefix, or keys of a closed tab."""
    return (
        any(link[key][-1] in _released_labels() for key in _OPTION_KEYS if key in link)
        or any(_current_key(page, key) != key for key in link)
        or ("view" not in link and any(map(_VINE_TAB_KEY.fullmatch, link)))
    )


def _current_key(page: str, key: str) -> str:
    if key == DATA:
        return data_key("source")
    if page == "risk" and _EVENT_KEY.fullmatch(key):
        return key
    return data_key(key) if _RELEASED_DATA_KEY.fullmatch(key) else key


def _meanings(text: str) -> list[str]:
    return [text, *_released_labels().get(text, ())]


@cache
def _released_labels() -> dict[str, list[str]]:
    return tomllib.loads(Path(__file__).with_name("released_labels.toml").read_text("utf-8"))
