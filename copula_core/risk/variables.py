"""One variable of a joint model, which checks the levels and intervals that a caller gives."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ..base.copula import Axis
from ..errors import InputError
from ..margins.fitted import FittedMargin, has_empirical_part
from ..margins.selection import MOST_RATINGS
from ..numerics.arrays import Array, real_numbers
from ..options import shown
from .probabilities import Span, broadcast, level_at

Interval: TypeAlias = tuple[ArrayLike | None, ArrayLike | None] | list[Any]


@dataclass(frozen=True)
class Variable:
    margin: FittedMargin
    name: str
    axis: Axis

    def side(self, upper: bool) -> "Side":
        return Side(self.margin, self.name, upper)

    def levels(self, values: ArrayLike) -> Array:
        """The values as floats. An empirical margin takes only those within its data's range."""
        units = f"numbers in the units of sample.{'xy'[self.axis]}"
        levels = real_numbers(values, f"A level of “{self.name}”", units)
        if self.margin.distribution == "empirical":
            low, high = self.margin.data[[0, -1]]
            if not np.all((low <= levels) & (levels <= high)):
                raise InputError(
                    f"The data show “{self.name}” only from {low:g} to {high:g}. Choose a "
                    "level in that range."
                )
        if np.isnan(levels).any():
            raise InputError(f"A level of “{self.name}” must be {units}, with none missing.")
        return levels

    def given(self, values: ArrayLike) -> Array:
        """Values to condition on, which must lie in the margin's support."""
        levels, (low, high) = self.levels(values), self.margin.support
        if not np.all((low <= levels) & (levels <= high) & np.isfinite(levels)):
            raise InputError(
                f"The margin of “{self.name}” runs from {low:g} to {high:g}. Choose a finite "
                f"given_{'xy'[self.axis]} in that range."
            )
        return levels

    def ends(self, interval: object) -> tuple[Array, Array]:
        """An interval's low and high ends, infinite where it is open. None is the whole line."""
        ends = (None, None) if interval is None else interval
        if not isinstance(ends, tuple | list) or len(ends) != 2:
            raise InputError(
                f"An interval of “{self.name}” is (low, high), with None for an open end, not "
                f"{shown(interval)}."
            )
        low, high = broadcast(
            *(
                np.array(default) if end is None else self.levels(end)
                for end, default in zip(ends, (-np.inf, np.inf), strict=True)
            )
        )
        if np.any(low > high):
            raise InputError(f"An interval of “{self.name}” must have its low end first.")
        return low, high

    def event(self, asked: Any) -> Span:
        """An interval, or values of which at least one has a probability of its own."""
        if is_interval(asked):
            low, high = self.ends(asked)
            self.side(upper=True).require_known(low)
            self.side(upper=False).require_known(high)
            return Span.between(self.margin, low, high)
        span = Span.at(self.margin, self.levels(asked))
        if not span.has_width.any():
            raise InputError(
                f"“{self.name}” equals {shown(asked)} with probability 0. Give an interval "
                "(low, high), with None for an open end."
            )
        return span


@dataclass(frozen=True)
class Side:
    """A margin seen from the end of one tail."""

    margin: FittedMargin
    name: str
    upper: bool

    def beyond(self, levels: ArrayLike) -> Array:
        """P(X > level) in the upper tail, and P(X ≤ level) in the lower."""
        return np.asarray(self.margin.sf(levels) if self.upper else self.margin.cdf(levels))

    def level(self, scores: Array) -> Array:
        """The inverse of `beyond`, from the logits of its probabilities."""
        return level_at(self.margin, scores if self.upper else -scores)

    @cached_property
    def least_probability(self) -> float:
        """The least that it can answer for: 1 / (n + 1) if it ends with the data, and else 0."""
        low, high = self.margin.known_range()
        least = 1 - high if self.upper else low
        return 0.0 if least and self._ends_a_scale() else least

    def _ends_a_scale(self) -> bool:
        """A repeated end of a few levels, as of ratings, is a bound."""
        counts = np.unique(self.margin.data, return_counts=True)[1]
        return bool(len(counts) <= MOST_RATINGS and counts[-1 if self.upper else 0] > 1)

    def refusal(self, subject: str, instead: str) -> InputError:
        """For a question that reaches past the data, into a tail that was not fitted."""
        margin, word = self.margin, "upper" if self.upper else "lower"
        whose = "an empirical margin" if margin.distribution == "empirical" else "its margin"
        return InputError(
            f"{subject} beyond the {len(margin.data):,} values of “{self.name}”, and {whose} ends "
            f"there, at {margin.support[self.upper]:.4g}. Choose {instead}, or a margin with a "
            f'fitted {word} tail, such as "pareto-tails".'
        )

    def require_known(self, levels: Array) -> None:
        end = self.margin.support[self.upper] if self.least_probability else None
        if end is not None and np.any(levels > end if self.upper else levels < end):
            raise self.refusal("This level lies", "a level within the data")

    def atoms(self) -> Array:
        """Two rows: where each atom or tie starts and ends, in probability from this tail's end."""
        margin, values = self.margin, np.array(list(self.margin.atoms), dtype=float)
        if has_empirical_part(margin):
            values = np.append(values, margin.data)
        values = np.unique(values)
        before, through = margin.span(values)
        # An untied extreme holds 1 / (n + 1), which only stands for the tail beyond the data.
        real = through - before > (1 / (len(margin.data) + 0.5) if len(margin.data) else 0)
        if not self.upper:
            return np.array([before[real], through[real]])
        above = margin.sf(values[real])
        return np.array([above, above + (through - before)[real]])[:, ::-1]


def is_interval(asked: object) -> bool:
    """A tuple or list of any length, so that its meaning never depends on its length."""
    return asked is None or isinstance(asked, tuple | list)
