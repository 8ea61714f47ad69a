"""Charters, backups, orders and tows, against what a planner would work out by hand."""

from dataclasses import replace

import numpy as np
import pytest

from uq.availability import (
    Charter,
    Crew,
    Failure,
    Farm,
    SerialDefect,
    Servicing,
    StormModel,
    Tow,
    Vessel,
    simulate,
)
from uq.availability.accounts import COSTS
from uq.availability.energy import Production
from uq.availability.lives import event_log

ENDLESS = Crew(technicians=200, shift_hours=24)


def once(name, days, **keys):
    """A fault of each turbine at a known time."""
    return Failure(name=name, serial=SerialDefect(share=1, after_years=days / 365.25), **keys)


@pytest.mark.parametrize(("apart", "calls", "days"), [(2, 1, 3), (20, 2, 2)])
def test_a_charter_waits_for_a_part_only_while_that_is_cheaper(apart, calls, days):
    charter = Charter(mobilisation_days=60, mobilisation_cost=400)
    ship = Vessel(name="ship", round_the_clock=True, cost_per_day=100, charter=charter)
    work = {"hours": 24, "vessel": "ship", "lead_hours": 2400, "output_share": 1}
    faults = once("first", 10, **work), once("second", 10 + apart, **work)
    lives = simulate(Farm(turbines=1, years=1, crew=ENDLESS, vessels=(ship,), failures=faults), [0])
    assert (lives.vessel_calls[0, 0], lives.vessel_hired_hours[0, 0] / 24) == pytest.approx((calls, days))
    assert lives.jobs_open_hours[0] == pytest.approx([2424, 2424])  # neither waits for the ship


def test_a_charter_is_timed_to_a_part_that_is_late():
    charter = Charter(mobilisation_days=20, mobilisation_cov=0.5, mobilisation_cost=1)
    ship = Vessel(name="ship", round_the_clock=True, cost_per_day=1e5, charter=charter)
    fault = Failure(name="fault", rho=0.1, hours=24, vessel="ship", lead_hours=3000, lead_cov=0.8)
    lives = simulate(Farm(turbines=20, years=10, crew=ENDLESS, vessels=(ship,), failures=(fault,)), range(5))
    assert lives.vessel_hired_hours.sum() == pytest.approx(24 * lives.jobs_done.sum(), rel=0.02)


@pytest.mark.parametrize("order", [("own", "spot"), ("spot", "own")])
@pytest.mark.parametrize(("turbines", "calls"), [(1, 0), (2, 1)])
def test_a_backup_is_hired_only_for_a_job_that_finds_no_boat(order, turbines, calls):
    boats = Vessel(name="own", max_teams=1), Vessel(name="spot", max_teams=1, charter=Charter())
    fault = once("fault", 10, hours=5, vessel=order)
    lives = simulate(Farm(turbines=turbines, years=1, crew=ENDLESS, vessels=boats, failures=(fault,)), [0])
    assert lives.vessel_calls[0].tolist() == [0, calls]
    assert lives.total("downtime") == pytest.approx(5 * turbines)


def test_a_backup_is_hired_for_seas_that_only_it_can_sail():
    boats = Vessel(name="own", max_wave_height=1), Vessel(name="spot", max_wave_height=9, charter=Charter())
    fault = Failure(name="fault", rho=5, hours=0.01, vessel=("own", "spot"))
    weather = StormModel(accessibility=0.6, wave_height=1)
    lives = simulate(
        Farm(turbines=5, years=5, crew=ENDLESS, vessels=boats, failures=(fault,), weather=weather), range(9)
    )
    assert lives.vessel_calls.sum() / lives.jobs_done.sum() == pytest.approx(0.4, abs=0.04)


@pytest.mark.parametrize("remote", [0, 0.5])
def test_every_running_fault_orders_its_part_when_it_occurs(remote):
    """They are the customers of an M/G/infinity queue."""
    fault = Failure(
        name="f", rho=3, hours=0, output_share=0.6, lead_hours=4383, part_cost=1, remote_share=remote
    )
    farm = Farm(
        turbines=30, years=30, crew=ENDLESS, failures=(fault,), production=Production(gross_energy_mwh=1)
    )
    lives, waiting = simulate(replace(farm, start_age_years=5), range(6)), 1.5 * (1 - remote)
    assert lives.losses.sum() / lives.total("gross_kwh").sum() == pytest.approx(
        0.4 * -np.expm1(-waiting), rel=0.02
    )
    assert lives.total("cost").mean() == pytest.approx(2700 * (1 - remote), rel=0.03)


def test_a_tow_ends_only_in_a_window_that_held_all_of_it():
    tug = Vessel(name="tug", max_wave_height=1.5, travel_hours=5, tow=Tow(hours=20, disconnect_hours=10))
    fault = Failure(name="fault", rho=1, hours=10, vessel="tug")
    farm = Farm(
        turbines=4,
        years=5,
        crew=ENDLESS,
        vessels=(tug,),
        failures=(fault,),
        weather=StormModel(accessibility=0.6),
    )
    blind = replace(farm, forecast_hours=0)
    known, guessed = simulate(farm, range(20)), simulate(blind, range(20))
    assert (
        guessed.vessel_cut_short.sum() > 100
        and guessed.vessel_busy_hours.sum() > known.vessel_busy_hours.sum()
    )
    assert guessed.availability.mean() < known.availability.mean()
    log = event_log(blind, 0).query("event in ['team sent', 'tow ends'] and vessel == 'tug 1'")
    assert set(log["hour"].diff()[log["event"] == "tow ends"].round(6)) == {20, 35}


def test_a_crane_works_by_day_with_its_own_crew():
    crane = Vessel(name="crane", own_crew=True)
    crew = Crew(technicians=0, start_hour=8, shift_hours=10, salary=1e5, wage_per_hour_worked=50)
    fault = once("fault", 7, hours=15, vessel="crane", technicians=4)
    lives = simulate(Farm(turbines=2, years=1, crew=crew, vessels=(crane,), failures=(fault,)), [0])
    assert lives.total("downtime") == pytest.approx((24 + 13) + (48 + 18))
    assert lives.costs[0, COSTS.index("crew")] == 0


def test_a_serial_defect_has_its_chance_and_strikes_turbines_that_stand():
    defect = Failure(
        name="defect", serial=SerialDefect(share=0.25, after_years=1, spread_days=90, chance=0.3), hours=5
    )
    stop = once("stop", 300, hours=5000)
    farm = Farm(turbines=20, years=2, crew=ENDLESS, failures=(defect, stop))
    struck = simulate(farm, range(400)).jobs_done[:, 0]
    assert set(struck) == {0, 5} and np.mean(struck > 0) == pytest.approx(0.3, abs=0.07)


def test_a_renewal_leaves_a_constant_rate_of_the_same_part_as_it_is():
    fault = Failure(name="fault", rho=4, hours=0, part="unit")
    overhaul = Servicing(name="overhaul", hours=0, part="unit", renewal=1)
    farm = Farm(turbines=20, years=20, crew=ENDLESS, failures=(fault,), servicing=(overhaul,))
    assert simulate(farm, range(5)).jobs_raised[:, 0].mean() == pytest.approx(1600, rel=0.04)


def test_a_renewed_part_goes_on_failing_whatever_the_rounding_of_its_age():
    part = Failure(name="part", rho=7.0, beta=1.6, hours=1, renewal=1)
    farm = Farm(turbines=1, years=5, start_age_years=0.7, crew=ENDLESS, failures=(part,))
    assert simulate(farm, range(300)).jobs_raised.min() >= 8  # of about 19
