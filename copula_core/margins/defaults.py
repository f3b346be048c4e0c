"""The margin that suits how a sample's events were picked, and its plausible rivals."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ..base.returns import holds_returns
from ..base.sample import Sample
from ..errors import InputError
from ..numerics.arrays import Array
from ..options import check_choice
from .catalogue import PARAMETRIC
from .fitted import (
    DISTRIBUTIONS,
    ESTIMATORS,
    FittedMargin,
    fitted_as,
    request_of,
    tail_of,
    thresholds_of,
)
from .selection import Request
from .specification import LOW_ROLES

_ANNUAL = {"annual-maxima": "maxima", "annual-minima": "minima"}
_MOST_RIVALS = 3
_CLOSE_AIC = 4.0  # the usual limit of a model with some support in the data
# A rival must move a level just beyond the record by this share of its distance from the median.
_DIFFERENT = 0.02


def margin_of(
    sample: Sample, axis: int, distribution: str = "auto", method: str = "auto"
) -> FittedMargin:
    """Fit x (axis 0) or y (axis 1) of a sample.

    The events are extremes of x alone, so y is treated as any other column.
    """
    check_choice("distribution", distribution, DISTRIBUTIONS)
    check_choice("method", method, ESTIMATORS)
    made, values, name = sample.provenance, (sample.x, sample.y)[axis], sample.names[axis]
    given = {"": made.threshold} if axis == 0 and made.threshold is not None else {}
    role = "lows" if made.tail == "lower" else ""
    if distribution != "auto":
        request = Request(distribution, method, given if distribution == "pareto" else {}, role)
        return fitted_as(values, name, request)
    if given or holds_returns(sample):
        with suppress(InputError):  # too few distinct values, which the last choice allows for
            request = Request("pareto" if given else "pareto-tails", method, given, role)
            return fitted_as(values, name, request)
    role = _ANNUAL.get(made.events or "", "rows") if axis == 0 else "rows"
    return fitted_as(values, name, Request("auto", method, role=role))


def plausible_margins(margin: FittedMargin) -> dict[str, FittedMargin]:
    """At most three other margins, by title, that the data allow and that differ in the tail."""
    if not margin.parameters or not len(margin.data):
        return {}
    own, rivals = _far_levels(margin), {}
    unit = np.abs(own - margin.ppf(0.5)) + 1e-300
    for title, request in _alternatives(margin):
        with suppress(InputError):
            rival = fitted_as(margin.data, margin.name, request)
            if _covers_the_record(rival):
                rivals[title] = rival
    levels = {title: _far_levels(rival, margin) for title, rival in rivals.items()}
    kept: dict[str, FittedMargin] = {}
    while levels and len(kept) < _MOST_RIVALS:
        # The one that is furthest from all those kept so far widens the range of answers most.
        taken = np.array([own, *(_far_levels(each, margin) for each in kept.values())])
        gaps = {t: (np.abs(far - taken) / unit).max(axis=1).min() for t, far in levels.items()}
        title = max(gaps, key=gaps.__getitem__)
        if gaps[title] < _DIFFERENT:
            break
        kept[title] = rivals[title]
        del levels[title]
    return kept


def _alternatives(margin: FittedMargin) -> Iterator[tuple[str, Request]]:
    """The other method of estimation, the runners-up by AIC, and other Pareto tails."""
    # Pareto tails with the role "rows" would choose their distribution afresh in a refit.
    pareto_rows = margin.role == "rows" and margin.distribution not in PARAMETRIC
    role = "lows" if pareto_rows or margin.role in LOW_ROLES else margin.role
    same = request_of(margin)._replace(distribution=margin.distribution, role=role)
    thresholds = thresholds_of(margin)
    if margin.method == "likelihood":
        yield (
            f"{margin.title} by L-moments",
            same._replace(method="l-moments", thresholds=thresholds),
        )
    elif margin.asked_method == "l-moments":
        yield f"{margin.title} by likelihood", same._replace(method="auto", thresholds=thresholds)
    least = min(margin.candidates.values(), default=0)
    for name, aic in list(margin.candidates.items())[1:]:
        if aic < least + _CLOSE_AIC:
            yield DISTRIBUTIONS[name], same._replace(distribution=name)
    if margin.role == "rows" and not thresholds:
        yield "Pareto tails", same._replace(distribution="pareto-tails", role="lows")
    for share, words in ((2, "half"), (4, "a quarter")) if thresholds else ():
        further = _further_out(margin.data, thresholds, share)
        yield (
            f"Pareto fit to {words} of the exceedances",
            same._replace(distribution="pareto-tails", thresholds=further),
        )


def _further_out(data: Array, thresholds: dict[str, float], share: int) -> dict[str, float]:
    """Thresholds that one in `share` of the present exceedances pass."""
    further = {}
    for prefix, threshold in thresholds.items():
        if prefix == "lower_" or data[-1] <= threshold:
            further["lower_"] = float(np.quantile(data[data < threshold], 1 / share))
        else:
            further["upper_"] = float(np.quantile(data[data > threshold], 1 - 1 / share))
    return further


def _far_levels(margin: FittedMargin, like: FittedMargin | None = None) -> Array:
    """Levels just beyond the record, in the tails that `like` is about."""
    like = like or margin
    p = 1 / (3 * len(like.data))
    if like.role == "rows" or like.distribution == "pareto-tails":
        return np.array([margin.ppf(p), margin.isf(p)])
    return np.array([margin.ppf(p) if tail_of(like) == "lower" else margin.isf(p)])


def _covers_the_record(margin: FittedMargin) -> bool:
    """A fit that rules out an observed value, or has no mean, is not offered as plausible."""
    return margin.loglik is not None and margin.has_mean() and margin.has_mean(upper=False)
