"""Fitting a vine, with any bivariate estimator that has uniform margins on its edges."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..base.columns import as_label
from ..base.copula import Copula
from ..base.notes import about
from ..base.ranks import Levels
from ..base.sample import Sample
from ..base.serial import row_order
from ..errors import ConvergenceError, InputError
from ..families.model import parametric
from ..inference.independence.testing import independence_test
from ..inference.montecarlo import Progress
from ..margins.fitted import FittedMargin, empirical_margin, fit_margin
from ..methods import TABLE, estimate, method_row
from ..numerics.arrays import Array
from ..numerics.threads import single_threaded
from ..options import (
    Stream,
    check_choice,
    check_integer,
    check_seed,
    checked_options,
    random_generator,
    shown,
)
from ..tables.messages import listed
from ..workers import Pool
from . import inequalities, latent
from .columns import Columns, usable_columns
from .copula import VineCopula
from .kinds import ColumnKind
from .model import Vine

EXACT_METHODS = {
    name: row.title for name, row in TABLE.items() if (row.margin_tolerance or 1) <= 1e-6
}

# The significance level of each edge's independence test. It is twice the usual 5%, since missing
# weak dependence costs more than fitting a spurious edge, whose estimate is near independence.
_LEVEL = 0.1
_PERMUTATIONS = 999  # gives a p-value near that level a standard error of 0.01

# Ties are heavy if they hide this share of a column's rank variance, as 14 equally common values
# do. With lighter ties, imputed ranks give nearly the same fit as rank intervals, and are quicker.
HEAVY_TIES = 5e-3


@single_threaded
def fit_vine(
    frame: Any,
    method: str = "auto",
    seed: int | None = 0,
    *,
    truncate: int | None = None,
    margins: str | Mapping[str, str] = "empirical",
    categories: bool = False,
    workers: int | None = None,
    progress: Progress = None,
    **options: Any,
) -> Vine:
    """Fit a regular vine copula and marginal distributions to several columns.

    A vine is a sequence of trees with a pair copula on each edge. The first tree joins columns, and
    each later one joins pairs given the columns between them. A pair copula does not depend on the
    values of those columns (the simplifying assumption). pyvinecopulib selects the trees by
    Dissmann's algorithm.

    Parameters
    ----------
    frame : DataFrame, Table, dict of columns or 2-D array
        From 2 to 50 columns of numbers or ordered categories. Other columns, times, row numbers
        and incomplete rows are left out, with a note.
    method : str
        The estimator for edges on which a test rejects independence. It must be one whose margins
        are exactly uniform.
    seed : int or None
        For breaking ties and for the tests of independence. The same int gives the same result,
        and None a fresh one.
    truncate : int, optional
        The truncation level: trees after this many get independence copulas.
    margins : str or mapping
        A distribution of `fit_margin` for all columns, or a dict of them by column name. Columns
        that the dict leaves out are empirical, and so are labels. A column that it names is kept
        even if it looks like times or row numbers.
    categories : bool
        Also take columns of unordered labels, such as species, with up to 20 different values.
    workers : int, optional
        Processes that share a tree's edges. By default, one for each core if the work is long.
        The result does not depend on it.
    progress : callable, optional
        Called with the share of the edges that is done.
    **options
        The method's options, as for `fit`.

    Returns
    -------
    Vine
        With `edges`, `notes`, `copula` on the unit cube, and `sample` in the data's units.

    References
    ----------
    Hoff (2007), *Extending the rank likelihood for semiparametric copula estimation*, for the
    Gibbs sampler that breaks ties.

    Examples
    --------
    >>> import copula_core as cc
    >>> import numpy as np
    >>> a, b, c = np.random.default_rng(0).normal(size=(3, 200)).cumsum(axis=0)
    >>> vine = cc.fit_vine({"a": a, "b": b, "c": c})
    >>> vine.edges["tree"].tolist()
    [1, 1, 2]
    >>> vine.sample(3, seed=1, given={"b": 1.5})["b"].tolist()
    [1.5, 1.5, 1.5]
    """
    if not isinstance(categories, bool | np.bool_):
        raise InputError(f"categories must be True or False, not {shown(categories)}.")
    named = [str(name) for name in margins] if isinstance(margins, Mapping) else []
    columns = frame if isinstance(frame, Columns) else usable_columns(frame, categories, named)
    marginals = _margins(columns, margins)
    with Pool(workers, edge_count(columns, truncate)) as pool:
        copula, notes = fit_copula(columns, method, seed, truncate, pool, progress, options)
    notes = [*columns.notes, *_row_notes(columns), *_label_notes(columns, margins), *notes]
    notes += [about(f"“{margin.name}”", note) for margin in marginals for note in margin.notes]
    kinds = columns.kinds if set(columns.kinds) != {ColumnKind()} else ()
    return Vine(copula, marginals, method, tuple(notes), kinds, inequalities.find(columns))


def fit_copula(
    columns: Columns,
    method: str,
    seed: int | None,
    truncate: int | None,
    pool: Pool,
    progress: Progress,
    options: Mapping[str, Any],
) -> tuple[VineCopula, list[str]]:
    """The copula of checked columns, and notes on its edges."""
    from . import adapter

    _check_method(method, options)
    dim, seed = len(columns.names), check_seed(seed)
    trees, count = _tree_count(dim, truncate), edge_count(columns, truncate)
    values = columns.values[np.lexsort(columns.values.T)]  # so that the rows' order plays no part
    u = latent.placed(values, random_generator(seed, Stream.VINE_TIES))
    heavily_tied = {
        points.tobytes(): column
        for points, column in zip(u.T, values.T, strict=True)
        if Levels.of(column).hidden >= HEAVY_TIES
    }
    outcomes: list[_Outcome] = []

    def fit_tree(tree: int, points: Array) -> list[Copula]:
        """In the first tree, heavily tied columns are fitted by their rank intervals."""
        pairs = (
            [heavily_tied.get(side.tobytes(), side) if not tree else side for side in each.T]
            for each in points
        )
        for outcome in pool.in_order(partial(_fit_edge, method, options, seed), pairs):
            outcomes.append(outcome)
            if progress:
                progress(len(outcomes) / count)
        return [each.copula for each in outcomes[-len(points) :]]

    edges = adapter.select(u, trees, fit_tree)
    problems = {id(each.copula): each.problem for each in outcomes}
    notes = [
        f"The edge of {edge.label(columns.names)} {problem}"
        for edge in edges
        if (problem := problems[id(edge.copula)])
    ]
    if trees < dim - 1:
        notes.append(f"Truncated: the trees after number {trees} are taken to be independent.")
    if heavily_tied:
        tied = [
            name
            for name, each in zip(columns.names, u.T, strict=True)
            if each.tobytes() in heavily_tied
        ]
        notes.append(
            f"Heavy ties in {listed(tied)}. A tied value is treated as an interval of ranks, and "
            "the data do not show the dependence within that interval."
        )
    return VineCopula(dim, tuple(edges)), notes


def edge_count(columns: Columns, truncate: int | None) -> int:
    dim = len(columns.names)
    return sum(range(dim - _tree_count(dim, truncate), dim))


def _tree_count(dim: int, truncate: int | None) -> int:
    if truncate is None:
        return dim - 1
    return min(check_integer("truncate", truncate, 1, 10**6), dim - 1)


class _Outcome(NamedTuple):
    copula: Copula
    problem: str = ""


def _fit_edge(
    method: str, options: Mapping[str, Any], seed: int, pair: Sequence[Array]
) -> _Outcome:
    sample = Sample.from_data(pair[0], pair[1], seed=seed)
    if independence_test(sample, resamples=_PERMUTATIONS, seed=seed).pvalue > _LEVEL:
        return _Outcome(parametric("independence"))
    try:
        return _Outcome(estimate(sample, method, **options).copula)
    except ConvergenceError as error:
        fallback = estimate(sample, "parametric").copula
        return _Outcome(fallback, f"has a parametric copula, since “{method}” failed: {error}")


def _check_method(method: str, options: Mapping[str, Any]) -> None:
    settings = checked_options(method_row(method, options).options, options)
    if method not in EXACT_METHODS:
        raise InputError(
            f"The margins of “{method}” are not exactly uniform, as those of a vine's edges must "
            f"be. Choose from: {', '.join(EXACT_METHODS)}."
        )
    if not settings.get("uniform_margins", True) or settings.get("approximation"):
        raise InputError("These options do not give exact margins, which a vine's edges need.")


def _margins(columns: Columns, distributions: str | Mapping[str, str]) -> tuple[FittedMargin, ...]:
    if isinstance(distributions, str):
        distributions = dict.fromkeys(columns.names, distributions)
    if not isinstance(distributions, Mapping):
        raise InputError(
            f"margins must be a distribution's name or a dict of them by column, not "
            f"{shown(distributions)}."
        )
    chosen = {
        check_choice("column", str(name), columns.names): each
        for name, each in distributions.items()
    }
    return tuple(
        empirical_margin(values, name)
        if kind.categorical or chosen.get(name, "empirical") == "empirical"
        else fit_margin(pd.Series(values, name=name), chosen[name])
        for name, values, kind in zip(columns.names, columns.values.T, columns.kinds, strict=True)
    )


def _label_notes(columns: Columns, margins: str | Mapping[str, str]) -> list[str]:
    notes = []
    for name, values, kind in zip(columns.names, columns.values.T, columns.kinds, strict=True):
        if not kind.ordered:
            order = ", ".join(map(as_label, kind.labels_in(values).values()))
            notes.append(
                f"“{name}” has no order of its own. The vine puts similar labels next to each "
                f"other, and codes them from 0: {order}. Its Kendall's τ refers to that order."
            )
        asked = margins.get(name, "empirical") if isinstance(margins, Mapping) else "empirical"
        if kind.categorical and asked != "empirical":
            notes.append(f"“{name}” holds labels, so its margin is empirical and not “{asked}”.")
    return notes


def _row_notes(columns: Columns) -> list[str]:
    """Notes on serial dependence, which is checked for each pair of adjacent columns."""
    series = [
        pd.Series(each, name=name)
        for name, each, kind in zip(columns.names, columns.values.T, columns.kinds, strict=True)
        if kind.ordered
    ]
    kinds = {row_order(Sample.from_data(*pair)).kind for pair in pairwise(series)}
    if "trending" in kinds:
        return [
            "Some columns trend or wander, so even unrelated ones would look dependent. Use their "
            "differences or returns."
        ]
    note = "The rows show serial dependence. The vine ignores their order, and so do its draws."
    return [note] * ("stationary" in kinds)
