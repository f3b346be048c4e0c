"""The Kullback–Leibler loss of auto against pyvinecopulib's, on fresh truths and on tuned ones."""

from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

import copula_core as cc

from .measure import report
from .peers import PEERS

# Two of auto's constants were chosen on these.
TUNED: list[dict[str, Any]] = [
    {"family": "gaussian", "rho": 0.7},
    {"family": "clayton", "theta": 2},
    {"family": "frank", "theta": 2.37},
    {"family": "student", "rho": 0.5, "df": 4},
    {"family": "tawn", "psi1": 0.4, "psi2": 1, "theta": 4},
    {
        "label": "cross",
        "mixture": [{"weight": 0.5, "family": "gaussian", "rho": rho} for rho in (0.8, -0.8)],
    },
    {
        "label": "two tails",
        "mixture": [
            {"weight": 0.7, "family": "clayton", "theta": 3},
            {"weight": 0.3, "family": "gumbel", "theta": 2, "rotation": 90},
        ],
    },
    {"label": "V shape", "fold": {"family": "frank", "theta": 8}},
    {"label": "ripple", "ripple": 0.8},
]

# Fixed before any method was run on them. Never tune auto on these, or change one for its result.
# The five families are in both libraries, so that neither wins by having a longer list.
FRESH: list[dict[str, Any]] = [
    {"family": "gumbel", "theta": 1.55, "rotation": 180},
    {"family": "joe", "theta": 1.9, "rotation": 270},
    {"family": "bb1", "theta": 0.6, "delta": 1.7},
    {"family": "bb7", "theta": 1.3, "delta": 0.45},
    {"family": "bb8", "theta": 3.5, "delta": 0.75, "rotation": 90},
    {
        "label": "contaminated",
        "mixture": [
            {"weight": 0.65, "family": "gaussian", "rho": 0.82},
            {"weight": 0.35, "family": "independence"},
        ],
    },
    {
        "label": "opposed",
        "mixture": [
            {"weight": 0.55, "family": "frank", "theta": -7},
            {"weight": 0.45, "family": "joe", "theta": 2.8},
        ],
    },
    {
        "label": "three parts",
        "mixture": [
            {"weight": 0.4, "family": "tawn", "theta": 3, "psi1": 1, "psi2": 0.55},
            {"weight": 0.35, "family": "clayton", "theta": 1.4},
            {"weight": 0.25, "family": "plackett", "theta": 0.2},
        ],
    },
    {"label": "arch", "fold": {"family": "bb8", "theta": 4.5, "delta": 0.7, "rotation": 270}},
]


def losses_and_errors(study: cc.Study) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The mean Kullback–Leibler losses, and their standard errors.

    Each has a column for each method, by n, whether the truth is a family, and the truth.
    """
    result = cc.run_study(study, workers=None)
    for note in result.notes:
        print(note)
    rows = result.table.query("measure == 'kl'")
    families = [label for label, truth in study.labelled_truths.items() if "family" in truth]
    rows = rows.assign(kind=np.where(rows["truth"].isin(families), "a family", "no family"))
    losses, errors = (
        rows.pivot(index=["n", "kind", "truth"], columns="method", values=column)
        for column in ("value", "standard_error")
    )
    return losses, errors


def report_ratios(name: str, truths: list[dict[str, Any]]) -> None:
    methods = [
        {"label": label, "method": each} for label, each in {"auto": "auto", **PEERS}.items()
    ]
    losses, errors = losses_and_errors(cc.Study(truths, [200, 1000], methods, 16, measures=["kl"]))
    print(losses.round(4).to_string())
    for peer in PEERS:
        for (kind,), each in (("all",), losses), *losses.groupby(["kind"]):
            ratios = each["auto"] / each[peer]
            # The delta method. It ignores that the methods share samples, so it is on the safe side.
            relative = (errors / losses).loc[each.index, ["auto", peer]].to_numpy()
            mean, error = stats.gmean(ratios), np.linalg.norm(relative) / len(each)
            report(
                f"Loss of auto over {peer}, {name} truths: {kind}",
                f"{mean:.2f} ± {mean * error:.2f}; above 1 in {(ratios > 1).sum()} of {len(each)}, "
                f"and at most {ratios.max():.2f}",
            )


def main() -> None:
    report_ratios("fresh", FRESH)
    report_ratios("tuned", TUNED)


if __name__ == "__main__":
    main()
