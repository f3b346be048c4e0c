"""auto: an average of parametric families, mixed with smooth estimates where those predict better."""

from contextlib import suppress
from typing import TypeVar

import numpy as np
from scipy import special

from .base.copula import Copula
from .base.fitted import Fit
from .base.lattice import Lattice
from .base.likelihood import SCORE_FLOOR, Cells, has_wide_cells
from .base.mixture import Mixture
from .base.sample import Sample, rank_cells, reranked
from .errors import ConvergenceError
from .families.catalogue import FAMILIES
from .families.fitting import Candidate, rank_families
from .families.model import ParametricCopula
from .maxent.penalised import Smooth, smooth
from .numerics.arrays import Array
from .options import random_generator
from .smoothers.tll import exact_tll

_Key = TypeVar("_Key")

_FOLDS = 5
_SPLINES = {
    "Maximum-entropy spline, normal scores": "normal",
    "Maximum-entropy spline, uniform scale": "uniform",
}
_TLL, _FAMILIES = "Local likelihood (TLL)", "Families"

# Mixing weights are learnt from at most this many points.
_STACKING_SIZE = 20_000

# The gain in held-out log-likelihood at which the mixture and the families alone count equally.
# Fitted weights gain about this much by chance when a family is the truth.
_CHANCE_GAIN = 2.0

# Smaller shares are dropped: they change little, and each part costs time in every later use.
_SMALLEST_WEIGHT = 0.02

_MOSTLY_SMOOTH = 1 / 3
_IMPUTATION_LATTICE = 200


def fit_auto(sample: Sample) -> Fit:
    """Average the families by BIC, then stack that with the smoothers by cross-validation."""
    ranked = rank_families(sample, list(FAMILIES), "bic")
    families = _family_weights(ranked, sample.n)
    part = sample.subsample(_STACKING_SIZE)
    smooths: dict[str, Smooth] = {}
    for name, scale in _SPLINES.items():
        with suppress(ConvergenceError):
            smooths[name] = smooth(sample, scale)
    guide = next(iter(families))
    # Few parameters overfit little, so Akaike's correction stands in for refitting the families.
    cells = Cells.of(part)
    by_family = [
        np.exp(cells.log_densities(each) - len(each.values) / sample.n) for each in families
    ]
    averaged = np.dot(list(families.values()), by_family)[cells.of_point]
    held_out = {_FAMILIES: averaged} | _held_out_densities(part, cells, smooths, guide)
    parts: dict[str, Copula] = {each.title: each for each in families}
    while True:
        stacked = _stacking_weights(np.array(list(held_out.values())))
        shares = _pruned(dict(zip(held_out, stacked.tolist(), strict=True)))
        try:
            for name in [each for each in shares if each != _FAMILIES and each not in parts]:
                parts[name] = _tll(sample, guide) if name == _TLL else smooths[name].copula()
            break
        except ConvergenceError:
            del held_out[name]
    share = shares.pop(_FAMILIES, 0)
    weights = shares | {each.title: share * weight for each, weight in families.items()}

    notes = []
    if left_out := [name for name in (*_SPLINES, _TLL) if name not in held_out]:
        notes.append(f"Left out because it did not converge: {'; '.join(left_out)}.")
    weights = _pruned(weights)
    notes += [
        f"The {each.title} part sits on a bound of its range."
        for each in families
        if weights.get(each.title, 0) > 0.5
        and each.values
        and each.values[0] in FAMILIES[each.family].parameters[0].search
    ]
    if (smooth_share := sum(weights.get(name, 0) for name in (*_SPLINES, _TLL))) > _MOSTLY_SMOOTH:
        notes.append(
            f"Smooth parts make up {smooth_share:.0%} of this estimate. They cannot estimate tail "
            "dependence, so its tail coefficients may be too small."
        )
    return Fit(
        Mixture(tuple(parts[name] for name in weights), tuple(weights.values())),
        sample,
        {"weights": weights},
        tuple(notes),
        candidates={each.copula.title: each.criterion("bic", sample.n) for each in ranked},
    )


def _family_weights(candidates: list[Candidate], n: int) -> dict[ParametricCopula, float]:
    """Approximate posterior probabilities, with each family's rotations sharing its prior."""
    logs = [
        -each.criterion("bic", n) / 2 - np.log(2) * FAMILIES[each.copula.family].rotates
        for each in candidates
    ]
    return _pruned(
        dict(zip((each.copula for each in candidates), special.softmax(logs).tolist(), strict=True))
    )


def _held_out_densities(
    sample: Sample, cells: Cells, smooths: dict[str, Smooth], guide: Copula
) -> dict[str, Array]:
    """Each smoother's density at each point, from the other folds. The penalties stay fixed."""
    densities = {name: np.empty(sample.n) for name in (*smooths, _TLL)}
    folds = rank_cells(sample).folds(_FOLDS)
    for fold in range(_FOLDS):
        training, tested = reranked(sample, folds != fold), cells.part(folds == fold)
        for name in list(densities):
            try:
                model = (
                    _tll(training, guide) if name == _TLL else _refitted(smooths[name], training)
                )
            except ConvergenceError:
                del densities[name]
            else:
                densities[name][folds == fold] = tested.densities_by_point(model)
    return densities


def _refitted(whole: Smooth, training: Sample) -> Copula:
    space = whole.space
    return space.draft(space.maximise(space.observe(training), whole.penalty, whole.state))


def _tll(sample: Sample, guide: Copula) -> Copula:
    """TLL needs points, so the best family places each tied one within its cell."""
    if not has_wide_cells(sample):
        return exact_tll(sample.u, sample.v)
    ranks = Lattice.in_scores(sample, _IMPUTATION_LATTICE).imputed(guide, random_generator(0))
    return exact_tll(*(ranks + 1) / (sample.n + 1))


def _stacking_weights(densities: Array) -> Array:
    """The weights of the best mixture by EM, drawn toward the first row unless it gains clearly."""
    densities = (1 - SCORE_FLOOR) * densities + SCORE_FLOOR
    weights = np.full(len(densities), 1 / len(densities))
    for _ in range(300):
        previous = weights
        weights = weights * (densities @ (1 / (weights @ densities))) / densities.shape[1]
        if np.abs(weights - previous).max() < 1e-4:
            break
    trust = special.expit(np.sum(np.log(weights @ densities / densities[0])) - _CHANCE_GAIN)
    return np.asarray(trust * weights + (1 - trust) * np.eye(len(weights))[0])


def _pruned(weights: dict[_Key, float]) -> dict[_Key, float]:
    """The weights worth keeping, largest first and summing to 1."""
    floor = _SMALLEST_WEIGHT * sum(weights.values())
    kept = {
        key: weights[key]
        for key in sorted(weights, key=weights.__getitem__, reverse=True)
        if weights[key] >= floor
    }
    return {key: weight / sum(kept.values()) for key, weight in kept.items()}
