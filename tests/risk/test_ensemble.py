"""Several copulas on the same margins."""

import numpy as np
import pytest
from scipy import stats

import copula_core as cc
from copula_core.margins.fitted import as_margin
from copula_core.risk import queries
from copula_core.risk.ensemble import Answers, Ensemble, method_for, numbers_of
from copula_core.risk.joint import with_margins
from copula_core.risk.summary import failure_notes, sentence, uncertainty

from ..support import ROOT

STORMS = cc.read_table(ROOT / "assets" / "examples" / "waves.csv").pair(events="peaks")


def ensemble(first="pearson3", second="gumbel"):
    fits = {name: cc.fit(STORMS, "parametric", family=name) for name in ("gumbel", "frank")}
    return Ensemble(fits, (cc.fit_margin(STORMS.x, first), cc.fit_margin(STORMS.y, second)))


def test_the_reference_copulas_give_the_closed_forms():
    models = ensemble()
    x, y = (float(margin.isf(0.01)) for margin in models.margins)
    numbers, _, problems = models.answers(queries.periods(STORMS, (x, y), "and", 1, "upper"))
    assert not problems
    assert numbers["Independence"][0] == pytest.approx(10_000)
    assert numbers["Perfect dependence"] == pytest.approx([100] * 3)
    assert 100 < numbers["gumbel"][0] < numbers["frank"][0] < 10_000


def test_a_question_with_no_answer_says_why():
    models = ensemble("empirical", "empirical")
    numbers, _, problems = models.answers(queries.design_event(STORMS, 1000, "or", None, "upper"))
    assert np.isnan(numbers["gumbel"]).all()
    assert "an empirical margin ends there" in problems[0]


def test_resamples_without_an_answer_are_counted():
    assert failure_notes({"a": np.array([[1.0], [np.nan], [2.0]]), "b": np.ones((3, 1))}) == [
        "a: the confidence intervals leave out 1 of the 3 bootstrap resamples, which gave no answer."
    ]


def answers(copulas, margins=()):
    numbers = {f"copula {place}": np.array([each, 11.0]) for place, each in enumerate(copulas)}
    others = {f"margin {place}": np.array([each, 11.0]) for place, each in enumerate(margins)}
    return Answers(numbers | {"Independence": np.ones(2)}, others, [])


@pytest.mark.parametrize(
    ("found", "said"),
    [
        (answers([9.93]), "Other copulas may give other answers."),
        (answers([9.93, 9.931, np.nan]), "Other copulas agree on Wave height."),
        (answers([9.93, 7.9]), "Other copulas put Wave height between 7.90 and 9.93 m."),
        (answers([9.93], [12]), "Other margins put Wave height between 9.93 and 12.0 m."),
        (
            answers([9.93, 7.9], [12]),
            "Other copulas and margins put Wave height between 7.90 and 12.0 m.",
        ),
    ],
)
def test_the_headline_gives_the_range_of_the_plausible_models(found, said):
    question = queries.design_event(STORMS, 100, "kendall", 8, "upper")
    answer = "100-year design event (Kendall): Wave height 9.93 m, Wave period 11.0 s."
    assert sentence(question, found, {}) == f"{answer} {said}"
    interval = {"copula 0": np.array([[8.0, 9], [14, 12]])}
    assert uncertainty(question, found, interval).endswith(
        "The 95% confidence interval for Wave height is 8.00 to 14.0 m."
    )


def test_very_long_periods_read_as_a_person_writes_them():
    question = queries.periods(STORMS, (7, 9), "or", 8, "upper")
    assert question.answer([4e28]).endswith(
        "or Wave period above 9.00 s is more than a billion years."
    )
    assert "rules out" in question.answer([np.inf])
    assert "some rule the event out" in uncertainty(question, answers([50, np.inf]), {})


def test_the_range_includes_other_plausible_margins():
    models = ensemble("auto", "auto")
    found = models.answers(queries.design_event(STORMS, 100, "or", None, "upper"))
    heights = {round(each[0], 2) for each in found.other_margins.values()}
    assert len(heights - {round(found.main[0], 2)}) >= 1
    assert all(name.startswith("Margin of Wave ") for name in found.other_margins)


@pytest.mark.parametrize("tail", ["upper", "lower"])
def test_a_shared_kendall_table_changes_no_answer(tail):
    models = ensemble()
    first, margins = models.models[models.lead], models.margins[::-1]
    first.design_event(100, "kendall", tail=tail)
    alone = cc.JointModel(first.copula, STORMS, margins=margins)
    shared = with_margins(first, margins, tail)
    for asked in ("upper", "lower"):
        expected = alone.design_event(100, "kendall", tail=asked)
        assert shared.design_event(100, "kendall", tail=asked) == expected


