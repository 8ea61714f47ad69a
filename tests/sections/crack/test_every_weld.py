"""Cracks on several channels, turbines and parts, against growth in plain loops."""

import numpy as np
import pandas as pd
import pytest

import uq
from studies import cycles, lognormal, records, records_study, simulation_study, warned, write_simulation
from uq.errors import InputError

YEAR, SIZE = 365.25 * 86400, 200_000
CRACK = {
    "initial_depth_mm": lognormal(0.5),
    "critical_depth_mm": 20,
    "paris_c": lognormal(0.5, 3e-13),
    "paris_m": 3,
}
CURVE = {"m": 3, "log_a": 12.164, "scatter": 0.2}


def draw(rng, cov, mean=1.0):
    return mean * rng.lognormal(-np.log1p(cov**2) / 2, np.sqrt(np.log1p(cov**2)), SIZE)


def grown(rng, stress_at, first_days, faster, seen=None):
    """Whether a weld has failed by each year, and its depth in the year `seen`. It steps by half years.

    `faster` gives the constant of Paris's law for a part's own age, from that part's two constants.
    """
    failed, by_year, depth_seen = np.zeros(SIZE, bool), {}, None
    for step in range(2 * first_days[0], 60):
        age = step / 2
        if age in first_days:
            depth, constants, born = draw(rng, 0.5), (draw(rng, 0.5, 3e-13), draw(rng, 0.3, 9e-13)), age
        fall = faster(age - born, *constants) * (stress_at(age) * np.sqrt(np.pi)) ** 3 * YEAR / 4
        depth = np.maximum(depth**-0.5 - fall, 1e-3) ** -2
        failed = failed | (depth >= 20)
        by_year[age + 0.5], depth_seen = failed, depth if age + 0.5 == seen else depth_seen
    return by_year, depth_seen


def farm(order=1, **crack):
    sizes = {"A": (6.0, 7.0), "B": (6.5, 6.0)}
    frames = [
        records(np.full(300, top), turbine=name).assign(pile=pile) for name, (top, pile) in sizes.items()
    ]
    later = {"later_curve": CURVE | {"log_a": 11.864}, "change_age_years": 12}
    channels = [
        {"name": "top", "column": "del", "detail": {"curve": CURVE}},
        {"name": "pile", "detail": {"curve": CURVE} | later},
    ]
    study = records_study(
        pd.concat(frames[::order]),
        m=3,
        loads={"unit": "MPa", "channels": channels[::order]},
        reliability={"load_factor": lognormal(0.15)},
        design={"life_years": 30},
        life_extension={"age_years": 10, "end_age_years": 30},
        history={
            "periods": [
                {"name": "calm", "from_age": 5, "load_ratio": 0.9},
                {"name": "uprated", "from_age": 15, "load_ratio": 1.2, "turbines": ["B"]},
            ],
            "replacements": [
                {"component": "top", "turbines": ["A"], "age_years": 4},
                {"component": "pile", "turbines": ["A"], "age_years": 16},
            ],
        },
        crack=CRACK | crack,
    )
    del study["loads"]["columns"]["del"]
    return study


WELDS = [{"name": "seam"}, {"name": "cone", "channel": "pile", "stress_ratio": 1.1}]
CLEAN = {"age_years": 10, "found": False, "detection": {"mean_mm": 3}, "turbine": "B", "weld": "cone"}


@pytest.mark.parametrize("has_a_later_law", [False, True])
def test_periods_replacements_welds_and_the_end_of_protection_match_plain_loops(has_a_later_law):
    later = {"later_law": {"paris_c": lognormal(0.3, 9e-13), "paris_m": 3}} if has_a_later_law else {}
    result, rng = uq.run(farm(welds=WELDS, inspections=[CLEAN], **later)), np.random.default_rng(1)
    factor, weights, plain = draw(rng, 0.15), np.ones(SIZE), {}
    for turbine, channel, weld, size, first_days in [
        ("A", "top", "seam", 6.0, [4]),
        ("B", "top", "seam", 6.5, [0]),
        ("A", "pile", "seam", 7.0, [0, 16]),
        ("A", "pile", "cone", 7.7, [0, 16]),
        ("B", "pile", "seam", 6.0, [0]),
        ("B", "pile", "cone", 6.6, [0]),
    ]:

        def stress_at(age, size=size, turbine=turbine):
            return size * factor * (1.2 if age >= 15 and turbine == "B" else 0.9 if age >= 5 else 1)

        def faster(age, first, second, channel=channel):
            unprotected = second if has_a_later_law else first * 10**0.3
            return unprotected if channel == "pile" and age >= 12 else first

        by_year, depth = grown(rng, stress_at, first_days, faster, 10)
        weights *= ~by_year[10] * (np.exp(-depth / 3) if (turbine, weld) == ("B", "cone") else 1)
        plain[turbine, channel, weld] = by_year[30]
    found = result.tables["crack_welds"].set_index(["turbine", "channel", "weld"])
    assert set(found.index) == set(plain)
    for place, failed in plain.items():
        exact = np.average(failed, weights=weights)
        error = np.hypot(np.sqrt(exact / SIZE) * 1.2, found.loc[place, "end_probability_mc_error"])
        assert abs(found.loc[place, "end_probability"] - exact) < 4 * error < 0.4 * exact, place
    assert ("crack-later-law-assumed" in result.warning_codes) != has_a_later_law


