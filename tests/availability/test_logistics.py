"""Routes, weather limits, forecasts, charters and tows, against timetables worked out by hand."""

from dataclasses import replace
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pytest
from farms import ALWAYS, YEAR, agrees, down, farm_with, hours_of, per_repair, replayed
from scipy import stats

from uq.availability import Charter, Crew, Failure, Farm, Servicing, StormModel, Tow, Vessel, simulate
from uq.availability.accounts import COSTS
from uq.availability.lives import event_log
from uq.availability.record import build_record
from uq.availability.weather import Weather
from uq.errors import InputError
from uq.sections.availability.checks import machine_repair_availability

BOAT = Vessel(name="boat", travel_hours=1, transfer_hours=0.5, positioning_hours=0.25, release_hours=0.25)


def campaign(turbines, hours, vessel=BOAT, task=None, **keys):
    """A service that falls due on every turbine at hour 0."""
    service = Servicing(name="s", hours=hours, vessel=vessel.name, campaign_months=0, **task or {})
    keys = {"years": 0.5, "crew": Crew(technicians=12), "vessels": (vessel,)} | keys
    return Farm(turbines=turbines, servicing=(service,), **keys)


def test_a_boat_lands_and_collects_its_teams_one_after_another():
    log = event_log(campaign(3, 100), 0).query("hour < 24")
    assert hours_of(log, "work begins").tolist() == [8.25, 9, 9.75]
    assert hours_of(log, "work interrupted").tolist() == [16.25, 17, 17.75]
    assert hours_of(log, "vessel free").tolist() == [19]


def test_a_team_that_is_done_waits_for_the_boat():
    farm = campaign(1, 2)
    log = event_log(
        replace(farm, servicing=(*farm.servicing, replace(farm.servicing[0], name="t", hours=1.25))), 0
    )
    assert hours_of(log, "work done").tolist() == [10.25, 10.25]
    assert hours_of(log, "team collected").tolist() == [10.25, 11]


def test_a_second_boat_sails_when_sharing_would_waste_the_day():
    log = event_log(campaign(6, 100, replace(BOAT, count=3)), 0).query("hour < 24 and event == 'work begins'")
    assert log.groupby("vessel").size().tolist() == [2, 2, 2]


@pytest.mark.parametrize("rival", [False, True])
def test_work_that_has_begun_keeps_its_place_among_jobs_due_together(rival):
    service = Servicing(name="s", hours=30, campaign_months=0, restart_between_visits=False)
    tasks = (replace(service, name="r", hours=18), service) if rival else (service,)
    farm = Farm(turbines=25, years=1, crew=Crew(technicians=2), servicing=tasks)
    log = event_log(farm, 0).query("event == 'work begins'")
    assert (log["turbine"].diff() != 0).sum() <= 25 * len(tasks)
    assert simulate(farm, [0]).total("downtime") < 25 * len(tasks) * (30 + 3 * 12)


def test_a_planned_shift_leaves_new_failures_to_the_next():
    fault = Failure(name="a", rho=0.5, hours=1)
    lives = simulate(farm_with(fault, crew=Crew(technicians=40, plans_each_shift=True)), range(60))
    assert agrees(lives.jobs_open_hours[:, 0] / lives.jobs_raised[:, 0], 12 + 1)


def test_a_team_can_be_held_to_the_service_it_has_begun():
    fault, service = Failure(name="a", rho=30, hours=1), Servicing(name="s", hours=120, per_year=0.1)
    farm = Farm(turbines=1, years=0.3, crew=Crew(technicians=2), failures=(fault,), servicing=(service,))
    logs = [event_log(replace(farm, finish_begun_work=True), seed) for seed in range(10)]
    assert all(
        log.query("event == 'work done' and task == 's'")["hour"].item() <= 9 * 24 + 19 + 26 for log in logs
    )
    assert any(len(log.query("event == 'failure' and hour < 200")) for log in logs)
    assert not any(
        len(log.query("event == 'work begins' and task == 'a' and 9 < hour < 230")) for log in logs
    )


def test_an_overdue_service_gets_done_in_an_overloaded_farm():
    fault, service = Failure(name="a", rho=100, hours=8), Servicing(name="s", hours=20)
    farm = farm_with(fault, years=3, crew=Crew(technicians=2), servicing=(service,))
    never, late = (
        simulate(replace(farm, servicing=(replace(service, overdue_days=days),)), [0]).jobs_done[0, 1]
        for days in (np.inf, 30)
    )
    assert never < 3 and late > 50


