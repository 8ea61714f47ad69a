"""Whole studies against plain Monte Carlo and quadrature, which share no code with the sampler."""

import numpy as np
import pandas as pd
import pytest
from scipy.special import ndtr
from scipy.stats import norm

import uq
from studies import (
    cycles,
    lognormal,
    records,
    records_study,
    simulation_study,
    warned,
    write_simulation,
)
from uq.errors import InputError
from uq.study.reporting import chapters_of, render

CRACK = {
    "initial_depth_mm": lognormal(0.5),
    "critical_depth_mm": 20,
    "paris_c": lognormal(0.5, 3e-13),
    "paris_m": 3,
}
GIVEN = {"stress_range_mpa": lognormal(0.2, 28), "cycles_per_year": 1e6}
SHAPE = 3e-7 * np.pi**1.5 / 2  # the yearly fall of depth^-0.5, over the stress cubed
POD = {"detection": {"mean_mm": 3}}


def study(life=20, sections=None, **keys):
    crack = {key: value for key, value in (CRACK | GIVEN | keys).items() if value is not None}
    return {"format": 1, "draws": 2000, "design": {"life_years": life}, "crack": crack} | (sections or {})


def nothing(age, **more):
    return {"age_years": age, "found": False} | POD | more


def draw(rng, cov, mean=1.0):
    return mean * rng.lognormal(-np.log1p(cov**2) / 2, np.sqrt(np.log1p(cov**2)), 600_000)


class Plain:
    def __init__(self, rng, stress=None):
        self.start, stress = draw(rng, 0.5) ** -0.5, draw(rng, 0.2, 28) if stress is None else stress
        self.speed = SHAPE * draw(rng, 0.5) * stress**3
        self.life = (self.start - 20**-0.5) / self.speed

    def depth(self, age):
        return np.maximum(self.start - self.speed * age, 20**-0.5) ** -2

    def missed(self, age, mean=3):
        return np.exp(-self.depth(age) / mean) * (self.life > age)


def agrees(result, failed, weights, name="crack_failure_probability"):
    exact = np.average(failed, weights=weights)
    error = np.hypot(np.linalg.norm(weights * (failed - exact)) / weights.sum(), result.value_errors[name])
    return abs(result.values[name] - exact) < 4 * error < 0.2 * exact


@pytest.mark.parametrize("beta", [2.0, 4.75, 5.6])
def test_small_probabilities_match_the_lognormal_closed_form_within_their_error(beta):
    spread = np.sqrt(np.log(1.25) + 9 * np.log(1.04))
    median_speed = (1 - 20**-0.5) / 20 * np.exp(-beta * spread)
    stress = (median_speed / SHAPE * np.sqrt(1.25)) ** (1 / 3) * np.sqrt(1.04)
    result = uq.run(study(initial_depth_mm=1, stress_range_mpa=lognormal(0.2, stress)))
    found, error = (
        result.values["crack_failure_probability"],
        result.value_errors["crack_failure_probability"],
    )
    assert abs(found - ndtr(-beta)) < 4 * error < 0.03 * found


def test_each_outcome_matches_plain_monte_carlo():
    rng = np.random.default_rng(1)
    plain, found = Plain(rng), {"age_years": 8, "found": True}
    seen, dnv = (1 - np.exp(-plain.depth(8) / 3)) * (plain.life > 8), {"detection": {"model": "dnv-bad"}}
    cases = [
        (
            [nothing(4), nothing(8, **dnv)],
            plain.missed(4) * (plain.life > 8) / (1 + (plain.depth(8) / 1.16) ** 0.9),
        ),
        ([found | POD], seen),
        (
            [found | POD | {"depth_mm": 2.5, "sizing_error_mm": 0.4}],
            seen * norm.pdf(plain.depth(8), 2.5, 0.4),
        ),
    ]
    for inspections, weights in cases:
        result = uq.run(study(inspections=inspections))
        assert agrees(result, plain.life <= 20, weights) and not result.alerts
    left = result.quantities["crack_remaining_life_years"]
    assert np.average(plain.life - 8 < left.p50, weights=weights) == pytest.approx(0.5, abs=0.015)
    repaired = uq.run(study(inspections=[found | POD | {"repaired": True}]))
    assert agrees(repaired, 8 + (draw(rng, 0.5) ** -0.5 - 20**-0.5) / plain.speed <= 20, seen)


