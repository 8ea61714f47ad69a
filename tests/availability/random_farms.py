"""Seeded random farms that use every rule, and what must hold in each. A benchmark runs many more of them."""

from dataclasses import replace

import numpy as np

from uq.availability import (
    Charter,
    Crew,
    Failure,
    Farm,
    PartAge,
    Plant,
    SerialDefect,
    Servicing,
    StormModel,
    Tow,
    TurbineType,
    Vessel,
    simulate,
)
from uq.availability.energy import Production
from uq.availability.plant import PLANT_PARTS


class _Dice:
    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)

    def of(self, *choices):
        return choices[self.rng.integers(len(choices))]

    def upto(self, high):
        return self.of(0.0, *self.rng.uniform(0, high, 3).tolist())

    def flag(self):
        return self.of(False, True)


def _charter(dice):
    on_demand = Charter(
        mobilisation_days=dice.upto(30),
        mobilisation_cov=dice.of(0, 0.5),
        mobilisation_cost=dice.upto(2e4),
        days=2 + dice.upto(8),
        extend=dice.flag(),
        batch=dice.of(1, 1, 2),
        max_wait_days=dice.of(20, 200),
        wait_for_parts=dice.flag(),
        seasons=dice.of((), (), ((40, 100), (300, 380))),
    )
    return dice.of(
        None, on_demand, on_demand, Charter(scheduled=True, seasons=((40, 200),), mobilisation_cost=5e3)
    )


def _vessel(dice, name):
    kind = dice.of({}, {}, {"round_the_clock": True}, {"technicians": 5})
    if "technicians" in kind and dice.flag():
        kind |= {"stays_on_site": True, "rotation_days": dice.of(None, 3)}
    return Vessel(
        name=name,
        count=dice.of(1, 2, 3),
        capacity=dice.of(5, 8),
        max_teams=dice.of(None, 1, 2),
        max_wave_height=1.3 + dice.upto(1),
        transit_max_wave_height=dice.of(None, 1.4, 2.5),
        travel_hours=dice.upto(1.5),
        transfer_hours=dice.upto(0.5),
        positioning_hours=dice.upto(0.5),
        release_hours=dice.upto(0.5),
        returns_to_port=dice.flag(),
        own_crew=dice.of(None, False, True),
        cost_per_day=dice.upto(3e3),
        cost_per_hour=7.0,
        charter=_charter(dice),
        **kind,
    )


def _work(dice, name, on_plant=False):
    return {
        "name": name,
        "hours": dice.upto(40),
        "hours_cov": dice.of(0, 1),
        "technicians": dice.of(1, 2, 3),
        "vessel": dice.of(None, "x", "y", ("x", "y"), ("y", "x"), *["tug"] * (not on_plant)),
        "max_wave_height": dice.of(None, 1.4),
        "part_cost": dice.upto(1e4),
    }


def _failure(dice, name, **keys):
    output = dice.of({}, {}, {"output_share": 0.5}, {"output_share": 1.0}, {"power_limit": 0.4})
    law = {} if "serial" in keys else {"rho": 0.3 + dice.upto(8), "beta": dice.of(1.0, 1.0, 1.6)}
    return Failure(
        lead_hours=dice.of(0, 100.5, 3000),
        lead_cov=dice.of(0, 0.6),
        stock=dice.of(0, 0, 2),
        order_quantity=dice.of(1, 1, 3),
        renewal=dice.of(0, 0.5, 1),
        remote_share=dice.of(0, 0.5),
        remote_hours=dice.upto(20),
        **_work(dice, name, keys.get("applies_to") in PLANT_PARTS) | output | law | keys,
    )


