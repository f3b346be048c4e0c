"""Fits a named distribution to a column, or selects one, or says why neither can be done."""

import math
from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from ..base.printing import count
from ..errors import InputError
from ..numerics.arrays import Array, frozen
from . import atoms, diagnostics, pareto
from .catalogue import PARAMETRIC
from .diagnostics import LEAST_VALUES, scarcity
from .distributions import Mirrored, count_zeros
from .estimation import FitProblem
from .likelihood import ParameterFit
from .specification import LOW_ROLES, Specification

MOST_RATINGS = 11  # a scale from 0 to 10, or to 5 in halves
_BY_ROLE = {
    "maxima": ("gev", "gumbel", "lognormal", "pearson3", "log-pearson3"),
    "minima": ("gev-minima", "gumbel-minima", "weibull", "lognormal", "gamma", "log-pearson3"),
}
# Theory favours the GEV for maxima, and log-Pearson III is the usual choice for low flows. A rival
# that fits the bulk a little better is often wrong in the tail, so it must lead by this much in AIC.
_FAVOURITES, _LEAD = {"maxima": "gev", "minima": "log-pearson3"}, 4.0
# Up to this many maxima, L-moments give the GEV's far quantiles more precisely than the likelihood
# (Hosking, Wallis and Wood 1985).
_SHORT_RECORD = 100
_SHORTLIST = 3  # the families that are tried where a fit needs the slow, truncated search


class Request(NamedTuple):
    """The caller's choices, which a bootstrap repeats."""

    distribution: str = "auto"
    method: str = "auto"
    thresholds: Mapping[str, float] = {}  # by the prefix of their names
    role: str = ""
    atoms: Collection[float] | None = None  # found from the data if not given


def choose(column: Array, name: str, request: Request) -> Specification:
    distribution, method, given = request.distribution, request.method, request.thresholds
    with np.errstate(all="ignore"):
        plain = _plain(column, name, request)
        if distribution == "empirical":
            return plain
        threshold = given.get("")
        if distribution == "pareto-tail" and threshold is not None and threshold < plain.data[0]:
            distribution = "pareto"
        plain = _with_atoms(plain, request.atoms)
        if distribution == "pareto":
            return pareto.of_excesses(plain, name, threshold, method)
        if distribution == "pareto-tail":
            return pareto.upper_tail(plain, name, threshold, method)
        if distribution == "pareto-tails" and given:
            return pareto.given_tails(plain, name, given, method)
        if distribution == "pareto-tails":
            return pareto.both_tails(plain, name, pareto.candidates(plain), method)
        return _whole(plain, name, request)


def _plain(column: Array, name: str, request: Request) -> Specification:
    """The empirical distribution of the values that are to be fitted."""
    data = np.sort(column[np.isfinite(column)]) + 0.0
    notes = []
    if dropped := len(column) - len(data):
        notes.append(
            f"Dropped {dropped:,} of {len(column):,} values that were missing or infinite."
        )
    if len(data) < LEAST_VALUES:
        raise InputError(
            f"“{name}” has {count(len(data), 'value')}, and a margin needs at least {LEAST_VALUES}."
        )
    if data[0] == data[-1]:
        raise InputError(
            f"“{name}” is constant (always {data[0]:g}), so no distribution can be fitted."
        )
    data, threshold = atoms.without_noise(data), request.thresholds.get("", math.nan)
    if request.distribution == "pareto" and data[0] < threshold < data[-1]:
        total, data = len(data), data[data > threshold]
        notes.append(
            f"The margin describes only the {len(data):,} of {total:,} values above {threshold:g}, "
            'so its probabilities are among those. For all the values, choose "pareto-tail".'
        )
    zeros = count_zeros(data, 1 if 0 in (request.atoms or ()) else 2)
    share = zeros / len(data)
    return Specification("empirical", frozen(data), share, role=request.role, notes=tuple(notes))


def _with_atoms(plain: Specification, given: Collection[float] | None) -> Specification:
    levels = set(atoms.find(plain.data) if given is None else given) - plain.atoms.keys()
    found = plain._replace(other_atoms=atoms.shares(plain.data, levels))
    if scarcity(found.rest, "values"):
        return plain
    n = len(plain.data)
    for level, share in found.other_atoms.items():
        end = {plain.data[0]: " Nothing lies below it.", plain.data[-1]: " Nothing lies above it."}
        found = found.noting(
            f"{round(share * n):,} of {n:,} values are exactly {level:g}, so that value has a "
            f"probability of its own.{end.get(level, '')}"
        )
    return found


def _whole(plain: Specification, name: str, request: Request) -> Specification:
    automatic = request.distribution == "auto"
    fault = scarcity(plain.rest, "values above zero" if plain.zero_share else "values")
    if fault := fault or (_ratings(plain.data) if automatic else ""):
        if not automatic:
            raise InputError(f'“{name}” has {fault}. Choose the distribution "empirical".')
        note = f"The margin is empirical, so it cannot extrapolate. The data have {fault}."
        return plain._replace(other_atoms={}).noting(note)
    if automatic and plain.role == "rows":
        return _for_far_tails(plain, name, request)
    return _parametric(plain, name, request)


def _ratings(x: Array) -> str:
    """A continuous distribution would put levels between and beyond those of a short scale."""
    levels = np.unique(x[count_zeros(x) :])
    if len(levels) <= min(MOST_RATINGS, (len(x) - count_zeros(x)) / 2) and not (levels % 0.5).any():
        return f"only {len(levels)} distinct values, as ratings or small counts do"
    return ""


