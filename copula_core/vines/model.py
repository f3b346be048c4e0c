"""A vine copula with marginal distributions, which samples in the data's own units."""

import warnings
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from ..base.copula import Copula, headline
from ..base.mixture import Mixture
from ..base.printing import count, number, summary
from ..families.model import ParametricCopula
from ..margins.fitted import FittedMargin
from ..options import random_generator
from . import conditions, inequalities
from .copula import VineCopula, check_draws
from .kinds import ColumnKind

_PRINTED_EDGES = 8  # keeps the printed summary short


@dataclass(frozen=True, eq=False, repr=False)
class Vine:
    """The joint distribution of several columns, from `fit_vine` or `maxent_from_correlations`.

    Attributes
    ----------
    copula : VineCopula
        The dependence, with `pdf`, `logpdf`, `sample` and `rosenblatt` on the unit cube.
    margins : tuple of FittedMargin
        Each column's marginal distribution.
    names : tuple of str
        The columns' names.
    edges : pandas.DataFrame
        A row for each edge, with its columns, Kendall's τ and its pair copula.
    method : str
        The estimator of the pair copulas.
    notes : tuple of str
        What was dropped, and what to know about the fit.
    kinds : tuple
        Each column's type, and its decimals or its `labels` with the `codes` that its margin
        holds. Empty if all are unrounded floats.
    at_least : tuple of (int, int)
        Pairs of columns, by position, of which the first is never below the second in the data.

    Examples
    --------
    >>> import copula_core as cc
    >>> import numpy as np
    >>> walk = np.random.default_rng(0).normal(size=(100, 3)).cumsum(axis=1)
    >>> cc.fit_vine(walk, "parametric", family="gaussian").names
    ('Column 1', 'Column 2', 'Column 3')
    """

    copula: VineCopula
    margins: tuple[FittedMargin, ...]
    method: str
    notes: tuple[str, ...]
    kinds: tuple[ColumnKind, ...] = ()
    at_least: tuple[tuple[int, int], ...] = ()

    def __repr__(self) -> str:
        edges = [edge for edge in self.copula.edges if not edge.independent]
        lines = [
            f"{edge.label(self.names)}: τ {number(edge.copula.kendall_tau())}"
            for edge in edges[:_PRINTED_EDGES]
        ]
        if len(edges) > _PRINTED_EDGES:
            lines.append(f"… and {len(edges) - _PRINTED_EDGES:,} more in .edges")
        rows = len(self.margins[0].data)
        title = (
            f'Vine by "{self.method}" of {self.copula.dim} columns'
            + f" and {rows:,} rows" * bool(rows)
            + f": {count(len(edges), 'dependent edge')} of {len(self.copula.edges):,}"
        )
        return summary(title, lines, self.notes)

    @property
    def names(self) -> tuple[str, ...]:
        """The columns' names."""
        return tuple(margin.name for margin in self.margins)

    @property
    def edges(self) -> pd.DataFrame:
        """A row for each edge.

        It has the `tree`, the columns `first` and `second`, those `given`, Kendall's `tau`, the
        `model` in words, and the `copula`, whose u is the first column.
        """
        return pd.DataFrame(
            {
                "tree": edge.tree,
                "first": self.names[edge.first],
                "second": self.names[edge.second],
                "given": tuple(self.names[each] for each in edge.given),
                "tau": edge.copula.kendall_tau(),
                "model": in_brief(edge.copula),
                "copula": edge.copula,
            }
            for edge in self.copula.edges
        )

    def sample(
        self,
        n: int,
        seed: int | np.random.Generator | None = None,
        given: Mapping[str, Any] | None = None,
    ) -> pd.DataFrame:
        """Random rows in the data's units, with its types, decimals and labels.

        Parameters
        ----------
        n : int
            The number of rows.
        seed : int or numpy.random.Generator, optional
            The same int gives the same result, and None a fresh one.
        given : mapping, optional
            For some columns, a value, a label or a (low, high) interval that includes its ends.
            None leaves an end open. Ordered labels may also be given by their codes in `kinds`.

        Returns
        -------
        pandas.DataFrame
            Its `attrs` hold the `method` ("exact" or "importance sampling"), the `effective_size`
            of an importance sample, and `notes`. An effective size below `n` also gives a warning.
        """
        n, rng = check_draws(n, self.copula.dim), random_generator(seed)
        kinds = kinds_of(self)
        asked = {} if given is None else conditions.read(given, self.margins, kinds)
        if asked:
            from . import conditioning

            spans = {place: each.span for place, each in asked.items()}
            u, effective = conditioning.draw(self.copula, spans, n, rng)
        else:
            u, effective = self.copula.sample(n, rng), None
        columns = [
            kind.rounded(margin.ppf(each))
            for kind, margin, each in zip(kinds, self.margins, u.T, strict=True)
        ]
        for place, each in asked.items():
            columns[place] = np.clip(columns[place], *each.levels)
        typed = map(ColumnKind.column, kinds, columns)
        rows = pd.DataFrame(dict(zip(self.names, typed, strict=True)))
        rows.attrs = {"method": "exact", "effective_size": None, "notes": ()}
        if effective is not None:
            note = (
                "The vine cannot condition on these directly, so the rows come from importance "
                f"sampling, with an effective sample size of {effective:,.0f}."
            )
            rows.attrs = {
                "method": "importance sampling",
                "effective_size": effective,
                "notes": (note,),
            }
            if effective < n:
                warnings.warn(
                    f"{note} Some rows share their values in some columns.",
                    UserWarning,
                    stacklevel=2,
                )
        elif asked:
            rows.attrs["notes"] = ("The simulated rows are exact draws under the condition.",)
        rows.attrs["notes"] += (*inequalities.notes(self.at_least, self.names, columns),)
        return rows


def kinds_of(vine: Vine) -> tuple[ColumnKind, ...]:
    """A kind for each column, also of a vine that holds none."""
    return vine.kinds or (ColumnKind(),) * len(vine.margins)


def in_brief(copula: Copula) -> str:
    """A short name for a copula. A mixture is named after its largest component."""
    if not isinstance(copula, Mixture):
        return headline(copula)
    part = copula.parts[int(np.argmax(copula.weights))]
    largest = headline(part) if isinstance(part, ParametricCopula) else "Nonparametric"
    return (
        largest if len(copula.parts) == 1 else f"{largest} ({max(copula.weights):.0%} of a mixture)"
    )
