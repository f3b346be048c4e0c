"""The dashboard's figures for a notebook."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np

from ..base.copula import Copula
from ..base.fitted import Fit
from ..base.sample import Sample
from ..conditional.model import ConditionalFit
from ..errors import InputError
from ..families.model import ParametricCopula
from ..inference.comparison import Comparison
from ..margins.fitted import FittedMargin
from ..methods import TABLE
from ..options import check_choice, check_switch, shown
from ..risk.joint import KINDS, JointModel, sample_of
from ..vines.model import Vine
from ..vines.pairs import even_draws, pair_densities
from . import density, margins, risk, sections, vines
from .animation import Frame, animation, value_labels
from .conditional import tau_curve
from .panels import joined, with_room
from .points import model_points, rank_points, rank_scatter, raw_scatter
from .scales import SCALE_NAMES, Scale
from .style import Figure, to_plotly

if TYPE_CHECKING:
    import plotly.graph_objects as go

VIEWS = ("density", "surface", "diagonal", "margins")
_MAX_MODELS = 24  # eight rows of panels; a longer list is likely a mistake
_MAX_PAIRED, _PAIR_POINTS = 8, 256  # columns and draws; more would crowd a vine's panels
_MAX_FRAMES = 200  # each adds about 30 kB to a file for every density


def plot(
    source: Fit
    | Copula
    | Sample
    | FittedMargin
    | JointModel
    | ConditionalFit
    | Vine
    | Comparison
    | Mapping[str, Fit | Copula]
    | Sequence[Fit | Copula],
    view: str = "density",
    *,
    scale: str = "uniform",
    points: bool | Sample = False,
) -> "go.Figure":
    """Draw a model, a sample or several models side by side, as the dashboard does.

    Parameters
    ----------
    source : Fit, Copula, Sample, FittedMargin, JointModel, ConditionalFit, Vine, or a dict of models
        What to draw. A list of models and the result of `compare` work too. Densities side by
        side share their contour levels and colour bar. A sample is drawn as points, a margin as its
        Q–Q plot and return levels, a joint model as curves of return periods over its data, and a
        conditional fit as Kendall's τ against its covariate. A vine is drawn as a pairs plot of up
        to its first eight columns, with simulated points.
    view : {"density", "surface", "diagonal", "margins"}
        Contours, a 3-D surface, the cross-section c(t, t) with the data on it, or the check that
        both margins are uniform. For a joint model, the kind of period: "and" (the default), "or"
        or "kendall".
    scale : {"uniform", "normal", "exponential", "data"}
        The marginal distributions on which to draw. "data" needs a fit or a sample.
    points : bool or Sample
        Points to draw over a density. True gives a fit's data or 1,000 draws from a copula.

    Returns
    -------
    plotly.graph_objects.Figure
        A notebook shows it. Elsewhere, call its `show` or `write_html`.

    Examples
    --------
    >>> import copula_core as cc
    >>> clayton = cc.parametric("clayton", tau=0.5)
    >>> fit = cc.fit(cc.Sample.from_data(*clayton.sample(200, seed=1).T), "spline")
    >>> [trace.type for trace in cc.plot(fit, scale="normal", points=True).data]
    ['contour', 'scatter']
    >>> cc.plot({"Truth": clayton, "Estimate": fit}, "diagonal").layout.title.text
    'Diagonal cross-section'
    """
    if isinstance(view, Fit | Copula):
        raise InputError('Give several models in a dict: cc.plot({"First": a, "Second": b}).')
    if isinstance(source, FittedMargin | JointModel):
        return to_plotly(_in_own_units(source, view, scale, points))
    if isinstance(source, ConditionalFit):
        return to_plotly(_of_conditional_fit(source, view, scale, points))
    if isinstance(source, Vine):
        return to_plotly(_of_vine(source, view, scale, points))
    check_choice("view", view, VIEWS)
    check_choice("scale", scale, SCALE_NAMES)
    if isinstance(source, Sample):
        return to_plotly(_of_sample(source, view, scale))
    models, sample = _named_models(source)
    if isinstance(points, Sample):
        sample, points = points, True
    if view == "diagonal":
        return to_plotly(sections.diagonal_section(models, sample))
    if view == "margins":
        return to_plotly(sections.margin_check(models))
    return to_plotly(joined(_densities(models, sample, view, scale, points)))


def animate(
    model: Callable[[Any], Fit | Copula | Mapping[str, Fit | Copula]],
    values: Iterable[Any],
    label: str = "Value",
    *,
    scale: str = "uniform",
) -> "go.Figure":
    """Draw a density and its diagonal cross-section at several values, under a slider.

    The figure has a play button, and its contour levels and axes stay fixed. It holds all its
    frames, so it moves in a notebook or a saved file with no Python behind it.

    Parameters
    ----------
    model : callable
        Takes one value, and returns a Copula, a Fit, or a dict of them to draw side by side.
    values : iterable
        The slider's 2 to 200 positions, in order: numbers, dates or labels.
    label : str
        The slider's name.
    scale : {"uniform", "normal", "exponential", "data"}
        The marginal distributions on which to draw. "data" needs fits.

    Returns
    -------
    plotly.graph_objects.Figure
        A notebook shows it. `write_html("name.html", auto_play=False)` saves it as one file that
        needs no network.

    Examples
    --------
    >>> import copula_core as cc
    >>> moving = cc.animate(lambda theta: cc.parametric("clayton", theta=theta), [1, 2, 4], "θ")
    >>> [step.label for step in moving.layout.sliders[0].steps]
    ['1', '2', '4']
    """
    check_choice("scale", scale, SCALE_NAMES)
    if not callable(model):
        raise InputError(
            "animate takes a function from a value to a model, such as "
            'lambda theta: cc.parametric("clayton", theta=theta).'
        )
    if isinstance(values, str) or not np.iterable(values):
        raise InputError(f"values must be a list of the slider's positions, not {shown(values)}.")
    positions = list(islice(values, _MAX_FRAMES + 1))
    if not 2 <= len(positions) <= _MAX_FRAMES:
        raise InputError(f"values must hold 2 to {_MAX_FRAMES} positions of the slider.")
    frames = []
    for value, text in zip(positions, value_labels(positions), strict=True):
        try:
            frames.append(_frame(value, model(value), scale))
        except InputError as error:
            raise InputError(f"At {label} = {text}: {error}") from error
    return to_plotly(animation(frames, str(label)))


def _frame(value: object, source: object, scale: str) -> Frame:
    if not isinstance(source, Fit | Copula | Mapping | list | tuple | Comparison):
        raise InputError(
            f"The function returned {shown(source)}, not a Copula, a Fit or a dict of them."
        )
    models, sample = _named_models(source)
    squares = _densities(models, sample, "density", scale, False)
    section = sections.diagonal_section(models, sample)
    return Frame(value, {str(place): each for place, each in enumerate(squares)}, {"": section})


def _densities(
    models: Mapping[str, Copula], sample: Sample | None, view: str, scale: str, points: bool
) -> list[Figure]:
    axes = Scale.named(scale, sample)
    images = {name: axes.density(model) for name, model in models.items()}
    levels, panels = density.ContourLevels.shared(images.values()), []
    for name, model in models.items():
        if view == "surface":
            panels.append(density.surface(images[name], axes, levels, name))
        elif check_switch("points", points):
            pairs = rank_points(sample) if sample else model_points(model)
            panels.append(density.contour(images[name], axes, levels, name, pairs))
        else:
            panels.append(density.contour(images[name], axes, levels, name))
    return panels


def _of_conditional_fit(
    fit: ConditionalFit, view: str, scale: str, points: bool | Sample
) -> Figure:
    if view != "density" or scale != "uniform" or points is not False:
        raise InputError(
            "A conditional fit is drawn as Kendall's τ against its covariate, with no view, scale "
            "or points. For its copula at one value, call cc.plot(fit.at(value))."
        )
    return tau_curve(fit)


def _of_vine(vine: Vine, view: str, scale: str, points: bool | Sample) -> Figure:
    if view != "density" or scale != "uniform" or isinstance(points, Sample):
        raise InputError(
            "A vine is drawn as a pairs plot, with no view, scale or sample. For one edge, call "
            'cc.plot(vine.edges["copula"][0]).'
        )
    names, draws = vine.names[:_MAX_PAIRED], even_draws(vine.copula)
    images = pair_densities(vine.copula, draws, list(range(len(names))))
    title = "Simulated points below the diagonal, and densities above"
    if len(names) < vine.copula.dim:
        title += f" ({len(names)} of {vine.copula.dim} columns)"
    drawn = vines.matrix(names, draws[:_PAIR_POINTS], images)
    drawn["layout"]["title"] = drawn["layout"]["title"] | {"text": title}
    return joined([drawn])


def _in_own_units(
    source: FittedMargin | JointModel, view: str, scale: str, points: bool | Sample
) -> Figure:
    if scale not in ("uniform", "data"):
        raise InputError("A margin or a joint model is drawn in the data's units, with no scale.")
    if isinstance(source, JointModel):
        kind = "and" if view == "density" else check_choice("view", view, KINDS)
        sample = points if isinstance(points, Sample) else sample_of(source)
        curves = risk.model_curves(source, sample, kind)
        drawn = joined([curves])
        for_legend = curves["layout"]["margin"]["b"] + 12 - drawn["layout"]["margin"]["b"]
        return with_room(drawn, bottom=for_legend, right=36)  # the bands' labels lie on the right
    if view != "density":
        raise InputError("A margin has one view, so call cc.plot(margin).")
    name = source.name or "value"
    drawn = joined(
        [
            margins.quantile_plot(source, name),
            levels := margins.return_level_plot(source, name, None),
        ]
    )
    drawn["layout"]["legend"] = levels["layout"]["legend"] | {"x": 0.54}
    return drawn


def _of_sample(sample: Sample, view: str, scale: str) -> Figure:
    if view == "diagonal":
        return sections.diagonal_section({}, sample)
    if view != "density":
        raise InputError(
            f"A sample has no {view} until it is fitted: cc.plot(cc.fit(sample), {view!r})."
        )
    if scale == "data":
        return joined([raw_scatter(sample)])
    return joined([rank_scatter(sample, "Pseudo-observations", scale)])


def _named_models(source: Any) -> tuple[dict[str, Copula], Sample | None]:
    """The models by title, and the data that they were fitted to, if those are the same for all."""
    if isinstance(source, Comparison):
        source = {name: source.fits[name] for name in source.table["model"] if name in source.fits}
    elif isinstance(source, Fit | Copula):
        source = {_title(source): source}
    elif isinstance(source, list | tuple):
        source = {f"{number}. {_title(each)}": each for number, each in enumerate(source, 1)}
    if not isinstance(source, Mapping) or not all(
        isinstance(each, Fit | Copula) for each in source.values()
    ):
        raise InputError(
            "plot takes a Fit, a Copula, a Sample, a margin, a JointModel, a ConditionalFit, a Vine "
            "or a dict of models. For two columns, call cc.plot(cc.Sample.from_data(x, y))."
        )
    if not 1 <= len(source) <= _MAX_MODELS:
        raise InputError(f"plot takes 1 to {_MAX_MODELS} models, not {len(source)}.")
    samples = {each.sample.digest: each.sample for each in source.values() if isinstance(each, Fit)}
    models = {
        str(name): each.copula if isinstance(each, Fit) else each for name, each in source.items()
    }
    return models, samples.popitem()[1] if len(samples) == 1 else None


def _title(model: object) -> str:
    copula = model.copula if isinstance(model, Fit) else model
    if isinstance(copula, ParametricCopula):
        return copula.title
    row = TABLE.get(model.method) if isinstance(model, Fit) else None
    return f"{row.title} estimate" if row else "Copula density"
