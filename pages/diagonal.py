"""The copula that keeps a diagonal section and assumes nothing else."""

from functools import partial

import streamlit as st

from copula_app import shell
from copula_app.ui import caches, densities, live, state, text, widgets
from copula_app.ui.charts import Tile
from copula_app.views import diagonal as controls
from copula_app.views import diagonal_comparison as comparison
from copula_app.views import diagonal_formulas as formulas
from copula_app.views import diagonal_tabs as tabs
from copula_core.plots.diagonal import allowed_region

THEORY = r"""
The **diagonal section** $\delta(t)=C(t,t)$ is the probability that both variables lie below their
$t$-quantiles. It fixes the distribution of $\max(U,V)$ and both tail-dependence coefficients. It
must rise from 0 to 1 with a slope of at most 2, and stay below $t$.

With $h(t)=t-\delta(t)$, the copula of greatest entropy that has this diagonal is, for $u\le v$,
$$c(u,v)=\frac{(2-\delta'(u))\,\delta'(v)}{4\sqrt{h(u)h(v)}}
\exp\Big(-\frac12\int_u^v\frac{ds}{h(s)}\Big).$$
Its entropy is $-(J+G)$, where $J=\int_0^1|\log h(t)|\,dt$ and
$$G=\int_0^1\big[\delta'\log\delta'+(2-\delta')\log(2-\delta')\big]\,dt-2\log 2-1.$$
Where $\delta(t)=t$, the square splits into blocks. For three variables, $\delta(t)=C(t,t,t)$ may
have a slope of up to 3, and independence is $t^3$.

The Cuadras–Augé copula has the diagonal $t^{2-\gamma}$, as a Gumbel copula does. It puts probability
$\gamma/(2-\gamma)$ on the line $u=v$, so it has no density and its entropy is $-\infty$. Its
samples, tails and distribution function can still be compared.

Source: Butucea, Delmas, Dutfoy and Fischer (2015), *Maximum entropy copula with given diagonal
section*.
"""


def numbers(choice: controls.Choice, in_3d: bool) -> dict[str, list[text.Readout]]:
    maxent = (
        tabs.in_three_dimensions(choice.diagonal)
        if in_3d
        else caches.maxent_diagonal(choice.diagonal)
    )
    j_term, g_term = maxent.entropy_parts
    dim = maxent.dim
    entropies = (
        [text.Readout("Maximum entropy", text.number(maxent.entropy, 4), text.ENTROPY_MEANING)]
        if in_3d
        else [text.entropy(model, name) for name, model in choice.models().items()]
    )
    if choice.singular and not in_3d:
        meaning = "A copula with probability on a line has no density, and its entropy is −∞."
        entropies.append(text.Readout("Cuadras–Augé", "−∞", meaning))
    return {
        "Entropy" + " in three dimensions" * in_3d: entropies,
        f"Its terms: entropy = −({'2' * in_3d}J + G)": [
            text.Readout(
                "J = ∫ |log(t − δ(t))| dt",
                text.number(j_term, 4),
                "This term grows as δ(t) nears t, which is the diagonal of perfect dependence.",
            ),
            text.Readout(
                "G = ∫ g(δ′(t)) dt",
                text.number(g_term, 4),
                f"This term depends only on the derivative of δ, with g(s) = s log s + ({dim} − "
                f"s) log({dim} − s) − {dim} log {dim} − {dim - 1}.",
            ),
        ],
    }


with shell.page("diagonal", THEORY) as page:
    with page.more:
        family_place = st.container()
        controls.preset_menu()
    with page.picture:
        view = widgets.tabs("view", controls.VIEWS)
    with page.controls:
        kind = controls.choose_kind(view == "3d")
        # δ comes before the controls that differ by kind, so that it does not move while dragged.
        delta_place = st.container(key="delta")
        st.caption("Drag a point of δ to change it.")
        choice_at = controls.choose_diagonal(kind, lambda: page.data.sample)
        draw = tabs.with_controls(view)
    sample = page.data.sample if kind == "data" else None
    with family_place:
        family = "own" if view == "3d" else comparison.choose_family(kind == "data")
        choice_at = comparison.with_family(choice_at, family, sample)
    choice = choice_at(live.values())

    with page.picture:
        sentence, display = densities.toolbar(sample, fixed_scale="uniform" if draw else None)

        def scene(at: live.Values, exact: bool) -> live.Scene:
            choice = choice_at(at)
            if draw:
                tiles, words = draw(choice, at)
            else:
                models = choice.models()
                tiles = display.tiles(models, exact)
                words = display.sentence(models, comparison.sentence(choice))
            region = allowed_region(choice.diagonal, sample, choice.other)
            delta = Tile("delta", region, handles=choice.handles.tolist())
            return live.Scene(tiles, words, numbers(choice, view == "3d"), [delta])

        # A slider's own value must stay out of this, or its frames would be computed anew.
        rotation = choice.original.rotation if choice.original else 0
        fixed = choice.diagonal if kind in ("points", "points_3d", "data") else None
        shown = live.show(
            scene,
            (kind, rotation, fixed, family, sample and sample.digest, view, display),
            sentence=sentence,
            numbers=page.numbers,
            click=display.click,
        )
        if not draw:
            densities.legend(display)
        formulas.show(choice, 3 if view == "3d" else 2)
    with delta_place:
        answer = {"drags": state.memory().get("drags")}
        live.stage(
            shown.elsewhere, "delta", answer, share=0.52, drag=partial(controls.drag, choice)
        )
