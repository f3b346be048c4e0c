"""Far tails against closed forms, and what a joint model refuses or warns of."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import copula_core as cc
from copula_core.risk.bounds import Comonotone

from .draws import margins

NORMALS = stats.norm(), stats.norm()
GUMBEL, INDEPENDENCE = cc.parametric("gumbel", theta=2), cc.parametric("independence")


def close(expected, rel=1e-8):
    return pytest.approx(expected, rel=rel, abs=0)


@pytest.mark.parametrize("x", [(None, -9), (9, None), (8, 9), (-9, -8), (-1, 1)], ids=str)
@pytest.mark.parametrize("y", [(None, -9), (9, None), (-1, 2)], ids=str)
def test_independent_probabilities_multiply_in_every_corner(x, y):
    def alone(low, high):
        low, high = -np.inf if low is None else low, np.inf if high is None else high
        return (
            stats.norm.sf(low) - stats.norm.sf(high)
            if low > 0
            else np.diff(stats.norm.cdf([low, high]))[0]
        )

    model = cc.JointModel(INDEPENDENCE, margins=NORMALS)
    assert model.probability(x, y) == close(alone(*x) * alone(*y))
    assert model.probability(y=y, given_x=x) == close(alone(*y))


def test_far_tails_of_dependent_copulas():
    p = stats.norm.sf(9)
    clayton = cc.JointModel(cc.parametric("clayton", theta=2), margins=NORMALS)
    assert clayton.probability((None, -9), (None, -9)) == close(p / np.sqrt(2))
    assert clayton.both_exceed(9, 9) == close(3 * p**2)
    gumbel = cc.JointModel(GUMBEL, margins=NORMALS)
    assert gumbel.probability(y=(9, None), given_x=(9, None)) == close(2 - np.sqrt(2))
    assert gumbel.return_period(9, 9, "or") == close(1 / (np.sqrt(2) * p))
    assert gumbel.probability((None, -9), (None, -9)) == close(p ** np.sqrt(2))


@pytest.mark.parametrize("rho", [0.6, -0.6])
def test_gaussian_probabilities_given_a_value(rho):
    model = cc.JointModel(cc.parametric("gaussian", rho=rho), margins=NORMALS)
    x = np.array([-9, -1, 0.5, 9])
    distribution = stats.norm(rho * x, 0.8)
    assert model.probability(y=(8, None), given_x=x) == close(distribution.sf(8))
    assert model.probability(y=(None, -8), given_x=x) == close(distribution.cdf(-8))
    assert model.probability(y=(-1, 1), given_x=x) == close(
        distribution.cdf(1) - distribution.cdf(-1), 1e-7
    )


@pytest.mark.parametrize("kind", ["smooth", "atoms", "tied"])
@pytest.mark.parametrize("given", [3, np.array([1, 6]), (2, 4), (5, None)], ids=str)
def test_a_condition_on_y_is_one_on_x_with_the_variables_swapped(kind, given):
    first, second = margins(kind)
    model = cc.JointModel(cc.parametric("clayton", theta=2, rotation=90), margins=(first, second))
    swapped = cc.parametric("clayton", theta=2, rotation=270)
    expected = cc.JointModel(swapped, margins=(second, first)).probability(y=(3, 5), given_x=given)
    assert model.probability(x=(3, 5), given_y=given) == close(expected)


def test_a_list_is_an_interval_but_chance_keeps_its_released_rule():
    model = cc.JointModel(cc.parametric("gaussian", rho=0.5), margins=NORMALS)
    assert model.probability(y=[0, None], given_x=[0, np.inf]) == close(2 / 3)
    assert model.chance(None, (0, None), (0, None)) == close(2 / 3)
    at_points = stats.norm.sf(0, [0, 0.5], np.sqrt(0.75))
    assert model.chance(y=(0, None), given_x=[0, 1]) == close(at_points)
    assert model.probability(y=(0, None), given_x=np.array([0, 1])) == close(at_points)


def test_a_repeated_value_has_its_own_probability():
    model = cc.JointModel(GUMBEL, margins=margins("atoms"))  # 30% and 40% zeros
    assert model.probability(0, 0) == close(GUMBEL.cdf(0.3, 0.4))
    assert model.probability(x=0, given_y=0) == close(GUMBEL.cdf(0.3, 0.4) / 0.4)
    with pytest.raises(cc.InputError, match=r"\(low, high\)"):
        model.chance(0, 0)


def test_a_cap_has_its_own_probability():
    x, y = margins("capped")
    share = np.mean(x.data == 8)
    assert cc.JointModel(GUMBEL, margins=(x, y)).probability(x=8) == close(share)


def test_a_condition_on_y_has_its_own_probability_where_the_margins_are_not_uniform():
    u, v = GUMBEL.sample(50, 1).T
    copula = cc.fit(cc.Sample.from_uniform(u, v**3), "naive-kernel").copula
    model = cc.JointModel(copula, margins=(stats.uniform(), stats.uniform()))
    expected = copula.cdf(0.4, 0.3) / copula.cdf(1, 0.3)
    assert model.probability(x=(None, 0.4), given_y=(None, 0.3)) == close(expected)


def test_far_corners_of_a_spline_follow_its_density():
    copula = cc.fit(cc.Sample.from_data(*GUMBEL.sample(200, 1).T), "spline").copula
    model, p = cc.JointModel(copula, margins=NORMALS), stats.norm.sf(6)
    assert model.both_exceed(6, 6) == close(copula.pdf(1 - p / 2, 1 - p / 2) * p**2, 1e-6)
    assert model.probability((None, -6), (None, -6)) == close(copula.pdf(p / 2, p / 2) * p**2, 1e-6)


@pytest.mark.slow
@pytest.mark.parametrize("weights", [(1, -2), (-1, -1), (0, 3), (-2, 0)], ids=str)
@pytest.mark.parametrize("rho", [0.6, -0.9])
def test_normal_totals_with_any_weights(rho, weights):
    total = cc.JointModel(cc.parametric("gaussian", rho=rho), margins=NORMALS).total(weights)
    a, b = weights
    spread = np.sqrt(a * a + b * b + 2 * rho * a * b)
    z = stats.norm.ppf(q := np.array([0.001, 0.99]))
    assert total.value_at_risk(q) == close(spread * z)
    assert total.expected_shortfall(0.99) == close(spread * stats.norm.pdf(z[1]) / 0.01)
    assert [total.cdf(-6 * spread), total.sf(6 * spread)] == close([stats.norm.sf(6)] * 2, 1e-6)
    assert total.cdf([-np.inf, np.inf]).tolist() == [0, 1]


def test_perfect_dependence_adds_quantiles_and_keeps_the_margins_periods():
    x, y = margins("smooth")
    model = cc.JointModel(Comonotone(), margins=(x, y))
    assert model.total().value_at_risk(0.99) == close(x.ppf(0.99) + y.ppf(0.99))
    for kind in ("and", "or", "kendall"):
        assert model.design_event(100, kind) == close((x.ppf(0.99), y.ppf(0.99)))


@pytest.mark.parametrize("kind", ["and", "or", "kendall"])
@pytest.mark.parametrize("rho", [0.7, -0.7])
def test_a_curve_has_its_period_and_the_design_event_is_its_densest_point(rho, kind):
    model = cc.JointModel(cc.parametric("gaussian", rho=rho), margins=NORMALS)
    x, y = model.period_curve(50, kind, events_per_year=8, points=31)
    assert len(x) == 31
    assert np.all(np.diff(x) > -1e-9)
    assert model.return_period(x, y, kind) == close([400] * 31, 1e-7)
    distribution = stats.multivariate_normal(cov=[[1, rho], [rho, 1]])
    assert distribution.pdf(model.design_event(400, kind)) >= distribution.pdf(
        np.c_[x, y]
    ).max() * (1 - 1e-6)


def test_an_infinite_mean_is_named_only_for_the_tail_that_counts():
    model = cc.JointModel(GUMBEL, margins=(stats.norm(), stats.lomax(0.9)))
    with pytest.raises(cc.InputError, match="infinite: the upper tail of “y”"):
        model.total().expected_shortfall(0.99)
    assert model.total((1, 0)).expected_shortfall(0.5) == close(2 * stats.norm.pdf(0))
    assert (
        model.total((1, -1)).expected_shortfall(0.99) < stats.norm.pdf(stats.norm.ppf(0.99)) / 0.01
    )
    cauchy = cc.JointModel(GUMBEL, margins=(stats.cauchy(), stats.norm()))
    with pytest.raises(cc.InputError, match="the lower tail of “x”"):
        cauchy.total((-1, 1)).expected_shortfall(0.99)


@pytest.mark.parametrize(
    ("ask", "cause"),
    [
        (lambda m: m.period_curve(1), "longer than the time between events"),
        (lambda m: m.design_event(5, events_per_year=0.1), "which is 10 in years"),
        (lambda m: m.design_event(1e12), "at most"),
        (lambda m: m.design_event(np.nan), "The period"),
        (lambda m: m.design_event(500), "beyond the 400 values of “x”"),
        (lambda m: m.period_curve(500, "or"), "beyond the 400 values"),
        (lambda m: m.period_curve(5000, "kendall"), "beyond the 400 values"),
        (lambda m: m.return_period(99, 3), "only from"),
        (lambda m: m.return_period(3, 3, "both"), "kind"),
        (lambda m: m.return_period(3, 3, events_per_year=0), "events_per_year"),
        (lambda m: m.return_period([3, 4], [3, 4, 5], "or"), "broadcast"),
        (lambda m: m.probability((5, 3)), "low end first"),
        (lambda m: m.probability(3), r"equals 3 with probability 0.*\(low, high\)"),
        (lambda m: m.probability(y=(3, 5), given_x=[3, 4, 5]), r"\(low, high\)"),
        (lambda m: m.probability(y=(3, 5), given_y=4), "y or given_y, not both"),
        (lambda m: m.probability(given_x=3, given_y=4), "given_x or given_y, not both"),
        (lambda m: m.probability((3, 5), given_y=(4, 4)), "“y” has probability 0"),
        (lambda m: m.probability((np.ones(2), 5), given_y=np.ones(3)), "broadcast"),
        (lambda m: m.probability((3, 5), given_x=4), "not both"),
        (lambda m: m.probability(y=(3, 5), given_x=(4, 4)), "has probability 0"),
        (lambda m: m.total((0, 0)), "not both 0"),
        (lambda m: m.total((1, 2, 3)), "two finite numbers"),
        (lambda m: m.total().value_at_risk(1), "from 0 and 1"),
        (lambda m: m.total().cdf(np.nan), "none missing"),
    ],
)
def test_refusals_name_their_cause(ask, cause):
    with pytest.raises(cc.InputError, match=cause):
        ask(cc.JointModel(GUMBEL, margins=margins("empirical")))


def test_cautions():
    x, y = distributions = margins("gamma")
    model = cc.JointModel(GUMBEL, margins=distributions)
    assert model.cautions(x.isf(0.01), y.isf(0.01)) == ()
    (far,) = model.cautions(x.isf(1e-5), 3)
    assert "once in 100,000 events, and the margin rests on 400" in far
    both, tails = cc.JointModel(INDEPENDENCE, margins=distributions).cautions(
        x.isf(0.01), y.isf(0.01)
    )
    assert "both levels lies far beyond the record: it happens once in 10,000" in both
    assert "no upper tail dependence" in tails
    assert cc.JointModel(INDEPENDENCE, margins=distributions).cautions(3, 3) == ()
    assert cc.JointModel(GUMBEL, margins=NORMALS).cautions(9, 9) == ()  # there is no record
    bounded = cc.JointModel(GUMBEL, margins=(stats.uniform(), stats.norm()))
    assert bounded.cautions(2, 0) == ("The margin of “x” ends at 1.",)


@pytest.mark.parametrize("kind", ["released", "smooth", "atoms", "tied", "pareto-tail"])
def test_a_saved_model_is_whole(kind):
    sample = cc.Sample.from_data(
        pd.DataFrame(10 * GUMBEL.sample(80, 1), columns=["a", "b"]).round()
    )
    model = cc.JointModel(GUMBEL, sample, margins=None if kind == "released" else margins(kind))
    loaded = cc.loads(cc.dumps(model))
    assert repr(loaded) == repr(model)
    assert (loaded.names, loaded.notes) == (("a", "b"), model.notes)
    assert np.array_equal(loaded.sample(50, 1), model.sample(50, 1))
    assert loaded.design_event(10) == model.design_event(10)
