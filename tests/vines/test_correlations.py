import json
import math
import pickle
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import copula_core as cc
from copula_core.vines import matching, summaries
from copula_core.vines.completion import completed
from copula_core.vines.copula import VineCopula
from copula_core.vines.edges import Edge
from copula_core.vines.summaries import against_gaussian, spearman_matrix

TESTS, NAN = Path(__file__).parents[1], math.nan
CASES = json.loads((TESTS / "reference" / "correlations.json").read_text())
del CASES["method"]


@cache
def built(name):
    return cc.maxent_from_correlations(np.array(CASES[name]["spearman"], dtype=float))


def labelled(ab, ac, bc):
    """The first three of four variables have these correlations."""
    rows = [[1, ab, ac, 0.1], [ab, 1, bc, NAN], [ac, bc, 1, NAN], [0.1, NAN, NAN, 1]]
    return pd.DataFrame(rows, list("abcd"), list("abcd"), dtype=float)


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_it_meets_the_correlations_and_nears_the_exact_entropy(name):
    case, vine = CASES[name], built(name)
    points = stats.qmc.Sobol(vine.copula.dim, rng=77).random_base2(14)
    found = stats.spearmanr(vine.copula.inverse_rosenblatt(points))[0]
    assert np.nanmax(np.abs(found - np.array(case["spearman"], dtype=float))) < 0.005
    assert spearman_matrix(vine).to_numpy() == pytest.approx(np.array(case["completed"]), abs=0.005)
    entropy, exact = -cc.mutual_information(vine).estimate, case["entropy"]
    assert ("exactly" in vine.notes[0]) == (name == "chain")
    if name == "chain":
        assert entropy == pytest.approx(exact, abs=2e-5)
    else:
        assert 0.6 < (entropy - case["gaussian_entropy"]) / (exact - case["gaussian_entropy"]) < 1


@pytest.mark.slow
def test_the_error_of_the_solvers_points_is_corrected_and_not_blamed_on_the_matrix(monkeypatch):
    """Few points in four dimensions are as noisy as many in twenty."""
    monkeypatch.setattr(matching, "_POWER", 6)
    wanted = np.array(CASES["four at 0.5"]["spearman"])
    points = stats.qmc.Sobol(4, rng=777).random_base2(14)
    found = np.corrcoef(cc.maxent_from_correlations(wanted).copula.inverse_rosenblatt(points).T)
    assert found == pytest.approx(wanted, abs=0.005)
    monkeypatch.setattr(matching, "_ROUNDS", 1)
    with pytest.raises(matching.OutOfReach):
        matching.solve(wanted, wanted)


def test_the_completion_of_a_chain_multiplies_its_correlations():
    assert completed(labelled(0.9, NAN, -0.5).to_numpy())[3] == pytest.approx(
        [0.1, 0.09, -0.045, 1]
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("matrix", "reason", "variables", "distance"),
    [
        (labelled(-0.6, -0.6, -0.6), "impossible", "abc", 0.14),
        (labelled(-0.49, -0.49, -0.49), "beyond the vine's reach", "abc", 0.03),
        (labelled(1, NAN, 0.2), "reaches only", "ab", 0.02),
        (labelled(0.2, NAN, 1.2), "between −1 and 1", "bc", 0.22),
        (labelled(0.2, 0.3, 0.4) + np.diag([0, 0.2, 0], 1), "not symmetric", "bc", 0.11),
    ],
)
def test_a_refusal_names_the_variables_and_offers_a_matrix(matrix, reason, variables, distance):
    with pytest.raises(cc.MatrixError, match=reason) as caught:
        cc.maxent_from_correlations(matrix)
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.variables == tuple(variables)
    assert error.nearest.isna().equals(matrix.isna())
    assert 0 < (error.nearest - matrix).abs().max(axis=None) < distance
    assert cc.maxent_from_correlations(error.nearest).names == tuple("abcd")


def test_a_cycle_can_be_impossible_though_no_three_variables_conflict():
    cycle = [[1, 0.9, NAN, -0.9], [0.9, 1, 0.9, NAN], [NAN, 0.9, 1, 0.9], [-0.9, NAN, 0.9, 1]]
    assert completed(np.array(cycle)) is None


