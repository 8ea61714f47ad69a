"""Single cases with closed forms: who governs, when a change applies, and what the report says of it."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import uq
from studies import lognormal, rayleigh_share, records, records_study, warned
from uq.study.reporting import chapters_of, render

MODEL = {"miner_sum": lognormal(0.25), "load_factor": lognormal(0.1)}
SIMULATED = {"rows": "simulations", "n_eq": 600, "wohler_exponent": 4, "wind_bins": [3, 11, 25]}


def life(median, m=4):
    variances = np.log1p([0.25**2, 0.1**2])
    return stats.lognorm(np.sqrt(variances @ [1, m**2]), scale=median * np.exp(variances @ [-0.5, m / 2]))


def annual_beta(law, year):
    return stats.norm.isf(1 - law.sf(year) / law.sf(year - 1))


def steady(dels=1.0, loads=None, **sections):
    frame = records(np.broadcast_to(dels, 200), other=2.0, wind=12.0)
    return records_study(
        frame, loads=loads, **({"design": {"del_1hz": 1.5}, "reliability": MODEL} | sections)
    )


def two_channels(second, **sections):
    study = steady(**sections)
    del study["loads"]["columns"]["del"]
    study["loads"]["channels"] = [{"name": "tower", "column": "del"}, {"name": "other"} | second]
    return study


def test_the_worst_channel_governs_on_its_own_slope_and_target():
    result = uq.run(two_channels({"wohler_exponent": 10, "design_del_1hz": 2.6}))
    assert result.facts["governing_channel"] == "other"
    assert result.values["annual_beta"] == pytest.approx(annual_beta(life(20 * 1.3**10, 10), 20))
    assert result.quantities["del_1hz"].p50 == pytest.approx(1)
    lenient = {"wohler_exponent": 10, "design_del_1hz": 2.6, "reliability": {"target_beta": 2}}
    assert uq.run(two_channels(lenient)).facts["governing_channel"] == "tower"


def test_a_channel_without_a_strength_is_named():
    assert warned(uq.run(two_channels({})), "no strength for other")


def test_a_channel_takes_its_own_detail_from_the_library():
    detail = {"curve": {"model": "dnv-d-free"}}
    result = uq.run(two_channels({"wohler_exponent": 3, "unit": "MPa", "detail": detail}))
    assert result.values["design_damage"] == pytest.approx(20 * 365.25 * 86400 * 2**3 / 10**11.687)
    assert "Miner sum of the detail in other" in render(result)


def test_each_scenario_has_its_own_governing_turbine():
    states = np.tile(["operating"] * 19 + ["event"], 50)
    turbines = {"A": np.where(states == "event", 1.1, 1.05), "B": np.where(states == "event", 1.4, 0.95)}
    frame = pd.concat([records(dels, state=states, turbine=name) for name, dels in turbines.items()])
    scenarios = [{"name": "stops", "stops_per_year": 5000}]
    sections = {"design": {"del_1hz": 1.6}, "reliability": MODEL, "scenarios": scenarios}
    result = uq.run(records_study(frame, loads={"bootstrap": "none"}, **sections))
    assert (result.facts["governing_turbine"], result.facts["governing_turbine[stops]"]) == ("A", "B")
    events = 0.05 + 10_000 * 600 / (365.25 * 86400)
    damage = events * 1.4**4 + (1 - events) * 0.95**4
    assert result.values["annual_beta[stops]"] == pytest.approx(annual_beta(life(20 * 1.6**4 / damage), 20))


def test_periods_by_date_and_for_some_turbines():
    frame = pd.concat([records(np.ones(200), "2012-01-01", turbine=name) for name in "AB"])
    periods = [{"name": "worn", "from_date": "2014-01-01T00:00:00", "load_ratio": 2, "turbines": "B"}]
    history = {"commissioned": "2010-01-01T00:00:00", "periods": periods}
    result = uq.run(records_study(frame, design={"del_1hz": 1}, history=history))
    assert result.tables["components"]["lifetime_p50"].tolist() == pytest.approx([20, 4 + 16 / 2**4])
    assert "Operating history" in render(result)


@pytest.mark.parametrize("end", [22, 40])
def test_the_first_sentence_says_whether_the_plan_passes(end):
    result = uq.run(steady(life_extension={"age_years": 15, "end_age_years": end}))
    lost = next(year for year in range(16, 99) if annual_beta(life(20 * 1.5**4), year) < 3.3)
    first = chapters_of(result)[0].answer[0]
    assert result.values["plan_passes"] == (lost > end) == (end == 22)
    assert first.startswith(f"The plan to run until age {end} {'passes' if lost > end else 'fails'}")
    assert end == 22 or f"in year {lost}" in first


def test_a_cumulative_target_is_given_survival():
    model = MODEL | {"target_basis": "cumulative", "target_beta": 2}
    result = uq.run(steady(reliability=model, life_extension={"age_years": 50}))
    law = life(20 * 1.5**4)
    assert result.values["years_until_target"] == int(law.isf(law.sf(50) * stats.norm.cdf(2)) - 50) > 0


def test_derating_starts_now_and_a_change_of_structure_on_the_first_day():
    derating = {"derated_power_kw": 2000, "del_ratios": 0.5}
    sections = {"turbine": {"model": "reference-3mw"}, "life_extension": {"age_years": 10}, "reliability": {}}
    scenarios = [{"name": "both", "set": {"derating": derating, "design.del_1hz": 2}}]
    result = uq.run(steady(design={"del_1hz": 1}, scenarios=scenarios, **sections))
    assert result.quantities["lifetime_years[both]"].p50 == pytest.approx(10 + (20 * 2**4 - 10) * 2**4)
    in_the_base = uq.run(steady(design={"del_1hz": 1}, derating=derating, **sections))
    assert in_the_base.quantities["lifetime_years"].p50 == pytest.approx(10 + 10 * 2**4)
    assert warned(in_the_base, "starts at the present age")
    history = {"periods": [{"name": "early", "from_age": 6, "derating": True}]}
    earlier = uq.run(steady(design={"del_1hz": 1}, derating=derating, history=history, **sections))
    assert earlier.quantities["lifetime_years"].p50 == pytest.approx(6 + 14 * 2**4)


def test_each_channel_has_its_own_estimated_ratios():
    state = np.tile(np.repeat(["operating", "derated"], 100), 10)
    frame = records(
        np.where(state == "derated", 0.5, 1),
        other=np.where(state == "derated", 0.9, 1),
        state=state,
        wind=12.0,
    )
    study = records_study(frame, turbine={"model": "reference-3mw"}, derating={"derated_power_kw": 2000})
    del study["loads"]["columns"]["del"]
    study["loads"] |= {
        "channels": [{"name": "del"}, {"name": "other"}],
        "operation": {"shares": {"operating": 1}},
    }
    gains = uq.run(study).tables["derating_members"]["life_gain_p50"]
    assert gains.tolist() == pytest.approx([0.5**-4 - 1, 0.9**-4 - 1])


def test_hours_that_change_their_state_stay_at_their_wind():
    frame = records(
        np.tile([1.0, 3, 2.4], 400),
        wind=np.tile([5.0, 15, 15], 400),
        state=np.tile(["operating", "operating", "derated"], 400),
    )
    result = uq.run(
        records_study(frame, loads={"bootstrap": "none", "operation": {"shares": {"operating": 1}}})
    )
    assert result.quantities["del_1hz"].p50 ** 4 == pytest.approx((1 + 2 * 3**4) / 3)


def simulated(dels, sigmas, **loads):
    table = pd.DataFrame({"wind": np.repeat([7.0, 16], len(sigmas) // 2), "sigma": sigmas, "del": dels})
    columns = {"wind_speed": "wind", "wind_std": "sigma", "del": "del"}
    site = {"mean_wind_speed": 10, "turbulence_class": "A"}
    return {
        "format": 1,
        "draws": 16,
        "site": site,
        "loads": SIMULATED | {"table": table, "columns": columns} | loads,
    }


@pytest.mark.parametrize(
    "loads",
    [{}, {"turbulence": "surface"}, {"turbulence": "bins", "turbulence_bins": [0, 0.8, 1.2, 1.8, 2.4]}],
)
def test_turbulence_beyond_the_runs_heads_the_report(loads):
    sigmas = [0.7, 1.0, 1.5, 2.1]
    result = uq.run(simulated(sigmas, sigmas, **loads) | {"wakes": {"spacing_diameters": 3}})
    assert "turbulen" in result.alerts[0]
    assert "conservative" not in " ".join([*result.warnings, *result.assumptions])


def test_production_outside_the_bins_heads_the_report_when_it_matters():
    result = uq.run(simulated([1, 2], [3, 5], wind_bins=[3, 11, 17]))
    added = (
        rayleigh_share(17, 25) * (2 * 18 / 14) ** 4 / (rayleigh_share(3, 11) + rayleigh_share(11, 17) * 2**4)
    )
    assert f"would add {added:.1%}" in result.alerts[0]


def test_a_site_of_several_years_keeps_their_scatter():
    rng, levels = np.random.default_rng(0), np.exp([0.08, -0.05, 0.0, -0.1, 0.07])
    wind = np.repeat(levels, 8766) * 9 * rng.weibull(2, 5 * 8766)
    table = pd.DataFrame({"time": pd.date_range("2015-12-01", periods=len(wind), freq="h"), "wind": wind})
    site = {"table": table, "columns": {"time": "time", "wind_speed": "wind"}}
    widened = stats.t.ppf(0.95, 4) / stats.norm.ppf(0.95) * np.log(levels).std(ddof=1) / np.sqrt(5)
    assert uq.run({"format": 1, "site": site}).quantities["weibull_scale"].cov == pytest.approx(
        widened, rel=0.08
    )


@pytest.mark.parametrize(
    ("key", "value"),
    [
        ("turbine.hub_height", 90),
        ("inputs.spare", 1.0),
        ("reliability.curve_deviations", 3),
        ("history.commissioned", "2010-01-01T00:00:00"),
        ("loads.states", {"Run": "operating"}),
        ("site.time_zone", "UTC"),
        ("site.contour_methods", ["isorm"]),
        ("shutdowns.restart_wind_speed", 20),
    ],
)
def test_a_key_without_effect_is_named(key, value):
    study = steady(site={"mean_wind_speed": 9}, shutdowns={}, turbine={"model": "reference-3mw"})
    assert not warned(uq.run(study), "no effect")
    assert warned(uq.run(study, overrides={key: value}), f"{key} has no effect")


def test_a_key_that_only_a_scenario_needs_has_an_effect_and_an_idle_scenario_has_none():
    scenarios = [
        {"name": "linked", "set": {"reliability.load_factor": {"from": "inputs.x"}}},
        {"name": "idle", "set": {"loads.least_records": 11}},
    ]
    result = uq.run(steady(inputs={"x": 1.2}, scenarios=scenarios))
    assert [text for text in result.warnings if "no effect" in text] == [
        "In scenario 'idle': What it sets has no effect on any result."
    ]
