"""Plots of a vine: its pairs, its trees, its held-out log-likelihood and conditional draws."""

import textwrap
from collections.abc import Mapping, Sequence
from itertools import combinations

import numpy as np
import pandas as pd
from scipy import ndimage
from scipy.sparse import csgraph

from ..base.printing import number
from ..numerics.arrays import Array
from ..vines.edges import Edge
from ..vines.pairs import BINS
from .density import ContourLevels, contour_trace
from .scales import UNIFORM
from .style import (
    COLOURS,
    NEUTRAL,
    NO_HOVER,
    Figure,
    Trace,
    compact,
    dots,
    figure,
    line,
    plain,
    square_figure,
)

_PAD = 0.03  # the share of a panel's side that separates it from its neighbours
_HISTOGRAM_BINS = 60  # a few pixels each in a small panel
_CHARACTERS = 36  # that fit side by side under a small panel
_HIDDEN = {"visible": False, "fixedrange": True}
_FAINT = "rgba(138,143,152,0.45)"


def matrix(
    names: Sequence[str], ranks: Array, densities: Mapping[tuple[int, int], Array]
) -> Figure:
    """A pairs plot, with pseudo-observations below the diagonal and densities above."""
    size, levels = len(names), ContourLevels.shared(densities.values())
    nodes = np.linspace(0, 1, BINS)

    def placed(values: Array, start: int) -> Array:
        return compact(start + _PAD + (1 - 2 * _PAD) * values)

    images: list[Trace] = []
    points, frames = [], []
    for row, column in combinations(range(size), 2):
        trace = contour_trace(densities[column, row].T, UNIFORM, levels)
        about = plain(f"{names[column]} and {names[row]}").replace("%", "&#37;")
        images.append(
            trace
            | {"x": placed(nodes, column), "y": placed(nodes, size - 1 - row)}
            | {"showscale": not images, "hovertemplate": about + ": %{z:.3g}<extra></extra>"}
        )
        points.append([placed(ranks[:, row], row), placed(ranks[:, column], size - 1 - column)])
        (x0, x1), (y0, y1) = (
            placed(np.array([0, 1]), at).tolist() for at in (row, size - 1 - column)
        )
        frames.append(
            {"type": "rect", "x0": x0, "x1": x1, "y0": y0, "y1": y1}
            | {"line": {"color": _FAINT, "width": 1}}
        )
    x, y = np.hstack(points)
    cloud = dots(x, y, size=min(14 / size, 4), opacity=0.55) | {
        "hoverinfo": "skip",
        "hovertemplate": None,
    }
    title = "Pseudo-observations below the diagonal, and the model's densities above"
    drawn = _bare([*images, cloud], title, (0, size))
    labels = [
        _label(name, place + 0.5, size - place - 0.5, max(52 // size, 8), 12 if size < 6 else 10)
        for place, name in enumerate(names)
    ]
    drawn["layout"] |= {"annotations": labels, "shapes": frames}
    return drawn


def tree_places(edges: Sequence[Edge]) -> Array:
    """Lay out a tree so that distances follow path lengths. The shape is (edges, 2 ends, x and y)."""
    nodes = list(dict.fromkeys(node for edge in edges for node in edge.nodes))
    ends = np.array([[nodes.index(node) for node in edge.nodes] for edge in edges])
    joined = np.zeros((len(nodes), len(nodes)))
    joined[ends[:, 0], ends[:, 1]] = 1
    steps = csgraph.shortest_path(joined, directed=False)
    wanted, weights = steps**0.85, 1 / (steps + np.eye(len(nodes))) ** 2 - np.eye(len(nodes))
    # Stress majorisation, from a circle in depth-first order, on which no edges cross.
    turns = np.argsort(csgraph.depth_first_order(joined, steps[0].argmax(), False)[0])
    places = len(nodes) / 4 * np.exp(2j * np.pi * turns / len(nodes))
    spread = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights)
    for _ in range(200):
        places = spread @ np.sum(
            weights * wanted * np.exp(1j * np.angle(places[:, None] - places)), axis=1
        )
    places *= np.exp(-0.5j * np.angle(np.sum(places**2)) + 0.25j * np.pi)  # along the diagonal
    both = np.column_stack([places.real, places.imag])
    both -= (both.max(axis=0) + both.min(axis=0)) / 2
    return np.asarray(both[ends] / np.abs(both).max())


def tree(edges: Sequence[Edge], names: Sequence[str], chosen: Edge) -> Figure:
    """One tree. Each edge has a mark to click, which shows its τ."""
    places, taus = tree_places(edges), [edge.copula.kendall_tau() for edge in edges]
    lines = [
        line(
            ends[:, 0],
            ends[:, 1],
            None,
            _tint(edge, tau),
            "dot" if edge.independent else "solid",
            1.5 + 9 * abs(tau),
        )
        | NO_HOVER
        for edge, ends, tau in zip(edges, places, taus, strict=True)
    ]
    (x, y), small = places.mean(axis=1).T, len(edges) > 11
    rims = {
        "color": [COLOURS[4] if edge is chosen else "white" for edge in edges],
        "width": [5 if edge is chosen else 1 for edge in edges],
    }
    tints = [_tint(edge, tau) for edge, tau in zip(edges, taus, strict=True)]
    marks = dots(x, y, size=13 if small else 36, opacity=1, color=tints, line=rims) | {
        "mode": "markers" if small else "markers+text",
        "text": [number(tau, 2) for tau in taus],
        "textfont": {"color": "white", "size": 11},
        "hovertext": [plain(edge.label(names)) for edge in edges],
        "hovertemplate": "%{hovertext}: τ %{text}<extra></extra>",
    }
    drawn = _bare(
        [*lines, marks], f"Tree {chosen.tree}, with Kendall's τ on its edges", (-1.45, 1.45)
    )
    nodes = {
        node: at
        for edge, ends in zip(edges, places, strict=True)
        for node, at in zip(edge.nodes, ends.tolist(), strict=True)
    }
    drawn["layout"]["annotations"] = [
        _label(_node_name(node, names), at[0], at[1], 14, 10 if small else 12)
        | {"bgcolor": "#eef1f5", "bordercolor": _FAINT, "borderpad": 3}
        | {"font": {"color": "#1c2430", "size": 9 if small else 12}}
        for node, at in nodes.items()
    ]
    return drawn


def scores(table: pd.DataFrame) -> Figure:
    """Each model's held-out log-likelihood, with the chosen vine first."""
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": table["score"].to_numpy(),
        "y": list(table.index),
        "text": [number(each) for each in table["score"]],
        "marker": {"color": [COLOURS[0]] + [NEUTRAL] * (len(table) - 1)},
        "hoverinfo": "skip",
    }
    axes = "Held-out log-likelihood per row", ""
    return figure([bars], "Out-of-sample fit (higher is better)", axes, y={"autorange": "reversed"})