def _policy(dice):
    """Everything that a scenario may change from now."""
    hours, shifts = dice.of((8, 1), (8, 3), (12, 1), (24, 1))
    crew = Crew(
        technicians=dice.of(3, 5, 9),
        shift_hours=hours,
        shifts_per_day=shifts,
        days_per_week=dice.of(5, 7),
        overtime_hours=dice.upto(2),
        travel_hours=dice.upto(1),
        salary=1e3,
        wage_per_overtime_hour=9.0,
        plans_each_shift=dice.flag(),
    )
    tow = Tow(hours=dice.upto(9), reconnect_hours=dice.upto(3), berths=dice.of(1, 2), berth_cost_per_day=50.0)
    tug = Vessel(
        name="tug",
        max_wave_height=2.2,
        travel_hours=dice.upto(3),
        cost_per_day=500.0,
        charter=_charter(dice),
        tow=tow,
    )
    defect = SerialDefect(share=0.6, after_years=dice.upto(1.5), spread_days=dice.upto(60), chance=0.7)
    failures = (
        _failure(dice, "a", part="p"),
        _failure(dice, dice.of("b", "b", "b2"), part=dice.of("p", None), applies_to=dice.of(None, "old")),
        _failure(dice, "c", applies_to=dice.of(*PLANT_PARTS)),
        _failure(dice, "d", serial=defect),
    )
    servicing = (
        Servicing(per_year=1 + dice.upto(3), restart_between_visits=dice.flag(), **_work(dice, "s")),
        Servicing(
            part="p",
            renewal=1,
            at_age_years=dice.of(None, 0.4),
            first_year=dice.of(None, 1),
            **_work(dice, "t"),
        ),
        Servicing(applies_to=dice.of(*PLANT_PARTS), **_work(dice, "u", on_plant=True)),
    )
    return {
        "crew": crew,
        "failures": failures,
        "servicing": servicing[: dice.of(0, 2, 3, 3)],
        "vessels": (_vessel(dice, "x"), _vessel(dice, "y"), tug),
        "repairs_first": dice.flag(),
        "finish_begun_work": dice.flag(),
        "forecast_hours": dice.of(np.inf, 0, 12),
        "forecast_error": dice.of(0, 0.3),
        "holding_share": dice.upto(0.2),
        "resale_share": dice.of(1.0, 0.4),
    }


def random_farm(seed):
    dice = _Dice(seed)
    turbines, age = dice.of(3, 5, 8), dice.of(0.0, 0.5, 3.0)
    return Farm(
        turbines=turbines,
        years=dice.of(1.7, 2.0),
        start_age_years=age,
        turbine_types=(
            TurbineType(name="old", count=2),
            TurbineType(name="new", count=turbines - 2, start_age_years=age / 2),
        ),
        part_ages=dice.of((), (PartAge(part="p", turbines=(0, 2), years=(0.2, 2.0)),)),
        plant=Plant(strings=(1, turbines - 1), export_cables=dice.of(1, 2), substations=dice.of(1, 2)),
        weather=StormModel(accessibility=0.7),
        production=Production(power_curve=((4, 0), (12, 1000)), weibull_scale=9.0, weibull_shape=2.0),
        fixed_cost_per_year=1e4,
        **_policy(dice),
    )


def random_scenario(farm, seed):
    """The same farm under other rules, from the start or from the end of the first year."""
    dice = _Dice([seed, 1])
    return replace(farm, past=farm, present=dice.of(0.0, 1.0), **_policy(dice))


def _same(found, expected, what):
    np.testing.assert_allclose(found, expected, rtol=1e-7, atol=1e-4, err_msg=what)


def audit(farm, lives):
    """The accounts add up by class, by year and in total. Each side comes from other meters."""
    by_task, by_year = lives.by_task, lives.by_year
    cost = sum(by_task[name] for name in ("parts", "vessels", "crew", "fixed"))
    _same(cost.sum(axis=2), by_year["cost"], "cost by class")
    for name, causes in (("downtime", lives.downtime), ("lost_kwh", lives.losses), ("cost", lives.costs)):
        _same(causes.sum(axis=1), lives.total(name), f"{name} by cause")
        _same(lives.by_month[name].sum(axis=1), lives.total(name), f"{name} by month")
        if name != "cost":
            _same(by_task[name].sum(axis=2), by_year[name], f"{name} by class")
            assert min(by_task[name].min(), causes.min()) > -1e-4, f"negative {name}"
    _same(lives.total("turbine_hours"), farm.turbines * farm.hours, "hours")
    _same(lives.type_gross_kwh.sum(axis=1), lives.total("gross_kwh"), "gross energy")
    run = lives.operated(np.linspace(1, 0.5, by_year.shape[1])[None])
    _same(run.net_kwh + run.losses.sum(axis=1), lives.total("gross_kwh"), "energy made and lost")
    assert (by_year["lost_kwh"] <= by_year["gross_kwh"] + 1e-4).all(), "more is lost than there was"
    assert lives.stock.min() > -1e-4 or farm.past is not None, "negative stock"
    assert min(lives.jobs_left.min(), lives.vessel_hired_hours.min()) > -1e-6, "negative counts"


def check(seed, lives=2):
    """A farm and a scenario of it. The scenario leaves the past as it is."""
    farm, seeds = random_farm(seed), range(lives * seed, lives * (seed + 1))
    scenario = random_scenario(farm, seed)
    before, after = simulate(farm, seeds), simulate(scenario, seeds)
    audit(farm, before)
    audit(scenario, after)
    if scenario.present:
        for name in before.by_year.dtype.names:
            _same(after.by_year[name][:, 0], before.by_year[name][:, 0], f"{name} before the present")
