"""Maximum pseudo-likelihood for the families, and the choice among them."""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import optimize

from ..base.fitted import Fit, information_criterion
from ..base.likelihood import Cells
from ..base.sample import Sample
from ..errors import InputError
from ..numerics.arrays import Array
from ..options import check_choice
from .catalogue import FAMILIES
from .model import ROTATIONS, ParametricCopula, check_rotation
from .standard_errors import standard_errors

# Larger samples fit every candidate to a subsample of this size first.
SCREENING_SIZE = 2000

# A fit to m of n points falls short on all n by about (n / m) χ² / 2 in log-likelihood. A
# candidate that trails by more than this many times n / m, in AIC or BIC, cannot catch up.
_CATCH_UP = 25
_ROUGH_CATCH_UP = 5  # after a fit to all the points, on rough cells

# Within this distance of 0, the sign of Kendall's τ does not rule out any rotation.
_SIGNLESS_TAU = 0.1

# A ridge needs this many points for each multiple of the Gumbel copula's sharpness.
_POINTS_ON_RIDGE = 8
_POINTS_FOR_CAUCHY = 40

_SAME_FIT = 1e-6

# Keeps the search finite where a candidate gives a point no density at all.
_WORST_LOG_DENSITY = -1e4


class Candidate(NamedTuple):
    copula: ParametricCopula
    loglik: float
    converged: bool = True
    restrained: str = ""  # the parameter that was kept from a spike, if any

    def criterion(self, name: str, n: int) -> float:
        return information_criterion(name, self.loglik, len(self.copula.values), n)


def fit_parametric(
    sample: Sample, *, family: str | Sequence[str] | None, criterion: str, rotation: int | None
) -> Fit:
    """The best, by AIC or BIC, of the named families and their rotations."""
    ranked = rank_families(sample, _family_names(family), criterion, rotation)
    copula = ranked[0].copula
    bounds = _bounds_reached(copula)
    fixed = {*bounds, ranked[0].restrained}
    errors = standard_errors(copula, sample, fixed)
    symbols = {each.name: each.symbol for each in FAMILIES[copula.family].parameters}
    notes = [
        f"The estimate of {symbols[name]} sits on the bound {bound:g} of the {copula.title} family's "
        "range, so it has no standard error and another family may suit better."
        for name, bound in bounds.items()
    ]
    if any(math.isnan(error) for name, error in errors.items() if name not in fixed):
        notes.append("The likelihood is flat at the estimate, so it has no standard errors.")
    if not ranked[0].converged:
        notes.append("The search stopped before it converged: the estimate may not be the best.")
    if ranked[0].restrained:
        notes.append(
            "A sharper ridge would fit a few of the points better, but too few to believe it, "
            f"so {symbols[ranked[0].restrained]} was held back."
        )
    chosen = {"family": copula.family, "rotation": copula.rotation, "criterion": criterion}
    return Fit(
        copula,
        sample,
        chosen | copula.parameters,
        tuple(notes),
        n_params=len(copula.values),
        standard_errors=errors,
        candidates={each.copula.title: each.criterion(criterion, sample.n) for each in ranked},
    )


def rank_families(
    sample: Sample, families: Sequence[str], criterion: str, rotation: int | None = None
) -> list[Candidate]:
    """A fit of each family in each plausible rotation, best first.

    Those that cannot win keep the parameters that a subsample, or rough cells, gave them.
    """
    cells, part = Cells.of(sample), sample.subsample(SCREENING_SIZE)
    screened = Cells.of(part, rough=True)
    candidates = [
        fit_family(screened, family, turn)
        for family in families
        for turn in _rotations(family, sample.kendall_tau(), rotation)
    ]

    def score(candidate: Candidate) -> float:
        return candidate.criterion(criterion, sample.n)

    if part is not sample or not np.array_equal(screened.sides, cells.sides):
        candidates = [each._replace(loglik=_loglik(cells, each.copula)) for each in candidates]
        reach = _ROUGH_CATCH_UP if part is sample else _CATCH_UP * sample.n / part.n
        cutoff = min(map(score, candidates)) + reach
        candidates = [
            refit(cells, each.copula) if score(each) < cutoff else each for each in candidates
        ]
    # Families that fit equally well, as all do on a 2 × 2 table, keep the catalogue's order.
    best = min(map(score, candidates))
    return sorted(candidates, key=lambda each: max(score(each), best + _SAME_FIT))


def fit_family(cells: Cells, family: str, rotation: int) -> Candidate:
    """Maximise the likelihood over one family in one rotation."""
    search = _Search(cells, family, rotation)
    if len(search.declared) < 2:
        return search.along_line()
    return search.without_spike(search.descend(min(search.starts(), key=search.loss)))


def refit(cells: Cells, start: ParametricCopula) -> Candidate:
    """Maximise the likelihood over a copula's own family and rotation, starting from it."""
    search = _Search(cells, start.family, start.rotation)
    if len(search.declared) < 2:
        return search.along_line()
    scaled = [
        each.scale.forward(value) for each, value in zip(search.declared, start.values, strict=True)
    ]
    return search.without_spike(search.descend(np.array(scaled)))


