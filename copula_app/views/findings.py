"""What the home page says about the data, from its tests and the automatic fit."""

from collections.abc import Mapping
from typing import NamedTuple

import copula_core as cc
from copula_core.base.notes import Kind, has_kind
from copula_core.families.catalogue import FAMILIES
from copula_core.families.model import ROTATIONS, title_of
from copula_core.inference.independence.testing import IndependenceTest

from ..ui import text
from .sentences import LEVEL

# The corner in which each rotation of the Gumbel copula has its tail dependence.
_TAILS = {
    0: "both are large",
    90: "x is small and y large",
    180: "both are small",
    270: "x is large and y small",
}
_FAMILY_OF = {title_of(family, turn): family for family in FAMILIES for turn in ROTATIONS}
_CLEAR_LEAD = 4  # in BIC: a Bayes factor of about 7
_CLEAR_LEVEL = 0.01  # for a finding that nobody asked for, which should seldom be a false alarm


class BestFamily(NamedTuple):
    family: str
    words: str


def is_dependent(test: IndependenceTest) -> bool:
    return test.pvalue <= LEVEL


def verdict(test: IndependenceTest) -> str:
    if is_dependent(test):
        return f"**Dependent** ({text.p_equals(test)})"
    in_time = ", taking the rows as a time series" * (test.null == "shift")
    return f"**No dependence found** ({text.p_equals(test)}){in_time}"


def change(test: cc.ConstancyTest) -> str | None:
    if test.pvalue > _CLEAR_LEVEL:
        return None
    return f"The dependence **changes over time** ({text.p_equals(test)})"


def picture(names: tuple[str, str], test: IndependenceTest | None) -> str:
    """How to read the estimated density. Columns that trend have no test."""
    both = "{} and {}".format(*names)
    if test is None:
        return f"The pattern in {both} may come from their trends alone."
    if not is_dependent(test):
        return f"These data cannot tell {both} from independent, so any pattern here may be noise."
    return f"Bright areas hold more pairs of {both} than under independence."


def best_family(fit: cc.Fit) -> BestFamily:
    """The best family by BIC, with its rotation."""
    title = min(fit.candidates, key=fit.candidates.__getitem__)
    family = _FAMILY_OF[title]
    if has_kind(fit.notes, Kind.NONPARAMETRIC):
        return BestFamily(family, "**No family** describes these data alone")
    if family == "independence":
        return BestFamily(family, "**No family** is clearly better than independence")
    return BestFamily(family, f"Best family by BIC: **{title}**")


def tails(fit: cc.Fit, difference: tuple[float, float, float] | None = None) -> str:
    """Dependence is stronger in one tail if an asymmetric family clearly beats all the others."""
    if has_kind(fit.notes, Kind.HIDDEN_TAIL):
        return "Ties **hide the tails**"
    if difference and fit.sample.kendall_tau() > 0:  # or other corners would matter
        return _by_difference(*difference)
    if has_kind(fit.notes, Kind.NONPARAMETRIC):
        return "**No verdict** on the tails"  # the families that would give it do not fit
    return _strongest_tail(fit.candidates)


def _strongest_tail(bic: Mapping[str, float]) -> str:
    symmetric = {name: bic[each.title] for name, each in FAMILIES.items() if not each.rotates}
    if min(bic.values()) < min(symmetric.values()) - _CLEAR_LEAD:
        gumbel = {turn: bic[title] for turn in _TAILS if (title := title_of("gumbel", turn)) in bic}
        return f"Strongest where **{_TAILS[min(gumbel, key=gumbel.__getitem__)]}**"
    if symmetric.pop("student") < min(symmetric.values()) - _CLEAR_LEAD:
        return "Strongest in **both tails**"
    return "**Neither tail** is clearly stronger"


def _by_difference(difference: float, low: float, high: float) -> str:
    """From the lower corner's probability minus the upper's, and its confidence interval."""
    which = "**Lower tail**" if low > 0 else "**Upper tail**" if high < 0 else "**Neither tail**"
    interval = f"95% CI {text.number(low)} to {text.number(high)}"
    return f"{which} is clearly stronger (difference {text.number(difference)}; {interval})"
