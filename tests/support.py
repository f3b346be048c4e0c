"""Data and checks that several test files share. Nothing here uses the library's quadrature."""

import json
from pathlib import Path

import numpy as np
from scipy import special

import copula_core as cc
from copula_core.families.catalogue import FAMILIES

ROOT = Path(__file__).parent.parent


def reference(name):
    return json.loads((ROOT / "tests" / "reference" / f"{name}.json").read_text())


def assert_matches_reference(actual, expected):
    np.testing.assert_allclose(actual, expected, rtol=1e-6, atol=1e-7)


def draw(copula, n, seed=1):
    return cc.Sample.from_data(*copula.sample(n, seed).T)


def typical(family, rotation=0):
    values = {each.name: each.default for each in FAMILIES[family].parameters}
    return cc.parametric(family, rotation=rotation, **values)


def lopsided(n=300, seed=1):
    """Data with no symmetry, on which a mix-up of u and v shows."""
    return draw(cc.parametric("tawn", theta=3, psi1=0.4, psi2=1, rotation=90), n, seed)


def five_levels(copula, n, seed=1):
    return np.floor(5 * copula.sample(n, seed)).T


def rule(low=0.0, high=1.0, cuts=(), panels=60, order=7):
    """A composite Gauss rule on (low, high), cut at the given points and graded at both ends."""
    graded = 0.4 ** np.arange(1, 26) / panels
    shares = np.concatenate([np.linspace(0, 1, panels + 1), graded, 1 - graded])
    inner = [cut for cut in np.ravel(cuts) if low < cut < high]
    edges = np.unique([*(low + (high - low) * shares), *inner])
    nodes, weights = special.roots_legendre(order)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (nodes + 1)).ravel(), (half * weights).ravel()


def mass_along_v(copula, u, upto=1.0):
    """∫ c(u, v) dv from 0."""
    v, weights = rule(0, upto, [*copula._breaks(1), u, 1 - u])
    return copula.pdf(u, v) @ weights


def mass_along_u(copula, v, upto=1.0):
    u, weights = rule(0, upto, [*copula._breaks(0), v, 1 - v])
    return copula.pdf(u, v) @ weights


def integrate(copula, weight=lambda u, v, density: 1.0, upto=(1.0, 1.0)):
    """∫∫ weight · c over a lower-left rectangle, with the inner rule cut at both diagonals.

    A stack of weights gives as many integrals for one evaluation of the density.
    """
    outer = rule(0, upto[0], [*copula._breaks(0), upto[1], 1 - upto[1]], panels=20, order=5)
    if not copula._ridges(0, np.array([0.5])):
        (u, shares), (v, weights) = outer, rule(0, upto[1], copula._breaks(1), panels=30, order=6)
        density = copula.pdf(u[:, None], v)
        return shares @ (density * weight(u[:, None], v, density)) @ weights
    total = 0.0
    for u, share in zip(*outer, strict=True):
        v, weights = rule(0, upto[1], [*copula._breaks(1), u, 1 - u], panels=30, order=6)
        density = copula.pdf(u, v)
        total += share * np.sum(weights * density * weight(u, v, density), axis=-1)
    return total


def has_note(result, words):
    return any(words in note for note in result.notes)
