"""Draws from a vine, given spans of some of its columns. docs/vines.md describes the methods."""

from collections.abc import Mapping
from itertools import groupby
from typing import NamedTuple

import numpy as np
from scipy import special, stats

from ..errors import InputError
from ..numerics.arrays import Array, inside
from . import adapter
from .copula import VineCopula, in_blocks
from .edges import sampling_order

_PILOT, _MOST_PILOTS = 2000, 6
_GOOD_SHARE, _TEMPERED_SHARE = 0.6, 0.2  # of a pilot's rows, as an effective sample size
_PLAIN_SHARE = 0.1  # of proposals that stay unadapted, which bounds the weights
_DF = 12  # the adapted ones have Student's tails
_WANTED, _MOST_PROPOSED = 2, 25  # for each row asked for: effective rows; proposals
_FEWEST_EFFECTIVE = 100
_DRIFT = 1e-3  # in normal scores


class Draws(NamedTuple):
    u: Array
    effective_size: float | None  # None if the draws are exact


class _Target:
    """The columns up to the last given one, as a map from independent normal scores.

    A score places a free column given the earlier ones, or a given column within its span.
    """

    def __init__(self, copula: VineCopula, spans: Mapping[int, tuple[float, float]]) -> None:
        self.order = sampling_order(copula.active_edges, copula.dim, spans)
        self._edges, self._spans = copula.active_edges, spans
        self.head = self.order[: max(map(self.order.index, spans)) + 1]
        self.random = [
            place
            for place, column in enumerate(self.head)
            if column not in spans or spans[column][0] < spans[column][1]
        ]

    @property
    def exact(self) -> bool:
        """Whether every row has the same weight."""
        return len(self.head) == 1 or not self.random

    def rows(self, scores: Array) -> tuple[Array, Array]:
        """The rows, and the log density of the given values in each."""
        u = np.full((len(scores), len(self.head)), 0.5)
        u[:, self.random] = special.ndtr(scores)
        reached, start = np.ones(len(u), dtype=bool), 0
        for given, run in groupby(self.head, self._spans.__contains__):
            stop = start + len(columns := list(run))
            if given:
                low, high = np.array([self._spans[each] for each in columns]).T
                u[:, start:stop] = low + u[:, start:stop] * (high - low)
            else:
                u[:, :stop], kept = self.extended(u[:, :start], u[:, start:stop])
                reached &= kept
            start = stop
        if len(self.head) == 1:
            return u, np.zeros(len(u))
        logs = in_blocks(adapter.in_order(self._edges, self.head, self._spans).logpdf, u)
        return u, np.where(reached, logs, -np.inf)

    def extended(self, known: Array, uniforms: Array) -> tuple[Array, Array]:
        """The next columns, and the rows in which the known ones are not too extreme to follow."""
        count, width = known.shape[1], known.shape[1] + uniforms.shape[1]
        if width in (1, count):
            return np.hstack([known, uniforms]), np.ones(len(known), dtype=bool)
        w = known
        if count > 1:
            w = in_blocks(adapter.in_order(self._edges, self.order[:count]).rosenblatt, known)
        vine = adapter.in_order(self._edges, self.order[:width])
        u = in_blocks(vine.inverse_rosenblatt, np.hstack([w, uniforms]))
        drift = np.abs(special.ndtri(u[:, :count]) - special.ndtri(inside(known)))
        return np.hstack([known, u[:, count:]]), np.all(drift < _DRIFT, axis=1)


class _Proposal(NamedTuple):
    centre: Array
    scatter: Array | None = None  # None for the scores' own law

    def draw(self, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """Scores, and the log of their own density over this one."""
        scores = rng.normal(size=(count, len(self.centre)))
        if self.scatter is None:
            return scores, np.zeros(count)
        law, plain = stats.multivariate_t(self.centre, self.scatter, _DF), int(_PLAIN_SHARE * count)
        scores[plain:] = law.rvs(count - plain, rng).reshape(count - plain, -1)
        ratio = law.logpdf(scores) - stats.norm.logpdf(scores).sum(axis=1)
        return scores, -np.logaddexp(np.log(_PLAIN_SHARE), np.log(1 - _PLAIN_SHARE) + ratio)


def draw(
    copula: VineCopula, spans: Mapping[int, tuple[float, float]], n: int, rng: np.random.Generator
) -> Draws:
    target, effective = _Target(copula, spans), None
    if target.exact:
        head, logs = target.rows(rng.normal(size=(n, len(target.random))))
        if np.isneginf(logs).any():
            raise _too_rare("the model gives these values no density together")
    else:
        head, effective = _resampled(target, n, rng)
    u, reached = target.extended(head, rng.random((n, copula.dim - head.shape[1])))
    if np.sum(~reached) > 0.01 * n:
        raise _too_rare("given some of these values, another has a chance below 1 in 10 billion")
    return Draws(u[:, np.argsort(target.order)], effective)


def _resampled(target: _Target, n: int, rng: np.random.Generator) -> tuple[Array, float]:
    """Rows drawn from weighted proposals, and the effective number of those."""
    proposal, share = _adapted(target, rng)
    wanted = _WANTED * max(n, _PILOT // 2)
    count = int(min(wanted / max(share, 1e-9), _MOST_PROPOSED * max(n, _PILOT)))
    scores, logs = proposal.draw(count, rng)
    rows, densities = target.rows(scores)
    weights = _weights(logs + densities)
    if (effective := _effective(weights)) < _FEWEST_EFFECTIVE:
        raise _too_rare(f"{count:,} weighted draws were worth only {effective:,.0f}")
    # Evenly spaced picks repeat no row more often than they must.
    picks = np.searchsorted(np.cumsum(weights)[:-1], (rng.random() + np.arange(n)) / max(n, 1))
    return rows[rng.permutation(picks)], effective


def _adapted(target: _Target, rng: np.random.Generator) -> tuple[_Proposal, float]:
    """The best of a few proposals, each with the weighted moments of the last, and its yield."""
    size = len(target.random)
    proposal, best = _Proposal(np.zeros(size)), (_Proposal(np.zeros(size)), 0.0)
    for _ in range(_MOST_PILOTS):
        scores, logs = proposal.draw(_PILOT, rng)
        logs = logs + target.rows(scores)[1]
        if (share := _effective(_weights(logs)) / _PILOT) > best[1]:
            best = proposal, share
        if share > _GOOD_SHARE or not share:
            break
        # Flatter weights take a shorter step, for which a pilot is large enough.
        for power in 0.7 ** np.arange(30):
            if _effective(weights := _weights(power * logs)) > _TEMPERED_SHARE * _PILOT / 2:
                break
        centre = weights @ scores
        scatter = (weights * (scores - centre).T) @ (scores - centre)
        proposal = _Proposal(centre, scatter + 1e-6 * np.eye(size))
    return best


def _weights(logs: Array) -> Array:
    return np.asarray(special.softmax(logs)) if np.isfinite(logs).any() else np.zeros(len(logs))


def _effective(weights: Array) -> float:
    """Kish's effective sample size."""
    return float(1 / (weights @ weights)) if weights.any() else 0.0


def _too_rare(reason: str) -> InputError:
    return InputError(
        f"The condition is too rare to sample: {reason}. Choose values that occur together more "
        "often, wider intervals or fewer columns."
    )
