"""Generalised Pareto margins: of all the values, or of the tails beyond the data's own body.

`plain` is the empirical distribution with its atoms, which a fit replaces wholly or in part.
"""

import math
from collections.abc import Mapping

import numpy as np

from ..errors import InputError
from ..options import check_number
from . import atoms, diagnostics, thresholds
from .catalogue import TAIL_NAMES
from .estimation import Estimate, FitProblem
from .specification import Specification

# A default threshold leaves the top tenth, a common choice, but enough values to fit a shape.
_TAIL_SHARE, _TAIL_COUNT = 0.1, 20
_NEAR_ZERO = 0.25  # a least value below this share of a lower threshold may show a bound at zero
SIDES = {"lower_": -1, "upper_": 1}  # the sign that turns each tail into an upper one

Candidates = Mapping[str, list[thresholds.Candidate]]  # by the prefix of each tail


def of_excesses(plain: Specification, name: str, given: float | None, method: str) -> Specification:
    """All the values lie beyond the threshold, on either side of it."""
    data = plain.data
    if given is None:
        # The least of n exponential excesses is 1 / n of their mean.
        given = max(float(data[0] - (data.mean() - data[0]) / (len(data) - 1)), plain.bounds[0])
        plain = plain.noting(f"The threshold was set at {given:.4g}, where the values start.")
    plain = plain._replace(distribution="pareto", parameters={"threshold": given})
    problem = plain.problems()[""]
    found = _estimate(problem, name, method)
    fitted = plain._replace(
        parameters=dict(zip(TAIL_NAMES, (given, *found.values), strict=False)),
        method=found.method,
        loglik=found.loglik,
    )
    return fitted.noting(*found.notes, *_notes(fitted, "", problem))


def upper_tail(plain: Specification, name: str, given: float | None, method: str) -> Specification:
    data = plain.data
    if given is None:
        x = atoms.others(data, plain.other_atoms)
        above = max(round(_TAIL_SHARE * len(x)), min(_TAIL_COUNT, len(x) // 2))
        threshold = float(x[-above - 1])
    else:
        threshold = check_number(f"The threshold of “{name}”", given, data[0], data[-1])
    start = plain._replace(distribution="pareto-tail")
    return _spliced(start, name, {"": threshold}, method, given is None)


def candidates(plain: Specification) -> Candidates:
    """The thresholds to try in each tail that does not end at an atom."""
    return {
        prefix: thresholds.candidates(sign * plain.rest[::sign])
        for (prefix, sign), end in zip(SIDES.items(), plain.bounds, strict=True)
        if math.isinf(end)
    }


def both_tails(plain: Specification, name: str, tried: Candidates, method: str) -> Specification:
    """Each tail from its lowest stable threshold."""
    if tried and not any(tried.values()):
        raise InputError(
            f"“{name}” has too few distinct values in its tails to fit them. Choose another "
            "distribution."
        )
    if not tried:
        return plain._replace(other_atoms={})  # bounded at both ends, so no tail is left to fit
    chosen = {
        prefix: SIDES[prefix] * thresholds.lowest_stable(each)
        for prefix, each in tried.items()
        if each
    }
    for prefix in tried.keys() - chosen.keys():
        plain = plain.noting(
            f"The {prefix[:-1]} tail is empirical: it has too few distinct values."
        )
    return _spliced(plain._replace(distribution="pareto-tails"), name, chosen, method, True)


def given_tails(
    plain: Specification, name: str, given: Mapping[str, float], method: str
) -> Specification:
    low, high = given.get("lower_", -math.inf), given.get("upper_", math.inf)
    if not np.any((plain.rest >= low) & (plain.rest <= high)):
        raise InputError(f"No values of “{name}” lie between the thresholds {low:g} and {high:g}.")
    return _spliced(plain._replace(distribution="pareto-tails"), name, given, method, False)


def _spliced(
    plain: Specification, name: str, chosen: Mapping[str, float], method: str, automatic: bool
) -> Specification:
    problems = {prefix: plain.tail(at, prefix == "lower_") for prefix, at in chosen.items()}
    fits = {prefix: _estimate(each, name, method) for prefix, each in problems.items()}
    if len({each.method for each in fits.values()}) > 1:
        # One tail's trouble should not change the other's fit, so both keep the likelihood.
        fits = {prefix: _fit(each, "likelihood") for prefix, each in problems.items()}
    parameters = {
        prefix + key: value
        for prefix, found in fits.items()
        for key, value in zip(
            TAIL_NAMES, (chosen[prefix], *found.values, len(problems[prefix].x)), strict=True
        )
    }
    fitted = plain._replace(
        parameters=parameters,
        method=next(iter(fits.values())).method,
        loglik=sum(each.loglik for each in fits.values()),
    )
    if automatic:
        places = ", and at ".join(
            f"{chosen[prefix]:.4g}, which {len(each.x):,} of {len(plain.data):,} values "
            + ("fall below" if each.family.lower else "exceed")
            for prefix, each in problems.items()
        )
        fitted = fitted.noting(
            f"The threshold was set at {places}. Check that the answer holds at other thresholds."
        )
    for prefix, problem in problems.items():
        label = f"{prefix[:-1].capitalize()} tail: " if prefix else ""
        notes = (*fits[prefix].notes, *_notes(fitted, prefix, problem))
        fitted = fitted.noting(*(label + note for note in notes))
    return fitted


def _estimate(problem: FitProblem, name: str, method: str) -> Estimate:
    side, move = ("below", "Raise") if problem.family.lower else ("above", "Lower")
    what = f"values {side} the threshold {problem.family.threshold:g}"
    if fault := diagnostics.scarcity(problem.x, what):
        raise InputError(
            f"“{name}” has {fault}. {move} the threshold, or choose another distribution."
        )
    found = _fit(problem, method)
    if not found.values:
        raise diagnostics.failure(name)
    return found


def _fit(problem: FitProblem, method: str) -> Estimate:
    if method == "l-moments":
        return problem.estimate(method)
    found, x, threshold = problem.maximum(), problem.x, problem.family.threshold or 0.0
    if problem.family.lower and found.bound is not None and 0 < x[0] < _NEAR_ZERO * threshold:
        # The values crowd towards zero. With that as its end, the likelihood has a maximum again.
        shape = float(np.log(x / threshold).mean())
        values = -shape * threshold, shape
        return Estimate(values, problem.loglik(values), "likelihood", ())
    return problem.estimate(method, found)


def _notes(fitted: Specification, prefix: str, problem: FitProblem) -> list[str]:
    part, lower = fitted.part(prefix, problem), problem.family.lower
    notes = [*diagnostics.of_size(len(problem.x), "exceedances")]
    notes += diagnostics.of_fit(part, problem.x)
    if math.isinf(problem.bounds[not lower]):
        notes += diagnostics.of_tail(part, problem.x, lower)
        whole = problem.distribution(fitted.values(prefix, problem))
        notes += diagnostics.of_sign(whole, problem.x, fitted.stays_positive(problem))
    return notes
