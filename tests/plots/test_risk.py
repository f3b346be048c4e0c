import numpy as np
import pytest
from scipy import stats

import copula_core as cc
from copula_core.plots import margins, risk

GUMBEL = cc.parametric("gumbel", theta=2)
NORMAL = cc.JointModel(GUMBEL, margins=(stats.norm(), stats.norm()))
SAMPLE = cc.Sample.from_data(*np.exp(NORMAL.sample(300, 1)).T)


@pytest.mark.parametrize("tail", ["upper", "lower"])
@pytest.mark.parametrize("kind", ["and", "or", "kendall"])
@pytest.mark.parametrize(("rate", "unit"), [(None, "rows"), (5, "years")])
def test_a_band_is_labelled_where_its_period_holds(rate, unit, kind, tail):
    labels = risk.backdrop(NORMAL, None, kind, rate, 1000, tail).traces[-1]
    assert {f" 10 {unit} ", f" 100 {unit} "} <= set(labels["text"])
    named = [float(each.split()[0].replace(",", "")) for each in labels["text"]]
    periods = NORMAL.return_period(labels["x"], labels["y"], kind, rate, tail=tail)
    assert periods == pytest.approx(named, rel=0.02)


@pytest.mark.parametrize("distribution", ["empirical", "pareto-tail"])
def test_a_lower_backdrop_stops_where_the_margin_does(distribution):
    model = cc.JointModel(GUMBEL, SAMPLE, margins=(distribution, distribution))
    behind = risk.backdrop(model, SAMPLE, "or", 1, 1000, "lower")
    assert [each[0] for each in behind.ranges] == [SAMPLE.x.min(), SAMPLE.y.min()]


def test_losses_are_drawn_as_the_sum_that_they_negate():
    losses = np.array([1.0, 2, 3])
    tails = risk.total_tails(losses, {"Model": NORMAL.total((-1, 0)).sf(losses)})
    drawn = risk.total_figure(tails, 0.99, "Losses", "Return", lower=True)
    assert drawn["data"][0]["y"] == pytest.approx(stats.norm.cdf(drawn["data"][0]["x"]))
    assert drawn["data"][1]["y"] == pytest.approx([0.01, 0.01])
    assert drawn["layout"]["xaxis"]["title"]["text"] == "Return"
    assert tails[0]["x"].tolist() == [1, 2, 3]


def test_lower_return_levels_are_low_quantiles():
    margin = cc.fit_margin(SAMPLE.x, "lognormal")
    curve, *_, dots = margins.return_level_plot(margin, "x", 2, "lower")["data"]
    assert margin.cdf(curve["y"]) == pytest.approx(1 / (2 * curve["customdata"]))
    assert (dots["y"][-1], dots["customdata"][-1]) == pytest.approx((SAMPLE.x.min(), 301 / 2))


def test_the_mean_excess_of_an_exponential_is_level_within_its_band():
    values = stats.expon(scale=3).ppf((np.arange(2000) + 0.5) / 2000)
    band, curve, mark = margins.mean_excess_plot(values, "x", 5)["data"]
    low, high = band["y"].reshape(2, -1)
    assert np.all((low < 3) & (high[::-1] > 3))
    assert high[-1] - curve["y"][0] == pytest.approx(1.96 * 3 / np.sqrt(1000), rel=0.02)
    assert mark["x"].tolist() == [5, 5]
    with pytest.raises(cc.InputError, match="too few usable thresholds"):
        margins.shape_plot(values[:5], "x")


def test_plot_draws_a_joint_model_over_its_data():
    model = cc.JointModel(GUMBEL, SAMPLE, margins=("lognormal", "lognormal"))
    figure = cc.plot(model, "or")
    curves = [each for each in figure.data if each.showlegend]
    assert [each.name for each in curves] == ["10 rows", "100 rows", "1,000 rows"]
    assert model.return_period(curves[1].x, curves[1].y, "or") == pytest.approx(100)
    assert sorted(figure.data[1].x) == sorted(SAMPLE.x)
    within_data = cc.plot(cc.JointModel(GUMBEL, SAMPLE)).data
    assert [each.name for each in within_data if each.showlegend][-1] == "100 rows"
    assert cc.plot(NORMAL).layout.title.text.startswith("AND return periods")


@pytest.mark.parametrize(("name", "threshold"), [("gumbel-minima", None), ("pareto", 0)])
def test_plot_draws_the_low_return_levels_of_minima_and_troughs(name, threshold):
    margin = cc.fit_margin(-SAMPLE.x, name, threshold=threshold)
    curve = next(each for each in cc.plot(margin).data if each.name == margin.title)
    assert margin.cdf(curve.y) == pytest.approx(1 / curve.customdata)


def test_plot_draws_a_margin():
    figure = cc.plot(margin := cc.fit_margin(SAMPLE.x, "lognormal"))
    titles = [each.text for each in figure.layout.annotations]
    assert titles == ["Q–Q plot: Lognormal", "Return levels"]
    assert margin.cdf(figure.data[1].x) == pytest.approx(np.arange(1, 301) / 301)
    with pytest.raises(cc.InputError, match="one view"):
        cc.plot(margin, "surface")
