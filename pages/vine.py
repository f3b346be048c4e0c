"""More than two columns: a vine built from the same estimators."""

from copula_app import shell
from copula_app.ui import text, widgets
from copula_app.views.vine import from_matrix, matrix_pairs, model, tabs, what_if

THEORY = r"""
A **vine** builds the copula of many columns from copulas of pairs. Its first tree joins the columns
that depend on each other most. The second joins two columns *given* the one between them, and so
on. For three columns,

$$c(u_1,u_2,u_3)=c_{12}(u_1,u_2)\,c_{23}(u_2,u_3)\,c_{13|2}\big(C(u_1|u_2),\,C(u_3|u_2)\big).$$

The **simplifying assumption** is that $c_{13|2}$ is the same for every $u_2$. Each edge is a **pair
copula**, estimated on its own. Where a test finds no dependence, it is the independence copula.

From **correlations** alone, each edge is a maximum-entropy copula, chosen so that its pair has the
given Spearman's ρ. This **minimum-information vine** approximates the copula that assumes least
beyond those correlations, and is exactly that copula if the given pairs form no cycle.
"""
VIEWS = {"pairs": "Pairs", "trees": "Trees", "prediction": "Prediction", "what-if": "What if"}
MATRIX_VIEWS = {key: label for key, label in VIEWS.items() if key != "prediction"}
SOURCES = {"data": "Data", "correlations": "Correlations"}
TABS = {"pairs": tabs.pairs, "trees": tabs.trees, "prediction": tabs.prediction}

with shell.page("vine", THEORY) as page:
    with page.data_panel:
        meaning = "Fit the vine to a table, or build it from rank correlations if you have no data."
        source = widgets.segments("Start from", "start", SOURCES, meaning, width="stretch")
    with page.picture:
        view = widgets.tabs("view", VIEWS if source == "data" else MATRIX_VIEWS)
    built = None if source == "data" else from_matrix.choose(page)
    if built or source == "data":
        fitted, given = built.fitted if built else model.choose(page), {}
        with page.picture:
            if built and view == "pairs":
                matrix_pairs.draw(page, built)
            elif view in TABS:
                TABS[view](page, fitted)
            else:
                given = what_if.draw(page, fitted)
            text.show_notes(fitted.notes)
        what_if.offer_downloads(page, fitted, given)