def test_the_order_of_channels_turbines_and_welds_changes_no_number():
    first, second = (uq.run(farm(order, welds=WELDS[::order], inspections=[CLEAN])) for order in (1, -1))
    for table in ("crack_welds", "inspection_campaigns"):
        pd.testing.assert_frame_equal(first.tables[table], second.tables[table], rtol=1e-6)


def test_a_weld_has_its_own_model_and_its_channels_target():
    exact = {"initial_depth_mm": 1, "paris_c": lognormal(0.5, 3e-13)}
    study = farm(welds=[{"name": "thin", "channel": "top", "critical_depth_mm": 4} | exact], shared=[])
    overrides = {"loads.channels.top.reliability": {"target_beta": 2.0}, "reliability.load_factor": 1.0}
    found = uq.run(study, overrides=overrides | {"life_extension.age_years": 0}).tables["crack_welds"]
    assert dict(zip(found["weld"], found["target_beta"], strict=True)) == {"thin": 2.0, "": 3.3}
    years = 5 + 10 * 0.9**3 + 15 * 1.2**3
    speed = draw(np.random.default_rng(2), 0.5, 3e-13) * (6.5 * np.sqrt(np.pi)) ** 3 * YEAR / 2
    of_b = found.set_index(["turbine", "weld"]).loc[("B", "thin"), "end_probability"]
    assert of_b == pytest.approx(np.mean(speed * years > 1 - 4**-0.5), rel=0.03)


def test_bolts_have_no_crack_and_a_weld_that_cannot_have_one_is_named_in_the_verdict():
    bolts = uq.run(farm(), overrides={"loads.channels.top.detail.curve.welded": False})
    assert set(bolts.tables["crack_welds"]["channel"]) == {"pile"}
    steep = {"loads.channels.top.wohler_exponent": 4, "loads.channels.top.detail.curve.m": 4}
    result = uq.run(farm(), overrides=steep)
    assert "It does not cover a crack in top" in result.summary()
    with pytest.raises(InputError, match="DELs for the single slope 4"):
        uq.run(farm(channel="top"), overrides=steep)


def test_an_inspection_without_a_channel_is_of_the_first_and_says_so():
    result = uq.run(farm(inspections=[CLEAN | {"weld": None}]))
    assert result.tables["crack_inspections"]["weld"].tolist() == ["the weld of top on turbine B"]
    assert any("names no channel" in text for text in result.alerts)


def test_a_given_stress_meets_each_turbines_own_periods():
    result = uq.run(farm(stress_range_mpa=22, cycles_per_year=1e6, shared=[]))
    found, rng = (
        result.tables["crack_welds"].set_index("turbine")["end_probability"],
        np.random.default_rng(3),
    )
    years = (draw(rng, 0.5) ** -0.5 - 20**-0.5) / (draw(rng, 0.5, 3e-7) * (22 * np.sqrt(np.pi)) ** 3 / 2)
    left = years[years > 5 + 5 * 0.9**3] - 5
    exact = {"A": np.mean(left < 25 * 0.9**3), "B": np.mean(left < 10 * 0.9**3 + 15 * 1.2**3)}
    assert dict(found) == pytest.approx(exact, rel=0.08)


