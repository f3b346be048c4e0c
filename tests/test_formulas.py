"""An estimate's displayed formula, with its displayed numbers, gives its density."""

import re

import numpy as np
import pytest
from scipy.interpolate import BSpline

import copula_core as cc
from copula_core.base.mixture import Mixture
from copula_core.methods import TABLE, formula

from . import latex

U, V = 0.12, 0.31


@pytest.fixture(scope="module")
def sample():
    return cc.Sample.from_data(*cc.parametric("clayton", tau=0.4).sample(40, seed=1).T)


def stated_basis(words):
    degree, knots = re.search(r"degree (\d) with knots at ([\d., ]+\d)", words).groups()
    knots = np.pad([float(each) for each in knots.split(",")], int(degree), mode="edge")
    return BSpline(knots, np.eye(len(knots) - int(degree) - 1), int(degree))


@pytest.mark.slow
@pytest.mark.parametrize("method", TABLE)
def test_every_method_has_a_formula_that_a_saved_model_keeps(method, sample):
    fit = cc.fit(sample, method)
    written = formula(fit)
    assert re.search(r"[cC]\(u,v\) &?=", written.equations[0])
    assert all(part.equations for _, part in written.parts)
    assert (
        formula(cc.Fit(cc.loads(cc.dumps(fit.copula)), sample, {})).equations == written.equations
    )


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("naive-kernel", {}),
        ("mirror-kernel", {}),
        ("mirror-kernel", {"shrink": True}),
        ("local-linear-kernel", {}),
    ],
)
def test_a_kernel_estimate(method, options, sample):
    fit = cc.fit(sample, method, bandwidth=0.15, **options)
    symbols = latex.scope(formula(fit).equations) | {"U": sample.u, "V": sample.v}
    stated = np.mean(latex.value(f"K({U}, U) K({V}, V)", symbols))
    assert stated == pytest.approx(fit.copula.pdf(U, V))


def test_the_empirical_beta_copula(sample):
    fit = cc.fit(sample, "empirical-beta")
    ranks = {"R": np.round(sample.u * 41), "S": np.round(sample.v * 41)}
    terms = latex.value(f"b({U}, R) b({V}, S)", latex.scope(formula(fit).equations) | ranks)
    assert np.mean(terms) == pytest.approx(fit.copula.pdf(U, V))


def test_the_weights_of_splines_and_bernstein_polynomials(sample):
    fit = cc.fit(sample, "spline", grid=4)
    written = formula(fit)
    basis = stated_basis(written.words)
    assert basis(U) @ written.coefficients @ basis(V) == pytest.approx(fit.copula.pdf(U, V))
    fit = cc.fit(sample, "bernstein", grid=4)
    written = formula(fit)
    polynomial = written.equations[1].split(" = ")[1]
    at_u, at_v = (latex.value(polynomial, {"t": t, "i": np.arange(1, 5)}) for t in (U, V))
    assert at_u @ written.coefficients @ at_v == pytest.approx(fit.copula.pdf(U, V))


def test_the_maximum_entropy_copula_of_a_diagonal(sample):
    fit = cc.fit(sample, "maxent-diagonal")
    written = formula(fit)
    basis, [coefficients] = stated_basis(written.words), written.coefficients

    def gap(_, t):  # to first order in the imaginary part, which is how derivatives are taken
        return basis(np.real(t)) @ coefficients + 1j * np.imag(t) * (
            basis(np.real(t), 1) @ coefficients
        )

    stated = latex.value(f"c({U}, {V})", latex.scope(written.equations[:1]) | {"h": gap})
    assert stated == pytest.approx(fit.copula.pdf(U, V), rel=1e-3)  # the knots have four digits


def test_a_mixture_numbers_its_components(sample):
    parts = cc.parametric("clayton", theta=2, rotation=90), cc.fit(sample, "maxent-spline").copula
    weights = {"First": 0.25, "Second": 0.75}
    written = formula(cc.Fit(Mixture(parts, (0.25, 0.75)), sample, {"weights": weights}))
    assert written.equations == [r"C(u,v) = 0.250 \, C_{1}(u,v) + 0.750 \, C_{2}(u,v)"]
    heads = {name: part.equations[0].split(" = ")[0] for name, part in written.parts}
    assert heads == {"First": "C_{1}(u,v)", "Second": r"\log c_{2}(u,v)"}


def test_the_box_kernel_has_the_height_that_is_stated(sample):
    fit = cc.fit(sample, "naive-kernel", bandwidth=0.15, kernel="box")
    _, kernel, bandwidth = formula(fit).equations
    height = latex.value(kernel.split(" = ")[1].split(r" \text")[0], latex.scope([bandwidth]))
    near = (np.abs(sample.u - U) <= 0.15) & (np.abs(sample.v - V) <= 0.15)
    assert height**2 * near.mean() == pytest.approx(fit.copula.pdf(U, V))


def test_the_coefficients_of_a_log_spline(sample):
    fit = cc.fit(sample, "exponential-series", penalty=1e-4)
    written = formula(fit)
    assert written.equations[0].startswith(r"\log c(u,v) = \sum")
    degree, cells = map(int, re.search(r"degree (\d) on (\d) equal", written.words).groups())
    basis = BSpline(np.arange(-degree, cells + degree + 1) / cells, np.eye(cells + degree), degree)
    assert basis(U) @ written.coefficients @ basis(V) == pytest.approx(fit.copula.logpdf(U, V))
