"""Joins each draw's remaining fatigue life to the cash flows of the same draw's farm."""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np
import pandas as pd

from uq.arrays import Floats
from uq.availability.money import CashFlows
from uq.availability.weather import has_energy
from uq.engine.run import Run
from uq.errors import InputError
from uq.sampling.statistics import interval_columns, with_error
from uq.sections.availability import AVAILABILITY, running
from uq.sections.availability.ages import MOST_YEARS
from uq.sections.earnings.stage import energy_kept
from uq.sections.life_extension import LIFE_EXTENSION
from uq.sections.running_on import RUNNING_ON, RunningOn

_FEWEST_SURVIVORS = 20


@dataclass(frozen=True)
class Worth:
    spans: list[float]  # each whole number of years up to the one asked for, and then that
    values: Floats  # (draws, spans)
    life_left: Floats


def check(run: Run, section: RunningOn) -> None:
    farm, _ = run.keys(AVAILABILITY), run.keys(LIFE_EXTENSION)
    if farm.finance is None or not (farm.finance.price_by_year or farm.price_per_kwh is not None):
        remedy = "Give availability.finance.discount_rate, and a price."
        raise InputError("the value of future years is not known", remedy, at="running_on")


@RUNNING_ON.gives
def sample(run: Run, section: RunningOn) -> Worth | None:
    if (life := run.output_if_any(LIFE_EXTENSION)) is None:
        run.out.warn(
            "section-without-effect", "Running on has no value without an S-N life. Give a strength."
        )
        return None
    years = section.years or life.end_age_years - life.age_years
    if abs(life.age_years + years - life.end_age_years) > 1e-9:
        run.out.warn(
            "two-planned-ends",
            f"Running on is valued until age {life.age_years + years:g}, but the verdict holds until age "
            f"{life.end_age_years:g}. Leave running_on.years out, so that both use the planned end.",
        )
    if (left := _given_survival(life.years)) is None:
        run.out.warn(
            "failed-before-now", "Too few draws survive to the present age to say what running on is worth."
        )
        return None
    flows, now = _cash_flows(run, life.age_years, years)
    failure_cost, resale = run.draw(section.failure_cost), run.output(AVAILABILITY).farm.resale_share
    upfront = run.draw(section.upfront_cost) * flows.finance.level_in(np.floor(now + 1e-9))
    spans = [*range(1, math.ceil(years - 1e-9)), years]
    values = [flows.running_on(now, span, left, failure_cost, resale) - upfront for span in spans]
    label = f"Value of running on for {years:g} years"
    run.out.quantity("running_on_value", values[-1], run.output(AVAILABILITY).currency, label, headline=True)
    return Worth(spans, np.column_stack(values), left)


def _given_survival(years: Floats) -> Floats | None:
    """The structure stands, so a draw in which it has already failed takes a survivor's life."""
    alive = years > 0
    if alive.sum() < min(_FEWEST_SURVIVORS, len(years)):
        return None
    return np.where(alive, years, years[alive][np.arange(len(years)) % alive.sum()])


def _cash_flows(run: Run, age: float, years: float) -> tuple[CashFlows, Floats]:
    """The O&M lives, run on if they end too soon, and the present as a year of them."""
    state = run.output(AVAILABILITY)
    farm, lives = state.farm, state.lives
    if not has_energy(farm):
        raise InputError("the farm's energy is not known", "Give a yield or a power curve.", at="running_on")
    now = np.broadcast_to(age - np.asarray(farm.age), run.size)
    if now.min() < -1e-9:
        cause = f"the O&M simulation starts after the present age of {age:g} years"
        raise InputError(cause, "Make the two ages agree.", at="availability.start_age_years")
    if (end := now.max() + years) > MOST_YEARS:
        cause = f"this needs {end:g} years of O&M, and the limit is {MOST_YEARS}"
        raise InputError(
            cause, "Give an earlier end, or availability.start_age_years.", at="life_extension.end_age_years"
        )
    if end > farm.years + 1e-9:
        farm = dataclasses.replace(
            farm, years=float(math.ceil(end)), present=np.maximum(now, 0) if farm.past else 0.0
        )
        lives = running.simulate(run, farm, state.seeds, "Simulating the further years")
        run.out.assume(f"Running on: the O&M simulation is carried on to its year {farm.years:g}.")
    if now.max() > 0:
        run.out.assume(
            f"Running on: the present is {now.mean():.3g} years into the O&M simulation, whose prices and "
            "inflation count from its start. The value is in the money of the present."
        )
    coming = lives.as_from_the_present().operated(energy_kept(run, farm, age))
    terms = dataclasses.replace(state.terms, prices=state.coming_prices)
    return CashFlows.of(coming, farm.years, terms), now


def report(run: Run, section: RunningOn, worth: Worth | None) -> None:
    if worth is None:
        return
    years, ended = worth.spans[-1], worth.life_left[:, None] < np.array(worth.spans)
    run.out.given["running_on_years"] = years
    run.out.value("running_on_chance_of_loss", *with_error(np.mean, worth.values[:, -1] < 0))
    run.out.value("running_on_chance_of_failure", *with_error(np.mean, ended[:, -1]))
    columns = {"years": worth.spans} | interval_columns(worth.values, "value_")
    for name, happens in (("chance_of_loss", worth.values < 0), ("chance_of_failure", ended)):
        chance = interval_columns(happens)
        columns |= {name: chance["mean"], f"{name}_mc_error": chance["mc_error"]}
    run.out.table("running_on", pd.DataFrame(columns), compare=True)
    run.out.assume(
        "Running on is valued against removing the farm now, given survival so far. All turbines share the "
        "governing fatigue life of the draw: if it runs out, the whole farm stops, pays the failure_cost and "
        "is removed. Nobody stops early because a year loses money."
    )
    if "failure_cost" not in section.model_fields_set and ended[:, -1].any():
        run.out.warn(
            "failure-is-free",
            f"The fatigue life runs out within {years:g} years in {ended[:, -1].mean():.1%} of the draws, "
            "and that costs nothing but the years lost. Give running_on.failure_cost.",
        )
    if (allowed := run.out.values.get("years_until_target", math.inf)) < years:
        run.out.warn(
            "valued-beyond-target",
            f"Running on is valued over {years:g} years, but the structure meets its reliability target for "
            f"only {allowed:g}. The value does not say that it may run.",
        )
