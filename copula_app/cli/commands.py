"""The commands `fit`, `compare` and `test`, and the report that they share."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

import copula_core as cc
from copula_core.base.printing import pvalue_text
from copula_core.families.catalogue import FAMILIES
from copula_core.inference.comparison import Model, attempt
from copula_core.inference.independence.testing import signed_statistic
from copula_core.inference.intervals import HEADLINE, Bootstrap
from copula_core.inference.montecarlo import at_floor
from copula_core.methods import describe

from ..describing import family_name, model_records
from .methods import read_method, read_options, split_names
from .reading import read_pair
from .terminal import print_fields, print_frame, print_json, print_notes

_RANKING_KEY = (
    "score: held-out log-likelihood per point. behind: its difference from the best.\n"
    "_se: standard error. zeros: held-out points with zero density."
)


def fit(
    data: dict[str, Any],
    method: str,
    settings: Sequence[str],
    save: Path | None,
    resamples: int | None,
    as_json: bool,
) -> None:
    pair, notes = read_pair(data)
    method, options = read_method(method, settings)
    result = cc.fit(pair, method, **options)
    copula = result.copula
    if save is not None:
        save.write_text(cc.dumps(copula))
    figures = {
        "loglik": ("Log-likelihood", result.loglik),
        "n_params": ("Parameters", result.n_params),
        "aic": ("AIC", result.aic),
        "bic": ("BIC", result.bic),
        "kendall_tau": ("Kendall's tau", copula.kendall_tau()),
        "spearman_rho": ("Spearman's rho", copula.spearman_rho()),
        "mutual_information": ("Mutual information", copula.mutual_information()),
        "margin_error": ("Margin error", copula.margin_error()),
    }
    details = {
        "method": method,
        "settings": result.settings,
        "standard_errors": result.standard_errors,
        "tail_dependence": copula.tail_dependence()._asdict(),
    }
    notes, table = [*notes, *result.notes], None
    if resamples is not None:
        bootstrap = cc.bootstrap(result, resamples, data["seed"], workers=None)
        notes, table = [*notes, *bootstrap.notes], _intervals(result, bootstrap)
        details["intervals"] = table.drop(columns="measure").to_dict("index")
    heading = {"Method": f"{method}: {describe(result)}"}
    report(pair, notes, figures, details if as_json else None, heading)
    if table is not None and not as_json:
        print(f"\n95% confidence intervals, from {resamples} bootstrap resamples")
        print_frame(table)


def _intervals(fit: cc.Fit, bootstrap: Bootstrap) -> pd.DataFrame:
    rows = {
        key: (label, function(fit.copula), *map(float, bootstrap.interval(function)))
        for key, (label, function) in HEADLINE.items()
    }
    return pd.DataFrame.from_dict(rows, "index", columns=["measure", "estimate", "low", "high"])


def compare(data: dict[str, Any], methods: Sequence[str], folds: int, as_json: bool) -> None:
    pair, notes = read_pair(data)
    models: dict[str, Model] = {
        name: ("parametric", {"family": name}) if name in FAMILIES else name
        for name in split_names(methods)
    }
    labels = {
        name: family_name(name, attempt(pair, model).fit) if name in FAMILIES else name
        for name, model in models.items()
    }
    result = cc.compare(pair, {labels[name]: models[name] for name in models}, folds, data["seed"])
    failures = [
        f"{row.model} failed: {row.error}" for row in result.table.itertuples() if row.error
    ]
    report(
        pair,
        [*notes, *result.notes, *failures],
        {"verdict": ("Verdict", result.verdict)},
        {"ranking": model_records(result.table, labels)} if as_json else None,
    )
    if not as_json:
        print()
        print_frame(result.table.drop(columns="error"))
        print(f"\n{_RANKING_KEY}")


def test(
    data: dict[str, Any],
    statistic: str,
    resamples: int,
    null: str,
    settings: Sequence[str],
    as_json: bool,
) -> None:
    pair, notes = read_pair(data)
    options = read_options(settings)
    if clash := options.keys() & {"sample", "statistic", "resamples", "seed", "null"}:
        raise cc.InputError(f"{clash.pop()} has a flag of its own, and is not an --option.")
    result = cc.independence_test(pair, statistic, resamples, data["seed"], null=null, **options)
    figures = {
        "test": ("Test", statistic),
        "statistic": ("Statistic", result.statistic),
        "pvalue": ("p-value", result.pvalue),
        "pvalue_error": ("Monte Carlo error", result.pvalue_error),
        "null": ("Null distribution", result.null),
    }
    if not as_json:
        figures["statistic"] = "Statistic", signed_statistic(statistic, result, pair)
    bound = at_floor(result.pvalue, result.pvalue_error)
    if bound and not as_json:
        figures["pvalue"] = "p-value", pvalue_text(result.pvalue, bound)
        del figures["pvalue_error"]
    report(pair, [*notes, *result.notes], figures, {"at_floor": bound} if as_json else None)


def report(
    pair: cc.Sample,
    notes: Sequence[str],
    figures: Mapping[str, tuple[str, Any]],
    json_details: dict[str, Any] | None,
    heading: dict[str, str] | None = None,
) -> None:
    print_notes(notes)
    if json_details is None:
        print_fields(
            {"x": pair.names[0], "y": pair.names[1], "Pairs": pair.n}
            | (heading or {})
            | dict(figures.values())
        )
    else:
        values = {key: value for key, (_, value) in figures.items()}
        print_json(
            {"x": pair.names[0], "y": pair.names[1], "n": pair.n}
            | json_details
            | values
            | {"notes": list(dict.fromkeys(notes))}
        )
