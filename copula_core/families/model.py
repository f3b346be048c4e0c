"""A member of a family, perhaps rotated, and the ways to ask for one."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import optimize

from ..arrays import Array, Surface
from ..copula import Axis, Copula, Margins, TailDependence, other
from ..errors import InputError
from ..options import check_choice, check_number
from .catalogue import FAMILIES


class _Turn(NamedTuple):
    flips: tuple[bool, bool]  # whether u, and v, is read from its other end
    swaps: bool  # whether the two then change places


# A quarter turn has density c(v, 1 − u), and three quarters c(1 − v, u).
_TURNS = {
    0: _Turn((False, False), False),
    90: _Turn((True, False), True),
    180: _Turn((True, True), False),
    270: _Turn((False, True), True),
}
ROTATIONS = tuple(_TURNS)


@dataclass(frozen=True, repr=False)
class ParametricCopula(Copula):
    """Built by `parametric`, which checks the values. They follow the family's own order."""

    family: str
    values: tuple[float, ...]
    rotation: int = 0

    @property
    def parameters(self) -> dict[str, float]:
        declared = FAMILIES[self.family].parameters
        return {each.name: value for each, value in zip(declared, self.values, strict=True)}

    @property
    def title(self) -> str:
        """The family and rotation, in words."""
        return FAMILIES[self.family].title + (
            f", rotated {self.rotation}°" if self.rotation else ""
        )

    def __repr__(self) -> str:
        named = "".join(f", {name}={value!r}" for name, value in self.parameters.items())
        return f"parametric({self.family!r}{named}, rotation={self.rotation})"

    def kendall_tau(self) -> float:
        return self._sign * self._formula.kendall_tau()

    def spearman_rho(self) -> float:
        return self._sign * self._formula.spearman_rho()

    def mutual_information(self) -> float:
        return self._formula.mutual_information()

    def tail_dependence(self) -> TailDependence:
        tails = self._formula.tail_dependence()
        around = [tails.lower_left, tails.lower_right, tails.upper_right, tails.upper_left]
        lower_left, lower_right, upper_right, upper_left = np.roll(
            around, self.rotation // 90
        ).tolist()
        return TailDependence(lower_left, upper_right, upper_left, lower_right)

    def marginal_densities(self) -> Margins:
        if self.rotation == 0:
            return self._formula.marginal_densities()
        return super().marginal_densities()

    def _logpdf(self, u: Array, v: Array) -> Array:
        return self._formula._logpdf(*self._unturned(u, v))

    def _cdf(self, u: Array, v: Array) -> Array:
        return self._differenced(self._formula._cdf, u, v)

    def _quick_cdf(self, u: Array, v: Array) -> Array:
        return self._differenced(self._formula._quick_cdf, u, v)

    def _differenced(self, cdf: Surface, u: Array, v: Array) -> Array:
        mass = cdf(*self._unturned(u, v))
        flip_u, flip_v = self._turn.flips
        if flip_u:
            mass = self._flipped(1, v) - mass
        return u - mass if flip_v else mass

    def _partial(self, axis: Axis, given: Array, value: Array) -> Array:
        return self._turned(self._formula._partial, axis, given, value)

    def _conditional_ppf(self, axis: Axis, given: Array, q: Array) -> Array:
        return self._turned(self._formula._conditional_ppf, axis, given, q)

    def _ridges(self, axis: Axis, given: Array) -> Sequence[Array]:
        ridges = self._formula._ridges(self._formula_axis(axis), self._flipped(axis, given))
        return [self._flipped(other(axis), ridge) for ridge in ridges]

    @cached_property
    def _formula(self) -> Copula:
        return FAMILIES[self.family].build(*self.values)

    @property
    def _turn(self) -> _Turn:
        return _TURNS[self.rotation]

    @property
    def _sign(self) -> int:
        return -1 if self._turn.swaps else 1

    def _flipped(self, axis: Axis, t: Array) -> Array:
        return 1 - t if self._turn.flips[axis] else t

    def _formula_axis(self, axis: Axis) -> Axis:
        return other(axis) if self._turn.swaps else axis

    def _unturned(self, u: Array, v: Array) -> tuple[Array, Array]:
        u, v = self._flipped(0, u), self._flipped(1, v)
        return (v, u) if self._turn.swaps else (u, v)

    def _turned(
        self, conditional: Callable[[Axis, Array, Array], Array], axis: Axis, given: Array, t: Array
    ) -> Array:
        free = other(axis)
        result = conditional(
            self._formula_axis(axis), self._flipped(axis, given), self._flipped(free, t)
        )
        return self._flipped(free, result)


