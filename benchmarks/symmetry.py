"""The level and the power of the two tests of symmetry."""

import numpy as np

import copula_core as cc

from .measure import report

_SAMPLES = 400
# Unlike cuts in the two columns, and lopsided ones, make the rank cells themselves asymmetric.
_CUTS = ([0.5, 0.7, 0.9], [0.1, 0.3, 0.5, 0.8])


def rejections(truth: cc.Copula, kind: str, n: int, tied: bool = False) -> float:
    pvalues = []
    for seed in range(_SAMPLES):
        columns = list(truth.sample(n, seed).T)
        if tied:
            columns = [np.digitize(*each) for each in zip(columns, _CUTS, strict=True)]
        pvalues.append(cc.symmetry_test(cc.Sample.from_data(*columns), kind, 99, seed).pvalue)
    return float(np.mean(np.array(pvalues) <= 0.05))


def main() -> None:
    clayton, gaussian = (cc.parametric(name, tau=0.5) for name in ("clayton", "gaussian"))
    weak, strong = cc.parametric("independence"), cc.parametric("student", tau=0.8, df=4)
    tawn = cc.parametric("tawn", psi1=0.4, psi2=1, theta=4)
    for kind, null, other in (("exchangeable", clayton, tawn), ("radial", gaussian, clayton)):
        for n in (200, 1000):
            levels = [rejections(each, kind, n) for each in (weak, null, strong)]
            report(f"{kind}, n = {n}: level for three truths", f"{levels}")
            report(f"{kind}, n = {n}: power on {other.title}", f"{rejections(other, kind, n)}")
        report(f"{kind}, n = 500: level with ties", f"{rejections(null, kind, 500, True)}")


if __name__ == "__main__":
    main()
