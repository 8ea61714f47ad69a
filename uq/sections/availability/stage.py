"""Availability and O&M cost: one simulated farm life for each draw."""

from dataclasses import dataclass

from uq.availability.accounts import Lives
from uq.availability.farm import Farm
from uq.availability.lives import event_log
from uq.availability.money import Finance
from uq.availability.numbers import select
from uq.engine.run import Run
from uq.sections.availability import (
    AVAILABILITY,
    finance,
    inputs,
    laws,
    outcomes,
    overload,
    running,
    tables,
    variance,
    wording,
)
from uq.sections.availability.schema import Availability


@dataclass(frozen=True)
class FarmLives:
    farm: Farm
    lives: Lives
    seeds: list[int]
    currency: str
    terms: Finance
    assumed_availability: float | None  # of the fleet behind fitted laws, if its record does not say


def check(run: Run, section: Availability) -> None:
    inputs.check_what_is_known(run)


@AVAILABILITY.gives
def sample(run: Run, section: Availability) -> FarmLives:
    farm, assumed = laws.per_running_year(run, inputs.farm_of(run))
    inputs.refuse_a_long_log(run, farm)
    wording.warn_of_idle_parts(run, farm)
    laws.warn_of_ages(run, farm)
    seeds = running.seeds(run, "lives", run.size)
    lives, terms = running.simulate(run, farm, seeds, "Simulating farm lives"), finance.terms_of(run)
    outcomes.record(run, farm, lives, terms)
    overload.warn(run, farm, lives)
    wording.warn_of_endless_wear(run, farm, lives)
    return FarmLives(farm, lives, seeds, section.currency, terms, assumed)


def report(run: Run, section: Availability, state: FarmLives) -> None:
    farm, lives = state.farm, state.lives
    run.out.facts["currency"] = state.currency
    wording.state_assumptions(run, farm, lives)
    if run.has("farm") and "farm_energy_per_year" in run.out.sampled:
        run.out.warn(
            "energy-without-farm",
            "Every turbine yields the same energy in the O&M simulation. The turbines' own winds and wakes "
            "act on their damage, but not on the energy or the money.",
        )
    tables.record(run, farm, lives)
    if section.finance is not None:
        finance.record(run, farm, lives, state.terms)
    if not run.is_base:
        return
    variance.record(run, farm, lives, state.terms)
    if section.event_log:
        run.out.table("event_log", event_log(select(farm, 0), state.seeds[0]))
