"""Sweeps, the allowance and the uncertainty budget cover the crack."""

import numpy as np
import pytest

import uq
from studies import lognormal, records, records_study
from uq.study.reporting import render

CRACK = {"initial_depth_mm": 1, "critical_depth_mm": 20, "paris_c": lognormal(0.3, 3e-13), "paris_m": 3}
GIVEN = {"stress_range_mpa": lognormal(0.2, 25), "cycles_per_year": 1e6}


def test_a_step_of_a_sweep_is_the_study_with_that_value():
    study = {"format": 1, "draws": 500, "crack": CRACK | GIVEN}
    sweep = {"name": "cycles", "key": "crack.cycles_per_year", "values": [5e5, 2e6]}
    swept, direct = uq.run(study | {"sweeps": [sweep]}), uq.run(study, overrides={sweep["key"]: 2e6})
    steps = swept.tables["sweep_crack_welds"]
    assert steps["end_probability"].iloc[1] == direct.values["crack_failure_probability"]
    lives = swept.tables["sweeps"].query("quantity == 'crack_life_years'")["p50"]
    assert lives.iloc[0] == pytest.approx(4 * lives.iloc[1])
    assert "at each step of a sweep" in render(swept)


def test_the_budget_splits_a_lognormal_life_as_the_closed_form_does():
    budget = uq.run({"format": 1, "draws": 4096, "crack": CRACK | GIVEN, "budget": {}}).tables["budget"]
    of_loads = 9 * np.log(1.04) / (9 * np.log(1.04) + np.log(1.09))
    found = dict(budget.query("quantity == 'crack_life_years'")[["source", "total"]].to_numpy())
    assert found == pytest.approx({"load model": of_loads, "resistance": 1 - of_loads}, abs=0.02)


def with_stops(per_year, **sections):
    stop = {"name": "stop", "per_year": per_year, "dels": {"del": 60}, "n_eq": 10}
    return records_study(
        records(np.full(300, 6.0)),
        m=3,
        loads={"unit": "MPa", "events": [stop]},
        detail={"curve": {"m": 3, "log_a": 12.9, "scatter": 0.2}},
        reliability={"load_factor": lognormal(0.1)},
        life_extension={"age_years": 8, "end_age_years": 20},
        crack=CRACK | {"inspections": [{"age_years": 8, "found": False, "detection": {"mean_mm": 3}}]},
        **sections,
    )


def test_the_allowance_fed_back_just_keeps_the_cracks_target():
    result = uq.run(with_stops(10, allowance={}))
    allowed = result.values["keeps_verdict_events_per_year:stop"]
    assert result.facts["verdict"] == "PASS" and 0 < allowed < 1e4
    fed_back = {"name": "more", "set": {"loads.events.stop.per_year": 10 + allowed}}
    checks = uq.run(with_stops(10, scenarios=[fed_back])).tables["scenario_checks"].set_index("check")
    assert (
        checks["value"]["crack"] == pytest.approx(3.3, abs=0.02) and checks["value"]["S-N reliability"] > 3.5
    )
