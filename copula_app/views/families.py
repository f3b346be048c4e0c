"""A family's picture, which the Families page and the manual's gallery both show."""

from copula_core.families.catalogue import FAMILIES
from copula_core.families.model import ParametricCopula

from ..ui import caches, text
from ..ui.densities import Display
from ..ui.model_controls import Member
from ..ui.scenes import Scene, Values
from . import sentences

_CORNERS = {
    "Lower left": "both are very small",
    "Upper right": "both are very large",
    "Upper left": "u is very small and v very large",
    "Lower right": "u is very large and v very small",
}


def scene(member: Member, display: Display, at: Values, exact: bool) -> Scene:
    copula = caches.kept(member.at(at))
    models = {copula.title: copula}
    words = display.sentence(models, sentences.family(copula))
    return Scene(display.tiles(models, exact), words, _numbers(copula, member.by_tau))


def _numbers(copula: ParametricCopula, by_tau: bool) -> dict[str, list[text.Readout]]:
    strength = [text.kendall(copula.kendall_tau()), text.spearman(copula.spearman_rho())]
    if by_tau and copula.values:
        main = FAMILIES[copula.family].parameters[0]
        strength.append(
            text.Readout(
                f"Parameter {main.symbol}", text.number(copula.values[0]), main.description
            )
        )
    tails = [
        text.Readout(
            corner,
            text.number(value),
            f"The limit of the probability that {event}, given that one of them is that extreme.",
        )
        for (corner, event), value in zip(_CORNERS.items(), copula.tail_dependence(), strict=True)
    ]
    return {
        "": [*strength, text.information(copula.mutual_information())],
        "Tail dependence": tails,
    }