@pytest.mark.parametrize(
    ("matrix", "margins", "reason"),
    [
        ("text", None, "square table"),
        ([[1, 0.5]], None, "must be square"),
        (np.eye(21), None, "2 to 20"),
        ([[1, "high"], [0.5, 1]], None, "must be a number"),
        ([[4, 0.5], [0.5, 1]], None, "diagonal"),
        (pd.DataFrame(np.eye(2), ["a", "b"], ["a", "c"]), None, "same variables"),
        (pd.DataFrame(np.eye(2), columns=["a", "a"]), None, "Two variables"),
        (np.eye(2), [stats.norm()], "list of 2"),
        (np.eye(2), {"z": stats.norm()}, "z"),
        (np.eye(2), [None, stats.poisson(2)], "Column 2"),
    ],
)
def test_unusable_input_is_refused(matrix, margins, reason):
    with pytest.raises(cc.InputError, match=reason):
        cc.maxent_from_correlations(matrix, margins)


def test_it_is_an_ordinary_vine():
    triangle = pd.DataFrame([[0.5, 1], [1, NAN]], ["b", "a"], ["a", "b"])
    vine = cc.maxent_from_correlations(triangle, {"b": stats.norm(10, 2)})
    assert "minimum-information vine" in repr(vine)
    pair = cc.maxent_from_moments({"spearman": 0.5})
    assert vine.copula.pdf([0.2, 0.7]) == pytest.approx(pair.pdf(0.2, 0.7))
    median = stats.norm(10, 2).ppf(pair.conditional_ppf(0.5, given_u=0.9))
    assert vine.sample(4000, 1, {"a": 0.9})["b"].median() == pytest.approx(median, abs=0.12)
    assert cc.loads(cc.dumps(vine)).sample(5, 1).equals(vine.sample(5, 1))
    assert [trace.type for trace in cc.plot(vine).data][:1] == ["contour"]
    with pytest.raises(cc.InputError, match="pairs plot"):
        cc.plot(vine, "surface")


def test_a_stored_one_still_opens():
    stored = json.loads((TESTS / "stored" / "models-correlations.json").read_text())["matrix-vine"]
    vine = cc.loads(json.dumps(stored["file"]))
    assert vine.sample(3, 1).to_numpy() == pytest.approx(np.array(stored["rows"]))


def test_the_summaries_of_a_gaussian_vine_have_closed_forms():
    half, third = (cc.parametric("gaussian", rho=rho) for rho in (1 / 2, 1 / 3))
    edges = Edge(0, 1, (), half), Edge(2, 0, (), half), Edge(1, 2, (0,), third)
    vine = cc.Vine(VineCopula(3, edges), built("chain").margins, "parametric", ())
    found = against_gaussian(vine, 0.5)
    assert found[:4] == pytest.approx([-math.log(2) / 2] * 2 + [1 / 4] * 2, abs=1e-3)
    normal = stats.multivariate_normal(cov=(np.eye(3) + 1) / 2, seed=0)
    found = against_gaussian(vine, stats.norm.cdf(1))
    assert found[2:4] == pytest.approx([normal.cdf([-1] * 3)] * 2, rel=2e-3)
    bits = cc.mutual_information(vine, "bits")
    assert (bits.estimate, bits.gaussian) == pytest.approx((0.5, 0.5), abs=2e-3)


@pytest.mark.slow
def test_the_probability_that_all_are_extreme_is_the_integral_of_the_density():
    vine, points = built("cycle"), stats.qmc.Sobol(4, rng=5).random_base2(12)
    integral = vine.copula.pdf(0.95 + 0.05 * points).mean() * 0.05**4
    assert against_gaussian(vine).all_extreme == pytest.approx(integral, rel=1e-3)


def test_the_standard_error_is_that_of_the_mean_of_the_sets():
    found = summaries._mean(lambda points: np.repeat(np.arange(8), points.shape[1] // 8), 2, 3)
    assert found == pytest.approx((3.5, math.sqrt(6 / 8)))  # 0 to 7 have a sample variance of 6


def test_some_correlations_have_no_gaussian_copula():
    """Three equal Spearman's correlations of a Gaussian copula are at least −0.4826."""
    pair = cc.maxent_from_moments({"spearman": -0.5})
    last = cc.parametric("gaussian", rho=-0.999)
    edges = Edge(0, 1, (), pair), Edge(0, 2, (), pair), Edge(1, 2, (0,), last)
    vine = cc.Vine(VineCopula(3, edges), built("chain").margins, "parametric", ())
    assert (spearman_matrix(vine).to_numpy().sum() - 3) / 6 < -0.484
    found = against_gaussian(vine)
    assert np.isnan([found.gaussian_entropy, found.gaussian_all_extreme]).all()
    assert found.entropy < 0
