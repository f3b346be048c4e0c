"""Rank models by how well they predict points that they have not seen."""

import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..base.copula import Copula, proper
from ..base.fitted import Fit
from ..base.likelihood import Cells, held_out_score
from ..base.sample import Sample, rank_cells, require_density, reranked
from ..errors import InputError
from ..methods import TABLE, estimate, fit
from ..numerics.arrays import Array
from ..options import check_choice, check_integer, checked_options

# Interior-point weights that are zero come out a little above it.
_ZERO_DENSITY = 1e-6

# A method's name, a name with options, or a copula that is scored as it is.
Model = str | tuple[str, Mapping[str, Any]] | Copula


class Attempt(NamedTuple):
    """One model fitted to the whole sample, or the reason why it could not be."""

    fit: Fit | None
    seconds: float = math.nan
    error: str = ""


class Scored(NamedTuple):
    attempt: Attempt
    densities: Array | None  # at each point, from the other folds


@dataclass(frozen=True, eq=False)
class Comparison:
    """`table` has a row for each model, best first. Scores are log-likelihoods per point."""

    table: pd.DataFrame
    fits: Mapping[str, Fit]
    verdict: str
    notes: tuple[str, ...]


def compare(
    sample: Sample, models: Sequence[str] | Mapping[str, Model], folds: int = 5, seed: int = 0
) -> Comparison:
    """Cross-validate models on shared folds. Each makes its own choices anew in every fold.

    `models` lists methods, or maps labels to a method, a (method, options) pair or a copula.
    """
    require_density(sample)
    named = (
        models
        if isinstance(models, Mapping)
        else {name: name for name in ([models] if isinstance(models, str) else models)}
    )
    check_integer("folds", folds, 2, min(sample.n, 100))
    if not named:
        raise InputError("Name at least one model to compare.")
    for model in named.values():
        if not isinstance(model, Copula):
            method, options = _method_and_options(model)
            checked_options(TABLE[check_choice("method", method, TABLE)].options, options)
    return rank(
        sample,
        {
            name: cross_validate(sample, model, attempt(sample, model), folds, seed)
            for name, model in named.items()
        },
    )


def attempt(sample: Sample, model: Model, fitter: Callable[..., Fit] = fit) -> Attempt:
    if isinstance(model, Copula):
        note = "This model was not refitted, so its score flatters it if it came from these data."
        return Attempt(Fit(model, sample, {}, (note,)))
    start, (method, options) = time.perf_counter(), _method_and_options(model)
    try:
        return Attempt(fitter(sample, method, **options), time.perf_counter() - start)
    except (ValueError, ArithmeticError) as error:  # the other models must still stand
        return Attempt(None, error=str(error))


def cross_validate(
    sample: Sample, model: Model, whole: Attempt, folds: int = 5, seed: int = 0
) -> Scored:
    if whole.fit is None:
        return Scored(whole, None)
    numbers, cells, densities = (
        rank_cells(sample).folds(folds, seed),
        Cells.of(sample),
        np.empty(sample.n),
    )
    for fold in range(folds):
        trained = attempt(reranked(sample, numbers != fold), model, estimate)
        if trained.fit is None:
            return Scored(whole._replace(error=f"In fold {fold + 1}: {trained.error}"), None)
        tested = cells.part(numbers == fold)
        densities[numbers == fold] = tested.densities_by_point(proper(trained.fit.copula))
    return Scored(whole, densities)


def rank(sample: Sample, scored: Mapping[str, Scored]) -> Comparison:
    scores = {
        name: held_out_score(each.densities)
        for name, each in scored.items()
        if each.densities is not None
    }
    order = sorted(scores, key=lambda name: -scores[name].mean())
    rows = []
    for name in [*order, *(name for name in scored if name not in scores)]:
        (fitted, seconds, error), densities = scored[name]
        row: dict[str, Any] = {"model": name, "seconds": seconds, "error": error}
        if densities is not None:
            behind = scores[order[0]] - scores[name]
            row |= {
                "score": scores[name].mean(),
                "score_se": _standard_error(scores[name]),
                "behind": behind.mean(),
                "behind_se": _standard_error(behind),
            }
            row["zeros"] = np.count_nonzero(densities < _ZERO_DENSITY)
        if fitted:
            copula = fitted.copula
            row |= {
                "aic": fitted.aic,
                "bic": fitted.bic,
                "tau": copula.kendall_tau(),
                "rho": copula.spearman_rho(),
                "margin_error": copula.margin_error(),
            }
        rows.append(row)
    numeric = [
        "score",
        "score_se",
        "behind",
        "behind_se",
        "zeros",
        "aic",
        "bic",
        "tau",
        "rho",
        "margin_error",
        "seconds",
    ]
    table = pd.DataFrame(rows, columns=["model", *numeric, "error"]).astype(
        dict.fromkeys(numeric, float)
    )
    notes = list(sample.notes)
    if sample.ties == "random" and sample.heavy_ties:
        notes.append(
            "Because of the ties, every model is scored by the likelihood of the rank rectangles."
        )
    fits = {name: each.attempt.fit for name, each in scored.items() if each.attempt.fit}
    shared = [
        note
        for note in dict.fromkeys(note for each in fits.values() for note in each.notes)
        if note not in notes and len(fits) > 1 and all(note in each.notes for each in fits.values())
    ]
    notes += shared
    notes += [
        f"{name}: {note}" for name, each in fits.items() for note in each.notes if note not in notes
    ]
    return Comparison(table, fits, _verdict(table), tuple(notes))


def _verdict(table: pd.DataFrame) -> str:
    ranked = table.dropna(subset="score")
    if len(ranked) < 2:
        return "Too few models could be scored to rank them."
    best, *close = ranked["model"][ranked["behind"] <= 2 * ranked["behind_se"] + 1e-9]
    if close:
        return (
            f"{best} predicts best, but these data cannot tell it apart from {' or '.join(close)}."
        )
    return f"{best} predicts best, by more than two standard errors."


def _method_and_options(
    model: str | tuple[str, Mapping[str, Any]],
) -> tuple[str, Mapping[str, Any]]:
    return model if isinstance(model, tuple) else (model, {})


def _standard_error(values: Array) -> float:
    return float(values.std(ddof=1) / math.sqrt(len(values)))