class _Search:
    """The likelihood of one family, as a function of its parameters on their search scales."""

    def __init__(self, cells: Cells, family: str, rotation: int) -> None:
        self.cells, self.family, self.rotation = cells, family, rotation
        self.declared = FAMILIES[family].parameters
        self.bounds = [tuple(map(each.scale.forward, each.search)) for each in self.declared]
        self.size = cells.counts.sum()
        # The exact ends of each range, where a scale would round.
        self._ends = [
            {each.scale.forward(end): end for end in each.search} for each in self.declared
        ]

    def member(self, point: Array) -> ParametricCopula:
        values = []
        for each, ends, scaled in zip(self.declared, self._ends, point, strict=True):
            values.append(float(ends.get(scaled, each.scale.back(scaled))))
        return ParametricCopula(self.family, tuple(values), self.rotation)

    def loss(self, point: Array) -> float:
        return float(-_loglik(self.cells, self.member(point)) / self.size)

    def starts(self) -> list[Array]:
        """A coarse lattice over the typical ranges, finest along the main parameter."""
        shares = [(0.08, 0.3, 0.7, 0.92), *[(0.2, 0.9)] * (len(self.declared) - 1)]
        axes = [
            np.interp(share, (0, 1), [each.scale.forward(end) for end in each.typical])
            for each, share in zip(self.declared, shares, strict=True)
        ]
        return [np.array(point) for point in itertools.product(*axes)]

    def along_line(self) -> Candidate:
        if not self.declared:
            return self._candidate(np.empty(0), True)
        found = optimize.minimize_scalar(
            lambda scaled: self.loss(np.array([scaled])),
            bounds=self.bounds[0],
            method="bounded",
            options={"xatol": 1e-7},
        )
        # Brent's method only ever approaches a bound.
        near = [end for end in self.bounds[0] if abs(end - found.x) < 1e-5]
        return self._candidate(np.array(near or [found.x]), found.success)

    def descend(self, start: Array) -> Candidate:
        found = optimize.minimize(
            self.loss,
            start,
            method="SLSQP",
            bounds=self.bounds,
            options={"ftol": 1e-11, "maxiter": 200},
        )
        low, high = np.transpose(self.bounds)
        point = np.select([found.x < low + 1e-8, found.x > high - 1e-8], [low, high], found.x)
        return self._candidate(point, found.success)

    def without_spike(self, found: Candidate) -> Candidate:
        """The fit or, if it is a ridge through a few points, the best one that is not."""
        if not (limits := _believable(found.copula, self.size)):
            return found
        index, low, high = limits
        if 0.999 * low <= found.copula.values[index] <= 1.001 * high:
            return found
        parameter = self.declared[index]
        self.bounds[index] = parameter.scale.forward(low), parameter.scale.forward(high)
        held = self.descend(min(np.clip(self.starts(), *np.transpose(self.bounds)), key=self.loss))
        value = held.copula.values[index]
        at_limit = not 1.001 * low < value < 0.999 * high and value not in parameter.search
        return held._replace(restrained=parameter.name if at_limit else "")

    def _candidate(self, point: Array, converged: bool) -> Candidate:
        return Candidate(self.member(point), -self.loss(point) * self.size, bool(converged))


def _believable(copula: ParametricCopula, n: float) -> tuple[int, float, float] | None:
    """The parameter that can sharpen a ridge which holds few points, and the range that n supports."""
    if (
        copula.family == "tawn"
    ):  # its ridge holds about nτ points, θ(1 − τ) times as tight as Gumbel's
        tau = abs(copula.kendall_tau())
        return 0, 1, max(n * tau / _POINTS_ON_RIDGE, 1) / (1 - tau)
    if copula.family == "student":  # a few equal ranks lie exactly on its two ridges
        return 1, min(_POINTS_FOR_CAUCHY / n, 2), FAMILIES["student"].parameters[1].search[1]
    return None


def _loglik(cells: Cells, copula: ParametricCopula) -> float:
    return float(np.sum(cells.counts * np.maximum(cells.log_densities(copula), _WORST_LOG_DENSITY)))


def _family_names(family: str | Sequence[str] | None) -> list[str]:
    if family is None:
        return list(FAMILIES)
    names = list(family) if isinstance(family, list | tuple) else [family]
    if not names:
        raise InputError("Name at least one family, or leave the option out to try them all.")
    return list(dict.fromkeys(check_choice("family", name, FAMILIES) for name in names))


def _rotations(family: str, tau: float, fixed: int | None) -> Sequence[int]:
    if fixed is not None:
        return (check_rotation(fixed),)
    if not FAMILIES[family].rotates:
        return (0,)
    if abs(tau) < _SIGNLESS_TAU or family == "amh":  # each rotation of AMH takes either sign
        return ROTATIONS
    return (0, 180) if tau > 0 else (90, 270)


def _bounds_reached(copula: ParametricCopula) -> dict[str, float]:
    pairs = zip(FAMILIES[copula.family].parameters, copula.values, strict=True)
    return {each.name: value for each, value in pairs if value in each.search}
