"""The default test on sparse tables and zero-inflated pairs, against the tests made for them."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
import pandas as pd
from scipy import special, stats

import copula_core as cc
from copula_core.numerics.arrays import Array

from .measure import report

Draw = Callable[[np.random.Generator], Array]

REPLICATIONS, RESAMPLES = 1000, 199

# Levels a side, the ratio of each level's share to the one before, and rows.
TABLES = (
    (2, 2, 0.1, 200), (2, 5, 0.5, 80), (3, 3, 0.3, 80), (4, 4, 1.0, 50), (5, 5, 0.5, 100),
    (7, 7, 0.7, 100),
)  # fmt: skip


def table(shape: tuple[int, int], ratio: float, n: int, kind: str) -> Draw:
    """A log-linear table whose interaction is scaled to give middling power."""
    rows, columns = (ratio ** np.arange(k) / np.sum(ratio ** np.arange(k)) for k in shape)
    a, b = (np.cumsum(each) - each / 2 - 0.5 for each in (rows, columns))
    pattern = {
        "independent": np.zeros(shape),
        "monotone": np.outer(a, b),
        "U-shaped": np.outer(a**2 - a * (rows @ a**3) / (rows @ a**2), b),
        "diffuse": np.random.default_rng(shape).normal(size=shape),
    }[kind]
    pattern = pattern - rows @ pattern
    pattern = pattern - (pattern @ columns)[:, None]
    freedom = (shape[0] - 1) * (shape[1] - 1)
    strength = 6 if kind == "monotone" else 4 + 2.5 * np.sqrt(freedom)
    pattern *= np.sqrt(strength / n / max(rows @ pattern**2 @ columns, 1e-12))
    cells = np.exp(np.clip(pattern, -3, 3))
    for _ in range(100):
        cells *= (rows / cells.sum(axis=1))[:, None]
        cells *= columns / cells.sum(axis=0)
    return lambda rng: np.array(np.divmod(rng.choice(cells.size, n, p=cells.ravel()), shape[1]))


def zero_inflated(
    zeros: float, n: int, rho: float, amounts: bool, rng: np.random.Generator
) -> Array:
    """Censored normal pairs. Without `amounts`, only being zero is dependent."""
    latent = rng.multivariate_normal([0, 0], [[1, rho], [rho, 1]], n).T - special.ndtri(zeros)
    return np.where(latent > 0, latent if amounts else rng.exponential(size=(2, n)), 0)


def cases() -> Iterator[tuple[str, str, Draw]]:
    for rows, columns, ratio, n in TABLES:
        for kind in ("independent", "monotone", "U-shaped", "diffuse")[: 2 if columns == 2 else 4]:
            yield f"{rows} × {columns}, n = {n}", kind, table((columns, rows), ratio, n, kind)
    for zeros, n, rho in ((0.6, 100, 0.3), (0.9, 200, 0.35)):
        name = f"{zeros:.0%} zeros, n = {n}"
        yield name, "independent", partial(zero_inflated, zeros, n, 0, True)
        yield name, "censored", partial(zero_inflated, zeros, n, rho, True)
        yield name, "zeros only", partial(zero_inflated, zeros, n, rho, False)


def peer_pvalues(pair: Array, rng: np.random.Generator) -> tuple[float, float]:
    """Spearman's and Pearson's permutation tests. For χ², amounts are cut at their median."""
    ranks = stats.rankdata(pair, axis=1) - (pair.shape[1] + 1) / 2
    orders = np.tile(np.arange(pair.shape[1]), (RESAMPLES + 1, 1))
    orders[1:] = rng.permuted(orders[1:], axis=1)
    spearman = np.abs(ranks[1][orders] @ ranks[0])
    if pair.dtype.kind == "f":
        pair = np.array([np.digitize(t, [0, np.median(t[t > 0])], right=True) for t in pair])
    first, second = (t[:, None] == np.unique(t) for t in pair)
    counts = first.T.astype(float) @ second[orders]
    pearson = np.sum(counts**2 / np.outer(first.sum(axis=0), second.sum(axis=0)), axis=(1, 2))
    return np.mean(spearman >= spearman[0] - 1e-9), np.mean(pearson >= pearson[0] - 1e-9)


def rejection_rates(draw: Draw, replications: int) -> Array:
    rng = np.random.default_rng(0)
    found: list[tuple[float, ...]] = []
    while len(found) < replications:
        pair = draw(rng)
        if np.ptp(pair, axis=1).all():
            ours = cc.independence_test(
                cc.Sample.from_data(*pair), resamples=RESAMPLES, seed=len(found)
            )
            found.append((ours.pvalue, *peer_pvalues(pair, rng)))
    return np.asarray(np.mean(np.array(found) <= 0.05, axis=0))


def main(replications: int = REPLICATIONS) -> None:
    rates = pd.DataFrame.from_dict(
        {(name, kind): rejection_rates(draw, replications) for name, kind, draw in cases()},
        "index",
        columns=["omnibus", "spearman", "chi-square"],
    )
    print(rates.to_string())
    null = np.array([kind == "independent" for _, kind in rates.index])
    levels, power = rates["omnibus"][null], rates[~null]
    error = np.sqrt(0.0475 / replications)
    report(
        f"Its level at 5% (standard error {error:.3f})", f"{levels.min():.3f} to {levels.max():.3f}"
    )
    shortfall = power[["spearman", "chi-square"]].max(axis=1) - power["omnibus"]
    for kind, each in shortfall.groupby([kind for _, kind in power.index], sort=False):
        report(
            f"Its shortfall from the better of the two: {kind}",
            f"mean {each.mean():.3f}, largest {each.max():.3f}",
        )


if __name__ == "__main__":
    main()
