"""The commands `fit` and `test` with --by."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import copula_core as cc
from copula_core.base.columns import as_label
from copula_core.base.covariate import Covariate, covariate_of
from copula_core.base.printing import pvalue_text
from copula_core.inference.montecarlo import at_floor
from copula_core.methods import describe

from .commands import report
from .methods import read_method
from .reading import read_pair
from .terminal import print_frame, printable

_LEVEL = 0.05  # the conventional significance level
_QUANTILES = np.linspace(0, 1, 11)  # of a number or a date, at which τ is listed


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
    result = cc.fit_conditional(pair, method, **options)
    notes += [*pair.notes, *result.notes]
    figures: dict[str, tuple[str, Any]] = {"by": ("By", pair.by_name), "method": ("Method", method)}
    if result.weights and not as_json:
        parts = "; ".join(f"{share:.0%} {name}" for name, share in result.weights.items())
        figures["method"] = "Method", f"{method}: {parts}"
    try:
        found = cc.constancy_test(pair, seed=data["seed"])
        figures |= _test_figures(found, result.covariate, as_json)
        notes += found.notes
    except cc.InputError as error:
        notes.append(f"No test of constancy was made. {error}")
    table = _taus(result)
    source = "approximate 95% confidence intervals"
    if resamples is not None:
        bootstrap = cc.bootstrap(result, resamples, data["seed"], workers=None)
        values = list(table["value"])
        table["low"], table["high"] = bootstrap.interval(lambda each: each.kendall_tau(values))
        source = f"95% confidence intervals from {resamples} bootstrap resamples"
        notes += bootstrap.notes
    if save is not None:
        save.write_text(cc.dumps(result))
    details = {
        "kind": result.covariate.kind,
        "constant": result.constant,
        "weights": result.weights,
        "intervals": "approximate" if resamples is None else "bootstrap",
        "estimates": table.to_dict("records"),
    }
    report(pair, notes, figures, details if as_json else None)
    if not as_json:
        print(f"\nKendall's tau, with {source}")
        print_frame(table.rename(columns={"value": printable(pair.by_name), "kendall_tau": "tau"}))


def test(data: dict[str, Any], resamples: int, others: Mapping[str, Any], as_json: bool) -> None:
    """`others` are the flags of the test of independence, which must not be set."""
    for flag, value in others.items():
        if value is not None:
            raise cc.InputError(
                f"{flag} belongs to the test of independence. With --by the test is of constancy, "
                "and chooses its own statistic and null distribution."
            )
    pair, notes = read_pair(data)
    found = cc.constancy_test(pair, resamples, data["seed"])
    figures = {
        "by": ("By", pair.by_name),
        "test": ("Test", "constancy"),
        "statistic": ("Statistic", found.statistic),
        "null": ("Null distribution", found.null),
    } | _test_figures(found, covariate_of(pair), as_json)
    report(pair, [*notes, *pair.notes, *found.notes], figures, {} if as_json else None)


def _taus(result: cc.ConditionalFit) -> pd.DataFrame:
    """Kendall's τ in each group, or at the deciles of a number or a date."""
    covariate = result.covariate
    if covariate.kind == "label":
        values: list[Any] = list(result.groups)
    else:
        deciles = np.unique(np.quantile(covariate.positions, _QUANTILES, method="nearest"))
        values = [covariate.value(each) for each in deciles]
        if covariate.kind == "date":
            values = list(map(as_label, values))
    low, high = result.tau_interval(values)
    table = {"value": values, "kendall_tau": result.kendall_tau(values), "low": low, "high": high}
    if covariate.kind == "label":
        table["pairs"] = [
            int(np.sum(covariate.positions == covariate.position(each))) for each in values
        ]
        table["model"] = [describe(result.groups[each]) for each in values]
    return pd.DataFrame(table)


def _test_figures(
    found: cc.ConstancyTest, covariate: Covariate, as_json: bool
) -> dict[str, tuple[str, Any]]:
    bound = at_floor(found.pvalue, found.pvalue_error)
    verdict = {"verdict": ("Verdict", _verdict(found, covariate))}
    if not as_json:
        return {"pvalue": ("p-value of constancy", pvalue_text(found.pvalue, bound))} | verdict
    exact = {"pvalue": found.pvalue, "pvalue_error": found.pvalue_error, "at_floor": bound}
    return {key: (key, value) for key, value in (exact | {"what": found.what}).items()} | verdict


def _verdict(found: cc.ConstancyTest, covariate: Covariate) -> str:
    changes = {
        "date": "changes over time",
        "number": f"changes with “{covariate.name}”",
        "label": f"differs by “{covariate.name}”",
    }[covariate.kind]
    if found.pvalue <= _LEVEL:
        return f"The dependence {changes}, most clearly in its {found.what}."
    return f"These data do not show that the dependence {changes}."
