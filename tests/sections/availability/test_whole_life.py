"""Running on is worth the same whether the simulation starts now or on the farm's first day."""

import numpy as np
import pandas as pd
import pytest

import uq
from studies import lognormal, records, records_study

REVENUE = 1_753_200  # of a year
FARM = {
    "turbines": 2,
    "gross_energy_mwh": 8766,
    "price_per_kwh": 0.1,
    "fixed_cost_per_year": 1e6,
    "crew": {"technicians": 20, "shift_hours": 24},
    "failures": [{"name": "never", "rate": 0, "hours": 1}],
    "finance": {"discount_rate": 0},
}


def run(farm, age, end, draws=20, /, **sections):
    study = records_study(
        records(np.ones(300)), draws=draws, design={"del_1hz": 4.0}, availability=FARM | farm
    )
    life = {
        "life_extension": {"age_years": age, "end_age_years": end},
        "reliability": {"miner_sum": lognormal(0.1)},
    }
    return uq.run(study | life | sections, workers=1)


def worth(result, scenario=""):
    return result.quantities["running_on_value" + f"[{scenario}]" * bool(scenario)].mean


def setting(**keys):
    return [
        {"name": key, "set": {f"availability.{key.replace('__', '.')}": value}} for key, value in keys.items()
    ]


def defect(name, year, **more):
    return {"name": name, "serial": {"share": 1, "after_years": year}, "hours": 0.3 * 8766} | more


@pytest.mark.parametrize(("struck", "stated", "years_of_yield"), [(0.2, 0.3, 9.4), (5.1, 0.06, 9.28)])
def test_a_periods_downtime_is_held_against_that_simulated_in_its_own_years(struck, stated, years_of_yield):
    periods = [{"name": "bad", "from_age": 20, "downtime_share": stated}, {"name": "after", "from_age": 22}]
    failures = [defect("first", struck), defect("second", struck + 1)]
    result = run({"failures": failures}, 20, 30, history={"periods": periods})
    assert worth(result) == pytest.approx(years_of_yield * REVENUE - 1e7, rel=1e-3)


@pytest.mark.parametrize("start", [{}, {"start_age_years": 0}])
def test_a_scenarios_inflation_and_growth_start_now(start):
    result, years = (
        run(start, 15, 20, scenarios=setting(finance__inflation=0.04, finance__price_growth=0.02)),
        np.arange(5),
    )
    assert worth(result, "finance__inflation") == pytest.approx(np.sum(REVENUE - 1e6 * 1.04**years))
    assert worth(result, "finance__price_growth") == pytest.approx(np.sum(REVENUE * 1.02**years - 1e6))


@pytest.mark.parametrize("start", [{}, {"start_age_years": 0}])
def test_a_change_within_a_year_counts_whole_from_now(start):
    scenarios = setting(fixed_cost_per_year=1.78e6, price_per_kwh=0.2, other_losses=0.5)
    result = run(start, 15.5, 20, scenarios=[*scenarios, {"name": "idle", "downtime_share": 0.2}])
    found = [
        worth(result, name) / 4.5 for name in ("fixed_cost_per_year", "price_per_kwh", "other_losses", "idle")
    ]
    assert found == pytest.approx(
        [REVENUE - 1.78e6, 2 * REVENUE - 1e6, REVENUE / 2 - 1e6, 0.8 * REVENUE - 1e6], rel=1e-4
    )


