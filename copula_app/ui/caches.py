"""Bounded caches in front of the library. Data are keyed by a digest of their whole content."""

from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar, cast

import streamlit as st

import copula_core as cc
from copula_core.base.sample import reranked
from copula_core.base.serial import RowOrder, row_order
from copula_core.diagonal.model import DiagonalCopula
from copula_core.families.catalogue import FAMILIES
from copula_core.families.model import ParametricCopula, matching
from copula_core.inference.independence.testing import IndependenceTest
from copula_core.maxent.moment_fit import MomentFit
from copula_core.maxent.moments import MomentCopula
from copula_core.maxent.problem import BaseMeasure

_P = ParamSpec("_P")
_R = TypeVar("_R")

PERMUTATIONS = 999  # of a test of independence, unless the user asks for another number

# Streamlit would hash only a sample of a large array.
_KEYS: dict[Any, Callable[[Any], Any]] = {
    cc.Sample: lambda sample: sample.digest,
    ParametricCopula: repr,
    **dict.fromkeys((cc.Concordance, cc.Monomial, cc.Pearson, cc.Quadrant), repr),
    **dict.fromkeys((cc.MECC, BaseMeasure), repr),
}


def cached(
    entries: int, progress: str | None = None
) -> Callable[[Callable[_P, _R]], Callable[_P, _R]]:
    """Keep a function's latest results, which must be immutable: all windows share them."""

    def decorate(function: Callable[_P, _R]) -> Callable[_P, _R]:
        cache = st.cache_resource(
            max_entries=entries, show_spinner=progress or False, hash_funcs=_KEYS
        )
        return cast(Callable[_P, _R], cache(function))

    return decorate


@cached(64, "Fitting…")
def fit(sample: cc.Sample, method: str, **options: Any) -> cc.Fit:
    return cc.fit(sample, method, **options)


@cached(64)
def kept(copula: ParametricCopula) -> ParametricCopula:
    """An equal copula from earlier, whose integrals may be known already."""
    return copula


@cached(64, "Solving…")
def maxent(
    targets: tuple[tuple[Any, float], ...],
    approximation: cc.MECC | None = None,
    base: BaseMeasure | None = None,
) -> MomentCopula:
    base = base or BaseMeasure()
    return cc.maxent_from_moments(
        dict(targets), prior=base.prior, nested=base.nested, b0=base.b0, approximation=approximation
    )


@cached(128)
def with_spearman(family: str, rho: float) -> ParametricCopula:
    """The family's member with this Spearman's ρ. Its other parameters keep their defaults."""
    rotation = 90 if rho < 0 and FAMILIES[family].rotates else 0
    others = FAMILIES[family].secondary_defaults
    return matching(family, "spearman", rho, rotation, others)


def moment_fit(
    sample: cc.Sample, keys: list[Any], approximation: cc.MECC | None, base: BaseMeasure
) -> MomentFit:
    found = fit(sample, "maxent", moments=keys or None, prior=base, approximation=approximation)
    return cast(MomentFit, found)


def maxent_diagonal(diagonal: cc.Diagonal) -> DiagonalCopula:
    return _maxent_diagonal(repr(diagonal), diagonal)


@cached(64)
def _maxent_diagonal(description: str, _diagonal: cc.Diagonal) -> DiagonalCopula:
    return cc.maxent_from_diagonal(_diagonal)


@cached(32)
def order_of_rows(sample: cc.Sample) -> RowOrder:
    return row_order(sample)


@cached(128, "Simulating the null distribution…")
def test(sample: cc.Sample, statistic: str, resamples: int, null: str) -> IndependenceTest:
    return cc.independence_test(sample, statistic, resamples, null=null)


def default_test(sample: cc.Sample, size: int, order: str) -> IndependenceTest:
    """The omnibus test on at most `size` pairs, whose rows have this kind of `RowOrder`."""
    null = "shift" if order == "stationary" else "permutation"
    return test(thinned(sample, size, null), "omnibus", PERMUTATIONS, null)


@cached(32)
def thinned(sample: cc.Sample, size: int, null: str) -> cc.Sample:
    """At most `size` pairs: the last ones of a time series, else a random subsample."""
    if null == "shift" and sample.n > size:
        return reranked(sample, slice(-size, None))
    return sample.subsample(size)
