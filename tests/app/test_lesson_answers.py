"""Each lesson's answer, against a closed form or SciPy where there is one, and against its picture."""

import numpy as np
import pytest
from scipy import integrate, optimize, stats

import copula_core as cc
from copula_app.ui.densities import Display
from copula_app.views.lessons import LESSONS
from copula_core.studies.truths import SHAPES, build_truth

from .support import opened
from .test_pooling_lesson import BILL, PENGUINS, SPECIES, tau


def scene(name, value, option=None):
    lesson = LESSONS[name]
    return lesson.build(option, Display())({lesson.key: value}, False)


def shown(name, value, option=None):
    """The numbers beside the picture, by label."""
    groups = scene(name, value, option).numbers.values()
    return {
        each.label: float(each.value.strip("≤ %").replace("−", "-").replace(",", ""))
        for group in groups
        for each in group
    }


def says(name, *phrases):
    answer = LESSONS[name].answer.replace("−", "-")
    assert [each for each in phrases if each not in answer] == []


def test_copulas():
    draws = cc.parametric("gumbel", theta=2).sample(1000, seed=0).T
    rho, ranks = stats.spearmanr(*draws).statistic, stats.rankdata(draws, axis=1) / 1001
    says("copulas", f"stays {rho:.3f}")
    margins = {"normal": stats.norm, "exponential": stats.expon, "uniform": stats.uniform}
    for name, margin in margins.items():
        data = margin.ppf(draws)
        r = stats.pearsonr(*data).statistic
        if name != "uniform":
            says("copulas", f"{r:.3f} on {name}")
        for value, pearson in ((0, r), (100, rho)):
            expected = {"Pearson's r": pearson, "Spearman's ρ": rho}
            assert shown("copulas", value, name) == pytest.approx(expected, abs=5e-4)
        on_the_way, arrived = (
            np.array(
                [scene("copulas", value, name).tiles[0].figure["data"][0][axis] for axis in "xy"]
            )
            for value in (40, 100)
        )
        assert arrived == pytest.approx(ranks)
        for tile in scene("copulas", 100, name).tiles[1:]:
            assert tile.figure["data"][0]["y"] == pytest.approx(1)  # a uniform margin's density
        assert (np.argsort(on_the_way) == np.argsort(data)).all()


def test_tails():
    theta, rho, z = 2 * 0.3 / 0.7, np.sin(np.pi * 0.3 / 2), stats.norm.ppf(0.01)
    both, _ = integrate.quad(
        lambda x: stats.norm.pdf(x) * stats.norm.cdf((z - rho * x) / np.sqrt(1 - rho**2)), -10, z
    )
    clayton, gumbel = (2 * 0.01**-theta - 1) ** (-1 / theta) / 0.01, 0.01 ** (2**0.7 - 1)
    expected = {"Gaussian": both / 0.01, "Clayton": clayton, "Gumbel": gumbel}
    assert shown("tails", 0.3) == {name: round(100 * each) for name, each in expected.items()}
    says(
        "tails",
        f"About {clayton / gumbel:.0f} times: {clayton:.0%} against {gumbel:.0%}",
        f"gives {both / 0.01:.0%}",
        f"stays near {2 ** (-1 / theta):.0%}",
    )


def test_entropy():
    def frank_tau(theta):
        return 1 - 4 / theta * (1 - integrate.quad(lambda t: t / np.expm1(t), 0, theta)[0] / theta)

    theta = optimize.brentq(lambda each: frank_tau(each) - 0.8, 1, 50)
    u = (np.arange(1000) + 0.5) / 1000
    a, k = np.exp(-theta * u), -np.expm1(-theta)
    density = theta * k * np.outer(a, a) / (k - np.outer(1 - a, 1 - a)) ** 2
    kendall, blomqvist = -np.mean(density * np.log(density)), -0.9 * np.log(1.8) - 0.1 * np.log(0.2)
    entropies = shown("entropy", 0.8)
    assert min(entropies.values()) == entropies["Kendall's τ"] == pytest.approx(kendall, abs=1e-3)
    assert max(entropies.values()) == entropies["Blomqvist's β"] == round(blomqvist, 4)
    assert set(shown("entropy", 0.0).values()) == {0}
    says("entropy", f"lowest entropy, {kendall:.2f}", f"the least, {blomqvist:.2f}")


