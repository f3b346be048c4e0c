"""The nine-truth design of the Vine Denoising Copula paper (Safaai 2026, arXiv 2604.20568)."""

from typing import Any

import numpy as np

import copula_core as cc

from .accuracy import losses_and_errors
from .measure import report
from .peers import PEERS, family_by_bic

TRUTHS: list[dict[str, Any]] = [
    {"family": "independence"},
    {"family": "gaussian", "rho": 0.7},
    {"family": "gaussian", "rho": -0.7},
    {"family": "student", "rho": 0.7, "df": 5},
    {"family": "clayton", "theta": 3},
    {"family": "clayton", "theta": 3, "rotation": 90},
    {"family": "gumbel", "theta": 2.5},
    {"family": "joe", "theta": 3},
    {"family": "frank", "theta": 5},
]
_SAMPLES = 5  # as in the paper


def auto_on_ranks(sample: cc.Sample) -> cc.Copula:
    return cc.fit(cc.Sample.from_data(sample.u, sample.v)).copula


def main() -> None:
    entrants = {"auto": "auto", "auto on ranks": auto_on_ranks, "BIC": family_by_bic, **PEERS}
    methods = [{"label": label, "method": each} for label, each in entrants.items()]
    study = cc.Study(TRUTHS, [2000], methods, _SAMPLES, margins="known", measures=["kl"])
    losses, errors = losses_and_errors(study)
    print(losses.droplevel(["n", "kind"]).round(5).to_string())
    for label in entrants:
        error = np.linalg.norm(errors[label]) / len(TRUTHS)
        report(f"Mean loss of {label}", f"{losses[label].mean():.5f} ± {error:.5f}")


if __name__ == "__main__":
    main()
