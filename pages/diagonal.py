"""The copula that keeps a diagonal section and assumes nothing else."""

import numpy as np
import streamlit as st

import copula_core as cc
from copula_app import shell
from copula_app.ui import caches, sweeps, text, widgets
from copula_app.ui.charts import show
from copula_app.ui.densities import Views
from copula_app.views import diagonal as diagonal_controls
from copula_core.plots import diagonal as plots
from copula_core.plots import points, style
from copula_core.plots.curves import curves

THEORY = r"""
The **diagonal** $\delta(t)=C(t,t)$ is the chance that both variables lie below their
$t$-quantiles. It fixes the law of the larger one and both tail-dependence coefficients. It must
rise from 0 to 1 with a slope of at most 2, and stay below $t$.

With $h(t)=t-\delta(t)$, the copula of greatest entropy that has this diagonal is, for $u\le v$,
$$c(u,v)=\frac{(2-\delta'(u))\,\delta'(v)}{4\sqrt{h(u)h(v)}}
\exp\Big(-\frac12\int_u^v\frac{ds}{h(s)}\Big).$$
Its entropy is $-(J+G)$, where $J=\int|\log h|$ and $G$ depends on the slope alone. Where
$\delta$ touches the identity, the square splits into blocks.

Source: Butucea, Delmas, Dutfoy and Fischer (2015), *Maximum entropy copula with given diagonal
section*.
"""
DRAWS = 500


def samples(models: dict[str, cc.Copula]) -> None:
    for index, (column, (name, model)) in enumerate(
        zip(st.columns(2), models.items(), strict=False)
    ):
        with column:
            draws = points.draws(
                model.sample(DRAWS, seed=0), f"{name}: {DRAWS} draws", tint=style.colour(index)
            )
            show(draws, f"draws_{index}", 380)
    st.write("In both, the larger coordinate has the same law, and so has the smaller.")


def tails(models: dict[str, cc.Copula], choice: diagonal_controls.Choice) -> None:
    alpha = widgets.slider(
        "Severity α", "severity", (1.0, 4.0), 1.5, 0.1, "How much further out the second event is"
    )
    t = np.linspace(0.1, 6, 60)
    chances = {name: cc.extreme_probability(model, t, alpha) for name, model in models.items()}
    references = {}
    if choice.kind == "gaussian" and choice.original:
        with np.errstate(all="ignore"):  # both terms may leave the range of doubles
            ratio = cc.gaussian_tail_ratio(choice.original.values[0], t, alpha)
            asymptote = chances[choice.original.title] / ratio
        references["Asymptote (Lemma 7.1)"] = np.where(asymptote <= 1, asymptote, np.nan)
    axes = ("t, in standard deviations", "P(X₁ ≥ αt | X₂ = t)")
    show(curves(t, chances, "One extreme, given another", axes, references, log=True), "tails", 400)
    st.write(
        "On normal margins, this is the chance that one variable is α times as extreme as the "
        "other. The same diagonal leaves it far from settled. A curve ends where it is lost in "
        "rounding."
    )


def bounds(models: dict[str, cc.Copula], diagonal: cc.Diagonal) -> None:
    v = widgets.slider(
        "Cut the square at v", "cut", (0.05, 0.95), 0.5, 0.05, "The CDFs are drawn along this line."
    )
    u = np.linspace(0, 1, 201)
    cdfs = {name: model.cdf(u, v) for name, model in models.items()}
    limits = {"Fredricks–Nelsen (greatest)": cc.fredricks_nelsen_cdf(diagonal, u, v)}
    limits["Bertino (least)"] = cc.bertino_cdf(diagonal, u, v)
    try:
        limits["Mayor–Torrens"], remark = cc.mayor_torrens_cdf(diagonal, u, v), ""
    except cc.InputError as refusal:
        remark = str(refusal)
    show(curves(u, cdfs, f"C(u, {v:g}) between its bounds", ("u", "CDF"), limits), "bounds", 400)
    st.write(
        "Every symmetric copula with this diagonal lies between the two bounds, which meet at u "
        f"= v. {remark}"
    )


with shell.page("diagonal") as data:
    controls, picture = shell.controls_and_picture()
    choice = None
    with controls:
        diagonal_controls.preset_menu()
        with shell.guarded(picture):
            choice = diagonal_controls.choose_diagonal(data.sample)
    if choice:
        twin, models = caches.twin(choice.diagonal), choice.models()
        with controls:
            st.markdown("**Entropy**")
            text.show_figures(text.entropy(model, name) for name, model in models.items())
            text.show_figures(
                [
                    text.Figure(
                        "Gap part J",
                        text.number(twin.entropy_parts.gap, 4),
                        "∫|log(t − δ(t))| dt. The entropy is −(J + G).",
                    ),
                    text.Figure(
                        "Slope part G",
                        text.number(twin.entropy_parts.slope, 4),
                        "The part that depends on the slope of δ alone.",
                    ),
                ]
            )
            st.write("No copula with this diagonal has a higher entropy.")

        with picture, shell.guarded():
            view = widgets.tabs("view", diagonal_controls.VIEWS)
            if view == "Densities":
                views = Views(models)
                region = plots.allowed_region(
                    choice.diagonal, data.sample if choice.kind == "data" else None
                )
                views.side_by_side(first=lambda height: show(region, "delta", height))
                views.checks(230)
            elif view == sweeps.TAB:
                diagonal_controls.sweep(choice)
            elif view == "Samples":
                samples(models)
            elif view == "Tails":
                tails(models, choice)
            elif view == "Bounds":
                bounds(models, choice.diagonal)
            else:
                draws = cc.maxent_from_diagonal(choice.diagonal, 3).sample(1500, seed=0)
                show(plots.cloud(draws, "1,500 draws of three variables"), "cloud", 480)
                st.write(
                    "Here δ is the law of the largest of three variables, which sets the colour."
                )
    shell.theory(THEORY)