def test_a_finding_carries_over_to_other_welds_through_what_they_share():
    rng = np.random.default_rng(2)
    stress = draw(rng, 0.2, 28)
    a, b, c = Plain(rng, stress), Plain(rng, stress), Plain(rng, 1.2 * stress)
    keys = {
        "welds": [{"name": "a"}, {"name": "b"}, {"name": "c", "stress_ratio": 1.2}],
        "inspections": [
            {
                "age_years": 8,
                "found": True,
                "depth_mm": 6,
                "sizing_error_mm": 2,
                "repaired": True,
                "weld": "a",
            },
            nothing(6, weld="b"),
        ],
    }
    told = norm.pdf(a.depth(8), 6, 2) * (a.life > 8) * b.missed(6) * (b.life > 8)
    result, alone = uq.run(study(**keys)), uq.run(study(shared=[], **keys))
    assert result.facts["governing_weld"] == "c"
    assert agrees(result, c.life <= 20, told * (c.life > 8))
    of_c = alone.tables["crack_welds"].set_index("weld")["life_probability"]["c"]
    assert of_c == pytest.approx(np.mean(c.life[c.life > 8] <= 20), rel=0.02)
    assert of_c < 0.85 * result.values["crack_failure_probability"]
    assert "Every weld, given the inspections of all of them" in render(result)


def test_correlated_inputs_and_links_reach_the_crack():
    sections = {
        "correlations": [{"between": ["crack.paris_c", "inputs.s"], "rank": -0.5}],
        "inputs": {"s": lognormal(0.2)},
    }
    result = uq.run(
        study(sections=sections, initial_depth_mm=1, stress_range_mpa={"from": "inputs.s", "times": 28})
    )
    c, s = np.sqrt(np.log(1.25)), 3 * np.sqrt(np.log(1.04))
    margin = np.log((1 - 20**-0.5) / 20 / SHAPE / 28**3) + c**2 / 2 + s**2 / 6
    beta = margin / np.sqrt(c**2 + s**2 + 4 * np.sin(-np.pi / 12) * c * s)
    assert result.values["crack_cumulative_beta"] == pytest.approx(beta, abs=0.003)


def test_a_plan_keeps_the_target_and_could_not_wait_a_year_longer():
    methods = [{"name": "fine", "detection": {"mean_mm": 1}}, {"name": "coarse"} | POD]
    methods.append({"name": "blind", "detection": {"x0_mm": 19, "b": 20}})
    result = uq.run(study(methods=methods, target_beta=2.6))
    plans, plain, limit = (
        result.tables["inspection_plans"].set_index("method"),
        Plain(np.random.default_rng(3)),
        ndtr(-2.6),
    )
    ages, weights = [float(age) for age in plans["ages"]["coarse"].split(", ")], np.ones(600_000)
    assert ages[0] == result.values["next_inspection_age_years"]
    for year in range(20):
        if year in ages:
            assert np.average(plain.life <= year + 1, weights=weights * (plain.life > year)) > 0.93 * limit
            weights = weights * plain.missed(year)
        assert np.average(plain.life <= year + 1, weights=weights * (plain.life > year)) < 1.07 * limit
    assert plans["chance_of_nothing_found"]["coarse"] == pytest.approx(weights.mean(), rel=0.02)
    assert (
        plans["inspections"]["fine"] < plans["inspections"]["coarse"] and not plans["keeps_target"]["blind"]
    )
    assert chapters_of(result)[0].answer[0].startswith(f"Inspect the weld by age {ages[0]:g}")