@pytest.mark.slow
@pytest.mark.parametrize("tail", ["upper", "lower"])
@pytest.mark.parametrize("family", ["gumbel", "clayton"])
def test_a_named_family_keeps_its_dependence_in_the_tail_in_question(family, tail):
    for seed in range(15):  # left to these samples, some would turn it by 180°
        sample = cc.Sample.from_data(*cc.parametric("gumbel", theta=2).sample(35, seed).T)
        method, options = method_for(family, sample, tail)
        tails = cc.fit(sample, method, **options).copula.tail_dependence()
        assert (tails.upper_right > 0, tails.lower_left > 0) == (tail == "upper", tail == "lower")
    falling = cc.Sample.from_data(sample.x, -sample.y)
    assert method_for(family, falling, tail) == ("parametric", {"family": family})


def test_the_value_at_risk_of_low_values_is_a_low_quantile_of_the_sum():
    margins = cc.fit_margin(STORMS.x, "normal"), cc.fit_margin(STORMS.y, "normal")
    models = Ensemble({"fit": cc.fit(STORMS, "parametric", family="frank")}, margins, "lower")
    question = queries.value_at_risk(STORMS, (0.6, -0.4), 0.99, "lower")
    mean = 0.6 * STORMS.x.mean() - 0.4 * STORMS.y.mean()
    spread, z = np.hypot(0.6 * STORMS.x.std(), 0.4 * STORMS.y.std()), stats.norm.ppf(0.01)
    expected = [mean + spread * z, mean - spread * stats.norm.pdf(z) / 0.01]
    assert models.answers(question).numbers["Independence"] == pytest.approx(expected)
    assert "of 0.6 × Wave height (m) − 0.4 × Wave period (s)" in question.title


def test_a_design_event_on_an_arm_is_pointed_out():
    models = ensemble()
    x, y = models.margins
    assert "on an arm" in models.design_cautions(x.ppf(0.1), y.isf(0.01))[0]
    assert "Kendall" not in models.design_cautions(x.ppf(0.1), y.isf(0.01), "kendall")[0]
    assert not any("arm" in each for each in models.design_cautions(x.isf(0.1), y.isf(0.01)))


def test_a_value_at_risk_stands_where_the_expected_shortfall_is_infinite():
    margins = as_margin(stats.cauchy()), as_margin(stats.cauchy())
    models = Ensemble({"fit": cc.fit(STORMS, "parametric", family="frank")}, margins)
    found = models.answers(queries.value_at_risk(STORMS, (1, 1), 0.75, "upper"))
    assert found.numbers["Independence"] == pytest.approx([2, np.nan], nan_ok=True)
    assert "infinite" in found.problems[0]


@pytest.mark.parametrize("tail", ["upper", "lower"])
def test_the_probabilities_of_y_are_given_x(tail):
    sample = cc.Sample.from_data(np.arange(10), [0, 1, 9, 3, 4, 5, 6, 7, 8, 2])
    model = cc.JointModel(cc.parametric("independence"), margins=[stats.uniform(0, 10)] * 2)
    point, upper = (7.5, 3.5), tail == "upper"
    x, y = (0.25, 0.65) if upper else (0.75, 0.35)
    assert numbers_of(queries.probabilities(sample, point, tail), model) == pytest.approx(
        [x * y, y, y]
    )
    observed = [1 / 10, 1 / 2] if upper else [3 / 10, 3 / 8]
    assert queries.observed_shares(sample, point, tail)[:2] == pytest.approx(observed)


def test_the_curves_of_a_sum_are_its_survival_functions():
    fits = {"fit": cc.fit(STORMS, "parametric", family="frank")}
    sums, tails = Ensemble(fits, (as_margin(stats.norm()),) * 2).total_tails((3, 4))
    assert tails["Independence"] == pytest.approx(stats.norm(0, 5).sf(sums), rel=1e-5)
    assert tails["Perfect dependence"] == pytest.approx(stats.norm(0, 7).sf(sums), rel=1e-5)


def test_cautions_about_a_low_value_at_risk_are_of_the_lower_tail():
    models = ensemble()
    found = Ensemble(models.fits, models.margins, "lower").total_cautions(0.999)
    assert "values fall below it once in 1,000 events" in found[0]
