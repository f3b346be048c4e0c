import numpy as np
import pytest
from scipy import optimize, sparse

import copula_core as cc
from copula_core.maxent.named import feature_of
from copula_core.maxent.problem import Problem
from copula_core.maxent.programs import refuse_if_impossible
from copula_core.maxent.transport import Transport


def gaussian_measures(rho):
    """In closed form."""
    half_angles = np.arcsin((1 + rho) / 2) - np.arcsin((1 - rho) / 2)
    return {
        "spearman": 6 / np.pi * np.arcsin(rho / 2),
        "gini": 2 / np.pi * half_angles,
        "normal_scores": rho,
        "blomqvist": 2 / np.pi * np.arcsin(rho),
    }


def problem_of(targets):
    return Problem(tuple(map(feature_of, targets)), tuple((t, t) for t in targets.values()))


@pytest.mark.slow
@pytest.mark.parametrize("rho", [0.99, -0.995])
def test_a_strong_gaussians_measures_leave_room_for_its_blomqvist(rho):
    given = gaussian_measures(rho)
    refuse_if_impossible(problem_of(given))
    truth = given.pop("blomqvist")
    low, high = cc.feasible_range("blomqvist", given)
    assert -1 - 1e-9 <= low < truth < high <= 1 + 1e-9
    # Nelsen's bound from Spearman's ρ alone, which further targets can only tighten.
    assert min(abs(low), abs(high)) > 1 - (16 / 3 * (1 - abs(given["spearman"]))) ** (1 / 3) - 0.02


@pytest.mark.slow
def test_coarse_nodes_that_agree_by_chance_are_not_trusted():
    truth = gaussian_measures(0.999)
    low, high = cc.feasible_range("spearman", {"gini": truth["gini"]})
    assert low < truth["spearman"] < high


@pytest.mark.slow
@pytest.mark.parametrize(
    ("family", "key", "others"),
    [
        ("clayton", "normal_scores", ["spearman", "gini"]),
        ("clayton", cc.Quadrant(0.1, 0.1), ["gini", "blest_1"]),
        ("gumbel", "gini", ["spearman", "normal_scores"]),
        ("gumbel", "gini", ["blest_2", "blomqvist", "spearman"]),
    ],
)
def test_ranges_hold_the_measures_of_strong_tail_dependence(family, key, others):
    copula = cc.parametric(family, tau=0.93)
    truth = {each: cc.measure(copula, each) for each in [*others, key]}
    refuse_if_impossible(problem_of(truth))
    low, high = cc.feasible_range(key, {each: truth[each] for each in others})
    assert low < truth[key] < high


@pytest.mark.slow
@pytest.mark.parametrize("spearman", [0.9, 0.999])
def test_blomqvist_given_spearman_has_nelsens_bounds(spearman):
    least = 1 - (16 / 3 * (1 - spearman)) ** (1 / 3)
    found = cc.feasible_range("blomqvist", {"spearman": spearman})
    assert found == pytest.approx((least, 1), abs=0.02 * (1 - least))
    refuse_if_impossible(problem_of({"spearman": spearman, "blomqvist": least + 0.001}))
    with pytest.raises(cc.InputError, match="Blomqvist's β cannot be"):
        refuse_if_impossible(problem_of({"spearman": spearman, "blomqvist": least - 0.01}))


@pytest.mark.slow
@pytest.mark.parametrize(
    "given",
    [
        {"spearman": 0.9, "blomqvist": -0.5},
        {"spearman": 0.999, "blomqvist": 0.7},
        {"spearman": 0.999, "gini": 0.95},  # E|U − V|² would be less than (E|U − V|)²
        {"spearman": 1.001},
    ],
)
def test_contradictions_are_refused(given):
    with pytest.raises(cc.InputError, match="cannot be"):
        cc.feasible_range("blest_1", given)


@pytest.mark.slow
def test_targets_beyond_the_finest_nodes_are_not_called_contradictory():
    given = gaussian_measures(0.999999)
    refuse_if_impossible(problem_of(given))
    del given["blomqvist"]
    with pytest.raises(cc.InputError, match="too close to the edge"):
        cc.feasible_range("blomqvist", given)


def test_entering_pairs_reach_the_optimum_over_all_pairs():
    rng, size = np.random.default_rng(0), 20
    weights, (cost, feature) = rng.dirichlet(np.ones(size)), rng.normal(size=(2, size, size))
    each, ones = sparse.eye_array(size), np.ones((1, size))
    whole = optimize.linprog(
        cost.ravel(),
        A_eq=sparse.vstack([sparse.kron(each, ones), sparse.kron(ones, each), [feature.ravel()]]),
        b_eq=[*weights, *weights, 0.5],
    )
    program = Transport(weights, feature[None], np.array([0.5]), np.array([0.5]))
    found = program.minimum(cost, np.zeros((size, size), dtype=bool), 0)
    assert found.value == pytest.approx(whole.fun, abs=1e-7)
