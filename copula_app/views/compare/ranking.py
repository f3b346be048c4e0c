"""The ranking as a table in words."""

import math

from copula_core.inference.comparison import Comparison

from ...ui import text

TOOLTIPS = {
    "Score": "Held-out log-likelihood per point, ± its standard error. Independence scores 0.",
    "Behind the best": "The gap in score, ± its standard error on the shared folds.",
    "Zeros": "Held-out points at which the estimate was zero.",
    "AIC": "Lower is better. Only methods with a count of parameters have one.",
    "BIC": "As AIC, with a heavier charge for each parameter.",
    "τ": "The model's Kendall's τ.",
    "ρ": "The model's Spearman's ρ.",
    "Margin error": "The largest distance of a marginal density from 1.",
    "Seconds": "The time of one fit.",
}
METHOD = (
    "Five shared folds. Families, grids and bandwidths were chosen anew inside each fold. "
    "Points are scored by 0.999 ĉ + 0.001, so that one zero cannot sink a model."
)


def rows(ranking: Comparison) -> list[dict[str, str]]:
    return [
        {
            "Model": row.model,
            "Score": _with_error(row.score, row.score_se),
            "Behind the best": _with_error(row.behind, row.behind_se) if row.Index else "–",
            "Zeros": text.number(row.zeros, 0),
            "AIC": text.number(row.aic, 1),
            "BIC": text.number(row.bic, 1),
            "τ": text.number(row.tau),
            "ρ": text.number(row.rho),
            "Margin error": text.significant(row.margin_error, 2),
            "Seconds": text.number(row.seconds, 2),
        }
        for row in ranking.table.itertuples()
    ]


def _with_error(value: float, error: float) -> str:
    return "failed" if math.isnan(value) else text.with_error(value, error)