def test_a_boat_sails_in_seas_too_rough_to_land_in():
    weather = replayed(wave_height=lambda h: np.where((h % 24 >= 10) & (h % 24 < 15), 1.0, 2.0))
    boat = replace(BOAT, max_wave_height=1.5)
    strict, loose = (
        event_log(campaign(1, 100, vessel, weather=weather), 0).query("hour < 24")
        for vessel in (boat, replace(boat, transit_max_wave_height=2.5))
    )
    assert (hours_of(strict, "work begins"), hours_of(strict, "work interrupted")) == (11.25, 13.75)
    assert (hours_of(loose, "work begins"), hours_of(loose, "work interrupted")) == (10.25, 14.75)


def test_a_task_has_limits_of_its_own():
    weather = replayed(wind_speed=lambda h: np.where(h < 60, 12.0, 5.0))
    log = event_log(campaign(1, 2, task={"max_wind_speed": 8}, weather=weather), 0)
    assert hours_of(log, "work begins").tolist() == [60.25]


def test_a_jack_up_waits_to_sail_and_then_works_through_higher_seas():
    weather = replayed(wave_height=lambda h: np.where((h >= 20) & (h < 22) | (h >= 40) & (h < 55), 1.0, 3.0))
    keys = {"travel_hours": 6, "positioning_hours": 4, "max_wave_height": 4, "transit_max_wave_height": 2}
    vessel = Vessel(name="barge", round_the_clock=True, charter=Charter(), **keys)
    log = event_log(campaign(1, 30, vessel, weather=weather), 0)
    assert (hours_of(log, "work begins"), hours_of(log, "work done")) == (50, 80)


def test_a_lift_longer_than_the_forecast_is_caught_out_and_starts_again():
    weather = replayed(wave_height=lambda h: np.where((h >= 20) & (h < 25), 3.0, 1.0))
    barge = Vessel(name="barge", round_the_clock=True, max_wave_height=2)
    farm = campaign(1, 30, barge, {"interruptible": False}, weather=weather)
    assert hours_of(event_log(farm, 0), "work begins").tolist() == [25]
    short = replace(farm, forecast_hours=12)
    assert hours_of(event_log(short, 0), "work begins").tolist() == [0, 25]
    assert simulate(short, [0]).total("downtime") == 20 + 30
    assert simulate(short, [0]).vessel_cut_short == 1


def test_false_alarms_keep_the_boat_in_port_as_often_as_the_error_says():
    # A visit of two hours at 07:00 is off if 1.4 m is forecast as over 1.5 m for 08:00, eight hours ahead.
    boat = Vessel(name="boat", max_wave_height=1.5)
    keys = {"crew": Crew(technicians=2, shift_hours=2), "years": 1, "forecast_error": 0.3}
    farm = campaign(
        1, 1e4, boat, {"min_work_hours": 2}, weather=replayed(wave_height=lambda h: 1.4 + 0 * h), **keys
    )
    sails = stats.norm.cdf((1.5 / 1.4 - 1) / (0.3 * np.sqrt(8 / 24)))
    assert agrees(simulate(farm, range(20)).vessel_trips[:, 0] / 365, sails)


def test_a_poorer_forecast_costs_availability():
    fault = Failure(name="a", rho=8, hours=6, vessel="boat")
    keys = {"crew": Crew(technicians=8), "weather": StormModel(accessibility=0.6), "years": 5}
    farm = farm_with(fault, vessels=(replace(BOAT, max_wave_height=1.5),), **keys)
    means = [
        simulate(replace(farm, forecast_error=error), range(8)).availability.mean() for error in (0, 0.1, 0.4)
    ]
    assert means[0] > means[1] > means[2]


def test_weather_is_replayed_hour_by_hour_and_keeps_to_the_seasons():
    times = pd.date_range("2003", "2006", freq="h", inclusive="left")
    record = build_record(pd.DataFrame({"wave_height": np.arange(len(times))}, times), "none", 0, 1)
    waves = Weather(Farm(turbines=1, years=60, crew=ALWAYS, weather=record), [5]).rows(0)[0]
    assert waves[: len(times)].tolist() == list(range(len(times)))
    restarts = np.flatnonzero(waves == 0)
    assert (restarts % 24 == 0).all() and np.abs(restarts - 3 * YEAR * np.arange(len(restarts))).max() < 25


def test_the_record_follows_the_local_clock_through_summer_time():
    times = pd.date_range("2020-12-31", "2022-01-02", freq="h")
    record = build_record(
        pd.DataFrame({"wave_height": times.hour}, times), "none", 0, 1, ZoneInfo("Europe/Berlin")
    )
    at_seven = record.wave[record.used_hours()][7::24]
    assert (len(at_seven), at_seven[10], at_seven[180], at_seven[360]) == (365, 6, 5, 6)
    assert record.missing_hours() == record.interpolated_hours == 0


