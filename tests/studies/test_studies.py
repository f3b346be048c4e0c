import shutil
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import copula_core as cc
from copula_app.cli import main
from copula_core.studies.files import study_to_toml
from copula_core.studies.presets import PRESETS
from copula_core.studies.truths import build_truth

from ..support import ROOT, rule
from .support import STORED, STUDY, figures


def measured(result, measure):
    return tuple(result.table.set_index("measure").loc[measure, ["value", "standard_error"]])


def test_a_fixed_estimate_has_the_closed_form_errors():
    methods = [{"method": "parametric", "family": "independence"}]
    result = cc.run_study(
        cc.Study(
            [{"family": "gaussian", "rho": 0.5}],
            [20],
            methods,
            3,
            measures=["grid", "corners", "kl"],
        )
    )
    t, s = np.arange(1, 30) / 30, np.arange(0.01, 1, 0.02)
    truth = cc.parametric("gaussian", rho=0.5)
    assert measured(result, "kl")[0] == pytest.approx(-np.log(0.75) / 2, abs=1e-7)
    assert measured(result, "squared_bias")[0] == pytest.approx(
        np.mean((truth.pdf(t[:, None], t) - 1) ** 2)
    )
    assert measured(result, "variance")[0] == 0
    assert measured(result, "mae_upper")[0] == pytest.approx(
        np.abs(truth.pdf(s[:, None], s) - 1)[np.hypot(s[:, None], s) > 0.98].mean()
    )


@pytest.mark.slow
def test_a_histograms_variance_is_the_hypergeometric_one():
    study = cc.Study(
        [{"family": "independence"}], [40], [{"method": "checkerboard", "grid": 2}], 400
    )
    result = cc.run_study(study)
    variance, error = measured(result, "variance")
    assert variance == pytest.approx(stats.hypergeom(40, 20, 20).var() / 100, abs=3 * error)
    assert error == pytest.approx(variance * np.sqrt(2 / 400), rel=0.25)
    assert measured(result, "mse")[0] == pytest.approx(
        variance + measured(result, "squared_bias")[0]
    )


@pytest.mark.slow
def test_the_standard_error_of_power_matches_its_spread():
    study = cc.Study(
        [{"family": "gaussian", "rho": 0.3}], [40], [{"statistic": "spearman"}], 150, resamples=199
    )
    rates, errors = np.transpose(
        [measured(cc.run_study(replace(study, seed=seed)), "rejection_rate") for seed in range(40)]
    )
    assert errors.mean() == pytest.approx(rates.std(ddof=1), rel=0.3)


@pytest.mark.parametrize(
    "spec",
    [
        {"ripple": 0.8},
        {"fold": {"family": "frank", "theta": 8}},
        {"mixture": [{"weight": w, "family": "gaussian", "rho": w - 0.6} for w in (0.1, 0.9)]},
    ],
    ids=str,
)
def test_truths_draw_from_their_density(spec):
    truth = build_truth(spec)
    (u, u_weights), (v, v_weights) = rule(0, 0.4), rule(0, 0.3)
    inside = np.all(truth.draw(100_000, np.random.default_rng(0)) < [0.4, 0.3], axis=1)
    assert inside.mean() == pytest.approx(
        u_weights @ truth.pdf(u[:, None], v) @ v_weights, abs=0.004
    )


def test_failures_are_counted_and_reported():
    def fussy(sample):
        if sample.kendall_tau() > 0:
            raise RuntimeError("too positive")
        return cc.parametric("independence")

    result = cc.run_study(
        cc.Study([{"family": "independence"}], [20], [{"label": "fussy", "method": fussy}], 20)
    )
    row = result.table.iloc[0]
    assert 0 < row["failed"] == 20 - row["replications"] < 20
    assert "too positive" in result.notes[0]


