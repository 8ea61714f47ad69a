"""Random farms, audited from their event logs."""

from collections import Counter, defaultdict
from dataclasses import fields, is_dataclass, replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from uq.availability import Charter, Crew, Failure, Farm, Plant, Servicing, StormModel, Tow, Vessel, simulate
from uq.availability.energy import Production
from uq.availability.engine.meters import WAVE
from uq.availability.lives import Batch, event_log, run_batch
from uq.availability.numbers import Number, select
from uq.availability.packing import lay_out
from uq.availability.plant import PLANT_PARTS

SLACK = 1e-6
MAY_VANISH = {"lead_hours", "remote_share", "output_share", "per_year", "start_age_years", "forecast_error"}
MAY_VANISH |= {"transfer_hours", "positioning_hours", "release_hours", "overtime_hours"}
charters = st.builds(
    Charter,
    mobilisation_days=st.floats(0, 10),
    mobilisation_cov=st.sampled_from([0, 0.5]),
    mobilisation_cost=st.just(5000.0),
    days=st.floats(2, 10),
    extend=st.booleans(),
    batch=st.integers(1, 2),
    max_wait_days=st.sampled_from([20, 1000]),
    wait_for_parts=st.booleans(),
    seasons=st.sampled_from([(), ((40, 100), (300, 380))]),
) | st.just(Charter(scheduled=True, seasons=((40, 200),), mobilisation_cost=5000.0))
sometimes = st.sampled_from([False, False, True])


def vessels(name):
    return st.builds(
        Vessel,
        name=st.just(name),
        count=st.integers(1, 3),
        capacity=st.integers(3, 8),
        max_teams=st.sampled_from([None, 1, 2]),
        max_wave_height=st.floats(1.2, 2.5),
        transit_max_wave_height=st.none() | st.floats(1.2, 3),
        travel_hours=st.floats(0, 1.5),
        transfer_hours=st.floats(0, 0.5),
        positioning_hours=st.floats(0, 0.5),
        release_hours=st.floats(0, 0.5),
        returns_to_port=st.booleans(),
        round_the_clock=st.booleans(),
        cost_per_day=st.just(240.0),
        cost_per_hour=st.just(7.0),
        charter=st.none() | charters,
        own_crew=st.booleans(),
        technicians=st.sampled_from([0, 0, 5]),
        stays_on_site=sometimes,
        rotation_days=st.sampled_from([None, 3]),
    ).map(consistent)


def consistent(vessel):
    stays = vessel.stays_on_site and vessel.technicians > 0 and not vessel.round_the_clock
    aboard = 0 if vessel.round_the_clock else vessel.technicians
    return replace(
        vessel, stays_on_site=stays, technicians=aboard, rotation_days=stays and vessel.rotation_days
    )


tugs = st.builds(
    Vessel,
    name=st.just("tug"),
    count=st.integers(1, 2),
    max_wave_height=st.just(2.5),
    travel_hours=st.floats(0, 3),
    cost_per_day=st.just(240.0),
    cost_per_hour=st.just(7.0),
    charter=st.none() | charters,
    tow=st.builds(Tow, hours=st.floats(0, 9), reconnect_hours=st.floats(0, 3), berths=st.integers(1, 2)),
)


def tasks(kind, name, **keys):
    return st.builds(
        kind,
        name=st.just(name),
        hours=st.floats(0, 40),
        hours_cov=st.sampled_from([0, 1]),
        technicians=st.integers(1, 3),
        vessel=st.sampled_from([None, "x", "y", ("x", "y"), *["tug"] * ("applies_to" not in keys)]),
        max_wave_height=st.none() | st.floats(1.2, 2),
        part_cost=st.floats(0, 1000),
        **keys,
    )


def failures(name, **keys):
    spares = {"lead_hours": st.sampled_from([0, 100.5]), "stock": st.integers(0, 2)}
    keys |= {"output_share": st.sampled_from([None, None, 0.5, 1]), "renewal": st.sampled_from([0, 0.5, 1])}
    keys |= {"remote_share": st.sampled_from([0, 0.5]), "remote_hours": st.floats(0, 2), "part": st.just("p")}
    return tasks(Failure, name, rho=st.floats(1, 25), order_quantity=st.integers(1, 2), **spares, **keys)


def servicing(name, **keys):
    return tasks(Servicing, name, per_year=st.floats(1, 6), restart_between_visits=st.booleans(), **keys)


