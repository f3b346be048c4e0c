import pytest

import copula_core as cc

from .support import STUDY, figures


@pytest.fixture(scope="package")
def serial():
    return figures(cc.run_study(STUDY).table)


@pytest.fixture
def journal(tmp_path):
    return tmp_path / "study.journal"
