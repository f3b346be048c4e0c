"""The peak memory of every method, and of the default test, at n = 100,000."""

import copula_core as cc

from .measure import peak_megabytes, report

_DATA = "s = cc.Sample.from_data(*cc.parametric('gumbel', theta=2).sample(100_000, 1).T)"
_USE = "t = (np.arange(60) + 0.5) / 60; fit.loglik, fit.copula.pdf(t[:, None], t), fit.copula.cdf(t, t)"


def main() -> None:
    imports = "import numpy as np, copula_core as cc"
    jobs = {method: f"fit = cc.fit(s, {method!r}); {_USE}" for method in cc.METHODS}
    for name, job in (jobs | {"independence_test": "cc.independence_test(s)"}).items():
        report(
            f"Peak memory at n = 100,000: {name}",
            f"{peak_megabytes(f'{_DATA}; {job}', imports):.0f} MB",
        )


if __name__ == "__main__":
    main()
