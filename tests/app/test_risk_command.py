import json

import pandas as pd
import pytest
from scipy import stats

import copula_core as cc

from ..support import ROOT

WAVES = ROOT / "assets" / "examples" / "waves.csv"
STORMS = cc.read_table(WAVES).pair(events="peaks")
MARGINS = cc.fit_margin(STORMS.x, "gev"), cc.fit_margin(STORMS.y, "gumbel")
JOINT = cc.JointModel(cc.fit(STORMS, "parametric", family="gumbel", rotation=0), margins=MARGINS)
RISK = ("risk", WAVES, "--events", "peaks", "--method", "gumbel,maxent")
DISTRIBUTIONS = ("--margin-x", "gev", "--margin-y", "gumbel")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (("--period", 50, "--kind", "or"), lambda: JOINT.design_event(50, "or")),
        (("--at", 7, 9), lambda: [JOINT.return_period(7, 9, k) for k in ("kendall", "and", "or")]),
        (
            ("--weights", 1, 2, "--level", 0.9),
            lambda: [
                JOINT.total((1, 2)).value_at_risk(0.9),
                JOINT.total((1, 2)).expected_shortfall(0.9),
            ],
        ),
    ],
)
def test_it_gives_the_librarys_answers(run, flags, expected):
    status, out, _ = run(*RISK, *DISTRIBUTIONS, *flags, "--json")
    answers = pd.DataFrame(json.loads(out)["answers"])
    assert status == 0
    assert set(answers["model"]) == {"gumbel", "maxent", "Independence", "Perfect dependence"}
    assert answers["value"][answers["model"] == "gumbel"].tolist() == pytest.approx(expected())


def test_it_prints_a_sentence_and_its_cautions(run):
    _, out, err = run(*RISK, *DISTRIBUTIONS, "--period", 1000)
    assert "1,000-year design event (Kendall): Wave height" in out
    assert "put Wave height between" in out
    assert "far beyond the record" in err
    assert "maxent: This copula has no upper tail dependence" in err


@pytest.mark.slow
@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (("--events", "annual-maxima", "--first-month", 13), "month"),
        (("--threshold", 6.9), "at least"),
        (("--period", 0.01), "longer than the time between events"),
        (("--at", 1, 2, "--weights", 1, 1), "one question at a time"),
        (("--kind", "xor"), "Unknown kind"),
    ],
)
def test_bad_input_names_its_cause(run, flags, cause):
    status, _, err = run(*RISK, *flags)
    assert status == 2
    assert cause in err


def main_answer(run, *arguments):
    status, out, _ = run("risk", *arguments, "--json")
    assert status == 0
    found = json.loads(out)
    return found | {"value": found["answers"][0]["value"]}


@pytest.mark.slow
def test_its_default_margins_are_the_librarys(run):
    found = main_answer(run, WAVES, "--events", "peaks", "--method", "auto")
    joint = cc.JointModel(cc.fit(STORMS), margins="auto")
    assert found["margins"][0]["law"] == "pareto"
    assert found["value"] == pytest.approx(joint.design_event(100, "kendall")[0])


@pytest.mark.slow
def test_returns_get_the_lower_tail_with_plain_weights_and_negated_ones_still_work(run, tmp_path):
    returns = 0.01 * stats.norm.ppf(cc.parametric("gaussian", rho=0.5).sample(3000, seed=1))
    pd.DataFrame(returns, columns=["a", "b"]).to_csv(tmp_path / "returns.csv", index=False)
    asked = tmp_path / "returns.csv", "--method", "gaussian", "--weights"
    plain, negated = (main_answer(run, *asked, 0.6 * sign, 0.4 * sign) for sign in (1, -1))
    truth = 0.01 * stats.norm.ppf(0.01) * (0.6**2 + 0.4**2 + 2 * 0.5 * 0.6 * 0.4) ** 0.5
    assert plain["value"] == pytest.approx(truth, rel=0.07)  # two standard errors of a quantile
    assert negated["value"] == pytest.approx(-plain["value"])
    hedged = 0.01 * stats.norm.ppf(0.01) * (0.6**2 + 0.4**2 - 2 * 0.5 * 0.6 * 0.4) ** 0.5
    assert main_answer(run, *asked, 0.6, -0.4)["value"] == pytest.approx(hedged, rel=0.07)


def test_a_saved_joint_model_is_sampled_in_the_datas_units(run, tmp_path):
    (tmp_path / "joint.json").write_text(cc.dumps(JOINT), encoding="utf-8")
    _, out, _ = run("sample", tmp_path / "joint.json", "-n", 4, "--seed", 2, "--json")
    assert json.loads(out)["rows"] == JOINT.sample(4, 2).tolist()
