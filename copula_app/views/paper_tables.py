"""A table of one of the papers, rerun at a few replications beside its printed figures."""

from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

import copula_core as cc
from copula_core.base.printing import count
from copula_core.io.export import to_csv
from copula_core.studies.presets import PRESETS, published, with_published
from copula_core.studies.summary import StudyResult

from ..shell import Page
from ..ui import jobs, text, widgets
from . import study

# The presets' own thousands of draws would take a minute before the first replication.
NULL_DRAWS = 199

_PAPERS = {"spline": "Anderson, Prokhorov and Zhu (2020)", "chu": "Chu and Satchell (2016)"}
_SHORT_NAMES = {"spline": "Spline paper", "chu": "Chu and Satchell"}
_MEASURES = (
    study.MEASURES
    | {
        f"{measure}_{corner}": f"{study.MEASURES[measure]}, {corner} corner"
        for measure in ("mse", "mae")
        for corner in ("lower", "upper")
    }
    | {"rejection_rate": "Rejection rate at the 5% level"}
)
# By the start of a method's label.
_ABBREVIATIONS = {
    "DME": "DME: mirror kernel.",
    "NKE": "NKE: naive kernel.",
    "PESE": "PESE: penalised exponential series.",
    "EBCE": "EBCE: empirical beta copula.",
    "SMB ": "SMB: Bernstein without exact margins.",
    "SMB-C": "SMB-C: Bernstein with exact margins.",
    "SE1": "SE1: linear spline.",
    "SE2": "SE2: quadratic spline. AIC, BIC or CV (cross-validation) says how a grid is chosen.",
    "spline-density": (
        "At τ = 0 a rate is the test's size, except for the Student copula, which is still "
        "dependent. Elsewhere it is the power. The spline test has exact margins, and "
        "spline-density does not."
    ),
    "spline 1": "The number after a test is its grid.",
    "LLS": "LLS and MRS: local linear and mirror kernels, with shrinking bandwidths.",
    "MECC": "MECC(L,M): the paper's most entropic canonical copula, with L cells and M moments.",
    "Exact": "Exact(M): the same with exact margins, which the paper does not have.",
}


def draw(page: Page) -> None:
    with page.controls:
        name = widgets.choice(
            "Table",
            "table",
            {name: _title(name, _SHORT_NAMES) for name in PRESETS},
            help="A simulation table of one of the papers, with its true copulas and methods.",
        )
        preset, printed = PRESETS[name], published(name)
        replications = _choose_replications(preset.study)
        measures = {key: each for key, each in _MEASURES.items() if key in set(printed["measure"])}
        with widgets.hidden(len(measures) == 1):
            measure = widgets.choice(
                "Error measure",
                "table_measure",
                measures,
                help="One of the error measures that the paper reports.",
            )
    text.headline(f"{_title(name, _PAPERS)}. {preset.title}.")
    st.write(_work(name, replications))
    result = jobs.on_request(
        "Run this table", (name, replications), partial(rerun, name, replications)
    )
    if result:
        st.markdown(
            f"**{measures[measure]}:** this run's, from {replications} replications, ± its standard "
            "error. The paper's figure is in brackets."
        )
    else:
        st.markdown(
            f"**{measures[measure]}:** the paper's figures. A run adds its own beside them."
        )
    with st.container(key="paper_table"):
        text.show_table(
            rows(in_printed_order(result.table, printed) if result else printed, measure)
        )
    labels = [each.label for each in preset.study.entrants]
    st.caption(
        " ".join(
            meaning
            for start, meaning in _ABBREVIATIONS.items()
            if any(label.startswith(start) for label in labels)
        )
    )
    if result:
        csv = to_csv(result.table)
        st.download_button(
            "These results as CSV", csv, f"{name}.csv", "text/csv", on_click="ignore"
        )
    text.show_notes([*(result.notes if result else ()), *preset.remarks])
    st.caption(
        f"The whole table, at {preset.study.replications:,} replications: "
        f"`copula-explorer study {name}`"
    )


def rerun(name: str, replications: int, progress: jobs.Reporter) -> StudyResult:
    plan = replace(PRESETS[name].study, replications=replications, resamples=NULL_DRAWS)
    result = cc.run_study(plan, workers=None, progress=progress)
    caution = (
        f"Each null distribution has {NULL_DRAWS} draws here, and the standard errors allow for "
        "that. They are too small where a rate is near 0 or 1."
        if _has_tests(plan)
        else "With only a few replications, the standard errors are rough too."
    )
    return replace(result, table=with_published(name, result.table), notes=(*result.notes, caution))


def in_printed_order(table: pd.DataFrame, printed: pd.DataFrame) -> pd.DataFrame:
    """A run's results by the paper's order of truths and sizes, so that no column moves."""
    keys = ["truth", "n"]
    places = printed[keys].drop_duplicates().assign(place=lambda frame: range(len(frame)))
    return table.merge(places, how="left", on=keys).sort_values("place", kind="stable")


def rows(table: pd.DataFrame, measure: str) -> list[dict[str, str]]:
    """A row for each method and a column for each truth and size, with or without our results."""
    sizes = "\nn = " + table["n"].astype(str) if table["n"].nunique() > 1 else ""
    table = table.assign(column=table["truth"] + sizes)
    ours = "value" in table
    empty = dict.fromkeys(table["column"], "failed" if ours else "")
    by_method = {method: {"Method": method} | empty for method in table["method"]}
    for row in table[table["measure"] == measure].itertuples():
        cell = "" if pd.isna(row.published) else f"{row.published:g}"
        if ours:
            decimals = 2 if measure == "rejection_rate" else 5 if row.n > 1000 else 3
            brackets = f"\n({cell})" if cell else ""
            cell = text.with_error(row.value, row.standard_error, decimals) + brackets
        by_method[row.method][row.column] = cell
    return list(by_method.values())


def _title(name: str, papers: dict[str, str]) -> str:
    paper, _, number = name.split("-")
    return f"{papers[paper]}, Table {number}"


def _has_tests(plan: cc.Study) -> bool:
    return any(each.statistic for each in plan.entrants)


def _choose_replications(plan: cc.Study) -> int:
    """A rejection rate needs more replications than an error does, and each is cheaper."""
    meaning = (
        f"How many samples are drawn from each true copula. The paper has {plan.replications:,}."
    )
    if _has_tests(plan):
        return widgets.slider("Replications", "test_replications", (10, 200), 30, 10, meaning)
    return widgets.slider("Replications", "table_replications", (2, 100), 3, 1, meaning)


def _work(name: str, replications: int) -> str:
    plan, seconds = PRESETS[name].study, PRESETS[name].seconds
    samples = len(plan.truths) * len(plan.sizes) * replications
    total = seconds * (samples + NULL_DRAWS * _has_tests(plan))
    duration = (
        count(max(round(total / 5) * 5, 5), "second")
        if total < 60
        else count(round(total / 60), "minute")
    )
    return (
        f"A run is {count(samples * len(plan.methods), 'test' if _has_tests(plan) else 'fit')}: "
        f"roughly {duration} on one core. Longer runs use every core."
    )
