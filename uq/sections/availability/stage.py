"""Availability and O&M cost: one simulated farm life for each draw."""

from dataclasses import dataclass

from uq.arrays import Floats
from uq.availability.accounts import Lives
from uq.availability.farm import Farm
from uq.availability.lives import event_log
from uq.availability.money import Finance
from uq.availability.numbers import select
from uq.engine.run import Run
from uq.sections.availability import (
    AVAILABILITY,
    ages,
    finance,
    inputs,
    laws,
    mismatches,
    optimism,
    outcomes,
    overload,
    past,
    running,
    turbines,
    wording,
)
from uq.sections.availability.schema import Availability


@dataclass(frozen=True)
class FarmLives:
    """The energy of these lives is that before the periods of the timeline; `earnings` applies those."""

    farm: Farm
    lives: Lives
    seeds: list[int]
    currency: str
    terms: Finance
    assumed_availability: float | None  # of the fleet behind fitted laws, if its record does not say
    yield_ratios: dict[str, Floats]  # of the turbines of `[farm]`
    has_own_winds: bool  # whether those ratios follow each turbine's wind
    coming_prices: Floats | None  # without a scenario's share of the base study's in the present year


def check(run: Run, section: Availability) -> None:
    inputs.check_what_is_known(run)


@AVAILABILITY.gives
def sample(run: Run, section: Availability) -> FarmLives:
    farm, assumed = laws.per_running_year(run, inputs.farm_of(run))
    inputs.refuse_a_long_log(run, farm)
    wording.warn_of_inputs(run, farm)
    laws.warn_of_ages(run, farm)
    mismatches.warn(run, farm)
    farm, seeds = past.with_its_past(run, farm), running.seeds(run, "lives", run.size)
    lives = running.simulate(run, farm, seeds, "Simulating farm lives")
    outcomes.share(run, farm, lives)
    overload.warn(run, farm, lives)
    wording.warn_of_endless_wear(run, farm, lives)
    winds = turbines.in_own_winds(run)
    ratios = turbines.yields_of(run, lives, winds)
    coming = finance.terms_of(run, farm)
    terms = past.with_past_prices(run, farm, coming)
    return FarmLives(farm, lives, seeds, section.currency, terms, assumed, ratios, bool(winds), coming.prices)


def report(run: Run, section: Availability, state: FarmLives) -> None:
    farm, lives = state.farm, state.lives
    run.out.facts["currency"] = state.currency
    ages.describe(run, farm)
    wording.state_assumptions(run, farm, lives)
    wording.describe_own_winds(run, farm, state.has_own_winds)
    if not run.is_base:
        return
    optimism.record(run, farm, lives, state.seeds)
    if section.event_log:
        run.out.table("event_log", event_log(select(farm, 0), state.seeds[0]))
