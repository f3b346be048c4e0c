"""The maximum of one family's likelihood, in one rotation."""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import optimize

from ..base.fitted import information_criterion
from ..base.likelihood import Cells
from ..numerics.arrays import Array
from .catalogue import FAMILIES
from .fast_loglik import LEAST_EDGE_DISTANCE, fast_copula
from .model import ParametricCopula
from .optimise import Maximum, maximise

# A narrow ridge of density through a few points can have a high likelihood by accident. So Tawn's
# ridge may be k times as narrow as a Gumbel copula's only if it holds k times this many points.
_POINTS_ON_RIDGE = 8

# Student's degrees of freedom stay above min(this / n, 2), so only a sample of this size or more
# can be fitted with a Cauchy copula (one degree of freedom). Both limits are judgements.
_POINTS_FOR_CAUCHY = 40

# Below this |τ|, Tawn's likelihood often has a second local maximum, where the density is a thin
# ridge.
_WEAK_TAU = 0.3

# That maximum is only a little higher, so it is sought only within this log-likelihood of the goal.
_SECOND_PEAK_GAIN = 2

# The (θ, ψ₁, ψ₂) from which it is sought: ridges on the diagonal, beside it and near each edge.
_THIN_RIDGES = [(3, 0.2, 0.2), (5, 0.25, 0.13), (5, 0.13, 0.25), (3, 0.9, 0.05), (3, 0.05, 0.9)]

# Keeps the search finite where a candidate gives a point no density at all.
_WORST_LOG_DENSITY = -1e4


class Candidate(NamedTuple):
    copula: ParametricCopula
    loglik: float
    converged: bool = True
    capped: str = ""  # the parameter that was limited to prevent overfitting a few points, if any

    def criterion(self, name: str, n: int) -> float:
        return information_criterion(name, self.loglik, len(self.copula.values), n)


class Search:
    """The likelihood of one family, as a function of its parameters on their search scales."""

    def __init__(self, cells: Cells, family: str, rotation: int) -> None:
        self.cells, self.family, self.rotation = cells, family, rotation
        self.declared = FAMILIES[family].parameters
        self.bounds = np.array([[*map(each.scale.forward, each.search)] for each in self.declared])
        self.size = cells.counts.sum()
        # The exact ends of each range, where a scale would round.
        self._ends = [
            {each.scale.forward(end): end for end in each.search} for each in self.declared
        ]
        suits_fast_formulas = cells.edge_distance >= LEAST_EDGE_DISTANCE
        self._unrotated = cells.rotated_back(rotation) if suits_fast_formulas else None

    def from_tau(self, tau: float, goal: float = -math.inf) -> Candidate:
        """The best member, or a rough one if its log-likelihood cannot reach the goal."""
        guesses = _starting_values(self.family, -tau if self.rotation in (90, 270) else tau)
        found = self._maximise(
            [self._point(each) for each in guesses] or self._starting_grid(), goal
        )
        if self.family != "tawn" or abs(tau) > _WEAK_TAU or found.loglik < goal - _SECOND_PEAK_GAIN:
            return found
        ridge = self._maximise([self._point(values) for values in _THIN_RIDGES], found.loglik)
        return ridge if ridge.loglik > found.loglik else found

    def from_values(self, values: Sequence[float]) -> Candidate:
        return self._maximise([self._point(values)], -math.inf)

    def at(self, values: Sequence[float]) -> Candidate:
        """The member with these parameter values, and its log-likelihood."""
        copula = ParametricCopula(self.family, tuple(values), self.rotation)
        return Candidate(copula, float(self.cells.counts @ self._log_densities(values)))

    def _maximise(self, starts: list[Array], goal: float) -> Candidate:
        if not self.declared:
            return self.at(())
        found = self._from_best_start(starts, goal)
        return found if found.loglik < goal else self._without_spike(found, goal)

    def _from_best_start(self, starts: list[Array], goal: float) -> Candidate:
        start = min(starts, key=self._loss) if len(starts) > 1 else starts[0]
        result = maximise(
            lambda point: self._log_densities(self._values(point)),
            self.cells.counts,
            start,
            self.bounds,
            goal,
        )
        if not result.converged and result.loglik > goal:
            result = self._by_slsqp(result)
        copula = ParametricCopula(
            self.family, self._values(self._snapped(result.point)), self.rotation
        )
        return Candidate(copula, result.loglik, result.converged)

    def _by_slsqp(self, stalled: Maximum) -> Maximum:
        """A slower method, for a long curved valley or a likelihood with rounding noise."""
        found = optimize.minimize(
            self._loss,
            stalled.point,
            method="SLSQP",
            bounds=self.bounds,
            options={"ftol": 1e-11, "maxiter": 200},
        )
        loglik = float(-found.fun * self.size)
        if loglik < stalled.loglik:
            return stalled._replace(converged=bool(found.success))
        return Maximum(found.x, loglik, bool(found.success))

    def _without_spike(self, found: Candidate, goal: float) -> Candidate:
        """The fit or, if it overfits a few points with a narrow ridge, the best that does not."""
        if not (limits := _supported_range(found.copula, self.size)):
            return found
        index, low, high = limits
        if 0.999 * low <= found.copula.values[index] <= 1.001 * high:
            return found
        parameter = self.declared[index]
        narrower = Search(self.cells, self.family, self.rotation)
        narrower.bounds[index] = parameter.scale.forward(low), parameter.scale.forward(high)
        held = narrower._from_best_start(narrower._starting_grid(), goal)
        value = held.copula.values[index]
        at_limit = not 1.001 * low < value < 0.999 * high and value not in parameter.search
        return held._replace(capped=parameter.name if at_limit else "")

    def _starting_grid(self) -> list[Array]:
        """A coarse grid over the typical ranges, finest along the main parameter."""
        shares = [(0.08, 0.3, 0.7, 0.92), *[(0.2, 0.9)] * (len(self.declared) - 1)]
        axes = [
            np.interp(share, (0, 1), [each.scale.forward(end) for end in each.typical])
            for each, share in zip(self.declared, shares, strict=True)
        ]
        return list(np.clip(list(itertools.product(*axes)), *self.bounds.T))

    def _log_densities(self, values: Sequence[float]) -> Array:
        if self._unrotated:
            logs = self._unrotated.log_densities(fast_copula(self.family, *values))
        else:
            copula = ParametricCopula(self.family, tuple(values), self.rotation)
            logs = self.cells.log_densities(copula)
        return np.asarray(np.maximum(logs, _WORST_LOG_DENSITY))

    def _loss(self, point: Array) -> float:
        return float(-(self.cells.counts @ self._log_densities(self._values(point))) / self.size)

    def _point(self, values: Sequence[float]) -> Array:
        pairs = zip(self.declared, values, strict=True)
        return np.array(
            [
                each.scale.forward(min(max(value, each.search[0]), each.search[1]))
                for each, value in pairs
            ]
        )

    def _values(self, point: Array) -> tuple[float, ...]:
        return tuple(
            float(ends.get(scaled, each.scale.back(scaled)))
            for each, ends, scaled in zip(self.declared, self._ends, point.tolist(), strict=True)
        )

    def _snapped(self, point: Array) -> Array:
        low, high = self.bounds.T
        return np.where(point < low + 1e-8, low, np.where(point > high - 1e-8, high, point))


