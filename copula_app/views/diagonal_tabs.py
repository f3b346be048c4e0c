"""The diagonal page's other tabs. Each gives its figures and its sentence."""

from collections.abc import Callable

import numpy as np

import copula_core as cc
from copula_core.diagonal.comparison import CuadrasAuge
from copula_core.diagonal.model import MultivariateDiagonalCopula
from copula_core.plots import points, style
from copula_core.plots.curves import curves
from copula_core.plots.diagonal import cloud

from ..ui import caches, live, sliders
from ..ui.charts import Tile, strip
from . import diagonal_comparison as comparison
from .diagonal import Choice

Drawn = tuple[list[Tile], str]

_DRAWS = 500  # enough to show the shape, and few enough to follow a slider


def with_controls(view: str) -> Callable[[Choice, live.Values], Drawn] | None:
    """Draw the tab's own slider, if it has one. Returns None for the tab of densities."""
    if view == "tails":
        meaning = "The factor α in P(X₁ ≥ αt | X₂ = t), on standard normal margins."
        sliders.slider("Ratio of extremes α", "severity", (1.0, 4.0), 1.5, 0.1, meaning)
    elif view == "bounds":
        meaning = "The distribution functions C(u, v) are drawn against u, at this fixed v."
        sliders.slider("Cross-section at v", "cut", (0.05, 0.95), 0.5, 0.05, meaning)
    return {
        "samples": _samples,
        "tails": _tails,
        "bounds": _bounds,
        "3d": _cloud,
    }.get(view)


def _models(choice: Choice) -> dict[str, cc.Copula | CuadrasAuge]:
    """These tabs need no density, so they can show a singular copula too."""
    return {**choice.models(), **({"Cuadras–Augé": choice.singular} if choice.singular else {})}


def _samples(choice: Choice, at: live.Values) -> Drawn:
    tiles = [
        Tile(
            f"draws_{index}",
            points.draws(
                model.sample(_DRAWS, seed=0), f"{name}: {_DRAWS} draws", tint=style.colour(index)
            ),
            same_axes=True,
        )
        for index, (name, model) in enumerate(_models(choice).items())
    ]
    if choice.other:
        return tiles, comparison.sentence(choice)
    if choice.singular:
        return tiles, (
            "All three have the same diagonal, but only Cuadras–Augé has draws on the line u = v, "
            f"each with probability {choice.singular.singular_mass:.2f}."
        )
    return (
        tiles,
        "Copulas with the same diagonal give max(U, V) the same distribution, and min(U, V) too.",
    )


def _tails(choice: Choice, at: live.Values) -> Drawn:
    t, alpha, references = np.linspace(0.1, 6, 60), at["severity"], {}
    probabilities = {
        name: model.extreme_probability(t, alpha)
        if isinstance(model, CuadrasAuge)
        else cc.extreme_probability(model, t, alpha)
        for name, model in _models(choice).items()
    }
    if choice.kind == "gaussian" and choice.original and not choice.other:
        with np.errstate(all="ignore"):  # both terms may leave the range of doubles
            ratio = cc.gaussian_tail_ratio(choice.original.values[0], t, alpha)
            asymptote = probabilities[choice.original.title] / ratio
        references["Asymptote (Lemma 7.1)"] = np.where(asymptote <= 1, asymptote, np.nan)
    axes = ("t, in standard deviations", "P(X₁ ≥ αt | X₂ = t)")
    figure = curves(t, probabilities, "One extreme, given another", axes, references, log=True)
    return [strip("tails", figure)], (
        "On normal margins, this is the probability that one variable is α times as extreme as the "
        "other. Copulas with the same diagonal can differ widely in it. A curve ends where it is "
        "too small to compute."
    )


def _bounds(choice: Choice, at: live.Values) -> Drawn:
    u, v, diagonal = np.linspace(0, 1, 201), at["cut"], choice.diagonal
    cdfs = {name: model.cdf(u, v) for name, model in _models(choice).items()}
    limits = {"Fredricks–Nelsen (greatest)": cc.fredricks_nelsen_cdf(diagonal, u, v)}
    limits["Bertino (least)"] = cc.bertino_cdf(diagonal, u, v)
    try:
        limits["Mayor–Torrens"], remark = cc.mayor_torrens_cdf(diagonal, u, v), ""
    except cc.InputError as refusal:
        remark = str(refusal)
    if choice.other:
        other = choice.other.title
        remark = f"{other} need not have this diagonal, so it may lie outside them. {remark}"
    figure = curves(u, cdfs, "C(u, v) between its bounds", ("u", "CDF"), limits)
    return [strip("bounds", figure)], (
        "Every symmetric copula with this diagonal lies between the two bounds, which meet at "
        f"u = v. {remark}"
    )


def in_three_dimensions(diagonal: cc.Diagonal) -> MultivariateDiagonalCopula:
    return _in_three_dimensions(repr(diagonal), diagonal)


@caches.cached(64)
def _in_three_dimensions(description: str, _diagonal: cc.Diagonal) -> MultivariateDiagonalCopula:
    return MultivariateDiagonalCopula(_diagonal, 3)


def _cloud(choice: Choice, at: live.Values) -> Drawn:
    draws = in_three_dimensions(choice.diagonal).sample(1500, seed=0)
    remark = (
        " This δ is that of a pair. The list “Diagonal section” begins with those for three variables."
        if choice.diagonal.dim == 2
        else ""
    )
    return [strip("cloud", cloud(draws, "1,500 draws of three variables"))], (
        "Here δ is the distribution function of the largest of three variables, which sets the "
        f"colour.{remark}"
    )
