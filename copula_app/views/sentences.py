"""The pages' sentences that depend on numbers. Each has a case for data that cannot tell."""

from collections.abc import Sequence

import pandas as pd

import copula_core as cc
from copula_core.base.notes import Kind, has_kind
from copula_core.base.printing import count, number, share, significant
from copula_core.families.catalogue import FAMILIES
from copula_core.families.model import ParametricCopula
from copula_core.inference.independence.screening import MISSED
from copula_core.inference.information import Information

from ..ui import text

LEVEL = 0.05  # the conventional significance level
_MIN_SHIFT = 0.03  # of a median's rank: under three standard errors of 2,000 simulated rows


def family(copula: ParametricCopula) -> str:
    about = FAMILIES[copula.family].description
    if not copula.values:
        return about
    if copula.rotation:
        about = f"Before its rotation by {copula.rotation}°: {about}"
    if copula.mutual_information() < 1e-9:
        return "At these parameters the two variables are independent."
    return f"{about} {text.dependence_in_words(copula.kendall_tau())}"


def grid_advice(criterion: str, search: cc.Fit, now: float) -> str:
    best = search.settings["grid"]
    if has_kind(search.notes, Kind.SEARCH_LIMIT):
        return (
            f"{criterion} prefers a spline grid of {best}, the finest that it tries for "
            f"{search.sample.n:,} pairs."
        )
    change = "as now" if best == now else "finer than now" if best > now else "coarser than now"
    return f"{criterion} prefers a spline grid of {best}, {change}."


def missed_information(found: Information) -> str:
    if found.excess.low <= 0:
        return (
            "These data cannot tell whether correlation misses any information: the excess may be "
            f"zero, or as much as {number(found.excess.high, 2)} {found.unit}."
        )
    missed = found.excess.value / found.estimate
    amount = "nearly all" if missed > 0.95 else f"about {missed:.0%}"
    return (
        f"Correlation misses {amount} of the information: the data's height above the Gaussian "
        "curve."
    )


def tests_that_reject(rejected: Sequence[bool]) -> str:
    found = share(sum(rejected), len(rejected), "test", "finds dependence", "find dependence")
    caution = " Picking the smallest of several p-values overstates the evidence."
    return f"{found}.{caution * (any(rejected) and not all(rejected))}"


def screened(table: pd.DataFrame) -> str:
    dependent, missed = (int(table[name].sum()) for name in ("dependent", "missed_by_correlation"))
    found = share(dependent, len(table), "pair", "shows dependence", "show dependence")
    sentence = f"{found} at the 5% level, after Holm's correction."
    if missed:
        which = "it" if dependent == 1 else "them" if missed == dependent else f"{missed:,} of them"
        sentence += f" Spearman's test, with the same correction, misses {which}."
    return sentence


def screened_pair(dependent: bool, missed: bool) -> str:
    return f"Dependent; {MISSED}" if missed else "Dependent" if dependent else "–"


def dependent_edges(dependent: int, edges: int, columns: int, rows: int) -> str:
    found = share(dependent, edges, "edge", "shows dependence", "show dependence")
    return f"{found}, in a vine of {columns} columns and {count(rows, 'row')}."


def median_shift(
    condition: str, name: str, medians: tuple[float, float], in_rank: float, others: int
) -> str:
    """`in_rank` is the move of the median that moves most, as a share of its column's rows."""
    now, before = (significant(each, 4) for each in medians)
    if in_rank < _MIN_SHIFT or now == before:
        subject = (
            "the other medians barely move" if others > 1 else f"the median of {name} barely moves"
        )
        return f"If {condition}, {subject}."
    moves = "moves most:" if others > 1 else "moves"
    return f"If {condition}, the median of {name} {moves} from {before} to {now}."
