"""What defines a margin, and the distribution functions that follow from it."""

import math
from collections.abc import Mapping
from typing import NamedTuple

from ..numerics.arrays import Array
from . import atoms
from .atoms import Bounds
from .catalogue import PARAMETRIC, SCIPY, SPLICED, pareto_family, scipy_distribution
from .distributions import Distribution, Empirical, Scaled, Spliced, Tail, WithAtoms, truncated
from .estimation import FitProblem

# What a sample says that its values are: annual "maxima", annual "minima", or ordinary "rows", each
# with its own choice of distribution; or "lows", which go with low events and leave that choice as
# it is. With all but "maxima", the distribution of values that are all positive is cut at zero.
ROLES = ("maxima", "minima", "rows", "lows")
LOW_ROLES = ("minima", "lows")


class Specification(NamedTuple):
    """The fields of a `FittedMargin` that a fit decides."""

    distribution: str
    data: Array
    zero_share: float
    other_atoms: Mapping[float, float] = {}
    role: str = ""
    parameters: Mapping[str, float] = {}
    method: str = "likelihood"
    loglik: float | None = None
    candidates: Mapping[str, float] = {}
    notes: tuple[str, ...] = ()

    @property
    def atoms(self) -> dict[float, float]:
        zero = {0.0: self.zero_share} if self.zero_share else {}
        return dict(sorted({**zero, **self.other_atoms}.items()))

    @property
    def rest(self) -> Array:
        """The values that are not at an atom."""
        return atoms.others(self.data, self.atoms)

    @property
    def bounds(self) -> Bounds:
        if not self.other_atoms:
            return (0.0, math.inf) if self.zero_share else atoms.UNBOUNDED
        return atoms.bounds(self.data, self.atoms)

    def noting(self, *notes: str) -> "Specification":
        return self._replace(notes=(*self.notes, *notes))

    def tail(self, threshold: float, lower: bool) -> FitProblem:
        """The fit of the values beyond a threshold."""
        x, (low, high) = self.rest, self.bounds
        beyond = x[x < threshold] if lower else x[x > threshold]
        bounds = (low, math.inf) if lower else (-math.inf, high)
        return FitProblem(pareto_family(threshold, lower), beyond, bounds)

    def problems(self) -> dict[str, FitProblem]:
        """The fitted parts, by the prefix of their parameters' names."""
        if self.distribution in PARAMETRIC:
            return {"": FitProblem(PARAMETRIC[self.distribution], self.rest, self.bounds)}
        if self.distribution == "pareto":
            threshold = self.parameters["threshold"]
            tail = self.tail(threshold, bool(self.data[0] < threshold))
            return {"": tail._replace(x=self.rest, bounds=self.bounds)}
        return {
            prefix: self.tail(self.parameters[f"{prefix}threshold"], prefix == "lower_")
            for prefix in ("", "lower_", "upper_")
            if f"{prefix}threshold" in self.parameters
        }

    def values(self, prefix: str, problem: FitProblem) -> list[float]:
        return [self.parameters[prefix + name] for name in problem.family.names]

    def stays_positive(self, problem: FitProblem) -> bool:
        """Whether a distribution that could reach below zero is cut there."""
        wanted = problem.family.lower or self.role not in ("", "maxima")
        return bool(wanted and len(self.data) and self.data[0] >= 0)

    def part(self, prefix: str, problem: FitProblem) -> Distribution:
        """The distribution of one fitted part, within its bounds."""
        low, high = problem.bounds
        whole = problem.family.distribution(*self.values(prefix, problem))
        return truncated(whole, max(low, 0) if self.stays_positive(problem) else low, high)

    def build(self) -> Distribution:
        if self.distribution == "empirical":
            return Empirical(self.data)
        if self.distribution.startswith(SCIPY):
            *shapes, location, scale = self.parameters.values()
            return Scaled(scipy_distribution(self.distribution), location, scale, *shapes)
        problems = self.problems()
        if self.distribution not in SPLICED:
            whole = self.part("", problems[""])
            return WithAtoms(whole, self.atoms) if self.atoms else whole
        # Zeros stay among the data between the tails.
        tails = {
            each.family.lower: Tail(self.parameters[f"{prefix}threshold"], self.part(prefix, each))
            for prefix, each in problems.items()
        }
        rest = Spliced(atoms.others(self.data, self.other_atoms), tails.get(True), tails.get(False))
        return WithAtoms(rest, self.other_atoms) if self.other_atoms else rest
