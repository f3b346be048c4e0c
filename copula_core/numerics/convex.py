"""Running a cvxpy program. Callers import cvxpy where they use it, since that takes half a second."""

import warnings
from typing import Any


def clarabel_status(program: Any, **settings: float) -> str:
    """Solve with Clarabel and return cvxpy's status, which is "failed" if the solver gave up."""
    import cvxpy as cp

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # the status says the same
        try:
            program.solve(solver=cp.CLARABEL, **settings)
        except cp.SolverError:
            return "failed"
    return str(program.status)
