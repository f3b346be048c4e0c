"""The independence page's table of tests, power curves and screening."""

from functools import partial

import streamlit as st

import copula_core as cc
from copula_core.families.catalogue import FAMILIES
from copula_core.families.model import reach
from copula_core.inference.independence.screening import MAX_COLUMNS
from copula_core.inference.independence.testing import STATISTICS, IndependenceTest
from copula_core.plots.independence import power_curves

from ..ui import caches, guards, jobs, model_controls, text, widgets
from ..ui.charts import show

_TITLES = {name: row.title for name, row in STATISTICS.items()}
_FITTED = ("spline", "spline-density", "bernstein")  # each null draw is a search over fits
_MOST_PAIRS_TO_FIT = 500
_TAUS = (0, 0.05, 0.1, 0.15, 0.2, 0.3)
_OPENING = ("gaussian", 100, 200, ["omnibus", "spearman", "distance-correlation"])


def other_tests(sample: cc.Sample, resamples: int, null: str) -> None:
    results = {
        name: caches.test(sample, name, resamples, null)
        for name in STATISTICS
        if name not in _FITTED
    }
    table, part = st.container(), caches.thinned(sample, _MOST_PAIRS_TO_FIT, null)

    def fitted_tests(progress: jobs.Reporter) -> dict[str, IndependenceTest]:
        found = {}
        for done, name in enumerate(_FITTED, 1):
            found[name] = caches.test(part, name, min(resamples, 999), null)
            progress(done / len(_FITTED))
        return found

    results |= (
        jobs.on_request(
            "Add the spline and Bernstein tests", (sample.digest, resamples, null), fitted_tests
        )
        or {}
    )
    st.caption(
        "They refit their estimate in every null draw, so they use at most 999 draws"
        + (f" and {part.n} of the pairs." if part.n < sample.n else ".")
        + " Picking the smallest of several p-values overstates the evidence."
    )
    with table:
        text.show_table(
            [
                {
                    "Test": _TITLES[name],
                    "Looks for": STATISTICS[name].description,
                    "Statistic": text.significant(result.statistic),
                    "p-value": text.with_error(result.pvalue, result.pvalue_error, 4),
                }
                for name, result in results.items()
            ],
            {"p-value": "The chance of so large a value under independence, ± simulation error."},
        )


def _power_study(family: str, n: int, runs: int, names: list[str]) -> cc.Study:
    others = FAMILIES[family].secondary_defaults
    low, high = reach(family, "kendall", 0, others)
    taus = [tau for tau in _TAUS if low - 1e-9 <= tau <= high] or [
        round(low + step, 3) for step in (0.001, 0.05, 0.1)
    ]
    truths = [{"label": str(tau), "family": family, "tau": tau, **others} for tau in taus]
    tests = [{"label": _TITLES[name], "statistic": name} for name in names]
    return cc.Study(truths, [n], tests, runs)


@guards.fragment
def power() -> None:
    left, middle, right = st.columns(3)
    with left:
        family = model_controls.dependent_family_choice("True family", "truth")
    with middle:
        n = widgets.slider("Sample size", "power_n", (20, 500), _OPENING[1], 10)
    with right:
        runs = widgets.slider("Samples for each τ", "runs", (50, 1000), _OPENING[2], 50)
    names = widgets.several("Tests", "tests", _TITLES, _OPENING[3], most=5)
    study = _power_study(family, n, runs, names)
    if result := jobs.study_result("Simulate size and power", study, _power_study(*_OPENING)):
        show(power_curves(result.table, study.level), "power", 380)
        text.show_notes(result.notes)
    st.write(
        "At independence a good test rejects 5% of samples: its size. The faster its curve rises, "
        "the more power it has. A Student copula is dependent even at τ = 0."
    )


def screening(table: cc.Table | None, key: str) -> None:
    if table is None or len(table.numeric_columns) < 3:
        st.info(
            "Screening needs a table with three or more numeric columns. Upload one, or pick "
            "the penguins."
        )
        return
    columns = table.numeric_columns[:MAX_COLUMNS]
    if len(columns) < len(table.numeric_columns):
        st.caption(f"Only the first {MAX_COLUMNS} numeric columns are screened.")
    result = jobs.on_request(
        f"Screen all pairs of {len(columns)} columns",
        key,
        partial(cc.screen_pairs, table.frame[columns]),
    )
    if not result:
        st.write(
            "The omnibus test runs on every pair, corrected so that any false finding has a "
            "chance of 5%."
        )
        return
    found = result.table
    st.write(
        f"{found['dependent'].sum()} of {len(found)} pairs are dependent after Holm's correction. "
        f"Correlation alone misses {found['missed_by_correlation'].sum()} of them."
    )
    text.show_table(
        [
            {
                "First column": row.x,
                "Second column": row.y,
                "Pairs": f"{row.n:,}",
                "Spearman's ρ": text.number(row.spearman),
                "Corrected p-value": text.pvalue(row.adjusted_pvalue),
                "Finding": "Missed by correlation"
                if row.missed_by_correlation
                else "Dependent"
                if row.dependent
                else "–",
            }
            for row in found.itertuples()
        ]
    )
    text.show_notes(result.notes)
