"""Failure laws that come from `[failures]`: their draws, their clock, and the ages that they were seen at."""

import dataclasses

import numpy as np

from uq.availability import Farm
from uq.availability.numbers import Number, select
from uq.engine.keys import Link
from uq.engine.run import Run
from uq.errors import InputError, suggest
from uq.failures import rates
from uq.failures.record import ALL, NEW_TYPE, FleetRecord
from uq.sections.availability import AVAILABILITY, running
from uq.sections.availability.task_keys import FailureClass
from uq.sections.failures import FAILURES

_PILOT_LIVES, _PILOT_ROUNDS = 40, 3
_LEAST_ASSUMED = 0.75  # no recorded fleet is taken to have run less, however overloaded this farm is


def fitted(run: Run, given: FailureClass, parameter: str) -> Number:
    if (link := f"failures.{given.fitted}.{parameter}") not in run.links:
        fits = [name for name in run.links if name.startswith("failures.") and name.endswith(".rho")]
        known = [name.removeprefix("failures.").removesuffix(".rho") for name in fits]
        remedy, at = suggest(str(given.fitted), known, "fits"), f"availability.failures.{given.name}.fitted"
        raise InputError(f"[failures] has no fit {given.fitted!r}", remedy, at=at)
    return run.links[link]


def _fitted_types(run: Run) -> tuple[FleetRecord | None, dict[str, str]]:
    """The record, and by class the turbine type whose law it takes, with `fitted` or with a link."""
    if (fit := run.output_if_any(FAILURES)) is None:
        return None, {}
    types = sorted([*fit.inputs.record.types, NEW_TYPE], key=len)
    found: dict[str, str] = {}
    for given in run.keys(AVAILABILITY).failures:
        links = [law.origin for law in (given.rho, given.rate) if isinstance(law, Link)]
        for origin in [f"failures.{given.fitted}"] if given.fitted else links:
            for kind in types:
                if origin.startswith(f"failures.{kind}."):
                    found[given.name] = kind
    return fit.inputs.record, found


def _scaled(farm: Farm, factors: dict[str, Number]) -> Farm:
    failures = (
        dataclasses.replace(task, rho=task.rho * factors.get(task.name, 1.0)) for task in farm.failures
    )
    return dataclasses.replace(farm, failures=tuple(failures))


def per_running_year(run: Run, farm: Farm) -> tuple[Farm, float | None]:
    """A record counts calendar years, but only a running turbine fails. Also gives the share assumed."""
    record, types = _fitted_types(run)
    section, assumed = run.keys(AVAILABILITY), None
    if record is None or not types:
        return farm, None
    shares: dict[str, Number]
    if section.recorded_availability is not None:
        shares = dict.fromkeys(types, run.draw(section.recorded_availability))
        run.out.assume(
            "O&M: fitted failure rates are divided by recorded_availability, to count running years."
        )
    elif observed := _observed(record):
        shares = {name: observed.get(kind, observed[ALL]) for name, kind in types.items()}
        run.out.assume(
            "O&M: fitted failure rates count calendar years, so they are divided by the availability in "
            f"their record ({observed[ALL]:.1%} in all). "
            "Standstill that the record leaves out would raise them."
        )
    else:
        earlier = run.base.at(AVAILABILITY).output_if_any(AVAILABILITY) if run.base else None
        assumed = (earlier and earlier.assumed_availability) or _own_availability(run, farm, list(types))
        shares = dict.fromkeys(types, assumed)
        run.out.warn(
            "no-recorded-downtime",
            "The failure record has no usable downtime, so its fleet is taken to have run as much as the "
            f"base study's farm, {assumed:.1%} of the time, and the fitted rates are divided by that to "
            "count running years. Scenarios and sweeps keep this figure. If it is known, "
            "give availability.recorded_availability.",
        )
    return _scaled(farm, {name: 1 / share for name, share in shares.items()}), assumed


def _observed(record: FleetRecord) -> dict[str, float]:
    if not record.has_downtime:
        return {}
    table = rates.availability_table(record, rates.rate_table(record)).set_index("type")["availability"]
    usable = table[table > 0.1].to_dict()
    return usable if ALL in usable else {}


def _own_availability(run: Run, farm: Farm, names: list[str]) -> float:
    """The availability at which the farm fails as often a calendar year as the record did."""
    factor = np.maximum(run.draw(run.keys(AVAILABILITY).failure_rate_factor), 1e-9)
    as_recorded = _scaled(farm, {task.name: 1 / factor for task in farm.failures})
    rows = np.linspace(0, run.size - 1, _PILOT_LIVES).astype(int)
    share = 1.0
    for _ in range(_PILOT_ROUNDS):
        pilot = select(_scaled(as_recorded, dict.fromkeys(names, 1 / share)), rows)
        lives = running.simulate(run, pilot, list(range(_PILOT_LIVES)), "Finding the share of running time")
        share = max(float(np.median(lives.availability)), _LEAST_ASSUMED)
    return share


def warn_of_ages(run: Run, farm: Farm) -> None:
    record, types = _fitted_types(run)
    if record is None or not types:
        return
    tasks = [task for task in farm.failures if task.name in types and np.any(task.beta != 1)]
    if not (record.has_ages and tasks):
        return
    spans = record.spans[record.spans["type"].isin(types.values()) | (NEW_TYPE in types.values())]
    youngest, oldest, section = spans["start"].min(), spans["end"].max(), run.keys(AVAILABILITY)
    seen = f"The fitted laws come from turbines aged {youngest:.3g} to {oldest:.3g} years"
    ages = [float(np.mean(farm.age_of(kind))) for task in tasks for kind in farm.types_of(task)] or [0.0]
    first, last = min(ages), max(ages) + farm.years
    aged = [kind.start_age_years is not None for kind in section.turbine_types] or [False]
    if section.start_age_years is None and run.timeline.age_years is None and not all(aged):
        run.out.warn(
            "start-age-missing",
            f"{seen}, but no start age is given, so a new farm is simulated. Set "
            f"availability.start_age_years: {oldest:.3g} for the recorded fleet as it is now, "
            "or 0 if a new farm is meant.",
            size=youngest,
        )
    elif first < youngest - 1 or last > oldest + 1:
        run.out.warn(
            "trend-carried-on",
            f"{seen}. The O&M simulation carries their trends from age {first:.3g} to {last:.3g}.",
        )
    renewed = {task.part_name for task in farm.tasks if np.any(task.renewal > 0)}
    if names := [repr(task.name) for task in tasks if task.part_name in renewed]:
        run.out.warn(
            "law-used-with-renewal",
            f"The law of {', '.join(names)} was fitted in turbine age, as if no repair renewed the part, "
            "but is used here in the age of a part that is renewed. "
            "If the recorded parts were renewed too, it is off.",
        )