@pytest.mark.parametrize("key", ["loads.ultimate", "detail.spectrum.ultimate"])
def test_the_mean_stress_correction_moves_the_sn_life_and_not_the_crack(tmp_path, key):
    if key == "loads.ultimate":
        for name, wind, size in (("a", 8, 5.0), ("b", 16, 9.0)):
            write_simulation(tmp_path / f"run_{name}.out", wind, 100 + cycles(size), unit="MPa")
        study = simulation_study(tmp_path, detail={"curve": CURVE}, life_extension={"age_years": 5})
    else:
        table = pd.DataFrame({"range": [10.0], "mean": [100.0], "cycles": [1e7]})
        study = {"format": 1, "detail": {"curve": CURVE, "spectrum": {"table": table, "years": 1}}}
    study |= {"crack": CRACK, "scenarios": [{"name": "harder", "set": {"crack.geometry_factor": 1.1}}]}
    plain, corrected = uq.run(study), uq.run(study, overrides={key: 500})
    assert corrected.values["annual_beta"] < plain.values["annual_beta"] - 0.3
    for name in ("crack_failure_probability", "crack_failure_probability[harder]"):
        assert corrected.values[name] == pytest.approx(plain.values[name], rel=1e-6)


def test_a_calibrated_crack_follows_the_sn_model_through_the_end_of_protection():
    detail = {
        "curve": {"model": "dnv-e-cp"},
        "later_curve": {"model": "dnv-e-free"},
        "change_age_years": 18,
        "weibull": {"shape": 0.9, "scale_mpa": 4.8, "cycles_per_year": 1e7},
    }
    scatter = {"miner_sum": lognormal(0.3), "load_factor": lognormal(0.15)}
    crack = CRACK | {"initial_depth_mm": 0.2, "calibrate": "paris_c"}
    result = uq.run(
        {"format": 1, "design": {"life_years": 30}, "detail": detail, "reliability": scatter, "crack": crack}
    )
    betas = result.tables["checks"].set_index("check")["value"]
    assert betas["crack"] == pytest.approx(betas["S-N reliability"], abs=0.05)


def test_a_later_law_needs_one_age():
    with pytest.raises(InputError, match="nothing says when"):
        uq.run(farm(channel="top", later_law={"paris_c": 9e-13, "paris_m": 3}))
    with pytest.raises(InputError, match="protection ends at age 12"):
        uq.run(farm(later_law={"paris_c": 9e-13, "paris_m": 3, "change_age_years": 20}))


@pytest.mark.parametrize(
    ("curve", "law", "is_out_of_scope"),
    [("air", "air", False), ("cp", "air", True), ("cp", "marine", True), ("free", "marine", False)],
)
def test_a_law_of_the_library_must_suit_the_details_environment(curve, law, is_out_of_scope):
    ranges = {"shape": 0.9, "scale_mpa": 2, "cycles_per_year": 1e7}
    detail, crack = {"curve": {"model": f"dnv-d-{curve}"}, "weibull": ranges}, {"model": f"jcss-{law}"}
    result = uq.run({"format": 1, "draws": 200, "detail": detail, "crack": crack | {"critical_depth_mm": 25}})
    assert ("crack-law-out-of-scope" in result.warning_codes) == is_out_of_scope


@pytest.mark.parametrize(
    ("ratios", "verdict"),
    [({"a": 1.0}, "PASS"), ({"a": 0.7}, "FAIL"), ({"a": 1.0, "b": 1.0}, "ACTION NEEDED")],
)
def test_only_the_welds_at_the_details_own_stress_can_lift_its_failed_check(ratios, verdict):
    ranges = {"shape": 1, "scale_mpa": 8.3, "cycles_per_year": 1e7}
    clean = {"age_years": 16, "found": False, "detection": {"mean_mm": 0.5}, "weld": "a"}
    welds = [{"name": name, "stress_ratio": ratio} for name, ratio in ratios.items()]
    crack = CRACK | {"initial_depth_mm": 0.2, "calibrate": "paris_c", "welds": welds, "inspections": [clean]}
    crack |= {"shared": []}
    study = {"format": 1, "draws": 200, "detail": {"curve": CURVE, "weibull": ranges}, "crack": crack}
    result = uq.run(study | {"reliability": {"load_factor": lognormal(0.15)}})
    assert result.values["annual_beta"] < 3.3 and result.facts["verdict"] == verdict


def test_library_entries_state_their_scope():
    crack = {
        "model": "jcss-marine",
        "weld_toe": {"thickness_mm": 30, "attachment_length_mm": 25, "bending_share": 0.3},
        "stress_range_mpa": 40,
        "cycles_per_year": 1e4,
        "methods": [{"name": "close visual", "detection": {"model": "dnv-bad"}}],
    }
    result = uq.run({"format": 1, "crack": crack})
    said = " ".join(result.assumptions)
    assert "corrodes freely" in said and "not for visual" in said and "bending factors" in said
    assert warned(result, "'close visual' has a detection curve of DNV-RP-C210")
