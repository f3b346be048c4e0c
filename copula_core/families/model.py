"""A member of a family, perhaps rotated, and the ways to ask for one."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

from scipy import optimize

from ..base.copula import Copula, Wrapper
from ..errors import InputError
from ..numerics.arrays import Array
from ..options import check_choice, check_number
from .catalogue import FAMILIES
from .formula import LogFormula
from .rotation import Rotated

ROTATIONS = (0, 90, 180, 270)


@dataclass(frozen=True, repr=False)
class ParametricCopula(Wrapper):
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

    @cached_property
    def _inner(self) -> Copula:
        formula = FAMILIES[self.family].build(*self.values)
        if self.rotation and isinstance(formula, LogFormula):
            return Rotated(formula, self.rotation)
        if self.rotation in (0, 180):
            return formula
        # The other families are radially symmetric, and hold their own mirror images.
        main, *rest = self.values
        return FAMILIES[self.family].build(1 / main if self.family == "plackett" else -main, *rest)

    def _pdf(self, u: Array, v: Array) -> Array:
        return self._inner._pdf(u, v)

    def _quick_cdf(self, u: Array, v: Array) -> Array:
        return self._inner._quick_cdf(u, v)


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
        return -copula.values[0] if copula.rotation in (90, 270) else copula.values[0]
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
