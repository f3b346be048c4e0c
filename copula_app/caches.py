"""Bounded caches in front of the library. Data are keyed by a digest of their whole content."""

from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar, cast

import streamlit as st

import copula_core as cc
from copula_core.families.model import ParametricCopula

_P = ParamSpec("_P")
_R = TypeVar("_R")

# Streamlit would hash only a sample of a large array.
_KEYS: dict[Any, Callable[[Any], Any]] = {
    cc.Sample: lambda sample: sample.digest,
    ParametricCopula: repr,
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