@pytest.mark.parametrize(
    ("rho", "words"),
    [(0.95, "{:.2f} for the Gaussian and {:.2f}"), (-0.95, "it is {:.2f} against {:.2f}")],
)
def test_diagonals(rho, words):
    copula = cc.maxent_from_diagonal(cc.Diagonal.of(cc.parametric("gaussian", rho=rho)))
    of_draws = stats.kendalltau(*copula.sample(20_000, seed=0).T).statistic
    assert copula.kendall_tau() == pytest.approx(of_draws, abs=0.012)
    says("diagonals", words.format(2 / np.pi * np.arcsin(rho), copula.kendall_tau()))


def test_grids():
    errors = {grid: shown("grids", grid, True)["Mean squared error"] for grid in range(1, 15)}
    best, free = min(errors, key=errors.get), shown("grids", 10, False)
    truth, u = cc.parametric("frank", theta=5), np.arange(1, 30) / 30
    sample = cc.Sample.from_data(*truth.sample(200, seed=1).T)
    estimate = cc.fit(sample, "spline", degree=1, grid=best).copula
    error = np.mean((estimate.pdf(u, u[:, None]) - truth.pdf(u, u[:, None])) ** 2)
    assert errors[best] == round(error, 3)
    says(
        "grids",
        f"Grid {best}, with an error of {error:.3f}",
        f"biased ({errors[1]}) and grid 10 is noisy ({errors[10]})",
        f"{11**2 - 1} free parameters in place of {10**2}",
        f"grows to {free['Mean squared error']}",
    )
    assert (free["Free parameters"], shown("grids", 10, True)["Free parameters"]) == (120, 100)


def test_independence():
    noises = np.arange(1, 61) / 20
    found = [shown("independence", noise, "circle") for noise in noises]
    assert min(each["Correlation"] for each in found) > 0.05
    lost = next(at for at, each in zip(noises, found, strict=True) if each["Omnibus test"] > 0.05)
    assert abs(lost - 2) <= 0.15
    says("independence", "a noise of about 2,")
    # With more points, the same noise leaves plain dependence: far from the centre in x, near in y.
    noise = SHAPES["circle"].noise * 2
    truth = build_truth({"shape": "circle", "noise": noise})
    x, y = truth.draw(5000, np.random.default_rng(0)).T
    assert stats.spearmanr(abs(x - np.median(x)), abs(y - np.median(y))).pvalue < 1e-6


def test_risk():
    theta = cc.parametric("frank", tau=0.8).values[0]
    frank = -np.log1p(np.expm1(-0.01 * theta) ** 2 / np.expm1(-theta)) / theta
    gumbel = 1 - 2 * 0.99 + 0.99 ** (2**0.2)
    years = shown("risk", 0.8)
    assert (years["Gumbel"], years["Maximum entropy"]) == (round(1 / gumbel), round(1 / frank))
    says("risk", f"every {1 / gumbel:.0f} years under Gumbel, and every {1 / frank:.0f} under")


def test_pooling():
    offsets = SPECIES.transform("mean") - PENGUINS[BILL].mean()
    taus = np.array([tau(PENGUINS[BILL] - percent / 100 * offsets) for percent in range(101)])
    first = int(np.argmax(taus > 0))
    assert (taus[first:] > 0).all()
    assert abs(shown("pooling", first)["Pooled"]) <= 0.01
    says("pooling", f"about {round(first, -1)}%", f"from {taus[0]:.2f} to {taus[-1]:.2f}")


def test_every_lesson_has_a_test_of_its_answer():
    assert [name for name in LESSONS if f"test_{name}" not in globals()] == []


def test_the_page_folds_the_answer_away():
    (folded,) = opened("lessons", {"lesson": "tails"}).expander
    assert (folded.label, folded.proto.expanded) == ("Show the answer", False)
    assert folded.markdown[0].value == LESSONS["tails"].answer
