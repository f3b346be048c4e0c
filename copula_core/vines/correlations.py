"""A vine from a matrix of Spearman's correlations, and the refusal of matrices that give none."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from ..base.printing import count
from ..errors import InputError
from ..margins.fitted import FittedMargin, as_margin
from ..numerics.arrays import Array
from ..numerics.threads import single_threaded
from ..options import check_choice, shown
from ..tables.messages import listed
from . import matching
from .completion import completed, conflicting, nearest_above
from .edges import Edge
from .model import Vine

MAX_VARIABLES = 20  # the time grows with the cube of their number
METHOD = "minimum-information"
_ROUNDING = 1e-6  # entries that differ by less count as equal
# Least eigenvalues to try for a replacement. The last gives independence, which always works.
_FLOORS = (0.006, 0.012, 0.025, 0.05, 0.075, 0.1, 0.15, 0.2, 0.3, 0.5, 1.0)
_SHOWN_CHANGES = 3


class MatrixError(InputError):
    """A correlation matrix that gives no vine.

    Attributes
    ----------
    variables : tuple of str
        The variables at fault.
    nearest : pandas.DataFrame or None
        A nearby matrix that has been checked to work, with the same entries unknown. None if the
        input could not be read as correlations.

    Examples
    --------
    >>> import copula_core as cc
    >>> try:
    ...     cc.maxent_from_correlations([[1, 0.4], [0.6, 1]])
    ... except cc.MatrixError as error:
    ...     print(error.variables, error.nearest.iloc[0, 1])
    ('Column 1', 'Column 2') 0.5
    """

    def __init__(
        self, message: str, variables: Iterable[str] = (), nearest: pd.DataFrame | None = None
    ) -> None:
        super().__init__(message)
        self.variables, self.nearest = tuple(variables), nearest


@single_threaded
def maxent_from_correlations(
    matrix: Any, margins: Sequence[Any] | Mapping[str, Any] | None = None
) -> Vine:
    """A minimum-information vine with given Spearman's correlations, each met within 0.005.

    Every edge has the maximum-entropy copula for some Spearman's ρ. The vine has exactly the
    greatest entropy if the given pairs form no cycle, and otherwise approximates it.

    Parameters
    ----------
    matrix : DataFrame or 2-D array
        Spearman's ρ for 2 to 20 variables, with NaN where it is not known. One triangle is enough.
        A frame's columns name the variables.
    margins : sequence or mapping, optional
        A frozen continuous SciPy distribution or a `FittedMargin` for each variable, in order or by
        name. Any that is None or left out is uniform on [0, 1].

    Returns
    -------
    Vine
        With `edges`, `notes`, `copula` on the unit cube, and `sample` in the margins' units.

    Raises
    ------
    MatrixError
        If the matrix is not symmetric, is impossible or is beyond the vine's reach. It holds the
        `variables` at fault and the `nearest` matrix found to work.

    References
    ----------
    Bedford and Wilson (2014), *On the construction of minimum information bivariate copula
    families*.

    Examples
    --------
    >>> import copula_core as cc
    >>> from math import nan
    >>> vine = cc.maxent_from_correlations([[1, 0.5, nan], [0.5, 1, 0.6], [nan, 0.6, 1]])
    >>> round(cc.mutual_information(vine).estimate, 4)
    0.3528
    """
    names, values = _read(matrix)
    marginals = _margins(margins, names)
    values = _checked(names, values)
    copula = matching.vine_copula(_solved(names, values), len(names))
    return Vine(copula, marginals, METHOD, _notes(values, marginals))


def _read(matrix: Any) -> tuple[list[str], Array]:
    try:
        frame = matrix if isinstance(matrix, pd.DataFrame) else pd.DataFrame(matrix)
    except (TypeError, ValueError):
        raise MatrixError(f"The matrix must be a square table, not {shown(matrix)}.") from None
    if (dim := len(frame)) != frame.shape[1]:
        raise MatrixError(
            f"The matrix must be square, but it has {count(dim, 'row')} and "
            f"{count(frame.shape[1], 'column')}."
        )
    if not 2 <= dim <= MAX_VARIABLES:
        raise MatrixError(f"The matrix must have 2 to {MAX_VARIABLES} variables, not {dim}.")
    labels = [
        [str(each) for each in axis] for axis in frame.axes[::-1] if list(axis) != list(range(dim))
    ] or [[f"Column {each + 1}" for each in range(dim)]]
    names, rows = labels[0], labels[-1]
    if repeated := [name for place, name in enumerate(names) if name in names[:place]]:
        raise MatrixError(f"Two variables are called “{repeated[0]}”. Rename one.", repeated[:1])
    if unmatched := sorted(set(names) ^ set(rows)):
        raise MatrixError(
            f"The rows and the columns must name the same variables, but {listed(unmatched)} "
            "can be found in only one of them.",
            unmatched,
        )
    cells, values = frame.to_numpy(dtype=object), np.full((dim, dim), np.nan)
    for i, j in np.argwhere(frame.notna().to_numpy()):
        try:
            values[names.index(rows[i]), j] = float(cells[i, j])
        except (TypeError, ValueError, OverflowError):
            raise MatrixError(
                f"The entry of “{rows[i]}” and “{names[j]}” must be a number, or NaN if it is not "
                f"known, not {shown(cells[i, j])}.",
                dict.fromkeys([rows[i], names[j]]),
            ) from None
    return names, values


def _checked(names: list[str], values: Array) -> Array:
    """The symmetric matrix, in which an entry given on one side holds for both."""
    if wrong := [names[i] for i in np.flatnonzero(np.abs(np.diag(values) - 1) > _ROUNDING)]:
        raise MatrixError(
            f"The diagonal must hold 1, but does not for {listed(wrong)}. Give correlations, not "
            "covariances or percentages.",
            wrong,
        )
    values = np.where(np.isnan(values), values.T, values)
    np.fill_diagonal(values, 1)
    bounded = np.clip(values, -1, 1)
    mean = (bounded + bounded.T) / 2
    if len(faults := np.argwhere(np.abs(values) > 1 + _ROUNDING)):
        i, j = faults[0]
        reason = (
            f"A correlation lies between −1 and 1, but that of “{names[i]}” and “{names[j]}” is "
            f"{_entry(values[i, j])}."
        )
    elif len(faults := np.argwhere(np.abs(values - values.T) > _ROUNDING)):
        i, j = faults[0]
        reason = (
            f"The matrix is not symmetric: “{names[i]}” and “{names[j]}” have both "
            f"{_entry(values[i, j])} and {_entry(values[j, i])}."
        )
    else:
        return np.asarray(mean)
    raise _refusal(reason, np.unique(faults), names, values, _nearest(mean, as_it_is=True))


def _solved(names: list[str], values: Array) -> dict[Edge, float]:
    involved: Iterable[int]
    if len(faults := np.argwhere(np.triu(np.abs(values), 1) > matching.STRONGEST)):
        (i, j), involved = faults[0], np.unique(faults)
        reason = (
            f"The correlation of “{names[i]}” and “{names[j]}” is {_entry(values[i, j])}, and the "
            f"vine reaches only ±{matching.STRONGEST}. Weaken it, or leave one of them out."
        )
    elif (completion := completed(values)) is None:
        involved = conflicting(values)
        reason = (
            f"The correlations of {listed([names[each] for each in involved])} are impossible "
            "together: no joint density has them, since their matrix cannot be positive definite."
        )
    else:
        try:
            return matching.solve(values, completion)
        except matching.OutOfReach as error:
            edge = error.edge
        involved = sorted(edge.columns)
        reason = (
            f"The correlations of {listed([names[each] for each in involved])} are beyond the "
            "vine's reach, though some other distribution may have them. With the rest as given, "
            f"“{names[edge.first]}” and “{names[edge.second]}” cannot have "
            f"{_entry(completion[edge.first, edge.second])}."
        )
    raise _refusal(reason, involved, names, values, _nearest(values, as_it_is=False))


def _nearest(values: Array, as_it_is: bool) -> Array:
    """The first matrix that works, among the nearest ones with ever larger least eigenvalues."""
    if as_it_is and _works(values):
        return values
    for floor in _FLOORS[:-1]:
        near = nearest_above(values, floor)
        moved = np.abs(near - values) > 1e-4
        if moved.any() and _works(near := np.where(moved, near.round(3), values)):
            return near
    return np.where(np.isnan(values), np.nan, np.eye(len(values)))


def _works(values: Array) -> bool:
    if (completion := completed(values)) is None:
        return False
    try:
        matching.solve(values, completion)
    except matching.OutOfReach:
        return False
    return True


def _refusal(
    reason: str, involved: Iterable[int], names: list[str], values: Array, nearest: Array
) -> MatrixError:
    moves = np.nan_to_num(np.abs(nearest - values))
    moves = np.triu(np.maximum(moves, moves.T))
    changed = sorted(np.argwhere(moves > _ROUNDING).tolist(), key=lambda at: -moves[at[0], at[1]])
    changes = [
        f"{_entry(nearest[i, j])} for “{names[i]}” and “{names[j]}”"
        for i, j in changed[:_SHOWN_CHANGES]
    ]
    if rest := len(changed) - len(changes):
        changes.append(f"and {count(rest, 'further change')}, none larger")
    return MatrixError(
        f"{reason} The nearest matrix found to work has {'; '.join(changes)}.",
        (names[each] for each in involved),
        pd.DataFrame(nearest, index=names, columns=names),
    )


def _entry(value: float) -> str:
    return f"{value + 0:g}".replace("-", "−")


def _margins(given: Any, names: list[str]) -> tuple[FittedMargin, ...]:
    if given is None or isinstance(given, Mapping):
        chosen = {
            check_choice("variable", str(name), names): each for name, each in (given or {}).items()
        }
    elif isinstance(given, list | tuple) and len(given) == len(names):
        chosen = dict(zip(names, given, strict=True))
    else:
        raise InputError(
            f"margins must be a list of {len(names)} distributions, one for each variable, or a "
            f"dict of them by name, not {shown(given)}."
        )
    margins = []
    for name in names:
        try:
            margin = as_margin(stats.uniform() if chosen.get(name) is None else chosen[name])
        except InputError as error:
            raise InputError(f"“{name}”: {error}") from None
        margins.append(replace(margin, name=name))
    return tuple(margins)


def _notes(values: Array, margins: Sequence[FittedMargin]) -> tuple[str, ...]:
    from scipy.sparse import csgraph

    known = np.triu(~np.isnan(values), 1)
    groups = csgraph.connected_components(known, directed=False)[0]
    if known.sum() == len(values) - groups:
        nearness = "The given pairs form no cycle, so it is exactly the maximum-entropy copula."
    else:
        nearness = (
            "It approximates the maximum-entropy copula. In tests with three to five variables, it "
            "closed 70 to 90% of the gap in entropy from the Gaussian copula to that maximum."
        )
    notes = [f"A minimum-information vine, which meets each given ρ within 0.005. {nearness}"]
    if unknown := int(np.isnan(values).sum()) // 2:
        notes.append(
            f"The vine fills in {count(unknown, 'correlation')} that the matrix leaves unknown."
        )
    if tied := [each.name for each in margins if each.atoms or _has_ties(each)]:
        notes.append(
            f"The correlations are the copula's. Tied values in {listed(tied)} make those of "
            "simulated rows differ from them."
        )
    return tuple(notes)


def _has_ties(margin: FittedMargin) -> bool:
    return margin.distribution == "empirical" and bool(np.any(np.diff(margin.data) == 0))
