"""A fit of its own for each group."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ..base.covariate import Covariate
from ..base.notes import Kind, Note, attributed, of_kind
from ..base.printing import count, joined
from ..base.sample import MIN_PAIRS, Sample, rank_cells, require_density, reranked
from ..errors import InputError
from ..methods import fit
from ..options import shortened
from .margins import adjusted
from .model import ConditionalFit

MOST_GROUPS = 30  # a judgement: room for months or hours, but not for a column of names
_FEW_PAIRS = 30
_LISTED = 5


def fit_groups(
    sample: Sample, covariate: Covariate, method: str, options: Mapping[str, Any]
) -> ConditionalFit:
    parts, left_out = _usable_groups(sample, covariate)
    fits = {}
    for label, part in parts.items():
        try:
            fits[label] = fit(part, method, **options)
        except InputError as error:
            raise type(error)(f"In the group “{label}” of “{covariate.name}”: {error}") from error
    codes = [code for code, label in enumerate(covariate.labels) if label in parts]
    rows = np.isin(covariate.positions, codes)
    used = adjusted(sample if rows.all() else reranked(sample, rows))
    notes = list(of_kind(Kind.DATA, used.notes))
    if left_out:
        notes.append(
            Note(f"Left out {count(len(left_out), 'group')}: {_listed(left_out)}.", Kind.DATA)
        )
    if few := [_with_size(label, part.n) for label, part in parts.items() if part.n < _FEW_PAIRS]:
        notes.append(f"With so few pairs, the estimate is rough for {_listed(few)}.")
    notes += attributed({label: each.notes for label, each in fits.items()})
    places = np.searchsorted(codes, covariate.positions[rows]).astype(float)
    return ConditionalFit(
        replace(covariate, positions=places, labels=tuple(parts)),
        method,
        dict(options),
        tuple(each.copula for each in fits.values()),
        (),
        {},
        np.arange(len(fits), dtype=float),
        np.array([[each.copula.kendall_tau() for each in fits.values()]]),
        np.array([_standard_error(part) for part in parts.values()]),
        tuple(dict.fromkeys(notes)),
        sample,
        used,
        fits,
    )


def _usable_groups(sample: Sample, covariate: Covariate) -> tuple[dict[str, Sample], list[str]]:
    """Each group that can have a copula density, ranked on its own, and why others cannot."""
    name, sizes = covariate.name, np.bincount(covariate.positions.astype(int))
    if np.count_nonzero(sizes >= MIN_PAIRS) > MOST_GROUPS:
        raise InputError(
            f"“{name}” has {len(sizes):,} groups, and at most {MOST_GROUPS} can be fitted. Merge "
            "some, or keep the rows of a few. If the labels stand for numbers, give the numbers."
        )
    parts, left_out = {}, []
    for code, (label, size) in enumerate(zip(covariate.labels, sizes, strict=True)):
        if size < MIN_PAIRS:
            left_out.append(f"{_with_size(label, size)} is too small")
            continue
        x, y = (column[covariate.positions == code] for column in (sample.x, sample.y))
        try:
            part = Sample.from_data(x, y, sample.ties or "random")
            require_density(part)
        except InputError:
            fault = "perfect dependence" if np.ptp(x) and np.ptp(y) else "a constant variable"
            left_out.append(f"{_with_size(label, size)} has {fault}")
        else:
            parts[label] = replace(part, names=sample.names, notes=(), provenance=sample.provenance)
    if len(parts) < 2:
        cause = _listed(left_out) if left_out else "it has only one"
        raise InputError(
            f"“{name}” needs two groups that can be fitted, with at least {MIN_PAIRS} pairs each, "
            f"but {cause}. Merge groups, or choose another column."
        )
    return parts, left_out


def _standard_error(sample: Sample) -> float:
    """Of atanh τ, by Fieller, Hartley and Pearson (1957), for the information that ties leave."""
    left = np.prod(
        [1 - np.sum((each.counts / sample.n) ** 3) for each in rank_cells(sample).levels]
    )
    return float(np.sqrt(0.437 / (sample.n - 4)) / left)


def _with_size(label: str, size: int) -> str:
    return f"“{shortened(label, 40)}” ({count(size, 'pair')})"


def _listed(items: list[str]) -> str:
    more = [f"{len(items) - _LISTED:,} more"] if len(items) > _LISTED else []
    return joined([*items[:_LISTED], *more])
