"""What every estimator shares: the sample and its rank cells, the copula, the fit."""
