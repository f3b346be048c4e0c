"""Estimates, standard errors and goodness of fit on the example data, beside R's copula package."""

import io
import shutil
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd

import copula_core as cc

from .measure import report

_EXAMPLES = Path(__file__).parents[1] / "assets" / "examples"

# All have positive dependence: R's Clayton copula goes negative by θ < 0, and ours by rotation.
PAIRS = {
    "engel": ("Income (francs)", "Food spending (francs)"),
    "gibson": ("Wholesale prices", "Consol yield (%)"),
    "rates": ("Inflation (%)", "Treasury bill rate (%)"),
    "penguins": ("Flipper length (mm)", "Body mass (g)"),
    "body": ("Height (cm)", "Weight (kg)"),
    "waves": ("Wave height (m)", "Wave period (s)"),
    "voters": ("Left to right (1–7)", "Democrat to Republican (0–6)"),
}
_TESTED = ("engel", "gibson")  # R's test is slow, so only two small sets have it
_RESAMPLES = 199


def has_r() -> bool:
    command = ["Rscript", "-e", "library(copula)"]
    return (
        bool(shutil.which("Rscript"))
        and not subprocess.run(command, capture_output=True, check=False).returncode
    )


def fits_in_r(pairs: pd.DataFrame, resamples: int) -> pd.DataFrame:
    command = ["Rscript", str(Path(__file__).with_suffix(".R")), str(resamples)]
    text = pairs.to_csv(index=False, header=["x", "y"])
    done = subprocess.run(command, input=text, stdout=subprocess.PIPE, text=True, check=True)
    return pd.read_csv(io.StringIO(done.stdout), index_col="family")


def fit_family(pairs: pd.DataFrame, family: str, ties: str) -> dict[str, float]:
    sample = cc.Sample.from_data(pairs, ties=ties)
    fit = cc.fit(sample, "parametric", family=family, rotation=0)
    assert fit.standard_errors is not None
    ((name, error),) = fit.standard_errors.items()
    return {"estimate": fit.settings[name], "loglik": fit.loglik, "error": error}


def our_fit(pairs: pd.DataFrame, family: str, resamples: int) -> dict[str, float]:
    """With average ranks, as R has them, and then with our default for ties."""
    found = fit_family(pairs, family, "average")
    found["default estimate"] = fit_family(pairs, family, "random")["estimate"]
    if resamples:
        sample = cc.Sample.from_data(pairs, ties="average")
        test = cc.goodness_of_fit(sample, family, resamples, rotation=0)
        found |= {"statistic": test.statistic, "pvalue": test.pvalue}
    return found


def bootstrap_error(pairs: pd.DataFrame) -> float:
    """Of the Gaussian copula's ρ. Resampling the rows does not assume that the family is right."""
    draws = np.random.default_rng(0).integers(len(pairs), size=(_RESAMPLES, len(pairs)))
    estimates = [fit_family(pairs.iloc[rows], "gaussian", "average")["estimate"] for rows in draws]
    return float(np.std(estimates, ddof=1))


def main() -> None:
    if not has_r():
        print('Skipped: this needs Rscript on the PATH, and R\'s install.packages("copula").')
        return
    fits, errors = {}, {}
    for name, columns in PAIRS.items():
        pairs = pd.read_csv(_EXAMPLES / f"{name}.csv")[list(columns)].dropna()
        resamples = _RESAMPLES if name in _TESTED else 0
        theirs = fits_in_r(pairs, resamples)
        ours = pd.DataFrame(
            [our_fit(pairs, each, resamples) for each in theirs.index], theirs.index
        )
        fits[name] = ours.join(theirs.add_suffix(", R"))
        errors[name] = (
            len(pairs),
            *fits[name].loc["gaussian", ["error", "error, R"]],
            bootstrap_error(pairs),
        )
    table = pd.concat(fits)
    print(table[["default estimate", "estimate", "estimate, R", "loglik", "loglik, R"]].to_string())
    agree = np.isclose(table["estimate"], table["estimate, R"], rtol=1e-3, atol=0)
    report("Estimates within 0.1% of R's", f"{agree.sum()} of {len(table)}")
    print("Standard errors of the Gaussian copula's ρ")
    names = ["pairs", "ours", "R", "bootstrap"]
    print(pd.DataFrame.from_dict(errors, "index", columns=names).round(4).to_string())
    print("Goodness of fit")
    print(table[["statistic", "statistic, R", "pvalue", "pvalue, R"]].dropna().round(3).to_string())


if __name__ == "__main__":
    main()
