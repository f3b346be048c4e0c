"""Curves that check a density: its diagonal cross-section and its margins."""

from collections.abc import Mapping

import numpy as np

from ..base.copula import Copula
from ..base.sample import Sample
from ..inference.diagnostics import diagonal_boxes
from ..numerics.arrays import Array, frozen
from .curves import band
from .style import NEUTRAL, Figure, colour, dots, figure, guide, line

SECTION_POINTS = frozen(np.linspace(0.005, 0.995, 199))


def diagonal_section(
    models: Mapping[str, Copula],
    sample: Sample | None = None,
    bands: Mapping[str, tuple[Array, Array]] | None = None,
) -> Figure:
    """c(t, t) of each model, against the line at 1 of independence and the data's own boxes."""
    t = SECTION_POINTS
    curves = {name: model.diagonal_pdf(t) for name, model in models.items()}
    traces = [
        line(t, curve, name if len(models) > 1 or sample else None, colour(index))
        for index, (name, curve) in enumerate(curves.items())
    ]
    traces += [
        band(t, *limits, colour(list(models).index(name))) for name, limits in (bands or {}).items()
    ]
    # A corner spike may leave the picture, so that the middle stays readable.
    heights = [1.2, *(min(curve.max(), 1.6 * curve[6:-6].max()) for curve in curves.values())]
    if sample:
        centres, means, errors = diagonal_boxes(sample)
        bars = {"error_y": {"array": 2 * errors, "color": NEUTRAL, "thickness": 1, "width": 0}}
        traces.append(dots(centres, means, NEUTRAL, "Data ± 2 s.e.", size=6, opacity=1) | bars)
        heights.append(np.max(means + errors))
    return figure(
        [guide([0, 1], [1, 1]), *traces],
        "Diagonal cross-section",
        ("t", "Density c(t, t)"),
        x={"range": [0, 1]},
        y={"range": [0, 1.05 * max(heights)]},
    )


def margin_check(models: Mapping[str, Copula]) -> Figure:
    """Both marginal densities of each model, against the line at 1."""
    traces = [guide([0, 1], [1, 1])]
    for index, (name, model) in enumerate(models.items()):
        t, of_u, of_v = model.marginal_densities()
        label = f"{name}: error {model.margin_error():.2g}" if len(models) > 1 else "Margin of u"
        traces.append(line(t, of_u, label, colour(index)))
        if len(models) > 1:
            traces.append(line(t, of_v, None, colour(index), "dash"))
        else:
            traces.append(line(t, of_v, "Margin of v", colour(1), "dash"))
    worst = max(model.margin_error() for model in models.values())
    reach = max(1.1 * worst, 0.05)
    return figure(
        traces,
        f"Margin check: largest error {worst:.2g}",
        ("u (solid) or v (dashed)", "Marginal density"),
        x={"range": [0, 1]},
        y={"range": [max(1 - reach, 0), 1 + reach]},
    )
