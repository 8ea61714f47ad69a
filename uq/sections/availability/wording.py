"""Says which weather, energy and rules the simulation ran on, and which of the model's limits bear on it."""

from collections.abc import Iterator

import numpy as np

from uq.availability import Farm, StormModel
from uq.availability.accounts import Lives
from uq.availability.record import WeatherRecord
from uq.availability.tasks import as_names
from uq.availability.weather import has_energy, has_hourly_power, has_hourly_wind
from uq.engine.run import Run
from uq.sections.availability import AVAILABILITY, Availability
from uq.sections.availability.weather import local_zone
from uq.sections.site import SITE

_WINDS_DIFFER = 0.05
_STEEP_WEAR = 2  # a beta from which the rate rises as fast as the age


def state_assumptions(run: Run, farm: Farm, lives: Lives) -> None:
    section = run.keys(AVAILABILITY)
    paragraphs = (_rules(section, farm), _weather(section, farm, lives), _energy(farm), _limits(farm))
    run.out.assume(*(f"O&M: {text}" for sentences in paragraphs if (text := " ".join(sentences))))
    capped = any(task.power_limit is not None for task in farm.failures) or (
        farm.plant is not None and farm.plant.export_cables > 1 and any(task.on_plant for task in farm.tasks)
    )
    if capped and has_energy(farm) and not has_hourly_power(farm):
        run.out.warn(
            "power-limit-in-proportion",
            "Without a power curve and an hourly wind, a limit on power cuts the output in proportion, "
            "though it would cost nothing in light wind. "
            "The energy lost to derating and to the plant is overstated.",
        )


def warn_of_inputs(run: Run, farm: Farm) -> None:
    _of_idle_parts(run, farm)
    _of_the_rate_factor(run, farm)
    _of_two_winds(run, farm)
    for task in farm.failures:
        if task.serial and np.all(task.serial.after_years >= farm.years):
            text = (
                f"The serial defect {task.name!r} has no effect: the simulation ends before its after_years."
            )
            run.out.warn("key-without-effect", text)
    held = [
        repr(task.name) for task in farm.failures if task.stock and np.any(task.lead_hours * task.part_cost)
    ]
    timeless = run.keys(AVAILABILITY).finance is None and not np.any(farm.holding_share)
    if held and timeless and np.all(farm.resale_share == 1):
        run.out.warn(
            "stock-costs-nothing",
            f"The stock of {', '.join(held)} is bought at the start and is worth as much at the end, so it "
            "adds nothing to the yearly cost. Give availability.holding_share, resale_share or finance.",
        )


def _of_the_rate_factor(run: Run, farm: Farm) -> None:
    factor = run.mean(run.keys(AVAILABILITY).failure_rate_factor)
    if not np.any(run.draw(run.keys(AVAILABILITY).failure_rate_factor) != 1):
        return
    renewed = {task.part_name for task in farm.failures if np.any(task.renewal > 0)}
    for task in farm.failures:
        if task.part_name in renewed and (beta := float(np.mean(task.beta))) != 1:
            run.out.warn(
                "rate-factor-on-wear",
                f"failure_rate_factor multiplies the hazard of {task.name!r} at each age by {factor:.3g}. "
                f"The part is renewed, so in the long run it fails {factor ** (1 / beta):.3g} times as "
                f"often. For {factor:.3g} times as often, divide its scale_years by that instead.",
            )
        elif task.serial:
            run.out.assume(f"O&M: failure_rate_factor does not act on the serial defect {task.name!r}.")


def _of_two_winds(run: Run, farm: Farm) -> None:
    record, site = farm.weather, run.output_if_any(SITE)
    if site is None or not isinstance(record, WeatherRecord) or record.wind is None:
        return
    own, long_term = float(record.wind_quantiles.mean()), float(np.mean(site.mean_wind_speed))
    if abs(own / long_term - 1) > _WINDS_DIFFER:
        run.out.warn(
            "winds-disagree",
            f"The mean wind is {own:.3g} m/s in the weather table and {long_term:.3g} m/s in [site]. The "
            "site's sets the long-term energy, and the table's sets access. If the table is for another "
            "height, give availability.weather.hub_wind_factor.",
            size=abs(own / long_term - 1),
        )


def describe_own_winds(run: Run, farm: Farm, are_known: bool) -> None:
    if not (run.has("farm") and has_energy(farm)):
        return
    if are_known and farm.production.gross_energy_mwh is None:
        run.out.assume(
            "O&M: each type's gross energy is the mean of its turbines' in their own winds. Wakes cost "
            "energy only through those winds and other_losses."
        )
        if np.max(farm.built_later or 0.0) > np.min(farm.age):
            text = "The years before all turbines stand take the mean wind of all, and not of those that do."
            run.out.warn("energy-without-farm", text)
    elif farm.production.gross_energy_mwh is None:
        run.out.warn(
            "energy-without-farm",
            "The turbines' own winds act on their damage, but not on the energy or the money. "
            "To let them, give [site] a wind and [turbine] a power_curve.",
        )


def _of_idle_parts(run: Run, farm: Farm) -> None:
    """These may come from the library, whose keys are not otherwise reported."""
    limited = any(vessel.has_limits for vessel in farm.vessels) or any(task.has_limits for task in farm.tasks)
    if farm.weather is None and limited:
        run.out.warn(
            "key-without-effect",
            "The wave and wind limits have no effect: there is no [availability.weather].",
        )
    for vessel in farm.vessels:
        if not any(vessel.name in as_names(task.vessel) for task in farm.tasks):
            run.out.warn("key-without-effect", f"No task uses the vessel {vessel.name!r}.")