def _for_far_tails(plain: Specification, name: str, request: Request) -> Specification:
    """The best family if it fits both the bulk and the tails, and otherwise Pareto tails.

    AIC follows the bulk of the data. But a family that also passes in the tails is far more precise
    there than a fit to the few largest values.
    """
    tried = pareto.candidates(plain)
    bounded = plain.bounds[1] < math.inf
    if not bounded or not any(tried.values()):
        whole = _parametric(plain, name, request)
        problem = whole.problems()[""]
        part = whole.part("", problem)
        rejected = any(diagnostics.of_fit(part, problem.x)) or any(
            each.rejects(Mirrored(part) if prefix == "lower_" else part, len(problem.x))
            for prefix, candidates in tried.items()
            for each in candidates
        )
        if not rejected or not any(tried.values()):
            return whole
    return pareto.both_tails(plain, name, tried, request.method)


def _parametric(plain: Specification, name: str, request: Request) -> Specification:
    x, chosen = plain.rest, request.distribution
    if chosen != "auto" and PARAMETRIC[chosen].positive and x[0] <= 0:
        below = np.count_nonzero(x < 0)
        cause = f"negative values ({below:,}, down to {x[0]:g})" if below else "a single zero"
        raise InputError(
            f"The {PARAMETRIC[chosen].title} distribution needs positive values, but "
            f'“{name}” has {cause}. Choose a distribution such as "gev", or "auto".'
        )
    tried = _suitable(plain, request.method) if chosen == "auto" else [chosen]
    problems = {each: FitProblem(PARAMETRIC[each], x, plain.bounds) for each in tried}
    fits = {each: problem.maximum() for each, problem in problems.items()}
    shares = np.array([*plain.atoms.values(), len(x) / len(plain.data)])
    of_atoms = float(len(plain.data) * shares @ np.log(shares))
    aic = {
        each: 2 * (len(found.values) + len(plain.atoms) - found.loglik - of_atoms)
        for each, found in fits.items()
        if math.isfinite(found.loglik) and (chosen != "auto" or _proper(found))
    }
    if not aic:
        raise diagnostics.failure(name)
    # Rounded, so that units cannot reorder distributions that fit equally well.
    least = min(aic.values())
    ranked = sorted(aic, key=lambda each: round(aic[each] - least, 6))
    favourite = _FAVOURITES.get(plain.role, "")
    if aic.get(favourite, math.inf) < least + _LEAD:
        ranked.sort(key=lambda each: each != favourite)
    best = ranked[0]
    found = problems[best].estimate(request.method, fits[best])
    if (plain.role, best, request.method) == ("maxima", "gev", "auto") and len(x) <= _SHORT_RECORD:
        with suppress(InputError):
            steadier = problems[best].estimate("l-moments")
            found = steadier if math.isfinite(steadier.loglik) else found
    fitted = plain._replace(
        distribution=best,
        parameters=dict(zip(PARAMETRIC[best].names, found.values, strict=True)),
        method=found.method,
        loglik=found.loglik + of_atoms,
        candidates={each: float(aic[each]) for each in ranked},
    )
    return fitted.noting(*_notes(fitted, problems[best], found.notes))


def _proper(found: ParameterFit) -> bool:
    return found.converged and found.bound is None


def _suitable(plain: Specification, method: str) -> list[str]:
    """The families that "auto" compares."""
    x, (low, high) = plain.rest, plain.bounds
    usual = [name for name, family in PARAMETRIC.items() if not family.lower]
    if plain.role == "rows":
        usual.remove("log-pearson3")  # it can follow the bulk of most data, with a wrong far tail
    names = [
        name
        for name in _BY_ROLE.get(plain.role, usual)
        if (x[0] > 0 or not PARAMETRIC[name].positive)
        and (method != "l-moments" or PARAMETRIC[name].l_moments)
    ]
    if low >= 0:  # an atom there shows that the variable is positive
        names = [
            name
            for name in names
            if PARAMETRIC[name].positive or (name == "gev" and plain.role == "maxima")
        ]
    if high == math.inf and low in (0, -math.inf):
        return names

    def misfit(name: str) -> float:
        problem = FitProblem(PARAMETRIC[name], x, plain.bounds)
        values = problem._replace(bounds=atoms.UNBOUNDED).maximum().values
        return len(values) - problem.loglik(values) if values else math.inf

    # The simplest families stay in, since their truncated fits seldom fail.
    simple = [name for name in names if name in ("lognormal", "gumbel")][:1]
    return list(dict.fromkeys([*sorted(names, key=misfit)[:_SHORTLIST], *simple]))


def _notes(fitted: Specification, problem: FitProblem, of_search: tuple[str, ...]) -> list[str]:
    x, notes, part = problem.x, [], fitted.part("", problem)
    if fitted.zero_share:
        notes.append(
            f"{count_zeros(fitted.data, 1):,} of {len(fitted.data):,} values are zero. Zero has "
            "that probability, and the distribution describes the rest."
        )
    notes += [*of_search, *diagnostics.of_size(len(x), "values"), *diagnostics.of_fit(part, x)]
    lower = problem.family.lower or fitted.role in LOW_ROLES
    if math.isinf(fitted.bounds[not lower]):
        notes += diagnostics.of_tail(part, x, lower)
    if not fitted.zero_share:
        whole = problem.distribution(fitted.values("", problem))
        notes += diagnostics.of_sign(whole, x, fitted.stays_positive(problem))
    return notes
