"""Columns of text as numbers, however they were written."""

import re
from collections.abc import Collection
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ...numerics.arrays import Array
from . import cells

_PLAIN = r"^-?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,4})?$"
_SUFFIXED = f"[0-9][{cells.SPACES}]?{cells.SUFFIX}(?:[^rč]|$)"
_SIGNS = "-−–"


def matches(texts: Any, pattern: str) -> Array:
    return np.asarray(pc.match_substring_regex(texts, pattern))


def _remove(texts: Any, pattern: str) -> Any:
    return pc.replace_substring_regex(texts, pattern, "")


class TextColumn:
    """One column's cells, and the kind of each, before the decimal mark is chosen."""

    def __init__(self, texts: Any, missing: Collection[str]) -> None:
        self._missing = missing
        # Labels repeat, so where the first cells do, the work is done once for each distinct one.
        repetitive = len(pc.unique(texts[:1000])) < 200
        encoded = pc.dictionary_encode(texts) if repetitive else None
        distinct = pc.utf8_trim(
            texts if encoded is None else encoded.dictionary, cells.SPACES + "\n"
        )
        if not pc.all(pc.string_is_ascii(distinct)).as_py() and matches(distinct, "[０-９]").any():
            distinct = pa.array(
                [
                    each.translate(cells.FULL_WIDTH) if re.fullmatch("[＋-９％]+", each) else each
                    for each in distinct.to_pylist()
                ]
            )
        spellings = pa.array([*cells.MISSING, *cells.DASHES, *(each.lower() for each in missing)])
        self._distinct = distinct
        self._places = slice(None) if encoded is None else np.asarray(encoded.indices)
        self.texts = distinct if encoded is None else distinct.take(encoded.indices)
        self.absent: Array = np.asarray(pc.is_in(pc.utf8_lower(distinct), spellings))[self._places]

    def matching(self, pattern: str) -> Array:
        return matches(self._distinct, pattern)[self._places]

    def probe(self, count: int) -> list[str]:
        """About `count` evenly spaced cells that are not missing."""
        present = np.flatnonzero(~self.absent)
        return list(self.texts.take(present[:: len(present) // count + 1]).to_pylist())

    def as_labels(self) -> pd.Series:
        """Only empty cells are missing, since "NA" and "None" may well be labels."""
        empty = self.matching("^$")
        return (pc.if_else(empty, None, self.texts) if empty.any() else self.texts).to_pandas()

    def with_missing(self, codes: Collection[str]) -> "TextColumn":
        return TextColumn(self.texts, [*self._missing, *codes])

    def dashes(self) -> int:
        """How many cells hold only a dash that was not named as a missing-value code."""
        unnamed = pa.array(cells.DASHES.difference(self._missing), pa.string())
        return int(np.asarray(pc.is_in(self._distinct, unnamed))[self._places].sum())

    def without_flags(self) -> tuple["TextColumn", int] | None:
        """The column with the marks taken off cells like "12.5*", and how many there were."""
        pattern = f"^([-−]?[0-9][0-9.,]*){cells.FLAG}$"
        if not (flagged := int(self.matching(pattern).sum())):
            return None
        bare = pc.replace_substring_regex(self.texts, pattern, r"\1")
        return TextColumn(bare, self._missing), flagged

    def without_unit(self) -> tuple["TextColumn", str] | None:
        """The column with its unit taken off, if its cells are like "12.5 mm", all in one unit."""
        found = [
            re.fullmatch(f"[-−]?[0-9][0-9.,]* ?({cells.UNIT})", each) for each in self.probe(50)
        ]
        units = {each[1] if each else None for each in found}
        if (
            len(units) != 1
            or len(found) < 3
            or (unit := units.pop()) is None
            or unit in cells.SUFFIXES
        ):
            return None
        return TextColumn(_remove(self.texts, f"{unit}$"), self._missing), unit

    @cached_property
    def numeric(self) -> Array:
        return (
            self._plain if self._plain[~self.absent].all() else self.matching(cells.NUMBER)
        ) & ~self.absent

    @cached_property
    def censored(self) -> Array:
        return self.matching(cells.CENSORED) & ~self.absent

    @cached_property
    def is_text(self) -> Array:
        return ~(self.absent | self.numeric | self.censored)

    @cached_property
    def votes(self) -> dict[str, int]:
        """How many cells can be read only with a decimal point, only with a comma, or with either."""
        point, comma, marked = self._styles
        return {
            ".": int(np.sum(point & ~comma)),
            ",": int(np.sum(comma & ~point)),
            "either": int(np.sum(point & comma & marked)),
        }

    def ambiguous_cell(self) -> str:
        """The first cell, like 1,234, whose mark could be decimal or thousands."""
        point, comma, marked = self._styles
        return str(self._numerals[int(np.argmax(point & comma & marked))].as_py())

    @property
    def mixes_in_whole_numbers(self) -> bool:
        """Whether many cells are like 987, beside which 1.234 more likely means 1234."""
        return bool(matches(self._digits, "^[0-9]{3}$").sum() > max(1, 0.1 * self.votes["either"]))

    def values(self, decimal: str) -> Array:
        """The numbers, with NaN in all other cells. `decimal` decides only the ambiguous ones."""
        values = np.full(len(self.texts), np.nan)
        if decimal == "." and self._is_plain:
            values[self.numeric] = pc.cast(self._numerals, pa.float64())
            return values
        point, comma, _ = self._styles
        as_comma = pc.replace_substring(pc.replace_substring(self._digits, ".", ""), ",", ".")
        digits = pc.if_else(
            comma & (~point | (decimal == ",")),
            as_comma,
            pc.replace_substring(self._digits, ",", ""),
        )
        numerals = self._numerals
        exponents = np.zeros(len(numerals), dtype=int)
        if (scientific := matches(numerals, f"[0-9.]{cells.EXPONENT}")).any():
            written = pc.replace_substring_regex(
                numerals.filter(scientific), "^.*[0-9.][eEdD][+]?([-−]?[0-9]+).*$", r"\1"
            )
            exponents[scientific] = pc.cast(pc.replace_substring(written, "−", "-"), pa.int64())
        if (suffixed := matches(self._bare, f"{cells.SUFFIX}[)%]*$")).any():
            for suffix, power in cells.SUFFIXES.items():
                exponents[suffixed & matches(self._bare, f"{suffix}[)%]*$")] += power
        infinite = ~(point | comma)
        written = pc.binary_join_element_wise(
            pc.if_else(infinite, "1", digits),
            pc.cast(pa.array(np.where(infinite, 999, exponents)), pa.string()),
            "e",
        )
        negative = matches(numerals, f"^[^0-9]*[{_SIGNS}(]|-$")
        values[self.numeric] = np.where(negative, -1, 1) * np.asarray(
            pc.cast(written, pa.float64())
        )
        return values

    def decorations(self) -> list[str]:
        """A remark for each kind of sign or suffix that was removed from the numbers."""
        if self._is_plain:
            return []
        kinds = {
            "%|‰": "percent signs were dropped, so 5% is 5",
            cells.CURRENCY: "currency signs were dropped",
            r"\(": "numbers in brackets are negative",
            _SUFFIXED: "K, M and B stand for thousands, millions and billions",
        }
        return [words for pattern, words in kinds.items() if matches(self._numerals, pattern).any()]

    def example(self, where: Array) -> str:
        return re.sub(r"\s+", " ", self.texts[int(where.argmax())].as_py())[:30]

    @cached_property
    def _plain(self) -> Array:
        return self.matching(_PLAIN)

    @property
    def _is_plain(self) -> bool:
        return bool(self._plain[self.numeric].all())

    @cached_property
    def _numerals(self) -> Any:
        return self.texts.filter(self.numeric)

    @cached_property
    def _bare(self) -> Any:
        return _remove(self._numerals, f"{cells.CURRENCY}|{cells.GROUPING}")

    @cached_property
    def _digits(self) -> Any:
        """The digits and their marks alone."""
        return _remove(self._bare, f"{cells.EXPONENT}|[^0-9.,]")

    @cached_property
    def _styles(self) -> tuple[Array, Array, Array]:
        point, comma = (
            matches(self._digits, f"^{style}$") for style in (cells.POINT_STYLE, cells.COMMA_STYLE)
        )
        # With an exponent, or with spaces between its thousands, a number's one mark is decimal.
        settled = matches(self._numerals, f"[0-9]{cells.EXPONENT}|[0-9]{cells.GROUPING}[0-9]")
        has_point, has_comma = matches(self._digits, r"\."), matches(self._digits, ",")
        either = point & comma & settled
        return point & ~(either & has_comma), comma & ~(either & has_point), has_point | has_comma
