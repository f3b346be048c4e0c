import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import copula_core as cc
from copula_core.sieve import design, newton
from copula_core.sieve.fitting import grid_range

from .support import draw, has_note, lopsided, mass_along_u, mass_along_v, reference, typical

REFERENCE = reference("sieve")


@pytest.mark.parametrize("solver", ["newton", "cvxpy"])
@pytest.mark.parametrize("case", REFERENCE["cases"], ids=lambda case: str(case["options"]))
def test_reference_likelihoods(case, solver):
    sample = cc.Sample.from_data(REFERENCE["x"], REFERENCE["y"])
    fit = cc.fit(sample, case["method"], solver=solver, **case["options"])
    assert fit.loglik == pytest.approx(case["loglik"], abs=1e-4)
    assert fit.settings["solver"] == solver
    if case["options"]["uniform_margins"]:
        assert fit.copula.margin_error() < 1e-9


@given(
    st.integers(10, 300),
    st.floats(-0.98, 0.98),
    st.tuples(st.integers(0, 3), st.integers(0, 3)),
    st.tuples(st.integers(1, 14), st.integers(1, 14)),
    st.sampled_from(["equal", "corners"]),
    st.floats(0, 1),
)
def test_newton_converges_to_uniform_margins(n, rho, degree, grid, spacing, t):
    sample = cc.Sample.from_uniform(*cc.parametric("gaussian", rho=rho).sample(n, seed=n).T)
    fit = cc.fit(sample, "spline", degree=degree, grid=grid, spacing=spacing)
    assert fit.settings["solver"] == "newton"
    assert fit.loglik >= -1e-6  # independence is always feasible
    assert (mass_along_v(fit.copula, t), mass_along_u(fit.copula, t)) == pytest.approx(
        (1, 1), abs=1e-9
    )


def test_degree_one_on_one_cell_is_the_fgm_family():
    sample = draw(cc.parametric("fgm", theta=0.5), 500)
    spline = cc.fit(sample, "spline", degree=1, grid=1)
    family = cc.fit(sample, "parametric", family="fgm")
    assert spline.loglik == pytest.approx(family.loglik, abs=1e-6)
    assert spline.n_params == 1


def test_a_mere_density_of_degree_zero_is_the_histogram():
    sample = lopsided()
    fit = cc.fit(sample, "spline", degree=0, knots=([0.3], [0.2, 0.75]), uniform_margins=False)
    expected, *_ = np.histogram2d(
        sample.u, sample.v, ([0, 0.3, 1], [0, 0.2, 0.75, 1]), density=True
    )
    np.testing.assert_allclose(fit.copula.pdf([[0.1], [0.6]], [0.1, 0.5, 0.9]), expected, atol=1e-6)
    assert fit.n_params == 5


def test_cvxpy_steps_in_with_a_note(monkeypatch):
    expected = cc.fit(lopsided(), "spline", grid=3)
    monkeypatch.setattr(newton, "_MAX_STEPS", 2)
    fit = cc.fit(lopsided(), "spline", grid=3)
    assert has_note(fit, "did not converge")
    assert fit.loglik == pytest.approx(expected.loglik, abs=1e-4)


def test_streaming_the_points_changes_nothing(monkeypatch):
    expected = cc.fit(lopsided(), "bernstein", grid=6).loglik
    monkeypatch.setattr(design, "_MOST_KEPT", 0)
    monkeypatch.setattr(design, "_MOST_AT_ONCE", 700)
    assert cc.fit(lopsided(), "bernstein", grid=6).loglik == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("method", ["spline", "bernstein"])
@pytest.mark.parametrize("criterion", ["aic", "bic"])
def test_the_chosen_grid_has_the_best_criterion(method, criterion):
    fit = cc.fit(lopsided(), method, grid=criterion)
    separate = {
        grid: getattr(cc.fit(lopsided(), method, grid=grid), criterion) for grid in fit.candidates
    }
    assert fit.candidates == pytest.approx(separate)
    assert fit.settings["grid"] == min(separate, key=separate.get)


def test_small_samples_are_cross_validated_by_leaving_one_out():
    sample, total = lopsided(30), 0.0
    for left_out in range(30):
        rest = cc.Sample.from_uniform(np.delete(sample.u, left_out), np.delete(sample.v, left_out))
        density = cc.fit(rest, "spline", degree=1, grid=2).copula.pdf(
            sample.u[left_out], sample.v[left_out]
        )
        total += np.log(0.999 * density + 0.001)
    fit = cc.fit(sample, "spline", degree=1, grid="cv")
    assert fit.candidates[2] == pytest.approx(-2 * total, abs=1e-3)


def test_cross_validation_prefers_finer_grids_for_stronger_dependence():
    weak, strong = (draw(cc.parametric("frank", tau=tau), 600) for tau in (0.05, 0.8))
    assert (
        cc.fit(weak, "spline", grid="cv").settings["grid"]
        < cc.fit(strong, "spline", grid="cv").settings["grid"]
    )


def test_each_axis_may_choose_its_own_grid():
    rng = np.random.default_rng(0)
    x = rng.random(2000)
    sample = cc.Sample.from_data(x, np.sin(8 * np.pi * x) + 2 * rng.normal(size=2000))
    for grid in (("aic", "aic"), ("bic", 1)):
        along_u, along_v = cc.fit(sample, "spline", grid=grid).settings["grid"]
        assert along_u >= 8 > 3 >= along_v


def test_the_range_of_grids_is_the_papers_and_grows():
    assert grid_range(100, 1) == list(range(1, 9))
    assert grid_range(100, 2) == list(range(1, 8))
    assert max(grid_range(1000, 2)) < max(grid_range(100_000, 2))


def test_crowded_knots_help_with_a_corner_spike():
    sample = draw(typical("clayton"), 3000)
    equal, crowded = (
        cc.fit(sample, "spline", grid=6, spacing=each) for each in ("equal", "corners")
    )
    assert crowded.loglik > equal.loglik + 20


def test_bernstein_margins_are_exact_when_the_order_does_not_divide_n():
    copula = cc.fit(lopsided(10), "bernstein", grid=3).copula
    assert copula.cdf(0.5, 1 - 1e-13) == pytest.approx(0.5, abs=1e-10)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"degree": 4}, "from 0 to 3"),
        ({"grid": 0}, "from 1 to 50"),
        ({"grid": 2.5}, "whole number"),
        ({"grid": "best"}, "aic, bic, cv"),
        ({"grid": (1, 2, 3)}, "one for each axis"),
        ({"grid": ("aic", "bic")}, "same criterion"),
        ({"knots": [0.5, 0.2]}, "increase strictly"),
        ({"knots": [0, 0.5]}, "increase strictly"),
        ({"knots": "many"}, "list of numbers"),
        ({"knots": [0.5], "grid": 3}, "not both"),
        ({"uniform_margins": "no"}, "True or False"),
        ({"degre": 2}, "Did you mean 'degree'"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(cc.InputError, match=message):
        cc.fit(lopsided(), "spline", **options)