@pytest.mark.slow
def test_a_killed_study_resumes_without_loss_or_repeats(serial, tmp_path, capsys):
    (tmp_path / "plan.toml").write_text(study_to_toml(STUDY))
    journal = tmp_path / "plan.csv.journal"
    script = (
        "import os, signal, copula_core as cc\n"
        "cc.run_study(cc.study_from_toml(open('plan.toml').read()), journal='plan.csv.journal',"
        " progress=lambda share: share > 0.3 and os.kill(os.getpid(), signal.SIGKILL))"
    )
    assert (
        subprocess.run([sys.executable, "-c", script], cwd=tmp_path).returncode == -signal.SIGKILL
    )

    def saved():
        with closing(sqlite3.connect(journal)) as database:
            return database.execute("SELECT * FROM outcomes").fetchall()

    before = saved()
    command = [
        "study",
        str(tmp_path / "plan.toml"),
        "--output",
        str(tmp_path / "plan.csv"),
        "--workers",
        "1",
    ]
    assert len(before) == 40
    assert main([*command, "--replications", "31"]) == 2
    assert "different settings (replications)" in capsys.readouterr().err
    assert main(command) == 0
    assert set(before) < set(saved())  # their times too, so they were not run again
    assert len(saved()) == 120
    pd.testing.assert_frame_equal(figures(pd.read_csv(tmp_path / "plan.csv")), serial)


def test_a_stored_study_file_and_journal_still_open(tmp_path):
    # Written by the release that defined version 1 of both formats. Never regenerate them.
    study, fresh = cc.study_from_toml((STORED / "study-v1.toml").read_text()), []
    journal = shutil.copy(STORED / "study-v1.journal", tmp_path)
    table = cc.run_study(study, journal=journal, progress=fresh.append).table
    assert fresh == []
    pd.testing.assert_frame_equal(table, pd.read_csv(STORED / "study-v1.csv"))


def test_every_published_figure_has_its_place_in_a_preset():
    printed = pd.read_csv(ROOT / "copula_core" / "studies" / "published.csv")
    assert set(printed["preset"]) == set(PRESETS)
    for name, rows in printed.groupby("preset"):
        study = PRESETS[name].study
        assert (set(rows["truth"]), set(rows["n"])) == (
            set(study.labelled_truths),
            set(study.sizes),
        )
        assert set(rows["method"]) <= {each.label for each in study.entrants}
        assert cc.study_from_toml(study_to_toml(study)) == cc.Study(**study.settings())


@pytest.mark.slow
def test_a_preset_shows_the_papers_figures_beside_ours():
    table = cc.run_study("spline-table-4", replications=2).table.set_index(
        ["truth", "method", "measure"]
    )
    row = table.loc["Clayton τ=0.25", "SE2 AIC", "mse_lower"]
    assert (row["published"], row["difference"]) == (0.2, pytest.approx(row["value"] - 0.2))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("sizes = [", "not valid TOML"),
        ("version = 2", "newer"),
        ("sizes = [50]\ntruths = [{mixture = []}]\nmethods = [{method = 'auto'}]", "one part"),
        ("size = [100]", "Did you mean 'sizes'"),
        ("sizes = [100]", "list of truths"),
        (
            "sizes = [5]\ntruths = [{family = 'frank', theta = 2}]\nmethods = [{method = 'spline'}]",
            "from 10",
        ),
        (
            "sizes = [50]\ntruths = [{shape = 'circle'}]\nmethods = [{method = 'spline'}]",
            "only tests",
        ),
        (
            "sizes = [50]\ntruths = [{ripple = 0.5}]\nmethods = [{method = 'spline', degree = 9}]",
            "from 0 to 3",
        ),
        (
            "sizes = [50]\ntruths = [{colour = 1}]\nmethods = [{method = 'spline'}]",
            "needs a family",
        ),
    ],
)
def test_bad_study_files_are_refused(text, message):
    with pytest.raises(cc.InputError, match=message):
        cc.study_from_toml(text)
