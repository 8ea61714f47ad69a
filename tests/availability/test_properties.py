"""What must hold on any farm, on seeded random ones."""

from dataclasses import replace

import numpy as np
import pytest
from availability.random_farms import check, random_farm

from uq.availability import Crew, Failure, Farm, lives, simulate
from uq.errors import InputError

SEEDS = range(48)


@pytest.mark.parametrize("first", range(0, 40, 20))
def test_the_accounts_add_up_and_a_scenario_leaves_the_past(first):
    for seed in range(first, first + 20):
        check(seed)


def test_simultaneous_events_keep_their_order_however_long_the_life():
    check(199)


def _plain(seed):
    """Stopping faults alone. Work that stops a running turbine would gain from being put off."""
    farm = random_farm(seed)
    faults = tuple(replace(task, output_share=None, power_limit=None) for task in farm.failures[:2])
    return replace(farm, failures=faults, servicing=(), forecast_hours=np.inf, forecast_error=0.0)


WORSE = {
    "forecast": lambda farm: replace(farm, forecast_hours=6.0, forecast_error=0.3),
    "weather": lambda farm: replace(farm, weather=replace(farm.weather, accessibility=0.55)),
    "parts": lambda farm: replace(
        farm,
        failures=tuple(
            replace(task, lead_hours=2 * task.lead_hours + 200, stock=task.stock * bool(task.lead_hours))
            for task in farm.failures
        ),
    ),
}


def _gain(farm, other):
    gain = simulate(other, SEEDS).availability - simulate(farm, SEEDS).availability
    return gain.mean(), gain.std(ddof=1) / np.sqrt(len(gain))


@pytest.mark.parametrize("farms", [range(3), pytest.param(range(3, 50), marks=pytest.mark.slow)])
@pytest.mark.parametrize("worse", WORSE)
def test_what_is_worse_never_helps(worse, farms):
    for seed in farms:
        gain, error = _gain(farm := _plain(seed), WORSE[worse](farm))
        assert gain <= 4 * error + 1e-9, seed


@pytest.mark.parametrize("farms", [range(14, 17), pytest.param(range(17, 60), marks=pytest.mark.slow)])
def test_a_life_that_is_handed_to_the_same_rules_goes_on_as_it_would(farms):
    for seed in farms:
        farm = random_farm(seed)
        same, handed = simulate(farm, SEEDS), simulate(replace(farm, past=farm, present=0.6), SEEDS)
        for name in ("downtime", "cost"):
            change = handed.total(name) - same.total(name)
            allowed = 4 * change.std(ddof=1) / np.sqrt(len(change)) + 0.01 * same.total(name).mean()
            assert abs(change.mean()) <= allowed, (seed, name)


def test_a_list_that_is_full_grows_and_in_the_end_is_a_message(monkeypatch):
    fault = Failure(name="fault", rho=40, hours=0, output_share=1, lead_hours=4383)
    farm = Farm(turbines=3, years=4, crew=Crew(technicians=2, shift_hours=24), failures=(fault,))
    assert simulate(farm, range(30)).jobs_left.mean() == pytest.approx(3 * 40 / 2, rel=0.08)
    monkeypatch.setattr(lives, "_ROOMS", (1,))
    with pytest.raises(InputError, match=r"so much work piles up .* is full"):
        simulate(farm, [0])
