"""Fits and numbers in words, for the pages and the command line alike."""

import math

import copula_core as cc
from copula_core.families.catalogue import FAMILIES
from copula_core.families.model import ParametricCopula
from copula_core.maxent.named import label_of


def describe(fit: cc.Fit) -> str:
    """What a fit settled on, in words."""
    if "weights" in fit.settings:
        return "; ".join(f"{weight:.0%} {name}" for name, weight in fit.settings["weights"].items())
    if isinstance(copula := fit.copula, ParametricCopula):
        declared = FAMILIES[copula.family].parameters
        errors = [fit.standard_errors.get(each.name, math.nan) for each in declared]
        parts = [
            f"{each.symbol} = {with_error(value, error)}"
            for each, value, error in zip(declared, copula.values, errors, strict=True)
        ]
        return ", ".join([copula.title, *parts])
    if "moments" in fit.settings:
        return "matches " + ", ".join(map(label_of, fit.settings["moments"]))
    shown = ("degree", "grid", "bandwidth", "scale", "penalty", "order", "cells")
    values = {name: fit.settings[name] for name in shown if name in fit.settings}
    return (
        ", ".join(
            f"{name} {value:.3g}" if isinstance(value, float) else f"{name} {value}"
            for name, value in values.items()
        )
        or "no settings"
    )


def number(value: float | None, decimals: int = 3) -> str:
    """A fixed count of decimals, a true minus sign, and a dash for what is not defined."""
    if value is None or math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    return f"{round(value, decimals) + 0.0:,.{decimals}f}".replace("-", "−")


def with_error(value: float, error: float, decimals: int = 3) -> str:
    return number(value, decimals) + ("" if math.isnan(error) else f" ± {number(error, decimals)}")
