"""A series without its changing volatility: the standardised residuals of GARCH(1,1)."""

import warnings

import numpy as np

from ..base.serial import MIN_FOR_GARCH, lag_correlation
from ..errors import InputError
from ..numerics.arrays import Array

_INTEGRATED = 0.999  # the solver keeps α + β at or below 1, so that is where a worse fit ends
_LEVELS = 0.9  # a lag-1 autocorrelation that returns do not have


def standardised(values: Array, name: str, notes: list[str]) -> Array:
    """(value − mean) / volatility, for values in time order. Missing ones stay missing."""
    present = np.isfinite(values)
    series = values[present]
    if len(series) < MIN_FOR_GARCH:
        raise InputError(
            f"GARCH needs at least {MIN_FOR_GARCH} values, and “{name}” has {len(series)}."
        )
    if series.min() == series.max():
        raise InputError(f"“{name}” is constant, so it has no volatility for GARCH to fit.")
    from arch import arch_model

    # The solver's tolerances are absolute, so it is given the same numbers in any units.
    size = float(np.abs(series).max())
    centre, spread = float(np.mean(series / size)), float(np.std(series / size))
    scaled, scale = (series / size - centre) / spread, size * spread
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the notes say what went wrong
        # Starting from the series' own variance, as Fiorentini, Calzolari and Panattoni (1996) do.
        fit = arch_model(scaled, rescale=False).fit(disp="off", show_warning=False, backcast=1.0)
    mean, omega, alpha, beta = map(float, fit.params)
    notes.append(
        f"GARCH(1,1) of “{name}”: mean {size * centre + scale * mean:.3g}, "
        f"ω {omega * scale * scale:.3g}, α {alpha:.3f}, β {beta:.3f}."
    )
    if fit.convergence_flag:
        notes.append(f"The GARCH fit of “{name}” did not converge, so its residuals are doubtful.")
    if alpha + beta >= _INTEGRATED:
        notes.append(
            f"The GARCH fit of “{name}” is not stationary: α + β reaches 1, so its volatility "
            "has no long-run level."
        )
    if lag_correlation(scaled) > _LEVELS:
        notes.append(
            f"“{name}” wanders like a price, and GARCH is meant for returns. "
            "Use GARCH residuals of log returns (log-returns-garch)."
        )
    residuals = np.full(len(values), np.nan)
    residuals[present] = fit.std_resid
    return residuals