def test_a_scenario_changes_the_stress_only_after_the_last_inspection():
    scenarios = [{"name": "harder", "set": {"crack.stress_range_mpa": lognormal(0.2, 35)}}]
    result, plain = (
        uq.run(study(sections={"scenarios": scenarios}, inspections=[nothing(8)])),
        Plain(np.random.default_rng(4)),
    )
    assert agrees(
        result, plain.life <= 8 + 12 * 1.25**3, plain.missed(8), "crack_failure_probability[harder]"
    )


def test_the_studys_dels_periods_load_factor_and_scenarios_drive_the_crack_of_each_turbine():
    frames = [records(np.full(300, size), turbine=name) for name, size in (("T1", 8.0), ("T2", 9.0))]
    whole = records_study(
        pd.concat(frames),
        m=3,
        loads={"unit": "MPa"},
        detail={"curve": {"m": 3, "log_a": 12.164, "scatter": 0.2}},
        reliability={"load_factor": lognormal(0.2)},
        life_extension={"age_years": 10, "end_age_years": 25},
        history={"periods": [{"name": "calm", "from_age": 5, "load_ratio": 0.9}]},
        scenarios=[{"name": "harder", "set": {"history.periods.calm.load_ratio": 1.1}}],
        crack=CRACK | {"inspections": [nothing(10, turbine="T1")]},
    )
    result, rng = uq.run(whole), np.random.default_rng(5)
    factor = draw(rng, 0.2) * 31.5576 ** (1 / 3)  # a cycle a second
    first, second, past = Plain(rng, 8 * factor), Plain(rng, 9 * factor), 5 + 5 * 0.9**3
    weights = first.missed(past) * (second.life > past)
    assert result.facts["governing_weld"] == "the weld on turbine T2"
    assert agrees(result, second.life <= past + 10 * 0.9**3, weights)
    assert agrees(
        result, second.life <= past + 15 * 1.1**3, weights, "crack_failure_probability:planned_end[harder]"
    )
    with pytest.raises(InputError, match="DELs for the single slope 3"):
        uq.run(whole, overrides={"crack.threshold": 63})


def test_counted_cycles_meet_the_threshold_one_by_one(tmp_path):
    for name, wind, size in (("a", 8, 5.0), ("b", 16, 30.0)):
        write_simulation(tmp_path / f"run_{name}.out", wind, cycles(size), unit="MPa")
    crack = {"initial_depth_mm": 2, "critical_depth_mm": 10, "paris_c": 3e-14, "paris_m": 3, "threshold": 63}
    result = uq.run(simulation_study(tmp_path, detail={"curve": {"model": "dnv-d-air"}}, crack=crack))
    share = np.exp(-np.pi / 4 * 1.2**2) - np.exp(-np.pi / 4 * 2.5**2)
    life = (2**-0.5 - 10**-0.5) / (0.1 * SHAPE * 31.5576 * share * 30**3)
    assert result.quantities["crack_remaining_life_years"].p50 == pytest.approx(life, rel=1e-3)


def test_calibration_finds_the_constant_that_makes_both_models_one():
    sections = {
        "detail": {
            "curve": {"m": 3, "log_a": 12.164, "scatter": 0.2},
            "weibull": {"shape": 1, "scale_mpa": 7, "cycles_per_year": 1e7},
        },
        "reliability": {"load_factor": lognormal(0.15)},
        "life_extension": {"age_years": 5},
    }
    own = {"stress_range_mpa": None, "cycles_per_year": None, "initial_depth_mm": 0.2, "calibrate": "paris_c"}
    result = uq.run(study(sections=sections, **own))
    exact = (0.2**-0.5 - 20**-0.5) * 2 / np.pi**1.5 / 10**12.564
    assert result.values["crack_calibrated_median"] == pytest.approx(exact, rel=0.04)
    assert np.sqrt(np.log1p(result.values["crack_calibrated_cov"] ** 2)) == pytest.approx(
        0.2 * np.log(10), rel=0.05
    )
    assert result.values["crack_calibration_gap"] < 0.03
    assert "calibrated to the S-N model" in render(result)


