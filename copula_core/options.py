"""Declared options, from which validation, sliders and help texts all come."""

import difflib
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np

from .errors import InputError


def check_choice(name: str, value: object, choices: Iterable[str]) -> str:
    """The value if it is one of the choices, else a refusal that lists them."""
    known = list(choices)
    if isinstance(value, str) and value in known:
        return value
    close = difflib.get_close_matches(str(value), known, n=1)
    hint = f" Did you mean {close[0]!r}?" if close else ""
    raise InputError(f"Unknown {name} {value!r}.{hint} Choose from: {', '.join(known) or 'none'}.")


def check_number(name: str, value: object, low: float, high: float) -> float:
    """The value as a float if it lies in [low, high]."""
    if isinstance(value, bool) or not isinstance(value, Real) or not low <= float(value) <= high:
        raise InputError(f"{name} must be a number from {low:g} to {high:g}, not {_shown(value)}.")
    return float(value)


def check_integer(name: str, value: object, low: int, high: int) -> int:
    """The value as an int if it is a whole number in [low, high]."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise InputError(
            f"{name} must be a whole number from {low:,} to {high:,}, not {_shown(value)}."
        )
    return int(value)


def check_switch(name: str, value: object) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{name} must be True or False, not {_shown(value)}.")
    return bool(value)


def check_seed(seed: object) -> int:
    """A whole number as it is, or one drawn from a NumPy generator of either kind."""
    if isinstance(seed, np.random.Generator | np.random.RandomState):
        return int.from_bytes(seed.bytes(4), "little")
    return check_integer("seed", seed, 0, 2**64 - 1)


def random_generator(seed: object, *stream: int) -> np.random.Generator:
    """A generator for this seed. Distinct streams are independent for the same seed."""
    if isinstance(seed, np.random.Generator):
        return seed
    entropy = None if seed is None else check_seed(seed)
    return np.random.default_rng(np.random.SeedSequence(entropy, spawn_key=stream))


def _shown(value: object) -> str:
    return str(value) if isinstance(value, Real) else repr(value)


@dataclass(frozen=True)
class Option:
    """One option of a method: some words, a range of numbers, a switch, or words and a range.

    An option that declares none of these is checked by the method itself.
    """

    name: str
    description: str
    default: Any = None
    words: tuple[str, ...] = ()
    limits: tuple[float, float] | None = None
    per_axis: bool = False

    def checked(self, value: Any) -> Any:
        if value is None:
            return self.default
        if self.per_axis and isinstance(value, tuple | list):
            if len(value) != 2:
                raise InputError(f"{self.name} takes one value, or two: one for each axis.")
            return tuple(self._checked_single(item) for item in value)
        return self._checked_single(value)

    def _checked_single(self, value: Any) -> Any:
        if isinstance(self.default, bool):
            return check_switch(self.name, value)
        if self.words and (isinstance(value, str) or self.limits is None):
            return check_choice(self.name, value, self.words)
        match self.limits:
            case (int(low), int(high)):
                return check_integer(self.name, value, low, high)
            case (low, high):
                return check_number(self.name, value, low, high)
        return value


def checked_options(options: Sequence[Option], given: Mapping[str, Any]) -> dict[str, Any]:
    """Every option's value: the given ones checked, the rest at their defaults."""
    for name in given:
        check_choice("option", name, [option.name for option in options])
    return {option.name: option.checked(given.get(option.name)) for option in options}