def test_remote_resets_need_no_team_or_part():
    fault = Failure(name="a", rho=10, hours=20, part_cost=1, remote_share=0.7, remote_hours=2)
    lives = simulate(farm_with(fault), range(30))
    assert agrees(lives.availability, YEAR / 10 / (YEAR / 10 + 2 + 0.3 * 20))
    assert agrees(lives.total("cost") / lives.jobs_raised[:, 0], 0.3)
    assert per_repair(lives, "remote reset") == pytest.approx(2, rel=1e-3)


def lifts(charter, rho=0.5, **keys):
    barge = Vessel(name="barge", round_the_clock=True, cost_per_day=24, charter=charter)
    return farm_with(Failure(name="a", rho=rho, hours=0, vessel="barge", **keys), vessels=(barge,))


def test_a_scheduled_charter_is_paid_for_its_seasons_and_failures_wait_for_them():
    charter = Charter(
        scheduled=True, seasons=((120, 150),), mobilisation_cost=1000, first_year=2, every_years=2
    )
    lives, log = simulate(lifts(charter), [0]), event_log(lifts(charter), 0)
    assert lives.by_year["cost"][0] == pytest.approx([0, 1000 + 30 * 24] * 10)
    assert hours_of(log, "vessel on hire")[:2].tolist() == [24 * (365 + 120), 24 * (1095 + 120)]
    rare = replace(lifts(Charter(scheduled=True, seasons=((300, 400),)), rho=0.002), turbines=1000, years=100)
    assert per_repair(simulate(rare, range(20)), "charter out of season").mean() == pytest.approx(
        265.25**2 / 2 / 365.25 * 24, rel=0.06
    )


def test_a_seasonal_charter_comes_and_goes_within_its_season():
    log = event_log(lifts(Charter(seasons=((90, 270),), mobilisation_days=30, days=20)), 0)
    comes, goes = (hours_of(log, event) / 24 % 365.25 for event in ("vessel on hire", "vessel off hire"))
    assert len(comes) > 40 and 89 < comes.min() < 90.1 and comes.max() <= 250 and goes.max() <= 270


def test_a_charter_can_wait_until_a_share_of_the_farm_stands_still():
    log = event_log(lifts(Charter(stopped_share=0.15), rho=0.1), 0)
    failures = hours_of(log, "failure")
    assert hours_of(log, "vessel called") == pytest.approx(failures[2::3])


def test_a_summer_boat_shares_the_work_of_the_boat_for_all_the_year():
    summer = replace(
        BOAT, name="summer", technicians=4, charter=Charter(scheduled=True, seasons=((150, 240),))
    )
    fault = Failure(name="a", rho=20, hours=5, vessel=("summer", "boat"))
    farm = farm_with(fault, years=1, vessels=(BOAT, summer), crew=Crew(technicians=2, salary=365.25))
    sent = event_log(farm, 0).query("event == 'team sent'").groupby("vessel")["hour"]
    assert 150 * 24 <= sent.min()["summer 1"] < sent.max()["summer 1"] < 240 * 24 < sent.max()["boat 1"]
    assert simulate(farm, [0]).costs[0, COSTS.index("crew")] == pytest.approx(2 * 365.25 + 4 * 90)


def test_a_charter_is_timed_to_the_order_that_will_serve_the_repair():
    charter = Charter(mobilisation_days=30)
    farm = lifts(charter, rho=0.06, lead_hours=3000, stock=1, order_quantity=1)
    farm = replace(farm, years=100, vessels=(replace(farm.vessels[0], count=9),))
    log = event_log(farm, 1)
    waited = log.query("event == 'part ready'").merge(log.query("event == 'work done'"), on="turbine")
    waited = waited.query("hour_y >= hour_x").groupby("hour_x").first().reset_index()
    failed = pd.merge_asof(
        waited, log.query("event == 'failure'"), left_on="hour_x", right_on="hour", by="turbine"
    )
    with_notice = failed[failed["hour_x"] - failed["hour"] > 30 * 24]
    assert len(with_notice) > 10 and (with_notice["hour_x"] - with_notice["hour"] < 2999).any()
    assert with_notice["hour_y"].to_numpy() == pytest.approx(with_notice["hour_x"].to_numpy())


