"""The command `risk`."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

import copula_core as cc
from copula_core.base.notes import attributed
from copula_core.base.provenance import TAILS
from copula_core.families.catalogue import FAMILIES
from copula_core.inference.intervals import Replicates, stages
from copula_core.margins.defaults import margin_of
from copula_core.options import check_choice
from copula_core.risk import queries, summary
from copula_core.risk.ensemble import DEFAULT_COPULAS, Ensemble, method_for, numbers_of
from copula_core.risk.joint import KINDS

from ..describing import family_name, model_records
from .methods import split_names
from .reading import read_pair
from .terminal import print_fields, print_frame, print_json, print_notes


def run(
    data: dict[str, Any],
    *,
    period: float,
    kind: str,
    tail: str | None,
    distributions: tuple[str, str],
    margin_method: str,
    methods: Sequence[str],
    rate: float | None,
    point: tuple[float, float] | None,
    weights: tuple[float, float] | None,
    level: float,
    resamples: int | None,
    as_json: bool,
) -> None:
    check_choice("kind", kind, KINDS)
    if point and weights:
        raise cc.InputError("Ask one question at a time: give --at or --weights, not both.")
    pair, notes = read_pair(data)
    if (rate := pair.events_per_year if rate is None else rate) is None and not weights:
        notes.append(
            "The data have no dates, so periods are in rows. For years, give --events-per-year."
        )
    tail = (
        _default_tail(pair, weights, notes) if tail is None else check_choice("tail", tail, TAILS)
    )
    ensemble, labels = _ensemble(pair, distributions, margin_method, methods, tail)
    if weights:
        question = queries.value_at_risk(pair, weights, level, tail)
    elif point:
        question = queries.periods(pair, point, kind, rate, tail)
    else:
        question = queries.design_event(pair, period, kind, rate, tail)
    answers = ensemble.answers(question)
    if np.isnan(answers.main[0]):
        raise cc.InputError(answers.problems[0])
    replicates = _replicates(ensemble, question, resamples, data["seed"])
    notes += [*ensemble.models[ensemble.lead].notes, *answers.problems]
    notes += summary.failure_notes({name: each.values for name, each in replicates.items()})
    notes += attributed({name: fit.notes for name, fit in ensemble.fits.items()})
    if not weights:
        notes += (
            ensemble.cautions(*point)
            if point
            else ensemble.design_cautions(answers.main[0], answers.main[1], kind)
        )
    print_notes(notes)
    intervals = {name: each.separate_intervals() for name, each in replicates.items()}
    if as_json:
        table = summary.as_table(question, answers.numbers, intervals)
        heading = {"x": pair.names[0], "y": pair.names[1], "n": pair.n, "events_per_year": rate}
        found = {
            "question": question.title,
            "tail": tail,
            "margins": [
                {"law": each.distribution, "parameters": each.parameters}
                for each in ensemble.margins
            ],
            "answers": model_records(table, labels),
            "other_margins": summary.as_table(question, answers.other_margins, {}).to_dict(
                "records"
            ),
            "verdict": summary.uncertainty(question, answers, intervals),
        }
        print_json(heading | found | {"notes": list(dict.fromkeys(notes))})
        return
    print_fields(
        {"Events" if pair.provenance.events else "Rows": pair.n, "A year": rate}
        | {
            axis: f"{each.name}: {each.describe()}"
            for axis, each in zip("xy", ensemble.margins, strict=True)
        }
        | {"Answer": summary.sentence(question, answers, intervals)}
    )
    print()
    print_frame(summary.as_table(question, answers.every, intervals))


def _default_tail(pair: cc.Sample, weights: tuple[float, float] | None, notes: list[str]) -> str:
    """Weights that are all negative have turned losses into high values already."""
    if weights and max(weights) <= 0:
        return "upper"
    if (tail := queries.usual_tail(pair)) != pair.provenance.tail:
        notes.append(
            "These are returns, so low values count as bad. For high ones, give --tail upper."
        )
    return tail


def _replicates(
    ensemble: Ensemble, question: queries.Question, resamples: int | None, seed: int
) -> dict[str, Replicates]:
    def last(name: str, count: int) -> Replicates:
        *_, stage = stages(
            ensemble.joint(name), partial(numbers_of, question), count, seed, None, 0
        )
        return stage.replicates

    return {} if resamples is None else {name: last(name, resamples) for name in ensemble.fits}


def _ensemble(
    pair: cc.Sample,
    distributions: tuple[str, str],
    margin_method: str,
    methods: Sequence[str],
    tail: str,
) -> tuple[Ensemble, dict[str, str]]:
    """The models, and the label that each of the given names has among them."""
    first, second = (margin_of(pair, axis, distributions[axis], margin_method) for axis in (0, 1))
    fits = {}
    for name in split_names(methods) or DEFAULT_COPULAS:
        method, options = method_for(name, pair, tail)
        fits[name] = cc.fit(pair, method, **options)
    labels = {
        name: family_name(name, fit) if name in FAMILIES else name for name, fit in fits.items()
    }
    named = {labels[name]: fit for name, fit in fits.items()}
    return Ensemble(named, (first, second), tail), labels
