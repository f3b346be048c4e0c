"""The chosen diagonal and its maximum-entropy density, in LaTeX."""

from collections.abc import Iterable

import numpy as np
import streamlit as st

from copula_core.diagonal.sections import CopulaDiagonal, Diagonal, PowerDiagonal, SplineDiagonal
from copula_core.families.catalogue import FAMILIES
from copula_core.families.model import ParametricCopula, in_words

from .diagonal import Choice

_DENSITIES = {
    2: r"c(u,v)&=\frac{(2-\delta'(u))\,\delta'(v)}{4\sqrt{h(u)\,h(v)}}\,e^{F(u)-F(v)}\\"
    r"F(t)&=\frac12\int_{1/2}^t\frac{ds}{h(s)},\quad u\le v",
    3: r"c(u,v,w)&=a(u)\,a(v)\,b(w),\quad u,v\le w\\"
    r"a&=\tfrac13(3-\delta')\,h^{-2/3}\,e^{F}\\b&=\tfrac13\,\delta'\,h^{-2/3}\,e^{-2F}\\"
    r"F(t)&=\frac23\int_{1/2}^t\frac{ds}{h(s)}",
}
# C(t, …, t) of the families that are not rotated. D is the dimension, and E is one less.
_DIAGONALS = {
    "gaussian": r"\Phi_\rho\big(\Phi^{-1}(t),\Phi^{-1}(t)\big)",
    "gumbel": r"t^{D^{1/\theta}}",
    "clayton": r"(D\,t^{-\theta}-E)^{-1/\theta}",
    "frank": r"-\frac1\theta\log\Big(1+\frac{(e^{-\theta t}-1)^D}{(e^{-\theta}-1)^{E}}\Big)",
    "joe": r"1-\big(1-(1-(1-t)^\theta)^D\big)^{1/\theta}",
    "fgm": r"t^2+\theta\,t^2(1-t)^2",
    "amh": r"\frac{t^2}{1-\theta(1-t)^2}",
}


def show(choice: Choice, dim: int) -> None:
    lines, meaning = _diagonal(choice)
    with st.container(horizontal=True, key="diagonal_formulas"):
        for each in (lines, r"h(t)&=t-\delta(t)\\" + _DENSITIES[dim]):
            st.latex(rf"\begin{{aligned}}{each}\end{{aligned}}", width="content")
    st.caption(f"The chosen diagonal δ, and its maximum-entropy density c. {meaning}")


def _diagonal(choice: Choice) -> tuple[str, str]:
    """Aligned lines, and what their symbols mean."""
    diagonal: Diagonal = choice.diagonal
    if choice.singular:
        gamma = choice.singular.gamma
        return (
            rf"\delta(t)&=t^{{2-\gamma}}=t^{{{2 - gamma:.4g}}}\\"
            rf"C(u,v)&=\min(u,v)\max(u,v)^{{{1 - gamma:.4g}}}",
            "C is the Cuadras–Augé copula.",
        )
    if isinstance(diagonal, PowerDiagonal):
        return rf"\delta(t)&=t^{{{diagonal.alpha:.4g}}}", ""
    if isinstance(diagonal, SplineDiagonal):
        return _spline(diagonal)
    member = diagonal.copula if isinstance(diagonal, CopulaDiagonal) else choice.original
    assert isinstance(member, ParametricCopula)
    return _of_family(member, diagonal.dim)


def _of_family(member: ParametricCopula, dim: int) -> tuple[str, str]:
    symbol = FAMILIES[member.family].parameters[0].name
    at_limit = member.values[0] == 0 and member.family in ("clayton", "frank")
    if at_limit:
        return rf"\delta(t)&=t^{dim}", "At θ = 0 this family is independence."
    if member.rotation or member.family not in _DIAGONALS:
        pairs = zip(FAMILIES[member.family].parameters, member.values, strict=True)
        values = r",\ ".join(rf"\text{{{each.symbol}}}={value:.4g}" for each, value in pairs)
        return rf"\delta(t)&=C(t,t;\ {values})", f"C is the copula {in_words(member, {})}."
    formula = _DIAGONALS[member.family].replace("^{E}", "^2" * (dim == 3))
    formula = formula.replace("D", str(dim)).replace("E", str(dim - 1))
    meaning = "Φ is the standard normal distribution function, and Φᵨ that of a pair."
    lines = rf"\delta(t)&={formula}\\" + f"\\{symbol}&={member.values[0]:.4g}"
    return lines, meaning * (member.family == "gaussian")


def _spline(diagonal: SplineDiagonal) -> tuple[str, str]:
    knots = _listed(r"\text{knots}", diagonal.edges)
    if diagonal.degree == 1:
        heights = _listed("d", np.subtract(diagonal.edges, diagonal.gaps).round(12))
        return (
            rf"\delta(t)&=\textstyle\sum_k d_k\,B_k(t)\\{knots}\\{heights}",
            "The Bₖ are linear B-splines, so straight lines join the heights d at the knots.",
        )
    return (
        rf"\delta(t)&=t-\textstyle\sum_k g_k\,B_k(t)\\{knots}\\{_listed('g', diagonal.gaps)}",
        "The Bₖ are quadratic B-splines on the knots, with coefficients g fitted to the data.",
    )


def _listed(name: str, values: Iterable[float]) -> str:
    """Four to a line, which fits a phone."""
    texts = [f"{round(each, 4):g}" for each in values]
    rows = (r",\ ".join(texts[start : start + 4]) for start in range(0, len(texts), 4))
    return f"{name}&=(" + r",\\&\qquad ".join(rows) + ")"
