"""The pages and the command say only what their numbers support."""

import html
import json
import re

import numpy as np
import pandas as pd
import pytest
from streamlit.testing.v1 import AppTest

import copula_core as cc
from copula_app.paths import FILE_VARIABLE
from copula_app.shell import PAGES
from copula_app.ui import intervals, live, text
from copula_app.views import findings, independence, sentences
from copula_core.inference.intervals import stages

from ..awkward_samples import circle, drawn, independent, ratings
from ..support import ROOT

slow = pytest.mark.slow


def survival_gumbel():
    return drawn("gumbel", 0.6, 180)


def falling():
    return drawn("frank", -0.8)


@pytest.fixture
def as_file(tmp_path):
    def write(sample, **more):
        path = tmp_path / "data.csv"
        pd.DataFrame({"a": sample.x, "b": sample.y, **more}).to_csv(path, index=False)
        return path

    return write


@pytest.fixture
def visit(as_file, monkeypatch):
    def page(name, sample=None, columns=None, **query):
        if sample:
            monkeypatch.setenv(FILE_VARIABLE, str(as_file(sample, **columns or {})))
        app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
        app.switch_page(PAGES[name].script).query_params.update(query)
        return app.run()

    return page


def words(app):
    """All that the page says, with a space for each run of tags."""
    assert not app.exception, app.exception[0].message
    parts = [html.unescape(re.sub("(<[^>]+>)+", " ", each.proto.body)) for each in app.get("html")]
    parts += [each.proto.label for each in app.get("page_link")]
    written = (each.value for each in (*app.markdown, *app.caption))
    parts += [re.sub(r":color\[(.+?)\]", r"\1", each).replace("\\", "") for each in written]
    return "\n".join(parts).replace("**", "")


@slow
def test_home_gives_one_verdict_on_independent_columns(visit):
    said = words(visit("home", independent()))
    assert "No dependence found (p = " in said
    assert "cannot tell a and b from independent" in said
    assert "Bright areas" not in said


@slow
def test_home_names_the_rotation_and_links_to_it(visit):
    app = visit("home", survival_gumbel())
    said = words(app)
    assert "Dependent (p ≤ 0.001)" in said
    assert "Strongest where both are small" in said
    assert "Best family by BIC: Gumbel, rotated 180°" in said
    assert "The sample Kendall's τ" in said
    assert "models=gumbel" in app.get("page_link")[-1].proto.query_string


def test_the_models_intervals_are_named_apart_from_the_samples_numbers():
    fit = cc.fit(drawn("frank", 0.5), "parametric", family="frank")
    *_, stage = stages(fit, intervals.measures, 5, 0, 1)
    plain = live.Scene([], "", {"The sample": []})
    scene = intervals.Intervals({"fit": stage}).scene(plain, ["fit"], None, {}, True)
    assert list(scene.numbers) == ["The model", "The sample"]


@slow
def test_home_names_no_family_or_tail_where_the_data_cannot_tell():
    ring, rated = cc.fit(circle()), cc.fit(ratings())
    assert findings.best_family(ring).words.startswith("**No family**")
    assert findings.tails(ring).startswith("**No verdict**")
    assert findings.tails(rated) == "Ties **hide the tails**"


def test_a_tail_is_called_stronger_only_if_the_interval_of_the_difference_excludes_zero():
    fit = cc.fit(drawn("clayton", 0.6), "parametric", family="clayton")
    said = findings.tails(fit, (0.02, 0.011, 0.03))
    assert said == "**Lower tail** is clearly stronger (difference 0.020; 95% CI 0.011 to 0.030)"
    assert findings.tails(fit, (0.02, -0.001, 0.03)).startswith("**Neither tail**")
    assert findings.tails(fit, (-0.02, -0.03, -0.01)).startswith("**Upper tail**")


@slow
@pytest.mark.parametrize(
    ("page", "query"),
    [("risk", {"copulas": "gumbel", "tail": "lower"}), ("compare", {"models": "gumbel"})],
)
def test_pages_name_a_family_with_its_rotation(visit, page, query):
    said = words(visit(page, survival_gumbel(), **query))
    assert "Gumbel family, rotated 180°" in said
    assert not re.search("Gumbel family(?!, rotated 180°)", said)


@slow
@pytest.mark.parametrize(("command", "rows"), [("risk", "answers"), ("compare", "ranking")])
def test_commands_name_a_family_with_its_rotation(run, as_file, command, rows):
    arguments = command, as_file(survival_gumbel()), "--method", "gumbel,gaussian"
    arguments += ("--tail", "lower") * (command == "risk")
    assert "gumbel, rotated 180°" in run(*arguments)[1]
    first = json.loads(run(*arguments, "--json")[1])[rows][0]
    assert (first["model"], first["label"]) == ("gumbel", "gumbel, rotated 180°")


@slow
@pytest.mark.parametrize(
    ("page", "query"), [("risk", {"copulas": "parametric"}), ("compare", {"models": "parametric"})]
)
def test_pages_name_the_best_family_by_what_was_fitted(visit, page, query):
    sample = drawn("clayton", 0.6)
    best = cc.fit(sample, "parametric").copula
    name = rf"{best.title}, \w = {best.values[0]:.2f} "
    assert re.search(name, words(visit(page, sample, **query)))


