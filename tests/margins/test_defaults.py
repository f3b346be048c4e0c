"""The default margin for each kind of sample, against the truth, and its rivals."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import copula_core as cc
from copula_core.base.provenance import Provenance
from copula_core.margins.defaults import margin_of, plausible_margins

from .test_margins import quantiles


def sample_of(x, **made):
    sample = cc.Sample.from_data(x, quantiles(stats.gamma(3), len(x)))
    return replace(sample, provenance=Provenance(**made))


PEAKS, MAXIMA = stats.genpareto(0.1, 40, 9), stats.genextreme(-0.1, 50, 12)
FLOWS, BURR = stats.weibull_min(3, scale=8), stats.burr12(2, 3)
# The truth, how many values, how they were picked, the default, and a far probability below a level.
KINDS = {
    "peaks": (PEAKS, 200, {"events": "peaks", "threshold": 40}, "pareto", 0.998),
    "troughs": (stats.beta(4, 1), 200, {"events": "troughs", "threshold": 1}, "pareto", 0.002),
    "maxima": (MAXIMA, 60, {"events": "annual-maxima"}, "gev", 0.99),
    "minima": (FLOWS, 60, {"events": "annual-minima"}, "log-pearson3", 0.01),
    "minima of any sign": (
        stats.gumbel_l(-9, 3),
        60,
        {"events": "annual-minima"},
        "gumbel-minima",
        0.01,
    ),
    "returns": (stats.t(4), 2000, {"transform": "log-returns"}, "pareto-tails", 0.0005),
    "rows of a family": (stats.gamma(2), 2000, {}, "gamma", 1 - 1e-5),
    "rows of no family": (BURR, 4000, {}, "pareto-tails", 1 - 1e-4),
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_the_default_suits_the_sample(kind):
    truth, n, made, distribution, q = KINDS[kind]
    margin = margin_of(sample_of(quantiles(truth, n), **made), 0)
    assert (margin.distribution, margin.name) == (distribution, "x")
    assert margin.ppf(q) == pytest.approx(truth.ppf(q), rel=0.1)
    for copy in (margin, cc.loads(cc.dumps(margin))):
        assert copy.refitted(margin.data).describe() == margin.describe()


def test_y_only_accompanies_the_events():
    sample = sample_of(quantiles(PEAKS), events="peaks", threshold=40)
    assert margin_of(sample, 1).distribution == "gamma"
    assert margin_of(sample, 0, "pareto", "l-moments").parameters["threshold"] == 40


def test_dry_days_and_a_tail_unlike_the_bulk():
    wet = np.r_[quantiles(stats.expon(), 1900), quantiles(stats.expon(3, 6), 100)]
    margin = margin_of(sample_of(np.r_[wet, np.zeros(3000)]), 0)
    assert margin.atoms == {0: 0.6}
    assert margin.isf(2e-4) == pytest.approx(3 + 6 * np.log(100), rel=0.2)


@pytest.mark.slow
@pytest.mark.parametrize("distribution", ["auto", "gev", "normal"])
def test_a_low_flow_is_never_negative(distribution):
    for seed in range(10):
        flows = stats.weibull_min(1.5).rvs(30, random_state=seed)
        margin = margin_of(sample_of(flows, events="annual-minima"), 0, distribution)
        assert margin.support[0] >= 0
        assert margin.refitted(flows[:20]).ppf(1e-4) > 0


@pytest.mark.parametrize("kind", ["peaks", "maxima", "minima", "returns"])
def test_plausible_margins_differ_in_the_tail(kind):
    truth, n, made, _, q = KINDS[kind]
    margin = margin_of(sample_of(truth.rvs(n, random_state=1), **made), 0)
    rivals = plausible_margins(margin).values()
    assert 1 <= len(rivals) <= 3
    assert len({float(each.ppf(q)) for each in (margin, *rivals)}) == 1 + len(rivals)
    for rival in rivals:
        assert stats.kstest(margin.data, rival.cdf).pvalue > 0.05
        assert rival.refitted(margin.data).describe() == rival.describe()


def test_an_empirical_margin_has_no_rivals():
    assert plausible_margins(cc.fit_margin(quantiles(PEAKS), "empirical")) == {}


@pytest.mark.parametrize(("years", "method"), [(100, "l-moments"), (101, "likelihood")])
def test_short_records_of_maxima_are_fitted_by_l_moments(years, method):
    margin = margin_of(sample_of(quantiles(MAXIMA, years), events="annual-maxima"), 0)
    assert (margin.distribution, margin.method) == ("gev", method)


def test_a_rival_with_a_higher_threshold_has_the_exceedances_that_its_title_says():
    margin = cc.fit_margin(40 + quantiles(stats.lognorm(1), 200), "pareto", threshold=40)
    rival = plausible_margins(margin)["Pareto fit to a quarter of the exceedances"]
    assert rival.parameters["upper_exceedances"] == 50
