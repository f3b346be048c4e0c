"""The penalised splines, where the likelihood is normal and Laplace's approximation is exact."""

import numpy as np
import pytest
from scipy import stats
from scipy.interpolate import CubicSpline

from copula_core.conditional import splines
from copula_core.conditional.profiles import NODES, Profiles


def test_a_normal_likelihood_gives_the_gaussian_process_posterior():
    used, pairs, information = np.arange(0, 121, 3), 10, 2
    seen = 0.5 * np.sin(used / 20)
    table = -pairs * information * (NODES[:, None] - seen) ** 2 / 2
    profiles = Profiles(NODES, CubicSpline(NODES, table).c, np.full(len(used), pairs))
    found = splines.fit_splines(profiles, used, 0 * seen)
    evidence = []
    for root, curve, variances in zip(splines._prior_roots(), *found[:2], strict=True):
        prior = root @ root.T
        covariance = prior[np.ix_(used, used)] + np.eye(len(used)) / (pairs * information)
        gain = np.linalg.solve(covariance, prior[used]).T
        assert curve == pytest.approx(gain @ seen, abs=0.005)
        assert variances == pytest.approx(np.diag(prior - gain @ prior[used]))
        evidence.append(stats.multivariate_normal(cov=covariance).logpdf(seen))
    offsets = found.log_weights - np.log(splines._PRIOR) - evidence
    assert np.ptp(offsets) < 0.005
