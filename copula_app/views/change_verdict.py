"""The Change page's sentence, from the test of constancy and the fitted τ."""

from typing import NamedTuple

import copula_core as cc

from ..ui import text
from .sentences import LEVEL

# A judgement: a confidence interval for τ that is wider than this could hide a large change.
_WIDEST_USEFUL = 0.3


class Estimate(NamedTuple):
    """Kendall's τ at one value of the covariate, with its 95% confidence interval."""

    place: str
    tau: float
    low: float
    high: float

    @property
    def interval(self) -> str:
        return f"{text.number(self.low, 2)} to {text.number(self.high, 2)}"

    @property
    def shown(self) -> str:
        return text.number(self.tau, 2)


class Summary(NamedTuple):
    """What a verdict needs of a fit."""

    kind: str  # of the covariate
    name: str
    lowest: Estimate
    highest: Estimate

    @property
    def is_flat(self) -> bool:
        """As far as the page's two decimals show."""
        return self.lowest.shown == self.highest.shown


def verdict(summary: Summary, test: cc.ConstancyTest | None) -> str:
    """The test decides, and the fitted τ is always given too. Columns that trend have no test."""
    changes = {"date": "changes over time", "number": f"changes with {summary.name}"}.get(
        summary.kind, f"differs by {summary.name}"
    )
    if test is None:
        return f"While both columns trend, these data cannot tell whether the dependence {changes}."
    p, taus = text.p_equals(test), _taus(summary)
    if test.pvalue <= LEVEL:
        if test.what == "shape":
            return f"The dependence {changes}, most clearly in its shape ({p}); {taus}."
        if summary.is_flat:
            return (
                f"The test finds that the dependence {changes} ({p}), but these data cannot tell "
                f"how: {taus}."
            )
        return f"The dependence {changes} ({p}): {taus}."
    unsure = f"These data cannot tell whether the dependence {changes} ({p})"
    if any(each.high - each.low > _WIDEST_USEFUL for each in (summary.lowest, summary.highest)):
        return f"{unsure}: {taus}, with wide confidence intervals."
    if not summary.is_flat:
        return f"{unsure}: {taus}, which may be noise."
    return f"There is no evidence that the dependence {changes} ({p}): {taus}."


def _taus(summary: Summary) -> str:
    low, high = summary.lowest, summary.highest
    if summary.is_flat:
        everywhere = "in every group" if summary.kind == "label" else "throughout"
        return f"the fitted Kendall's τ is {low.shown} {everywhere}"
    at = {"date": "around", "number": "at", "label": "for"}[summary.kind]
    return (
        f"the fitted Kendall's τ ranges from {low.shown} {at} {low.place} to {high.shown} {at} "
        f"{high.place}"
    )
