"""The short lessons, which the Lessons page and the manual both show."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from copula_core.studies.truths import SHAPES

from ..ui import text
from ..ui.densities import Display
from ..ui.scenes import Build, Scene
from ..ui.sliders import Slider
from . import lesson_pictures as pictures


class Choice(NamedTuple):
    """The first option is the default. True and False make a switch."""

    label: str
    key: str
    options: Mapping[Any, str]
    help: str | None = None


class Lesson(NamedTuple):
    tab: str
    idea: str
    explanation: str
    exercise: str
    answer: str
    scene: Callable[[pictures.View], Scene]
    key: str  # of the slider
    slider: Slider
    page: str  # which says more
    query: Callable[[float, Any], Mapping[str, object]]  # which puts it at this value and option
    choice: Choice | None = None
    scale: str | None = None  # of its densities, if it has any

    def build(self, option: object, display: Display) -> Build:
        return lambda at, exact: self.scene(pictures.View(at[self.key], option, display, exact))


def _simulated(family: str, theta: float) -> dict[str, object]:
    return {"data.source": "simulate", "data.sim_family": family, f"data.sim_{family}_theta": theta}


_TAU = Slider(0.1, 0.8, 0.01, 0.5, label="Kendall's τ", help=text.KENDALL_MEANING)

LESSONS = {
    "copulas": Lesson(
        "1 Copulas",
        "Change the margins, and the ranks stay",
        "A variable's own distribution is its *marginal distribution*, or margin. The slider "
        "stretches each axis until its margin is uniform, which carries every point to its *ranks*. "
        "The pattern of the ranks is the *copula*: the dependence, with the margins taken out.",
        "Switch the margins with the slider at 0, then at 100%. Which number never changes?",
        "Spearman's ρ, which stays 0.668 because it depends only on the ranks. Pearson's r starts at "
        "0.677 on normal margins and 0.733 on exponential ones. At 100% all margins give the same "
        "picture, and Pearson's r of the ranks is Spearman's ρ.",
        pictures.ranks,
        "to_ranks",
        Slider(
            0.0,
            100.0,
            1.0,
            0.0,
            label="From data to ranks (%)",
            help="At 100%, each value is replaced by its rank divided by n + 1.",
        ),
        "families",
        lambda _, margins: {"family": "gumbel", "gumbel_theta": 2, "scale": margins},
        Choice(
            "Margins",
            "margins",
            {"normal": "Normal", "exponential": "Exponential", "uniform": "Uniform"},
            "The distribution given to each variable.",
        ),
    ),
    "tails": Lesson(
        "2 Tails",
        "Same correlation, different tails",
        "These three copulas have the same rank correlation, drawn here on normal margins. Yet "
        "in one the crashes come together, and in another the booms. A single number cannot say "
        "where the dependence lies.",
        "Lower τ to 0.3. How many times likelier is a joint crash under Clayton than under Gumbel?",
        "About 8 times: 45% against 6%. The Gaussian copula gives 11%. Further out in the tail, "
        "Clayton's probability stays near 45%, while the other two fall to 0.",
        pictures.tails,
        "tau",
        _TAU,
        "families",
        lambda tau, _: {"family": "clayton", "by": "tau", "scale": "normal", "clayton_tau": tau},
        scale="normal",
    ),
    "entropy": Lesson(
        "3 Maximum entropy",
        "Each dependence measure has its own maximum-entropy copula",
        "Suppose that you know one measure of dependence and nothing else. Of all copulas that "
        "agree with it, the one of *maximum entropy* is the closest to independence. Kendall's "
        "τ gives the Frank copula, the normal-score correlation the Gaussian, and Blomqvist's "
        "β, which depends only on the medians, four flat blocks.",
        "Slide to 0, then to 0.8. Which measure says the most, and which the least?",
        "At 0, all four give independence. At 0.8, Kendall's τ says the most: its copula has the "
        "lowest entropy, −1.08. Blomqvist's β says the least, −0.37, since it leaves each quadrant "
        "flat. So the same value of two measures is not the same strength of dependence.",
        pictures.maximum_entropy,
        "value",
        Slider(
            -0.8,
            0.8,
            0.01,
            0.4,
            label="Value of the measure",
            help="Each copula is constrained to have this value of its own dependence measure.",
        ),
        "moments",
        lambda value, _: {"spearman": value},
        scale="uniform",
    ),
    "diagonals": Lesson(
        "4 Diagonals",
        "Same diagonal, different copula",
        "The *diagonal section* is the probability that both variables lie below the same "
        "quantile, for every quantile. It fixes the distribution of the larger rank. These two "
        "copulas share it exactly, and the second assumes nothing else.",
        "Slide ρ to −0.95, then to 0.95. When does the diagonal tell you nearly everything?",
        "When the dependence is strong and positive, since the probability then lies along the "
        "diagonal. At ρ = 0.95, Kendall's τ is 0.80 for the Gaussian and 0.79 for maximum entropy. "
        "At −0.95 it is −0.80 against −0.48: the diagonal cannot see how the probability is "
        "arranged far from it.",
        pictures.diagonal,
        "rho",
        Slider(
            -0.95,
            0.95,
            0.01,
            -0.5,
            label="Correlation ρ",
            help="The correlation of the Gaussian copula, whose diagonal section both copulas share.",
        ),
        "diagonal",
        lambda rho, _: {"diagonal": "gaussian", "gaussian_rho": rho},
        scale="uniform",
    ),
    "grids": Lesson(
        "5 Grids",
        "Too coarse is biased, too fine is noisy",
        "A coarse grid cannot follow the truth: that is *bias*. A fine one follows the sample's "
        "noise: that is *variance*. Every copula has uniform margins, so imposing them "
        "removes some noise for free, and keeps the estimate a copula.",
        "Find the grid with the least error. Then take grid 10 and turn uniform margins off.",
        "Grid 2, with an error of 0.019: 200 points can estimate only a few parameters. Grid 1 is "
        "biased (0.168) and grid 10 is noisy (0.272). Without uniform margins, grid 10 has 120 "
        "free parameters in place of 100, and its error grows to 0.312.",
        pictures.grid,
        "cells",
        Slider(1, 14, 1, 3, label="Grid size", help="The number of cells along each axis."),
        "splines",
        lambda cells, uniform: (
            _simulated("frank", 5)
            | {"data.sim_n": 200, "data.sim_seed": 1}
            | {"degree": 1, "grid": cells, "exact": uniform, "beside": "truth"}
        ),
        Choice(
            "Uniform margins", "uniform", {True: "On", False: "Off"}, text.UNIFORM_MARGINS_MEANING
        ),
        "uniform",
    ),
    "independence": Lesson(
        "6 Independence",
        "Uncorrelated is not independent",
        "Correlation asks only whether one variable tends to rise with the other. In these "
        "shapes it does not, yet one says much about the other. Red cells hold more points than "
        "independence would give, and blue ones fewer.",
        "Raise the circle's noise until the omnibus test finds nothing. Are the variables then "
        "independent?",
        "No. The test loses the circle at a noise of about 2, but the points are still drawn around "
        "it: 300 of them are too few to show that. A large p-value is no proof of independence. "
        "Correlation misses the circle at every noise.",
        pictures.uncorrelated,
        "blur",
        Slider(0.05, 3.0, 0.05, 0.5, label="Noise", help=text.NOISE_MEANING),
        "independence",
        lambda noise, shape: {"shape": shape, "noise": noise, "shape_n": 300},
        Choice(
            "Shape",
            "form",
            {key: SHAPES[key].title for key in ("circle", "parabola", "cross", "funnel")},
        ),
    ),
    "risk": Lesson(
        "7 Joint risk",
        "Same correlation, very different joint risk",
        "Two rivers flood together. These copulas agree on Kendall's τ and on each river's own "
        "floods, so ordinary years cannot tell them apart. Each curve joins the pairs of levels "
        "that are both exceeded once in 100 years.",
        "Raise τ to 0.8. Does maximum entropy ever catch up with Gumbel?",
        "No. At τ = 0.8 a joint flood comes every 117 years under Gumbel, and every 648 under "
        "maximum entropy. That copula is Frank's, which has no tail dependence: assuming as little "
        "as possible is not the same as being cautious.",
        pictures.joint_risk,
        "tau",
        _TAU,
        "risk",
        lambda tau, _: _simulated("gumbel", round(1 / (1 - tau), 2)) | {"view": "probabilities"},
    ),
    "pooling": Lesson(
        "8 Pooling",
        "Pooling groups can reverse the dependence",
        "Among these 342 penguins, longer bills tend to be shallower. Within each species, longer "
        "bills tend to be deeper. Gentoos have long, shallow bills and Adélies short, deep ones, "
        "and that contrast outweighs the pattern within species. This is *Simpson's paradox*. "
        "A *conditional copula* describes the dependence within each group.",
        "Slide to 100%. Where does the pooled τ change sign, and why does no species' τ move?",
        "At about 40%, on its way from −0.12 to 0.38. Shifting a species as a whole changes no "
        "rank within it, so its τ stays. The negative pooled τ came only from where the species "
        "lie.",
        pictures.pooling,
        "removed",
        Slider(
            0.0,
            100.0,
            1.0,
            0.0,
            label="Species differences removed (%)",
            help="Shifts each species as a whole. At 100%, all three have the same mean bill.",
        ),
        "change",
        lambda *_: {"data.source": "example", "data.example": "penguins", "column": "Species"},
    ),
}
