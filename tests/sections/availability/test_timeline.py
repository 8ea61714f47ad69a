"""O&M and money on the study's timeline, against closed forms and plain simulations."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import uq
from uq.errors import InputError
from uq.sections.availability.checks import renewal_function
from uq.study.reporting import render

CREW = {"technicians": 200, "shift_hours": 24}
GEARBOX = {"name": "gearbox", "scale_years": 12, "beta": 3.5, "hours": 0, "part_cost": 1000}
NEVER = {"name": "never", "rate": 0, "hours": 1}
STRUCTURE = {
    "design": {"life_years": 20, "safety_factor": 3.0},
    "reliability": {"wohler_exponent": 4, "miner_sum": {"dist": "lognormal", "mean": 1.0, "cov": 0.3}},
}
CURVE = {"power_curve": [[3, 0], [12, 3000]], "cut_out": 25}


def run(farm, draws=20, /, **sections):
    farm = {"turbines": 50, "crew": CREW, "failures": [GEARBOX]} | farm
    return uq.run({"format": 1, "draws": draws, "availability": farm} | sections, workers=1)


def mean(result, name):
    return result.quantities[name].mean


def scenario(**keys):
    return [{"name": "other", "set": {f"availability.{key}": value for key, value in keys.items()}}]


def by_year(result, column, table="losses_by_class_and_year"):
    return result.tables[table].groupby("year")[f"{column}_mean"].sum().to_numpy()


def test_a_new_policy_finds_the_parts_as_worn_as_the_base_study_left_them():
    planned = [{"name": "planned", "part": "gearbox", "at_age_years": 8, "hours": 0, "part_cost": 1000}]
    result = run({"years": 0.1, "start_age_years": 15}, 60, scenarios=scenario(servicing=planned))
    rng, born = np.random.default_rng(0), np.zeros(40_000)
    fails = 12 * rng.weibull(3.5, len(born))
    while (due := fails < 15).any():
        born[due] = fails[due]
        fails[due] += 12 * rng.weibull(3.5, due.sum())
    replaced = np.mean(np.minimum(fails, born + 8) < 15.1)
    assert mean(result, "farm_cost_per_year[other]") * 0.1 / 50_000 == pytest.approx(replaced, abs=0.03)
    from_now = run({"years": 0.1, "start_age_years": 15, "servicing": [planned[0] | {"first_year": 1}]}, 60)
    assert mean(from_now, "farm_cost_per_year") * 0.1 / 50_000 == pytest.approx(replaced, abs=0.03)


def test_a_sweep_that_backdates_a_policy_says_so():
    planned = [{"name": "planned", "part": "gearbox", "at_age_years": 8, "hours": 0}]
    sweep = [{"name": "age", "key": "availability.servicing.planned.at_age_years", "values": [5, 9]}]
    result = run({"years": 1, "start_age_years": 15, "servicing": planned}, 4, sweeps=sweep)
    assert any("give it first_year = 1" in text for text in result.warnings)


def test_a_scenario_in_a_whole_life_starts_at_the_present_age():
    farm = {"years": 20, "failures": [{"name": "fault", "rate": 2, "hours": 0, "part_cost": 1}]}
    other = scenario(failure_rate_factor=3.0)
    result = run(farm, life_extension={"age_years": 12}, scenarios=other, **STRUCTURE)
    base, varied = by_year(result, "cost"), by_year(result, "cost", "scenario_losses_by_class_and_year")
    assert varied[:12] == pytest.approx(base[:12])
    assert varied[12:].mean() == pytest.approx(300, rel=0.03)


@pytest.mark.parametrize(
    "ages",
    [{}, {"start_age_years": 15}, {"turbine_types": [{"name": "all", "count": 50, "start_age_years": 15}]}],
)
def test_the_simulation_runs_from_the_present_age_to_the_planned_end(ages):
    result = run(ages, life_extension={"age_years": 15, "end_age_years": 22}, **STRUCTURE)
    early, late = (renewal_function(stats.weibull_min(3.5, scale=12).cdf, age) for age in (15, 22))
    assert len(by_year(result, "cost")) == 7
    assert mean(result, "repairs_per_year") == pytest.approx((late - early) / 7, rel=0.07)


@pytest.fixture(scope="module")
def loads():
    state = np.where(np.arange(600) % 50 == 0, "standstill", "production")
    table = pd.DataFrame(
        {"time": pd.date_range("2020", periods=600, freq="10min"), "del": 1.0, "state": state}
    )
    channels = [{"name": "del", "design_del_1hz": 50}]
    columns = {"time": "time", "state": "state"}
    return {
        "table": table,
        "columns": columns,
        "channels": channels,
        "unit": "MN m",
        "n_eq": 600,
        "wohler_exponent": 4,
    }


def earning(loads, period, failures=NEVER):
    farm = {"turbines": 4, "gross_energy_mwh": 1000, "price_per_kwh": 0.1, "failures": [failures]}
    return run(
        farm | {"finance": {"discount_rate": 0.1}},
        loads=loads,
        reliability={"miner_sum": STRUCTURE["reliability"]["miner_sum"]},
        life_extension={"age_years": 10, "end_age_years": 16},
        history={"periods": [{"name": "later", "from_age": 12.5} | period]},
    )


@pytest.mark.parametrize(
    "period", [{"shares": {"production": 0.49, "standstill": 0.51}}, {"downtime_share": 0.5}]
)
def test_a_period_costs_its_energy_in_its_own_years(loads, period):
    result, kept = earning(loads, period), np.array([1, 1, 0.75, 0.5, 0.5, 0.5])
    assert result.tables["availability_by_year"]["energy_mwh_mean"].to_numpy() == pytest.approx(4000 * kept)
    assert by_year(result, "lost_revenue") == pytest.approx(400_000 * (1 - kept), abs=1e-3)
    for name in ("net_present_value", "running_on_value"):
        assert mean(result, name) == pytest.approx(400_000 * kept @ 1.1 ** -np.arange(1, 7))
    assert mean(result, "farm_energy_per_year") + mean(result, "lost_energy_per_year") == pytest.approx(4000)
    assert mean(result, "lifetime_energy_mwh") == pytest.approx(1000 * (12.5 + 3.5 / 2))


def test_simulated_downtime_costs_its_energy_once(loads):
    fault = {"name": "fault", "rate": 10, "hours": 100}
    linked = earning(loads, {"downtime_share": {"from": "availability.standstill_share"}}, fault)
    assert mean(linked, "farm_energy_per_year") == pytest.approx(4000 * mean(linked, "availability"))
    stated = earning(loads, {"downtime_share": 0.3}, fault).tables["availability_by_year"]
    assert stated["energy_mwh_mean"][3:].mean() == pytest.approx(4000 * 0.7, rel=0.01)


def gross_mwh(scale):
    wind = stats.weibull_min(2, scale=scale).ppf((np.arange(100_000) + 0.5) / 100_000)
    return 8.766 * np.mean(np.interp(wind, [3, 12], [0, 3000]) * (wind <= 25))


def test_the_site_sets_the_energy_and_the_table_sets_access():
    time = pd.date_range("2001", "2001-12-31 23:00", freq="h")
    table = pd.DataFrame({"time": time, "wind": 12 * np.random.default_rng(0).weibull(2, len(time))})
    farm = {"turbines": 1, "years": 2, "failures": [NEVER | {"vessel": "crane"}]}
    farm |= {"vessels": [{"name": "crane", "travel_hours": 0, "max_wind_speed": 12}]}
    farm |= {"weather": {"table": table, "columns": {"wind_speed": "wind"}}}
    result = run(farm, 2, turbine=CURVE, site={"weibull_scale": 7.0, "weibull_shape": 2.0})
    assert mean(result, "farm_energy_per_year") == pytest.approx(gross_mwh(7), rel=0.003)
    assert result.tables["vessel_use"]["accessibility"][0] == pytest.approx(1 - np.exp(-1), abs=0.015)
    assert "winds-disagree" in result.warning_codes


def test_each_turbine_yields_in_its_own_wind():
    winds = pd.DataFrame({"turbine": ["A", "B"], "x": [0, 900], "y": 0, "mean_wind_speed": [6.0, 9.0]})
    site = {"mean_wind_speed": 10.0, "weibull_shape": 2.0, "reference_intensity": 0.12}
    sections = {"turbine": CURVE | {"rotor_diameter": 100}, "site": site, "farm": {"table": winds}}
    result = run({"turbines": 2, "years": 1, "failures": [NEVER]}, 2, **sections)
    expected = sum(gross_mwh(speed / 0.886227) for speed in (6, 9))
    assert mean(result, "farm_energy_per_year") == pytest.approx(expected, rel=0.003)


def failing_within(years, ages):
    life = stats.weibull_min(3.5, scale=12)
    return np.mean(1 - life.sf(np.add(ages, years)) / life.sf(ages))


def test_parts_start_with_the_ages_of_a_table():
    ages = np.resize([1.0, 14.0], 50)
    table = pd.DataFrame({"turbine": [f"T{n}" for n in range(1, 51)], "part": "Gearbox", "age_years": ages})
    result = run({"years": 2, "start_age_years": 15, "part_ages": {"table": table}}, 80)
    assert 2 * mean(result, "repairs_per_year") == pytest.approx(failing_within(2, ages), rel=0.06)


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (("2", "blade", 3), "no failure class is or has the part 'blade'"),
        (("2", "gearbox", -1), "a negative age"),
        (("1", "gearbox", 4), "two ages"),
        (("2", "gearbox", 400), "400 years old, but the turbine only 15"),
    ],
)
def test_ages_that_cannot_be_are_refused(row, words):
    table = pd.DataFrame([("1", "gearbox", 3), row], columns=["turbine", "part", "age_years"])
    with pytest.raises(InputError, match=words):
        run({"years": 1, "start_age_years": 15, "part_ages": {"table": table}}, 2)


def test_parts_start_with_the_ages_that_the_log_shows():
    names = [f"T{n}" for n in range(50)]
    time = pd.Timestamp("2019-01-01") + pd.to_timedelta(np.arange(25), "h")
    log = pd.DataFrame({"time": time, "turbine": names[:25], "category": "Gearbox"})
    days = {"commissioned": "2005-01-01", "observed_from": "2005-01-01", "observed_to": "2020-01-01"}
    failures = {"log": {"table": log}, "turbines": {"names": names} | days, "method": "maximum_likelihood"}
    result = run({"years": 2, "start_age_years": 15, "part_ages": {"from_log": True}}, 80, failures=failures)
    assert 2 * mean(result, "repairs_per_year") == pytest.approx(failing_within(2, [1, 15]), rel=0.06)
    with pytest.raises(InputError, match="the log runs until age 15, but the simulation starts at age 0"):
        run({"years": 2, "part_ages": {"from_log": True}}, 2, failures=failures)


@pytest.mark.parametrize("resale", [1.0, 0.0])
def test_stock_is_bought_held_and_valued_at_the_end(resale):
    spares = NEVER | {"part_cost": 1000, "lead_hours": 100, "stock": 5}
    farm = {"years": 10, "failures": [spares], "holding_share": 0.02, "resale_share": resale}
    result = run(farm | {"finance": {"discount_rate": 0.07}}, 2)
    held = 100 * (1 - 1.07**-10) / 0.07
    assert mean(result, "present_om_cost") == pytest.approx(5000 + held - resale * 5000 / 1.07**10)
    assert mean(result, "farm_cost_per_year") == pytest.approx(100 + (1 - resale) * 500)


def test_an_old_farm_orders_the_stock_that_a_scenario_adds():
    spares = NEVER | {"part_cost": 1000, "lead_hours": 8766}
    farm = {"years": 4, "start_age_years": 5, "failures": [spares], "holding_share": 0.1, "resale_share": 0}
    result = run(farm, 2, scenarios=scenario(spare_stock=3))
    assert by_year(result, "cost", "scenario_losses_by_class_and_year") == pytest.approx(
        [3000, 300, 300, 300]
    )


def test_the_run_says_what_realistic_rules_would_cost():
    boat = {"name": "boat", "travel_hours": 1, "max_wave_height": 1.5}
    fault = {"name": "fault", "rate": 24, "hours": 9, "vessel": "boat"}
    farm = {"turbines": 12, "years": 2, "crew": {"technicians": 4}, "vessels": [boat], "failures": [fault]}
    farm |= {"weather": {"accessibility": 0.7}}
    kind, ruled = run(farm, 8), run(farm | {"realistic_rules": True}, 8)
    points = 100 * (mean(kind, "availability") - mean(ruled, "availability"))
    assert points > 1 and f"would cost it {points:.1f}" in kind.summary()
    assert "kind-rules" in kind.warning_codes and "kind-rules" not in ruled.warning_codes
    at_a_turbine = dict.fromkeys(("transfer_hours", "positioning_hours", "release_hours"), 0.25)
    spelled_out = farm | {
        "finish_begun_work": True,
        "crew": {"technicians": 4, "plans_each_shift": True},
        "vessels": [boat | at_a_turbine | {"returns_to_port": True}],
        "weather": {"accessibility": 0.7, "forecast_hours": 12, "forecast_error": 0.15},
    }
    assert mean(run(spelled_out, 8), "availability") == mean(ruled, "availability")


def test_the_factor_says_what_it_does_to_a_wearing_part():
    base, doubled = (
        run({"years": 100, "start_age_years": 50, "failure_rate_factor": own}, 4) for own in (1, 2)
    )
    assert mean(doubled, "repairs_per_year") / mean(base, "repairs_per_year") == pytest.approx(1.22, abs=0.03)
    assert any("1.22 times as often" in text for text in doubled.warnings)


def test_a_serial_defect_queues_for_one_crane_and_its_class_bears_the_cost():
    defect = {"share": 0.2, "after_years": 2.1}
    failures = [
        {"name": "<b>bolts", "serial": defect, "hours": 100, "vessel": "crane", "part_cost": 7000},
        {"name": "other", "rate": 0, "hours": 1},
    ]
    crane = {"name": "crane", "round_the_clock": True, "travel_hours": 0, "cost_per_day": 240}
    farm = {"years": 4, "failures": failures, "vessels": [crane | {"charter": {"mobilisation_cost": 500}}]}
    result = run(farm | {"gross_energy_mwh": 8766, "price_per_kwh": 0.1, "fixed_cost_per_year": 30}, 3)
    table = result.tables["losses_by_class_and_year"].set_index(["class", "year"])
    hours = 100 * sum(range(1, 11))
    assert table.loc["<b>bolts", "downtime_hours_mean"].tolist() == pytest.approx([0, 0, hours, 0])
    assert table.loc[("<b>bolts", 3), "lost_revenue_mean"] == pytest.approx(100 * hours)
    assert table.loc[("<b>bolts", 3), "cost_mean"] == pytest.approx(70_000 + 10_000 + 500)
    assert table.loc["(no class)", "cost_mean"].tolist() == pytest.approx([30] * 4)
    assert "<b>bolts" not in render(result)


def test_a_new_price_holds_from_the_present():
    farm = {"turbines": 1, "years": 20, "gross_energy_mwh": 1, "price_per_kwh": 1, "failures": [NEVER]}
    sections = {"life_extension": {"age_years": 12}, "scenarios": scenario(price_per_kwh=2)} | STRUCTURE
    result = run(farm, 2, **sections)
    assert mean(result, "net_revenue_per_year[other]") == pytest.approx(1000 * (12 + 2 * 8) / 20)


def test_a_sweep_can_take_one_of_the_realistic_rules_back():
    farm = {"turbines": 5, "years": 1, "realistic_rules": True, "crew": {"technicians": 2}}
    farm |= {"failures": [{"name": "fault", "rate": 20, "hours": 1}]}
    sweep = [{"name": "plan", "key": "availability.crew.plans_each_shift", "values": [False, True]}]
    table = run(farm, 4, sweeps=sweep).tables["sweeps"]
    at_once = run(farm | {"realistic_rules": False}, 4)
    assert table.query("quantity == 'availability'")["mean"].max() == pytest.approx(
        mean(at_once, "availability"), abs=2e-4
    )
