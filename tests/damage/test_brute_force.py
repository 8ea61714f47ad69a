import brute_force
import numpy as np
import pytest
from scipy.special import ndtri
from worlds import covering_every_pair, study_of

import uq
from uq.reliability import solvers

WORLDS = [
    pytest.param(
        features, marks=[pytest.mark.slow] * ({"weibull", "wakes"} <= features), id="+".join(sorted(features))
    )
    for features in covering_every_pair()
]


@pytest.mark.parametrize("features", WORLDS)
def test_every_pair_of_features(features, tmp_path, monkeypatch):
    monkeypatch.setattr(solvers, "IMPORTANCE_POINTS", 20_000)
    study, rows = study_of(features, tmp_path)
    # The targets take turns, so that each check is seen to pass and to fail.
    study["margins"] = {"partial_factor": (1.0, 1.45)[len(features) % 2]}
    study["reliability"]["target_beta"] = (1.8, 1.8, 2.8)[len(features) % 3]
    result = uq.run(study, workers=1, cache=False)
    for scenario in (None, *study.get("scenarios", [])):
        lives = brute_force.lives(study, rows, scenario)
        table = result.tables["scenario_components" if scenario else "components"].set_index(
            ["turbine", "channel"]
        )
        assert set(table.index) == set(lives)
        for key, life in lives.items():
            ours = table.loc[key]
            assert np.mean(life <= ours["lifetime_p50"]) == pytest.approx(0.5, abs=0.02), key
            assert np.mean(life <= ours["lifetime_p05"]) == pytest.approx(0.05, abs=0.01), key
            if (failed := np.mean(life <= 20)) > 0.005:
                assert ours["cumulative_beta"] == pytest.approx(-ndtri(failed), abs=0.1), key
        assert max(np.mean(life <= 20) for life in lives.values()) > 0.005, "too safe to count"
        assert_the_checks_agree(result, study, rows, scenario, lives)


def assert_the_checks_agree(result, study, rows, scenario, lives):
    sums = brute_force.miner_sums(study, rows, scenario)
    checks = result.tables["scenario_checks" if scenario else "checks"].query("check == 'design check'")
    assert dict(checks.set_index(["turbine", "component"])["value"]) == pytest.approx(sums, rel=0.03)
    now = study.get("life_extension", {}).get("age_years", 0)
    beta = min(brute_force.least_annual_beta(life, now, 20) for life in lives.values())
    room = min(beta - study["reliability"]["target_beta"], 2 * (1 - max(sums.values())))
    if abs(room) > 0.08:  # counting cannot call a closer one
        verdict = result.facts["verdict" + (f"[{scenario['name']}]" if scenario else "")]
        assert verdict == ("PASS" if room > 0 else "FAIL")
