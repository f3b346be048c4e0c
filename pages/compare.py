"""Several models of the same data, side by side."""

import streamlit as st

from copula_app import shell
from copula_app.describing import describe
from copula_app.ui import text, widgets
from copula_app.ui.densities import Views
from copula_app.views.compare import checks, downloads, models, questions, ranking

THEORY = r"""
A flexible model always fits the data that it was given. To be fair, each model is fitted to four
fifths of the points and scored by its log density at the rest, five times over. Two models whose
scores differ by less than twice the standard error of that difference cannot be told apart.

Estimators are left as their authors defined them. Where a kernel estimate loses mass or has uneven
margins, the margin check shows it.
"""
VIEWS = ("Densities", "Ranking", "Diagnostics", "Questions", "Downloads")

with shell.page("compare") as data:
    controls, picture = shell.controls_and_picture()
    with controls:
        chosen = models.choose_models()
    with picture:
        view = widgets.tabs("view", VIEWS)
        attempts = models.fit_all(data.sample, chosen)
        fits = {name: each.fit for name, each in attempts.items() if each.fit}
        for name, each in attempts.items():
            if each.error:
                text.show_error(f"{name}: {each.error}")
        if len(chosen) < 2:
            st.info("Choose at least two models to compare them.")

        if fits and view == "Densities":
            views = Views({name: fit.copula for name, fit in fits.items()}, data.sample)
            views.side_by_side(with_difference=True)
            views.checks(230 + 12 * len(fits))
            if len(fits) > 2:
                pick, difference = st.columns([1, 2], vertical_alignment="center")
                with pick:
                    names = {name: name for name in fits}
                    first = widgets.choice("First model", "first", names)
                    second = widgets.choice("Second model", "second", names, list(fits)[1])
                with difference:
                    views.difference(first, second)
        elif fits and view == "Ranking":
            result = models.ranking(data.sample, chosen)
            st.write(result.verdict)
            text.show_table(ranking.rows(result), ranking.TOOLTIPS)
            st.caption(ranking.METHOD)
            failures = result.table[
                result.table["model"].isin(fits) & (result.table["error"] != "")
            ]
            text.show_notes([*(failures["model"] + ": " + failures["error"]), *result.notes])
        elif fits and view == "Diagnostics":
            checks.draw(data.sample, fits, chosen)
        elif fits and view == "Questions":
            questions.draw(data.whole, fits)
        elif fits:
            downloads.draw(data, fits, chosen)
        if view != "Ranking":
            text.show_notes(note for fit in fits.values() for note in fit.notes)

    for name, fit in fits.items():
        controls.caption(f"**{name}:** {text.literal(describe(fit))}")
    shell.theory(THEORY)
