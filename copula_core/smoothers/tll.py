"""The transformation local-likelihood estimator, by way of pyvinecopulib."""

import numpy as np
from scipy import special

from ..base.fitted import Fit
from ..base.sample import Sample
from ..errors import ConvergenceError
from ..numerics.arrays import Array
from ..sieve.basis import Basis
from ..sieve.model import SplineCopula

# pyvinecopulib interpolates linearly between values on this grid, which makes a spline of degree 1.
SCORES = np.linspace(-3.25, 3.25, 30)
BASIS = Basis(1, tuple(special.ndtr(SCORES)[1:-1].tolist()))


def fit_tll(sample: Sample, *, order: str, smoothing: float) -> Fit:
    copula = SplineCopula(
        (BASIS, BASIS), _grid_values(sample.u, sample.v, order, smoothing), uniform_margins=False
    )
    return Fit(copula, sample, {"order": order, "smoothing": smoothing})


def _grid_values(u: Array, v: Array, order: str, smoothing: float) -> Array:
    import pyvinecopulib as pv  # most of a second, since it loads Matplotlib

    model = pv.Bicop(pv.BicopFamily.tll)
    controls = pv.FitControlsBicop(
        nonparametric_method=order,
        nonparametric_mult=smoothing,
        nonparametric_grid_size=BASIS.size,
    )
    try:
        model.fit(np.column_stack([u, v]), controls)
    except RuntimeError as error:
        raise ConvergenceError(f"The TLL estimator failed on these data: {error}") from None
    if not np.isfinite(model.parameters).all():
        raise ConvergenceError("The TLL estimator gave no finite estimate for these data.")
    return np.array(model.parameters)
