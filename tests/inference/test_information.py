import numpy as np
import pytest
from scipy import special, stats

import copula_core as cc

from ..support import assert_matches_reference, draw, has_note, reference, typical


@pytest.mark.slow
@pytest.mark.parametrize(
    "case", reference("student_information")["cases"], ids=lambda case: str(case["df"])
)
def test_reference_values(case):
    assert_matches_reference(cc.student_information(0, case["df"]), case["excess"])
    copula = cc.parametric("student", rho=0.6, df=case["df"])
    assert_matches_reference(
        cc.mutual_information(copula).estimate, case["mutual_information_at_rho_0.6"]
    )


@pytest.mark.parametrize("df", [0.05, 0.7, 999, 1001])
def test_any_degrees_of_freedom(df):
    joint = stats.multivariate_t(shape=[[1, 0.3], [0.3, 1]], df=df).entropy()
    assert cc.student_information(0.3, df) == pytest.approx(
        2 * stats.t(df).entropy() - joint, abs=1e-8
    )


def test_units_and_scales():
    found = cc.mutual_information(cc.parametric("gaussian", rho=-0.6), "bits")
    assert (found.estimate, found.linfoot, found.correlation) == pytest.approx(
        (-np.log2(0.64) / 2, 0.6, -0.6)
    )
    assert found.excess.value == pytest.approx(0, abs=1e-9)


@pytest.mark.slow
@pytest.mark.parametrize(
    "truth",
    [*(cc.parametric("gaussian", rho=rho) for rho in (0, 0.99)), typical("clayton")],
    ids=repr,
)
def test_estimates_are_close_and_intervals_cover(truth):
    found = [cc.mutual_information(draw(truth, 1000, seed)) for seed in range(30)]
    target = truth.mutual_information()
    assert np.sqrt(np.mean([(each.estimate - target) ** 2 for each in found])) <= 0.04
    assert np.mean([each.interval[0] <= target <= each.interval[1] for each in found]) >= 0.85


@pytest.mark.slow
def test_sorted_ties_hold_no_information():
    x, y = np.random.default_rng(0).integers(1, 6, (2, 1000))
    order = np.lexsort((y, x))
    found = cc.mutual_information(cc.Sample.from_data(x[order], y[order]))
    assert found == cc.mutual_information(cc.Sample.from_data(np.exp(x), y))
    assert found.estimate < 0.03
    assert has_note(found, "ties")


def test_perfect_dependence_is_refused():
    with pytest.raises(cc.InputError, match="perfect"):
        cc.mutual_information(cc.Sample.from_data(range(20), range(20)))


def test_joint_entropy_of_a_normal_distribution():
    x, y = special.ndtri(cc.parametric("gaussian", rho=0.7).sample(5000, seed=1)).T
    expected = stats.multivariate_normal(cov=[[4, 1.4], [1.4, 1]]).entropy()
    assert cc.joint_entropy(cc.Sample.from_data(2 * x, y)).joint == pytest.approx(
        expected, abs=0.05
    )


@pytest.mark.slow
def test_the_student_copula_is_identified_or_left_open():
    heavy = cc.identify_student(draw(cc.parametric("student", rho=0.5, df=2), 10_000))
    assert heavy.rho == pytest.approx(0.5, abs=0.03)
    assert 1.3 < heavy.df.low < 2 < heavy.df.high < 3.5
    light = cc.identify_student(draw(typical("gaussian"), 1000))
    assert light.df.high == np.inf
    assert has_note(light, "cannot be told from zero")
    assert has_note(
        cc.identify_student(draw(cc.parametric("frank", tau=0.7), 10_000)), "no Student copula"
    )


@pytest.mark.slow
def test_heavy_tails_and_strong_dependence_do_not_bias_the_students_excess():
    truth = cc.parametric("student", rho=0.9, df=2)
    found = [cc.identify_student(draw(truth, 1000, seed), seed) for seed in range(30)]
    errors = [each.excess.value - cc.student_information(0, 2) for each in found]
    # Two standard errors. A correction from Gaussian samples leaves a bias of 0.016.
    assert abs(np.mean(errors)) < 0.01
    assert sum(each.df.low < 2 < each.df.high for each in found) >= 27


def test_the_information_in_bits_of_a_student_vine_is_split_as_its_one_edge():
    student = cc.parametric("student", rho=0.6, df=3)
    vine = cc.fit_vine(student.sample(300, seed=1), "parametric", family="student")
    whole, edge = (
        cc.mutual_information(each, "bits") for each in (vine, vine.copula.edges[0].copula)
    )
    assert whole.estimate == pytest.approx(edge.estimate)
    assert whole.linfoot == pytest.approx(np.sqrt(1 - 4**-edge.estimate))
    assert whole.excess.value == pytest.approx(edge.excess.value, abs=0.005)