def warn_of_endless_wear(run: Run, farm: Farm, lives: Lives) -> None:
    for index, (given, task) in enumerate(zip(run.keys(AVAILABILITY).failures, farm.failures, strict=True)):
        renewed = any(own.part_name == task.part_name and np.any(own.renewal) for own in farm.tasks)
        count = lives.jobs_raised[:, index].mean() / farm.units_of(task)
        stated = given.fitted or "renewal" in given.model_fields_set
        if not (renewed or stated) and np.mean(task.beta) >= _STEEP_WEAR and count > 1:
            run.out.warn(
                "ever-faster-failures",
                f"Each repair leaves {task.name!r} as worn as it was, so it fails ever faster: {count:.3g} "
                "times on each in all. If a repair fits a new part, give it renewal = 1; if not, "
                "renewal = 0.",
            )


def _rules(section: Availability, farm: Farm) -> Iterator[str]:
    yield f"each draw is one life of {farm.turbines:,} turbines over {farm.years:g} years."
    if farm.past is None and (warm_up := float(np.max(farm.warm_up))):
        yield f"The farm has run under the same rules for up to {warm_up:.3g} years before it."
    yield "Repairs go before servicing." if farm.repairs_first else "Jobs are taken in the order they arise."
    if farm.finish_begun_work:
        yield "Work that has begun is finished first."
    if farm.crew.plans_each_shift:
        yield "Work that arises during a shift waits for the next."
    renewed = any(np.any(task.renewal > 0) for task in farm.tasks)
    ages = "only a renewal makes a part younger" if renewed else "a repair leaves its age unchanged"
    yield f"A stopped turbine does not fail, {ages}, and undone servicing causes no failures."
    if any(np.any(task.lead_hours) for task in farm.failures):
        share = np.mean(farm.resale_share)
        yield f"Any stock of spares is bought at the start, and is worth {share:.0%} of its price at the end."
    if section.finance is None:
        yield "Costs are neither inflated nor discounted."


def _weather(section: Availability, farm: Farm, lives: Lives) -> Iterator[str]:
    weather = section.weather
    if weather is None or not section.weather_limits:
        yield "weather never hinders work."
        return
    if isinstance(farm.weather, StormModel):
        yield (
            "the weather is synthetic, from the seasonal storm model, whose years differ less than real ones."
        )
        if "columns" in weather.model_fields_set:
            yield "Its `columns` have no effect until a table is given."
    else:
        how = "replayed in order" if weather.resample == "none" else f"resampled by whole {weather.resample}s"
        zone = local_zone(section)
        yield f"the weather's table is {how}."
        yield (
            f"Shifts follow the clocks of {zone}."
            if zone
            else "Shifts are in UTC, as no crew.time_zone is given."
        )
    limited, errs = np.any(np.isfinite(farm.forecast_hours)), np.any(farm.forecast_error)
    if not (limited or errs):
        yield "The forecast is perfect, which flatters availability."
        return
    reach = f"reaches {np.mean(farm.forecast_hours):.3g} hours ahead" if limited else "has no limit of reach"
    yield f"The forecast {reach}, and errs by {np.mean(farm.forecast_error):.0%} a day ahead."
    if not errs and not lives.vessel_cut_short.any():
        yield "No vessel met weather beyond its reach, so forecast_hours had no effect."


def _energy(farm: Farm) -> Iterator[str]:
    if not has_energy(farm):
        return
    known = any(farm.production_of(kind).gross_energy_mwh is not None for kind in farm.types)
    if has_hourly_wind(farm) and any(farm.production_of(kind).power_curve for kind in farm.types):
        wind = (
            "with the Weibull of [site]" if isinstance(farm.weather, StormModel) else "of the weather table"
        )
        of_site = farm.production.weibull_scale is not None and not isinstance(farm.weather, StormModel)
        level = "gross_energy_mwh" if known else "the long-term energy in the wind of [site]" * of_site
        yield f"energy is the power curve in the hourly wind {wind}{f', scaled to {level}' * bool(level)}."
        yield "A stopped turbine does not lighten the wakes on the others."
    else:
        source = "gross_energy_mwh" if known else "the power curve in the Weibull wind of [site]"
        yield f"power is steady, from {source}, so a stop in a storm costs no more than one in a calm."


def _limits(farm: Farm) -> Iterator[str]:
    if not any(task.on_plant for task in farm.tasks):
        yield "cables and substations never fail."
    else:
        yield "a turbine that the plant cuts off counts as unavailable. Strings have no loops or backup."
    if not all(np.all(task.stops) for task in farm.failures):
        yield "A turbine that runs with a fault counts as available by time, and does not grow worse."
    if any(vessel.tow for vessel in farm.vessels):
        yield "Each tow serves one job, and the turbine's other jobs wait for its return."
    shared = [v for v in farm.vessels if (v.max_teams or 2) > 1 and v.capacity > 3 and not v.keeps_no_shifts]
    if instant := [repr(v.name) for v in shared if not np.any(v.transfer_hours + v.positioning_hours)]:
        yield f"Without transfer_hours or positioning_hours, {', '.join(instant)} lands all teams at once."
    if farm.crew.shifts_per_day > 1 and np.any(farm.crew.overtime_hours):
        yield "A team on overtime is missing from the shift that follows."
    others = "Other failures" if any(task.serial for task in farm.failures) else "Failures"
    yield f"{others} have no common cause, and need no visit for diagnosis."