def test_a_service_vessel_works_without_a_passage_and_leaves_to_change_its_crew():
    vessel = replace(BOAT, travel_hours=9, stays_on_site=True, technicians=6, rotation_days=7, port_hours=6)
    log = event_log(campaign(4, 1000, vessel, crew=Crew(technicians=0)), 0)
    begins = hours_of(log, "work begins")
    assert begins[:4].tolist() == [7.75, 8.5, 9.25, 31.75]
    assert sorted(set(range(21)) - set(begins // 24)) == [6, 13, 20]


def test_a_vessel_without_its_own_crew_takes_a_team_from_the_shift():
    barge = Vessel(name="barge", round_the_clock=True, own_crew=False)
    fault = Failure(name="a", rho=YEAR / 400, hours=30, exponential=True, vessel="barge")
    farm = farm_with(fault, vessels=(replace(barge, count=5),), crew=replace(ALWAYS, technicians=4))
    two = replace(farm, vessels=(replace(barge, count=2, own_crew=True),))
    assert simulate(farm, range(3)).availability == pytest.approx(simulate(two, range(3)).availability)


def towed(tow, **keys):
    tug = Vessel(name="tug", count=3, travel_hours=3, max_wave_height=2, cost_per_hour=1, tow=tow)
    return tug, Failure(name="a", vessel="tug", **keys)


def test_a_tow_runs_from_disconnection_to_reconnection():
    tug, fault = towed(
        Tow(hours=10, disconnect_hours=2, reconnect_hours=4, berth_cost_per_day=24), rho=1, hours=50
    )
    farm = farm_with(fault, turbines=1, vessels=(tug,))
    lives, log = simulate(farm, [2]), event_log(farm, 2)
    assert hours_of(log, "turbine restarts") - hours_of(log, "failure") == pytest.approx(
        3 + 2 + 10 + 50 + 10 + 4
    )
    assert lives.costs[0, COSTS.index("berths")] == pytest.approx(50 * lives.jobs_done.sum())
    assert lives.vessel_busy_hours == pytest.approx((15 + 17) * lives.jobs_done.sum())
    running = replace(farm, failures=(replace(fault, output_share=1),))
    assert down(simulate(running, [2]), "towing") == pytest.approx((12 + 14) * lives.jobs_done.sum())


def test_berths_queue_like_repair_teams():
    tug, fault = towed(Tow(hours=0, berths=2), rho=YEAR / 400, hours=30, exponential=True)
    lives = simulate(farm_with(fault, years=10, vessels=(replace(tug, travel_hours=0),)), range(30))
    assert agrees(lives.availability, machine_repair_availability(20, 2, 30 / 400))
    assert down(lives, "no berth free").min() > 0


def test_an_old_farm_starts_with_its_orders_under_way():
    # By Little's law the turbines that await a part are the same from the first day on.
    fault = Failure(name="a", rho=0.5, hours=0, lead_hours=YEAR / 2)
    old = farm_with(fault, turbines=100, years=1, start_age_years=10)
    warm, cold = (simulate(replace(old, warm_up_years=years), range(60)) for years in (None, 0))
    assert agrees(warm.availability, 2 / 2.5) and cold.availability.mean() > 0.83
    assert agrees(warm.jobs_done[:, 0], 40) and agrees(warm.jobs_left[:, 0], 20)


def test_teams_that_are_turned_back_as_they_land_are_not_sent_again_in_that_instant():
    # The calm ends within the half hour that a collection takes, and nobody foresees it.
    home = Vessel(name="boat", technicians=4, stays_on_site=True, release_hours=0.5, max_wave_height=1.5)
    weather = replayed(wave_height=lambda hour: np.where(hour == 8, 3.0, 1.0))
    crew = Crew(technicians=4, start_hour=7.75)
    farm = campaign(2, 3, home, crew=crew, weather=weather, forecast_hours=0)
    log = event_log(farm, 0)
    assert hours_of(log, "team turned back").tolist() == [7.75, 7.75]
    assert hours_of(log, "work begins").tolist() == [9, 9]


def test_a_hire_of_no_length_is_refused_even_for_work_that_takes_no_time():
    vessel = Vessel(name="boat", round_the_clock=True, charter=Charter(extend=False))
    with pytest.raises(InputError, match=r"Raise charter\.days"):
        simulate(campaign(1, 0, vessel), [0])


def test_a_backlog_of_jobs_that_take_no_time_does_not_overfill_a_route():
    boat = Vessel(name="boat", release_hours=0.25, returns_to_port=True, technicians=4)
    farm = campaign(1, 500, boat, {"urgency": 1}, crew=Crew(technicians=4, days_per_week=1), years=0.2)
    quick = Servicing(name="quick", hours=0, vessel="boat", per_year=900, campaign_months=0)
    log = event_log(replace(farm, servicing=(*farm.servicing, quick)), 0)
    collected = np.sort(hours_of(log, "team collected"))
    assert len(collected) > 20
    assert np.diff(collected).min() >= 0.25
