"""The result of fitting a model to a sample."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from .copula import Copula, proper
from .likelihood import Cells
from .sample import Sample


@dataclass(frozen=True, eq=False)
class Fit:
    """A fitted copula, how it was chosen, and what the user should know about it.

    `settings` holds the options in force, with automatic choices resolved. `candidates` maps
    each candidate that was tried to its criterion, on a scale where lower is better.
    """

    copula: Copula
    sample: Sample
    settings: Mapping[str, Any]
    notes: tuple[str, ...] = ()
    n_params: int | None = None
    standard_errors: Mapping[Any, float] = field(default_factory=dict)
    candidates: Mapping[Any, float] = field(default_factory=dict, repr=False)
    method: str = ""

    @cached_property
    def loglik(self) -> float:
        """The log-likelihood of the rank cells, relative to independence."""
        return Cells.of(self.sample).log_likelihood(proper(self.copula))

    @property
    def aic(self) -> float | None:
        return self._criterion("aic")

    @property
    def bic(self) -> float | None:
        return self._criterion("bic")

    def _criterion(self, name: str) -> float | None:
        if self.n_params is None:
            return None
        return information_criterion(name, self.loglik, self.n_params, self.sample.n)


def information_criterion(name: str, loglik: float, n_params: float, n: int) -> float:
    """AIC or BIC."""
    return -2 * loglik + n_params * (2 if name == "aic" else math.log(n))