def parametric(
    family: str, *, tau: float | None = None, rotation: int = 0, **parameters: float
) -> ParametricCopula:
    """A parametric copula, as in parametric("clayton", theta=2, rotation=90).

    `tau`, the Kendall's τ of the result, may stand in for the family's main parameter.
    """
    declared = FAMILIES[check_choice("family", family, FAMILIES)].parameters
    rotation = check_rotation(rotation)
    if tau is not None and declared:
        if declared[0].name in parameters:
            raise InputError(f"Give either tau or {declared[0].name}, not both.")
        return matching(family, "kendall", check_number("tau", tau, -1, 1), rotation, parameters)
    if tau:
        raise InputError("The independence copula has Kendall's τ = 0. Choose another family.")
    return ParametricCopula(family, _checked_values(family, parameters), rotation)


def gaussian_rho(copula: Copula) -> float | None:
    """The correlation of a Gaussian copula in any rotation, or None for any other copula."""
    if isinstance(copula, ParametricCopula) and copula.family == "gaussian":
        return copula._sign * copula.values[0]
    return None


def check_rotation(rotation: object) -> int:
    if isinstance(rotation, bool) or rotation not in ROTATIONS:
        raise InputError(f"rotation must be 0, 90, 180 or 270, not {rotation!r}.")
    return ROTATIONS[ROTATIONS.index(rotation)]


_MEASURES: Mapping[str, tuple[str, Callable[[Copula], float]]] = {
    "kendall": ("Kendall's τ", lambda copula: copula.kendall_tau()),
    "spearman": ("Spearman's ρ", lambda copula: copula.spearman_rho()),
}


def reach(
    family: str, measure: str, rotation: int, others: Mapping[str, float]
) -> tuple[float, float]:
    """The least and the greatest Kendall's τ or Spearman's ρ that the main parameter gives."""
    member = _by_main_parameter(family, rotation, others)
    ends = [_MEASURES[measure][1](member(end)) for end in FAMILIES[family].parameters[0].domain]
    return min(ends), max(ends)


def matching(
    family: str, measure: str, target: float, rotation: int, others: Mapping[str, float]
) -> ParametricCopula:
    """The member whose Kendall's τ or Spearman's ρ is the target."""
    main, (label, measured) = FAMILIES[family].parameters[0], _MEASURES[measure]
    member = _by_main_parameter(family, rotation, others)
    misses = [measured(member(end)) - target for end in main.domain]
    for end, miss in zip(main.domain, misses, strict=True):
        if abs(miss) < 1e-12:
            return member(end)
    if misses[0] * misses[1] > 0:
        low, high = sorted(round(miss + target, 4) + 0.0 for miss in misses)
        turns = "90 or 270" if rotation in (0, 180) else "0 or 180"
        hint = f" For the other sign, use rotation {turns}." if target * (low + high) < 0 else ""
        raise InputError(
            f"{member(main.default).title} reaches {label} from {low:g} to {high:g}, "
            f"not {target:g}.{hint}"
        )
    root = optimize.brentq(
        lambda scaled: measured(member(main.scale.back(scaled))) - target,
        *map(main.scale.forward, main.domain),
        xtol=1e-14,
    )
    return member(main.scale.back(root))


def _by_main_parameter(
    family: str, rotation: int, others: Mapping[str, float]
) -> Callable[[float], ParametricCopula]:
    main = FAMILIES[family].parameters[0]
    rest = _checked_values(family, {**others, main.name: main.default})[1:]
    low, high = map(float, main.domain)
    return lambda value: ParametricCopula(
        family, (min(max(float(value), low), high), *rest), rotation
    )


def _checked_values(family: str, given: Mapping[str, float]) -> tuple[float, ...]:
    title, declared = FAMILIES[family].title, FAMILIES[family].parameters
    for name in given:
        check_choice(f"parameter of the {title} family:", name, [each.name for each in declared])
    for each in declared:
        if each.name not in given:
            low, high = each.domain
            raise InputError(f"The {title} family needs {each.name}, from {low:g} to {high:g}.")
    return tuple(
        check_number(f"The {title} family's {each.name}", given[each.name], *each.domain)
        for each in declared
    )
