"""`fit_vine` against pyvinecopulib's default vine: prediction, time and memory.

Tables of your own can be given as arguments, in place of the usual ones.
"""

import sys
from collections.abc import Callable
from pathlib import Path
from time import process_time
from typing import TypeVar

import numpy as np
import pyvinecopulib as pv
from scipy import stats

import copula_core as cc
from copula_app.paths import DASHBOARD
from copula_core.numerics.arrays import Array
from copula_core.vines.columns import usable_columns
from copula_core.vines.copula import VineCopula
from copula_core.vines.edges import Edge

from .measure import peak_megabytes, report

_Result = TypeVar("_Result")
_SPLITS, _DRAWS = 3, 10_000


def bent(n: int, columns: int) -> Array:
    """Each column is a line, a bend or a funnel of the one before, plus a factor that all share."""
    rng = np.random.default_rng(0)
    factor, values = rng.normal(size=n), [rng.normal(size=n)]
    for place, noise in enumerate(rng.normal(size=(columns - 1, n))):
        last = stats.zscore(values[-1])
        shapes = last + noise, np.abs(last) + noise / 2, last + noise * np.exp(last / 2)
        values.append(shapes[place % 3] + factor / 2)
    return np.column_stack(values)


def clusters(n: int, columns: int) -> Array:
    """Three groups with centres and correlations of their own."""
    rng = np.random.default_rng(0)
    centres, roots = rng.normal(size=(3, columns)), rng.normal(size=(3, columns, columns))
    group, noise = rng.integers(3, size=n), rng.normal(size=(n, columns, 1))
    return np.asarray(2 * centres[group] + (roots[group] @ noise)[..., 0] / np.sqrt(columns))


def of_families(n: int) -> Array:
    """A chain of the peer's own families, so that its model is the true one."""
    names = "clayton", "gumbel", "gaussian", "frank", "joe"
    edges = (Edge(at, at + 1, (), cc.parametric(name, tau=0.45)) for at, name in enumerate(names))
    return VineCopula(len(names) + 1, tuple(edges)).sample(n, 0)


def from_file(path: Path) -> Array:
    return usable_columns(cc.read_table(path)).values


def timed(
    work: Callable[..., _Result], *arguments: object, **options: object
) -> tuple[_Result, float]:
    start = process_time()
    return work(*arguments, **options), process_time() - start


def ranks(values: Array) -> Array:
    return np.asarray(stats.rankdata(values, axis=0) / (len(values) + 1))


def compare(name: str, values: Array) -> None:
    """Each model is fitted to half of the rows and scored on the others, both ways round."""
    u, gains, times = ranks(values), np.zeros(len(values)), np.zeros((2, 2))
    for seed in range(_SPLITS):
        half = np.random.default_rng(seed).permutation(len(values)) % 2 == 0
        for train in (half, ~half):
            ours, our_time = timed(cc.fit_vine, values[train], workers=1)
            peer, peer_time = timed(pv.Vinecop.from_data, ranks(values[train]))
            gains[~train] += ours.copula.logpdf(u[~train]) - np.log(peer.pdf(u[~train]))
            sampling = timed(ours.sample, _DRAWS, 0)[1], timed(peer.sample, _DRAWS, seeds=[1])[1]
            times += [(our_time, peer_time), sampling]
    gains /= _SPLITS
    report(
        f"{name}, {len(values):,} × {values.shape[1]}: gain; time to fit; to sample",
        f"{gains.mean():.3f} ± {stats.sem(gains):.3f}; "
        + "; ".join(f"{ours / peer:.2f}" for ours, peer in times),
    )


def main(*files: str) -> None:
    cc.fit_vine(bent(100, 3))  # imports
    bundled = (DASHBOARD / "assets" / "examples" / f"{name}.csv" for name in ("penguins", "body"))
    for path in map(Path, files or bundled):
        compare(path.name, from_file(path))
    if not files:
        compare("Bends and funnels", bent(1000, 6))
        compare("Three clusters", clusters(1000, 5))
        compare("A chain of families", of_families(1000))
        code = "cc.loads(cc.dumps(cc.fit_vine(bent(5000, 20), workers=1))).sample(10_000, 0)"
        peak = peak_megabytes(code, "import copula_core as cc; from benchmarks.vines import bent")
        report("Peak memory to fit, save, load and sample 5,000 × 20", f"{peak:.0f} MB")


if __name__ == "__main__":
    main(*sys.argv[1:])