def _starting_values(family: str, tau: float) -> list[tuple[float, ...]]:
    """Members of an unrotated family whose Kendall's τ is roughly the given one, if any are known.

    The coefficients are rough approximations: they only start the search.
    """
    tau = min(max(tau, -0.98), 0.98)
    rho, gumbel = math.sin(math.pi / 2 * tau), 1 / (1 - max(tau, 0.02))
    excess = gumbel - 1
    guesses: dict[str, list[tuple[float, ...]]] = {
        "independence": [()],
        "gaussian": [(rho,)],
        "student": [(rho, 8)],
        "clayton": [(1.5 * excess,)],
        "gumbel": [(gumbel,)],
        "frank": [(9 * tau / (1 - tau**2) ** 0.85,)],
        "joe": [(1 + 1.4 * excess,)],
        "bb1": [(2 * gumbel**0.35 - 2, gumbel**0.65)],
        "bb6": [(gumbel**0.2, gumbel**0.85)],
        "bb7": [(1 + excess, excess)],
        "bb8": [(1 + 1.8 * excess, 0.97), (2 + 4 * excess, min(0.25 + max(tau, 0), 0.9))],
        "tawn": [
            (gumbel + 0.1 * excess, 0.95, 0.95),
            *(
                (1 + sharper * excess, *psi)
                for sharper, share in ((2, 0.4 + 0.6 * max(tau, 0)), (8, 0.05 + max(tau, 0)))
                for psi in ((share, 0.95), (0.95, share), (share**0.5, share**0.5))
            ),
        ],
        "fgm": [(4.5 * tau,)],
        "amh": [(min(4 * tau, 0.95),)],
        "plackett": [(((1 + tau) / (1 - tau)) ** 2.2,)],
    }
    return guesses.get(family, [])


def _supported_range(copula: ParametricCopula, n: float) -> tuple[int, float, float] | None:
    """The index of the parameter that can overfit a few points, and its range for n points."""
    if copula.family == "tawn":
        # Its ridge holds about nτ points, and is θ(1 − τ) times as narrow as that of the Gumbel
        # copula with the same τ.
        tau = abs(copula.kendall_tau())
        return 0, 1, max(n * tau / _POINTS_ON_RIDGE, 1) / (1 - tau)
    if copula.family == "student":  # points with equal ranks lie exactly on its diagonal ridge
        return 1, min(_POINTS_FOR_CAUCHY / n, 2), FAMILIES["student"].parameters[1].search[1]
    return None
