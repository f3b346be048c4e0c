"""A small Monte Carlo study of the estimators."""

import streamlit as st

import copula_core as cc
from copula_app import shell
from copula_app.ui import jobs, text, widgets
from copula_app.ui.charts import show
from copula_core.families.catalogue import FAMILIES
from copula_core.inference.accuracy import GRIDS
from copula_core.methods import TABLE
from copula_core.plots import study as plots
from copula_core.studies.files import study_to_toml
from copula_core.studies.summary import StudyResult
from copula_core.tables.export import to_csv

THEORY = r"""
When the truth is known, an estimator's error can be measured: draw a sample, estimate, compare,
and repeat. The mean squared error is the **squared bias**, by which the estimates miss on average,
plus the **variance**, by which they differ from each other. The **Kullback–Leibler loss** is the
log-likelihood per point that is lost by using the estimate in place of the truth.

For a larger study, download the study file, edit it and run `copula-explorer study FILE.toml`.
`copula-explorer study` lists the papers' own tables, which it can rerun.
"""
MEASURES = {
    "mse": "Mean squared error",
    "squared_bias": "Squared bias",
    "variance": "Variance",
    "mae": "Mean absolute error",
    "kl": "Kullback–Leibler loss",
}
TRUTHS = {
    name: FAMILIES[name].title
    for name in ("gaussian", "student", "clayton", "gumbel", "frank", "joe", "tawn", "plackett")
}
OPENING = (["clayton", "frank"], 0.5, 100, ["spline", "checkerboard", "mirror-kernel"], 10)


def design(
    truths: list[str], tau: float, n: int, methods: list[str], replications: int
) -> cc.Study:
    specs = [
        {"label": TRUTHS[name], "family": name, "tau": tau} | FAMILIES[name].secondary_defaults
        for name in truths
    ]
    return cc.Study(
        specs,
        [n],
        [{"label": TABLE[name].title, "method": name} for name in methods],
        replications,
        measures=["grid", "kl"],
    )


def report(result: StudyResult) -> None:
    table = result.table
    left, right = st.columns([1, 1], vertical_alignment="bottom")
    with left:
        measure = widgets.choice("Measure", "measure", MEASURES)
    maps = {key: f"{key[2]} on {key[0]}" for key in result.maps}
    with right:
        shown = widgets.choice("Maps of", "maps", maps) if maps else None
    errors, bias, variance = st.columns([1.25, 1, 1])
    with errors:
        show(plots.errors(table, measure, MEASURES[measure]), "errors", 280)
    if shown:
        with bias:
            show(
                plots.error_map(result.maps[shown].bias, GRIDS["inner"], "Bias", signed=True),
                "bias",
                250,
            )
        with variance:
            show(
                plots.error_map(
                    result.maps[shown].variance, GRIDS["inner"], "Variance", signed=False
                ),
                "variance",
                250,
            )
    scores = table[table["measure"] == measure]
    winners = scores.loc[scores.groupby("truth", sort=False)["value"].idxmin()]
    st.write(
        "Lowest in this run: "
        + "; ".join(f"{row.method} on {row.truth}" for row in winners.itertuples())
        + "."
    )
    rows: dict[tuple[str, str], dict[str, str]] = {}
    for row in table.itertuples():
        cells = rows.setdefault(
            (row.truth, row.method),
            {"Truth": row.truth, "Method": row.method} | dict.fromkeys(MEASURES.values(), "failed"),
        )
        if row.measure in MEASURES:
            cells[MEASURES[row.measure]] = text.with_error(row.value, row.standard_error)
    text.show_table(
        list(rows.values()), dict.fromkeys(MEASURES.values(), "± its Monte Carlo standard error.")
    )
    st.download_button(
        "These results as CSV", to_csv(table), "study.csv", "text/csv", on_click="ignore"
    )
    text.show_notes(result.notes)


with shell.page("study"):
    controls, picture = shell.controls_and_picture()
    with controls:
        choices = (
            widgets.several("True copulas", "truths", TRUTHS, OPENING[0], most=4),
            widgets.slider("Kendall's τ", "tau", (0.05, 0.8), OPENING[1], 0.05),
            widgets.slider("Sample size", "n", (20, 1000), OPENING[2], 10),
            widgets.several(
                "Methods",
                "methods",
                {name: row.title for name, row in TABLE.items()},
                OPENING[3],
                most=6,
            ),
            widgets.slider("Replications", "replications", (2, 200), OPENING[4], 1),
        )
    with picture, shell.guarded():
        study = design(*choices)
        controls.download_button(
            "The study file",
            study_to_toml(study),
            "study.toml",
            on_click="ignore",
            help="For a larger run on the command line.",
        )
        if result := jobs.study_result("Run the study", study, design(*OPENING)):
            report(result)
        else:
            st.write(f"It will fit {study.total * len(study.methods):,} estimates.")
    shell.theory(THEORY)