@pytest.mark.parametrize("start", [{}, {"start_age_years": 0}])
def test_a_later_turbine_neither_fails_nor_earns_before_its_first_day(start):
    table = pd.DataFrame(
        {"turbine": ["A", "B"], "east": [0, 900], "north": 0, "commissioned": ["2020-01-01", "2010-01-01"]}
    )
    wearing = {"failures": [{"name": "gearbox", "rho": 0.1, "beta": 2, "hours": 0.01, "part_cost": 1e3}]}
    study = {
        "format": 1,
        "draws": 300,
        "availability": FARM | wearing | start,
        "turbine": {"rotor_diameter": 90},
        "farm": {"table": table},
        "history": {"commissioned": "2010-01-01"},
        "design": {"safety_factor": 3},
        "reliability": {"wohler_exponent": 4, "miner_sum": lognormal(0.1)},
        "life_extension": {"age_years": 15, "end_age_years": 20},
        "scenarios": setting(fixed_cost_per_year=0),
    }
    result, failures = uq.run(study, workers=1), 0.1 * (20**2 - 15**2 + 10**2 - 5**2)
    for name, fixed in (("", 1e6), ("fixed_cost_per_year", 0)):
        assert (5 * (REVENUE - fixed) - worth(result, name)) / 1e3 == pytest.approx(failures, abs=1.2)
    assert result.tables["cash_flow"]["revenue_mean"][0] == pytest.approx(
        REVENUE / (2 if start else 1), rel=1e-3
    )


def test_two_types_fill_a_charters_batch_together():
    ship = {
        "name": "ship",
        "round_the_clock": True,
        "travel_hours": 0,
        "charter": {"batch": 2, "mobilisation_cost": 5e5},
    }
    failures = [
        defect(name, year, hours=24, vessel="ship", applies_to=name)
        for name, year in (("a", 0.1), ("b", 0.15))
    ]
    types = [{"name": name, "count": 1} for name in "ab"]
    result = run({"turbine_types": types, "vessels": [ship], "failures": failures}, 15, 17, 4)
    assert result.quantities["farm_cost_per_year"].mean == pytest.approx(1e6 + 5e5 / 2)


OVERHAUL = {"name": "overhaul", "per_year": 0.2, "campaign_months": 1, "hours": 0.01, "part_cost": 1e5}


@pytest.mark.parametrize("start", [{}, {"start_age_years": 0}])
@pytest.mark.parametrize(("age", "rounds"), [(17, 0), (18, 1)])
def test_rounds_that_are_years_apart_count_from_the_first_day(start, age, rounds):
    result = run(start | {"servicing": [OVERHAUL]}, age, age + 3)
    assert worth(result) == pytest.approx(3 * (REVENUE - 1e6) - rounds * 2e5, rel=1e-4)


@pytest.mark.parametrize("start", [{}, {"start_age_years": 0}])
def test_a_task_that_a_scenario_adds_has_its_first_round_now(start):
    scenarios = setting(servicing=[OVERHAUL], failures=[defect("early", 1, hours=0.01)])
    result = run(start, 17, 20, scenarios=scenarios)
    assert worth(result) - worth(result, "servicing") == pytest.approx(2e5, rel=1e-3)
    assert ("scenario-task-in-the-past" in result.warning_codes) == bool(start)


def phased(farm, **history):
    table = pd.DataFrame(
        {"turbine": ["A", "B"], "east": [0, 900], "north": 0, "commissioned": ["2010-01-01", "2020-01-01"]}
    )
    history = {"commissioned": "2010-01-01"} | history
    return run(farm, 15, 20, turbine={"rotor_diameter": 90}, farm={"table": table}, history=history)


def test_a_part_cannot_be_older_than_its_own_turbine():
    ages = pd.DataFrame({"turbine": ["B"], "part": "never", "age_years": 11})
    with pytest.raises(uq.InputError, match="11 years old, but the turbine only 5"):
        phased({"part_ages": {"table": ages}})


@pytest.mark.parametrize(("turbine", "share"), [("A", 0.8), ("B", 1.0)])
def test_a_period_weighs_only_the_turbines_that_stand(turbine, share):
    period = {"name": "bad", "from_age": 0, "turbines": [turbine], "downtime_share": 0.2}
    years = phased({"start_age_years": 0}, periods=[period]).tables["availability_by_year"]
    assert years["energy_mwh_mean"][[0, 19]].tolist() == pytest.approx([8766 * share, 8766 * 1.8])