shifts = st.sampled_from([(8, 1), (8, 3), (12, 1), (10.5, 2), (24, 1)])
crews = shifts.flatmap(
    lambda shift: st.builds(
        Crew,
        technicians=st.integers(3, 9),
        start_hour=st.sampled_from([0, 5.25, 7, 23.5]),
        shift_hours=st.just(shift[0]),
        shifts_per_day=st.just(shift[1]),
        days_per_week=st.sampled_from([5, 7]),
        overtime_hours=st.floats(0, 2),
        travel_hours=st.floats(0, 1),
        salary=st.just(1000.0),
        plans_each_shift=st.booleans(),
    )
)
farms = st.builds(
    Farm,
    turbines=st.integers(2, 8),
    years=st.sampled_from([0.7, 1.0]),
    crew=crews,
    failures=st.tuples(failures("a"), failures("b"), failures("c", applies_to=st.sampled_from(PLANT_PARTS))),
    servicing=st.tuples(
        servicing("s"),
        servicing("t", part=st.just("p"), renewal=st.just(1), at_age_years=st.none() | st.just(0.1)),
    ),
    vessels=st.tuples(vessels("x"), vessels("y"), tugs),
    weather=st.just(StormModel(accessibility=0.7)),
    production=st.just(Production(gross_energy_mwh=8.766)),  # 1 kW
    repairs_first=st.booleans(),
    finish_begun_work=st.booleans(),
    forecast_hours=st.sampled_from([np.inf, 0, 12]),
    forecast_error=st.sampled_from([0, 0.3]),
).map(lambda farm: replace(farm, plant=Plant(strings=(1, farm.turbines - 1), export_cables=2)))
seeds = st.integers(0, 2**63 - 1)


def hours_between(log, opens, closes, end):
    opened, closed = (log.loc[log["event"] == event, "hour"] for event in (opens, closes))
    return closed.sum() + end * (len(opened) - len(closed)) - opened.sum()


@given(farms, seeds)
def test_downtime_and_costs_add_up(farm, seed):
    lives, log = simulate(farm, [seed]), event_log(farm, seed)
    downtime = hours_between(log, "turbine stops", "turbine restarts", farm.hours)
    assert lives.downtime.min() > -SLACK
    for total in (lives.downtime.sum(), lives.total("downtime"), lives.by_month["downtime"].sum()):
        assert total == pytest.approx(downtime, abs=SLACK)
    assert lives.losses[0, [0, 2]].sum() == pytest.approx(downtime, abs=SLACK)
    assert lives.losses.min() > -SLACK and lives.net_kwh > -SLACK
    assert lives.jobs_raised == pytest.approx(lives.jobs_done + lives.jobs_left)
    assert lives.stops == (log["event"] == "turbine stops").sum()

    count = Counter(zip(log["event"], log["task"], strict=True))
    done = dict(zip(farm.tasks, lives.jobs_done[0], strict=True))
    least = sum((done[task] - count["reset remotely", task.name]) * task.part_cost for task in farm.failures)
    most = sum(
        (count["failure", t.name] - count["reset remotely", t.name]) * t.part_cost for t in farm.failures
    )
    cost = lives.costs[0, 0]
    assert least - SLACK <= cost <= most + SLACK
    cost += sum(done[task] * task.part_cost for task in farm.servicing)
    aboard = lives.vessel_hired_hours[0] @ [vessel.technicians for vessel in farm.vessels] / 8766
    cost += 1000 * farm.crew.shifts_per_day * (farm.crew.technicians * farm.years + aboard)
    cost += 5000 * count["vessel called", ""] + 7 * lives.vessel_busy_hours.sum()
    cost += 10 * hours_between(log, "vessel on hire", "vessel off hire", farm.hours)
    cost += 10 * farm.hours * sum(vessel.count for vessel in farm.vessels if vessel.charter is None)
    for total in (lives.costs.sum(), lives.total("cost"), lives.by_month["cost"].sum()):
        assert total == pytest.approx(cost)


def shift_end(crew, hour):
    """Of the shift under way; None between shifts."""
    day, into = divmod(hour + SLACK - crew.start_hour, 24)
    shift = into // crew.shift_hours
    on = shift < crew.shifts_per_day and day % 7 < crew.days_per_week
    return crew.start_hour + 24 * day + (shift + 1) * crew.shift_hours if on else None


