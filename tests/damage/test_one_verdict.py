"""One verdict in the summary, the report, the values, each scenario and the exit status."""

import re

import numpy as np
import pytest

import uq
from studies import lognormal, records, records_study
from uq.study.reporting import render

SCATTER = {"miner_sum": lognormal(0.25), "load_factor": lognormal(0.1)}
WORDS = r"\b(?:PASS|FAIL|ACTION NEEDED)\b"


def steady(design_del=1.6, **sections):
    return records_study(
        records(np.ones(200)), design={"del_1hz": design_del}, reliability=SCATTER, **sections
    )


def test_a_design_check_that_was_asked_for_overrules_a_good_beta(no_figures):
    result = uq.run(steady(margins={"partial_factor": 1.7}))
    assert result.values["target_met"] == 1 and result.values["verdict_passes"] == 0
    assert re.findall(WORDS, result.summary()) == ["FAIL"]
    assert set(re.findall(WORDS, render(result).partition("<body")[2])) == {"FAIL"}


def test_each_scenario_has_its_own():
    periods = [{"name": "later", "from_age": "now"}]
    scenarios = [{"name": "same"}, {"name": "uprated", "set": {"history.periods.later.load_ratio": 1.3}}]
    sections = {"history": {"periods": periods}, "life_extension": {"age_years": 5}, "scenarios": scenarios}
    result = uq.run(steady(**sections))
    assert [result.facts[f"verdict{own}"] for own in ("", "[same]", "[uprated]")] == ["PASS", "PASS", "FAIL"]
    assert result.values["verdict_passes[uprated]"] == 0
    assert "Scenarios that fail: uprated" in result.summary()


def test_the_sentence_names_what_is_not_covered():
    study = steady()
    study["loads"]["table"]["blade"] = 2.0
    del study["loads"]["columns"]["del"]
    study["loads"]["channels"] = [{"name": "del"}, {"name": "blade"}]
    assert "It does not cover blade." in uq.run(study).summary()


def test_a_hopeful_crack_model_does_not_lift_a_failed_sn_check(monkeypatch):
    monkeypatch.setattr("uq.sections.crack.assessment.POINTS", 2**13)
    detail = {
        "curve": {"model": "dnv-d-air"},
        "weibull": {"shape": 0.9, "scale_mpa": 9, "cycles_per_year": 1e7},
    }
    crack = {"initial_depth_mm": lognormal(0.5, 0.1), "critical_depth_mm": 20, "paris_m": 3}
    study = {"format": 1, "draws": 200, "detail": detail, "reliability": SCATTER}
    result = uq.run(study | {"crack": crack | {"paris_c": lognormal(0.5, 1e-14)}})
    outcomes = dict(result.tables["checks"].query("votes")[["check", "outcome"]].to_numpy())
    assert outcomes == {"S-N reliability": "FAIL", "crack": "PASS"}
    assert re.findall(WORDS, result.summary()) == ["FAIL"]


@pytest.mark.parametrize(
    ("design_del", "level", "status"),
    [
        (1.1, None, 0),
        (1.1, "fail", 1),
        (1.1, "action", 1),
        (1.6, "action", 0),
        (1.6, "caution", 1),
        (0, "fail", 2),
    ],
)
def test_a_script_can_act_on_it(cli, tmp_path, no_figures, design_del, level, status):
    records(np.ones(200)).to_csv(tmp_path / "records.csv", index=False)  # so short that it earns a caution
    strength = f", design_del_1hz = {design_del}" * bool(design_del)
    (tmp_path / "study.toml").write_text(
        'format = 1\ndraws = 50\n[loads]\ntable = "records.csv"\ncolumns.time = "time"\nn_eq = 600\n'
        f'wohler_exponent = 4\nchannels = [{{ name = "del"{strength} }}]\n'
        + '[reliability]\nminer_sum = { dist = "lognormal", mean = 1, cov = 0.3 }\n'
        * bool(design_del)
    )
    asked = ["--fail-on", level] * bool(level)
    assert cli("run", tmp_path / "study.toml", "--out", tmp_path / "out", *asked)[0] == status
    assert (tmp_path / "out" / "report.html").exists()
