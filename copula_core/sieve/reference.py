"""The sieve's likelihood through cvxpy: the reference, and the fallback."""

import numpy as np
from scipy import sparse

from ..base.ranks import RankSpan
from ..errors import ConvergenceError
from ..numerics.arrays import Array
from ..numerics.convex import clarabel_status
from .problem import Sieve


def solve_cvxpy(sieve: Sieve, u: RankSpan, v: RankSpan, counts: Array) -> Array:
    """Maximise Σ count_k log c(cell k) over W ≥ 0 with A vec(W) = 1, as a conic program."""
    import cvxpy as cp

    rows, columns = sieve.shape
    in_u, in_v = (
        sparse.csr_array(basis.means(t)) for basis, t in zip(sieve.bases, (u, v), strict=True)
    )
    design = (
        in_u[:, np.repeat(np.arange(rows), columns)] * in_v[:, np.tile(np.arange(columns), rows)]
    )
    weights = cp.Variable(rows * columns, nonneg=True)
    problem = cp.Problem(
        cp.Maximize(counts / counts.mean() @ cp.log(design @ weights)),
        [sieve.constraints @ weights == 1],
    )
    # Clarabel sometimes stalls on exponential cones; shorter steps then get it through.
    for settings in ({}, {"max_step_fraction": 0.8}, {"max_step_fraction": 0.5}):
        if clarabel_status(problem, **settings) == cp.OPTIMAL:
            return sieve.balanced(np.maximum(weights.value, 1e-12)).ravel()
    raise ConvergenceError("cvxpy did not converge on this grid. Try a coarser one.")