@given(farms, seeds)
def test_no_resource_is_in_two_places_or_out_when_it_may_not_be(farm, seed):
    waves = lay_out(farm, [seed]).life(0).weather[WAVE]
    fleets, tasks = {fleet.name: fleet for fleet in farm.fleets}, {task.name: task for task in farm.tasks}
    left_at, began, teams, aboard, hired, away = {}, {}, defaultdict(set), Counter(), set(), {}
    stops = defaultdict(list)

    def was_calm(limit, start, end):
        return waves[int(start + SLACK) : int(np.ceil(end - SLACK))].max(initial=0) <= limit

    for hour, event, turbine, task, vessel, plant in event_log(farm, seed).itertuples(index=False):
        fleet, job = fleets.get(vessel.rpartition(" ")[0]), (plant or turbine, task)
        if event == "vessel on hire":
            hired.add(vessel)
        elif event == "vessel off hire":
            assert vessel not in left_at
            hired.remove(vessel)
        elif event == "vessel leaves":
            assert vessel not in left_at and (fleet.charter is None or vessel in hired)
            assert fleet.keeps_no_shifts or shift_end(farm.crew, hour) is not None
            left_at[vessel] = hour
        elif event == "team sent":
            assert vessel in left_at and not any(job in jobs for jobs in teams.values())
            assert away.get(job[0], task) == task
            teams[vessel].add(job)
            assert len(teams[vessel]) <= (1 if fleet.keeps_no_shifts else fleet.max_teams or 99)
            working = sum(tasks[name].technicians for _, name in teams[vessel])
            if fleet.technicians:
                assert working <= fleet.technicians
            elif not fleet.brings_crew:
                assert working <= aboard[vessel] or hour == left_at[vessel]  # nobody boards at sea
                aboard[vessel] = max(aboard[vessel], working)
                assert aboard[vessel] <= fleet.capacity and aboard.total() <= farm.crew.technicians
        elif event == "work begins":
            assert job in teams[vessel]
            began[job] = hour
            if not fleet.keeps_no_shifts:
                stops[vessel].append((hour - fleet.positioning_hours, hour, job))
        elif event == "team collected":
            stops[vessel].append((hour, hour + fleet.release_hours * (began.pop(job, None) is not None), job))
        elif event in ("work done", "work interrupted"):
            assert (
                was_calm(min(fleet.limits[0], tasks[task].max_wave_height or 99), began[job], hour)
                or "quay" in vessel
            )
            if event == "work done" or not fleet.round_the_clock:
                teams[vessel].remove(job)
        elif event == "team turned back" and not fleet.round_the_clock:
            began.pop(job, None)
            teams[vessel].remove(job)
        elif event == "tow ends":
            teams[vessel].remove(job)
            if away.pop(job[0], None) is None:
                away[job[0]] = task
            assert len(away) <= fleet.tow.berths + fleet.count
        elif event == "vessel free" and vessel in left_at:
            start = left_at.pop(vessel)
            assert not teams[vessel]
            aboard[vessel] = 0
            for first, second in pairwise(
                sorted(stops.pop(vessel, ()), key=lambda stop: round(sum(stop[:2]), 5))
            ):
                assert first[1] + fleet.transfer_hours * (first[2] != second[2]) <= second[0] + SLACK
            if not fleet.keeps_no_shifts:
                assert (
                    farm.forecast_error
                    or farm.forecast_hours < np.inf
                    or was_calm(fleet.transit_limits[0], start, hour)
                )
                assert (
                    farm.crew.endless
                    or hour <= shift_end(farm.crew, start) + farm.crew.overtime_hours + SLACK
                )


def scattered(part, rng, lives):
    """Each Number gets a value of its own in each life. A nought changes the rules."""
    if isinstance(part, tuple):
        return tuple(scattered(item, rng, lives) for item in part)
    if not is_dataclass(part):
        return part
    changes = {}
    for field in fields(part):
        value = getattr(part, field.name)
        if field.type is not Number or value is None:
            changes[field.name] = scattered(value, rng, lives)
        else:
            choices = [1, 0.99, 0] if field.name in MAY_VANISH else [1, 0.99]
            changes[field.name] = value * rng.choice(choices, lives)
    return replace(part, **changes)


@given(farms, seeds)
def test_a_life_is_the_same_among_others_as_alone(farm, seed):
    wind = Production(power_curve=((4, 0), (12, 1)), weibull_scale=9.0, weibull_shape=2.0, gross_energy_mwh=4)
    farm = scattered(replace(farm, production=wind, start_age_years=1.005), np.random.default_rng(seed), 3)
    together = vars(run_batch(Batch(farm, [seed, 1, 2])))
    for life, own in enumerate([seed, 1, 2]):
        for name, alone in vars(run_batch(Batch(select(farm, life), [own]))).items():
            np.testing.assert_allclose(
                together[name][life].tolist(), alone[0].tolist(), 1e-9, SLACK, err_msg=name
            )
