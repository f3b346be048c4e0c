"""What the home page says in words."""

from typing import NamedTuple

import streamlit as st

import copula_core as cc
from copula_core.families.catalogue import FAMILIES
from copula_core.inference.diagnostics import stronger_tail

from ..data.panel import Dataset, use_transform
from ..shell import PAGES
from ..ui import caches, text


class Finding(NamedTuple):
    words: str
    page: str
    query: dict[str, str | list[str]]


def caption(data: Dataset) -> str:
    first, second = data.whole.names
    return f"Bright areas hold more pairs of {first} and {second} than chance gives."


def trend_warning(data: Dataset) -> None:
    if caches.order_of_rows(data.whole).kind != "trending":
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.warning("Both columns trend, so even unrelated series would look dependent.")
        if not data.transform_key:
            return
        st.button("Use differences", on_click=use_transform, args=(data, "differences"))
        if min(data.whole.x.min(), data.whole.y.min()) > 0:
            st.button("Use returns", on_click=use_transform, args=(data, "log-returns"))


def show_findings(data: Dataset, fit: cc.Fit) -> None:
    for words, page, query in _findings(data, fit):
        meaning = f"See why on the {PAGES[page].menu} page."
        st.page_link(PAGES[page].script, label=words, query_params=query, help=meaning)


def _findings(data: Dataset, fit: cc.Fit) -> list[Finding]:
    kind = caches.order_of_rows(data.whole).kind
    if kind == "trending":
        return [Finding("**No verdict** while both columns trend", "independence", {})]
    null = "shift" if kind == "stationary" else "permutation"
    sample = caches.thinned(data.whole, data.fitting_size, null)
    pvalue = caches.test(sample, "omnibus", 999, null).pvalue
    verdict = "**Dependent**" if pvalue <= 0.05 else "**No dependence found**"
    found = [Finding(f"{verdict} (p = {text.pvalue(pvalue).rstrip('0')})", "independence", {})]
    if pvalue > 0.05:
        return found
    nearest = min(fit.candidates, key=fit.candidates.__getitem__).partition(",")[0]
    models = ["Automatic", f"{nearest} family"]
    tail = stronger_tail(data.sample)
    found += [
        Finding(text.strength(data.whole.kendall_tau()), "information", {}),
        Finding(
            f"Tighter where **{tail}**" if tail else "**Neither tail** is clearly tighter",
            "compare",
            {"view": "Diagnostics", "models": models},
        ),
    ]
    if nearest != FAMILIES["independence"].title:
        found.append(Finding(f"Nearest family: **{nearest}**", "compare", {"models": models}))
    return found
