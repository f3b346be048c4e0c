"""The papers' tables on the Study page, and the spline paper's application."""

import pandas as pd
import pytest

import copula_core as cc
from copula_app.views.paper_tables import in_printed_order, rows
from copula_core.studies.presets import PRESETS, published

from .support import choose, control, dataset, opened, press, words


@pytest.mark.parametrize("name", PRESETS)
def test_every_printed_figure_has_a_cell(name):
    printed = published(name)
    for measure, figures in printed.groupby("measure"):
        cells = [cell for row in rows(printed, measure) for cell in list(row.values())[1:] if cell]
        assert sorted(map(float, cells)) == sorted(figures["published"])


@pytest.mark.parametrize("name", ["spline-table-1", "spline-table-11"])
def test_a_run_keeps_the_printed_order_of_columns(name):
    printed = published(name)
    run = printed.sort_values(["truth", "n"]).assign(value=0.5, standard_error=0.1)
    measure = printed["measure"].iloc[0]
    before, after = rows(printed, measure), rows(in_printed_order(run, printed), measure)
    assert list(after[0]) == list(before[0])


def test_a_cell_has_our_figure_then_the_printed_one_or_says_that_it_failed():
    table = pd.DataFrame(
        [
            ("Frank", 100, "A", "mse", 0.1234, 0.01, 0.32),
            ("Frank", 100, "B", "mse", 0.5, 0.02, None),
            ("Frank", 100, "C", "seconds", None, None, None),
        ],
        columns=["truth", "n", "method", "measure", "value", "standard_error", "published"],
    )
    cells = [row["Frank"] for row in rows(table, "mse")]
    assert cells == ["0.123 ± 0.010\n(0.32)", "0.500 ± 0.020", "failed"]


@pytest.mark.slow
def test_every_table_opens_on_its_printed_figures_and_remarks():
    app = opened("study", {"view": "papers"})
    for label, preset in zip(control(app, "Table").options, PRESETS.values(), strict=True):
        choose(app, "Table", label)
        assert preset.title in words(app)
        assert "±" not in words(app)
        assert sum(":material/info:" in each.value for each in app.caption) == len(preset.remarks)


@pytest.mark.slow
def test_a_run_gives_the_presets_own_figures_until_the_table_changes():
    app = opened("study", {"view": "papers", "table": "spline-table-4", "table_replications": "2"})
    assert any("A run is 48 fits" in each.value for each in app.markdown)  # 3 × 8 × 2
    press(app, "Run this table")
    table = cc.run_study("spline-table-4", replications=2).table
    for row in table[table["measure"] == "mse_lower"].itertuples():
        assert f"{row.value:.3f} ± {row.standard_error:.3f}\n({row.published:g})" in words(app)
    assert "±" not in words(choose(app, "Table", "Spline paper, Table 8"))


@pytest.mark.slow
def test_gibsons_example_opens_on_its_levels_and_gets_no_verdict():
    app = opened("independence", {"data.example": "gibson"})
    assert dataset(app).sample.names == ("Wholesale prices", "Consol yield (%)")
    assert any("No verdict" in each.value for each in app.warning)