def test_growth_tests_in_kilocycles_give_the_law():
    depths, constants = np.linspace(2, 9, 5), 3e-13 * np.exp(0.3 * norm.ppf(np.arange(1, 12) / 12))
    rows = [
        (n, (2**-0.5 - a**-0.5) * 2 / np.pi**1.5 / 80**3 / c / 1e3, a)
        for n, c in enumerate(constants)
        for a in depths
    ]
    table = pd.DataFrame(rows, columns=["specimen", "kilocycles", "depth [mm]"])
    tests = {"table": table, "columns": {"cycles": "kilocycles"}, "stress_range_mpa": 80}
    result = uq.run(study(paris_c=None, paris_m=None, growth_tests=tests))
    assert result.values["paris_m"] == pytest.approx(3, abs=1e-4)
    assert result.values["paris_c_median"] == pytest.approx(3e-13, rel=1e-3)
    assert "Left out in turn" in render(result)
    table.loc[7, "depth [mm]"] = 1.0
    with pytest.raises(InputError, match="specimen 1 does not grow"):
        uq.run(study(paris_c=None, paris_m=None, growth_tests=tests))


def sized(age, depth, error=0.1):
    return {"age_years": age, "found": True, "depth_mm": depth, "sizing_error_mm": error}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"inspections": [sized(1, 18), sized(15, 18.5)]}, "next to impossible"),
        ({"inspections": [sized(5, 6), sized(10, 3)]}, "next to impossible"),
        ({"inspections": [nothing(30)], "stress_range_mpa": lognormal(0.05, 120)}, "next to impossible"),
        ({"inspections": [sized(5, 2, 1e-7)]}, "no probability and no plan"),
        ({"inspections": [nothing(5, detection={"mean_mm": 0.008})]}, "Check its unit"),
        ({"inspections": [nothing(5, detection={"x0_mm": 450, "b": 0.9})]}, "Check its unit"),
    ],
)
def test_doubtful_evidence_heads_the_report(keys, words):
    result = uq.run(study(**keys))
    assert any(words in alert for alert in result.alerts), result.warnings
    assert words != "no probability and no plan" or "crack_failure_probability" not in result.values
    assert chapters_of(result)[0].verdict.word == result.facts["verdict"] == "ACTION NEEDED"


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"inspections": [sized(5, 25)]}, "after the failure"),
        (
            {"inspections": [nothing(9)], "initial_depth_mm": 1, "paris_c": 3e-13, "stress_range_mpa": 99},
            "after the failure",
        ),
        ({"inspections": [{"age_years": 5, "found": False}]}, "without a detection curve"),
        ({"inspections": [nothing(5)], "welds": [{"name": "a"}, {"name": "b"}]}, "several welds"),
        ({"shared": ["paris"]}, "Did you mean 'paris_c'"),
        ({"initial_depth_mm": 30}, "beyond the critical depth"),
        ({"paris_c2": 1e-15, "paris_m2": 5}, "steeper line"),
        ({"stress_range_mpa": None, "cycles_per_year": None}, "no stresses"),
    ],
)
def test_impossible_input_is_refused(keys, words):
    with pytest.raises(InputError, match=words):
        uq.run(study(**keys))


def test_keys_without_effect_and_odd_units_are_named():
    result = uq.run(study(aspect_ratio=0.5, paris_c=lognormal(0.5, 1e-11)))
    assert warned(result, "crack.aspect_ratio has no effect") and warned(result, "not for metres")
    assert not warned(result, "design.life_years")
