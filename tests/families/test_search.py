"""The search's shortcuts change nothing that matters."""

import itertools

import numpy as np
import pytest
from scipy import optimize

import copula_core as cc
from copula_core.base.likelihood import Cells
from copula_core.families.catalogue import FAMILIES
from copula_core.families.fast_loglik import LEAST_EDGE_DISTANCE, fast_copula
from copula_core.families.fitting import rank_families
from copula_core.families.model import ROTATIONS

from ..support import draw, typical

DRAFTED = ["student", "clayton", "gumbel", "joe", "bb1", "bb6", "bb7", "bb8"]
TIES = {
    "untied": lambda u, v: (u, v),
    "tied": lambda u, v: (np.floor(6 * u), np.floor(5 * v)),
    "zeros": lambda u, v: (np.maximum(u, 0.3), np.minimum(v, 0.6)),
}


def tied(copula, n, ties):
    return cc.Sample.from_data(*TIES[ties](*copula.sample(n, 3).T))


@pytest.mark.parametrize("family", DRAFTED)
def test_fast_formulas_hold_up_to_their_margin_at_the_ends_of_every_range(family):
    t = np.array([1.01 * LEAST_EDGE_DISTANCE, 1e-3, 0.3, 0.5, 0.9, 1 - 1.01 * LEAST_EDGE_DISTANCE])
    u, v = (each.ravel() for each in np.meshgrid(t, t))
    ranges = [(*each.search, each.default) for each in FAMILIES[family].parameters]
    for values in itertools.product(*ranges):
        quick, careful = fast_copula(family, *values), FAMILIES[family].build(*values)
        np.testing.assert_allclose(quick._logpdf(u, v), careful._logpdf(u, v), atol=1e-5)
        np.testing.assert_allclose(quick._partial(0, u, v), careful._partial(0, u, v), atol=1e-5)
        np.testing.assert_allclose(quick._quick_cdf(u, v), careful._quick_cdf(u, v), atol=1e-10)


@pytest.mark.parametrize("ties", TIES)
@pytest.mark.parametrize("rotation", ROTATIONS)
def test_rotating_the_cells_back_equals_rotating_the_copula(rotation, ties):
    cells = Cells.of(tied(typical("tawn", rotation), 200, ties))
    np.testing.assert_allclose(
        cells.rotated_back(rotation).log_densities(typical("tawn")),
        cells.log_densities(typical("tawn", rotation)),
        atol=1e-8,
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("family", "rotation", "ties"),
    [("bb7", 0, "untied"), ("bb8", 90, "tied"), ("student", 0, "zeros"), ("tawn", 270, "untied")],
)
def test_every_contender_and_every_gumbel_is_at_its_maximum(family, rotation, ties):
    sample = tied(typical(family, rotation), 200, ties)
    cells, ranked = Cells.of(sample), rank_families(sample, list(FAMILIES), "bic")
    for each in ranked:
        copula = each.copula
        assert each.loglik == pytest.approx(cells.log_likelihood(copula), abs=1e-3)
        behind = each.criterion("bic", 200) - ranked[0].criterion("bic", 200)
        if behind < 10 or copula.family == "gumbel":
            polished = optimize.minimize(
                lambda values, like=copula: (
                    -cells.log_likelihood(type(like)(like.family, tuple(values), like.rotation))
                ),
                copula.values,
                method="Nelder-Mead",
                bounds=[parameter.search for parameter in FAMILIES[copula.family].parameters],
            )
            assert -polished.fun < each.loglik + 1e-5


@pytest.mark.slow
@pytest.mark.parametrize("truth", ["bb1", "frank", "tawn", "independence"])
def test_no_contender_is_abandoned(truth):
    sample = draw(typical(truth), 300)
    together = cc.fit(sample, "parametric", criterion="bic").candidates
    for family in FAMILIES:
        alone = cc.fit(sample, "parametric", family=family, criterion="bic")
        if alone.bic < min(together.values()) + 10:
            assert together[alone.copula.title] == pytest.approx(alone.bic, abs=1e-5)


@pytest.mark.parametrize("family", ["joe", "bb7"])
def test_known_uniforms_at_the_very_edge_get_the_careful_formulas(family):
    u, v = typical(family, 180).sample(200, 1).T
    sample = cc.Sample.from_uniform(np.append(u, 1e-14), np.append(v, 3e-14))
    (best,) = rank_families(sample, [family], "aic", 180)
    assert best.loglik == pytest.approx(best.copula.logpdf(sample.u, sample.v).sum(), abs=1e-8)