def shift(name: str, usual: Array, given: Array | None) -> Figure:
    """One column's unconditional and conditional densities, each scaled to a peak of 1."""
    low, high = np.quantile(usual, [0.001, 0.999])
    margin = 0.1 * (high - low) or 1
    edges = np.linspace(low - margin, high + margin, _HISTOGRAM_BINS + 1)

    def smoothed_histogram(values: Array, tint: str) -> Trace:
        counts = np.histogram(values.clip(edges[0], edges[-1]), edges)[0]
        heights = ndimage.gaussian_filter1d(counts / 1.0, 1.5)
        shape = line((edges[1:] + edges[:-1]) / 2, heights / heights.max(), None, tint)
        return shape | {"fill": "tozeroy"} | NO_HOVER

    traces = [
        smoothed_histogram(usual, NEUTRAL),
        *([] if given is None else [smoothed_histogram(given, COLOURS[0])]),
    ]
    return _small_panel(traces, name, edges[[0, -1]].tolist())


def label_shares(name: str, labels: Sequence[str], usual: Array, given: Array | None) -> Figure:
    """The shares of a column's labels in simulated rows, without and with a condition."""
    places = list(range(len(labels)))

    def bars(shares: Array, tint: str) -> Trace:
        return {
            "type": "bar",
            "x": places,
            "y": compact(shares),
            "marker": {"color": tint},
            "hovertext": [plain(label) for label in labels],
            "hovertemplate": "%{hovertext}: %{y:.0%}<extra></extra>",
            "showlegend": False,
        }

    traces = [bars(usual, NEUTRAL), *([] if given is None else [bars(given, COLOURS[0])])]
    drawn = _small_panel(traces, name, (-0.5, len(labels) - 0.5))
    width = max(_CHARACTERS // len(labels), 2)
    ticks = [plain(each if len(each) <= width else f"{each[: width - 1]}…") for each in labels]
    drawn["layout"]["xaxis"] |= {"tickvals": places, "ticktext": ticks, "tickangle": 0}
    return drawn


def _small_panel(traces: Sequence[Trace], title: str, span: tuple[float, float]) -> Figure:
    drawn = square_figure(traces, title, ("", ""), span, (0, 1.08))
    drawn["layout"]["yaxis"] |= {"showticklabels": False}
    drawn["layout"]["margin"] = drawn["layout"]["margin"] | {"l": 8, "b": 30}
    return drawn


def _bare(traces: Sequence[Trace], title: str, span: tuple[float, float]) -> Figure:
    drawn = square_figure(traces, title, ("", ""), span, span)
    layout = drawn["layout"]
    layout |= {axis: layout[axis] | _HIDDEN for axis in ("xaxis", "yaxis")}
    layout["margin"] = layout["margin"] | {"l": 4}
    return drawn


def _label(text: str, x: float, y: float, width: int, size: int) -> Trace:
    lines = textwrap.wrap(text, width, max_lines=3, placeholder="…")
    return {
        "text": "<br>".join(map(plain, lines)),
        "x": x,
        "y": y,
        "showarrow": False,
        "font": {"size": size},
    } | ({"hovertext": plain(text)} if lines and lines[-1].endswith("…") else {})


def _node_name(node: frozenset[int], names: Sequence[str]) -> str:
    """A deeper tree's node is a set of columns, shown by their numbers."""
    if len(node) == 1:
        return f"{min(node) + 1}: {names[min(node)]}"
    return ", ".join(str(each + 1) for each in sorted(node))


def _tint(edge: Edge, tau: float) -> str:
    return NEUTRAL if edge.independent else COLOURS[1 if tau < 0 else 0]