def test_the_command_keeps_the_sign_and_marks_the_bound(run, as_file):
    arguments = "test", as_file(falling()), "--statistic", "spearman"
    assert re.search(r"Statistic +-0\.9\d+\np-value +≤ 0\.001\n", run(*arguments)[1])
    assert json.loads(run(*arguments, "--json")[1])["at_floor"] is True


def test_the_command_gives_no_years_without_a_rate(run, as_file):
    arguments = "risk", as_file(ratings()), "--method", "gaussian"
    _, out, err = run(*arguments)
    assert "100-rows design event" in out
    assert "year" not in out
    assert "--events-per-year" in err
    assert "100-year design event" in run(*arguments, "--events-per-year", 2)[1]


@slow
def test_other_tests_keep_the_sign_and_mark_bounds(visit):
    sample = falling()
    said = words(visit("independence", sample, view="tests"))
    assert f"Monotone dependence {text.number(sample.spearman_rho())} ≤ 0.001" in said
    assert "All 7 tests find dependence." in said


def test_the_plot_of_pvalues_marks_bounds():
    results = {name: cc.independence_test(circle(), name, 99) for name in ("spearman", "omnibus")}
    _, rejected, kept = independence._pvalue_plot(results)["data"]
    assert rejected["text"] == ["p ≤ 0.01"]
    assert kept["text"] == [f"p = {results['spearman'].pvalue:.3f}"]


@slow
def test_all_pairs_says_what_missed_a_pair(visit):
    said = words(visit("independence", circle(), {"c": independent().y}, view="pairs"))
    assert "1 of the 3 pairs shows dependence at the 5% level, after Holm's correction." in said
    assert "≤ 0.003 Dependent; Spearman's test misses it at the corrected 5% level" in said


@slow
def test_twelve_rows_get_one_piece_of_advice_on_the_grid(visit):
    said = words(visit("splines", drawn("gaussian", 0.6, n=12)))
    assert "grid of 1, the finest that it tries for 12 pairs" in said
    assert "finer" not in said


@slow
def test_no_student_copula_fits_the_circle(visit):
    said = words(visit("information", view="student", shape="circle"))
    assert "No Student copula fits these data" in said
    assert "Degrees of freedom ν –" in said
    assert "heavier" not in said


def test_twelve_rows_cannot_tell_what_correlation_misses():
    said = sentences.missed_information(cc.mutual_information(drawn("clayton", 0.6, n=12)))
    assert said.startswith("These data cannot tell")
    assert "nearly all" in sentences.missed_information(cc.mutual_information(circle()))


@pytest.mark.parametrize("tau", [0.5, 0.5 - 1e-12, 0.496])
def test_home_and_families_have_one_scale(tau):
    assert text.strength(tau) == "**Strong** and rising (τ = 0.50)"
    assert sentences.family(cc.parametric("gumbel", tau=tau)).endswith("strongly.")


def test_a_family_is_described_as_it_is_shown():
    rotated = sentences.family(cc.parametric("clayton", theta=2, rotation=90))
    assert rotated.startswith("Before its rotation by 90°")
    assert "opposite directions" in rotated
    assert "are independent" in sentences.family(cc.parametric("gaussian", rho=0))
    assert "other ways" in sentences.family(cc.parametric("student", rho=0, df=3))
    assert "other ways" not in sentences.family(cc.parametric("independence"))


@slow
def test_three_dimensions_have_their_own_entropy(visit):
    said = words(visit("diagonal", view="3d", diagonal="gaussian", gaussian_rho="0.5"))
    assert "Maximum entropy −0.8977" in said
    assert "−0.1271" not in said


@slow
def test_risk_on_ratings_has_no_years_and_no_level_off_the_scale(visit):
    said = words(visit("risk", ratings(), copulas="gaussian"))
    levels = re.search(r"100-rows design event \(Kendall\): a (\S+), b (\S+)\. ", said).groups()
    assert np.isin(np.array(levels, dtype=float), [1, 2, 3, 4, 5]).all()
    assert "-year" not in said
    assert "“Rows a year”" in said
    assert "100-year design event (Kendall)" in words(visit("risk", copulas="gaussian", rate="2"))
    assert "ends at 5" not in words(visit("risk", copulas="gaussian", view="probabilities"))


@slow
def test_there_is_no_total_until_the_user_asks(visit):
    app = visit("risk", drawn("gaussian", 0.3), view="total", copulas="gaussian")
    assert "Expected shortfall" not in words(app)
    next(each for each in app.button if "add them" in each.label).click()
    said = words(app.run())
    assert "Expected shortfall" in said
    assert "both levels" not in said


def test_counts_and_sizes_read_as_a_person_writes_them():
    assert sentences.dependent_edges(1, 1, 2, 300).startswith("The only edge shows dependence")
    assert sentences.tests_that_reject([False] * 7) == "None of the 7 tests finds dependence."


def test_a_median_that_moves_by_noise_is_not_said_to_move():
    assert sentences.median_shift("a is 1", "b", (0.04, 0.05), 0.004, 1).endswith("b barely moves.")
    assert "b moves from" in sentences.median_shift("a is 1", "b", (0.8, 0.05), 0.3, 1)
