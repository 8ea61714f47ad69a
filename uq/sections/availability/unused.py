"""Its keys that have no effect in some studies."""

import glob
from collections.abc import Iterator
from typing import Any

from uq.engine.run import Run
from uq.engine.section import Unused
from uq.sections.availability import Availability
from uq.sections.availability.ages import start_age
from uq.sections.availability.resource_keys import CharterTerms, VesselType
from uq.sections.availability.task_keys import FailureClass, ServicingTask
from uq.sections.availability.weather_keys import Weather
from uq.sections.failures import FAILURES
from uq.sections.site import SITE
from uq.sections.turbine import TURBINE

Rules = Iterator[tuple[Any, str, str]]  # whether it applies, the keys that are then idle, and the reason
_STORM_KEYS = "accessibility wave_height storm_hours seasonality roughest_month wave_shape wind_correlation"
_LIMITS = "max_wave_height max_wind_speed transit_max_wave_height transit_max_wind_speed"


def without_effect(run: Run, keys: Availability) -> Unused:
    tables = [("", _of_farm(run, keys)), ("crew.", _of_crew(keys)), ("plant.", _of_plant(keys))]
    if keys.weather is not None:
        tables.append(("weather.", _of_weather(run, keys, keys.weather)))
    tables += [(f"failures.{task.name}.", _of_failure(keys, task)) for task in keys.failures]
    tables += [(f"servicing.{task.name}.", _of_service(keys, task)) for task in keys.servicing]
    for vessel in keys.vessels:
        tables.append((f"vessels.{vessel.name}.", _of_vessel(vessel)))
        if vessel.charter is not None:
            tables.append((f"vessels.{vessel.name}.charter.", _of_charter(keys, vessel, vessel.charter)))
    for path, rules in tables:
        pattern = "".join("?" if letter.isspace() else letter for letter in glob.escape(path))
        for applies, names, reason in rules:
            if applies:
                yield " ".join(pattern + name for name in names.split()), reason


def _tasks(keys: Availability) -> list[FailureClass | ServicingTask]:
    return [*keys.failures, *keys.servicing]


def _of_farm(run: Run, keys: Availability) -> Rules:
    leads = [task for task in keys.failures if task.lead_hours != 0]
    stocked = any(
        (keys.spare_stock if task.stock is None else task.stock)
        or task.order_quantity > 1
        or task.reorder_at is not None
        for task in leads
    )
    speeds = any(v.travel_hours is None or (v.tow and v.tow.hours is None) for v in keys.vessels)
    travels = (
        speeds or keys.crew.travel_hours != 0 or any(vessel.travel_hours != 0 for vessel in keys.vessels)
    )
    plain = not any(task.output_share or task.power_limit or task.applies_to for task in keys.failures)
    yields = [kind.power_curve or kind.gross_energy_mwh is not None for kind in keys.turbine_types]
    energy = keys.gross_energy_mwh is not None or run.keys(TURBINE).power_curve or any(yields)
    priced = keys.price_per_kwh is not None or (keys.finance and keys.finance.price_by_year)
    aged = start_age(run) != 0 or any(kind.start_age_years for kind in keys.turbine_types)
    yield not speeds, "distance_km", "no vessel's travel time follows from a speed"
    yield not travels, "turbine_distances_km", "nobody has a travel time"
    yield all(task.stock is not None for task in leads), "spare_stock", "no class with a lead time takes it"
    yield not stocked, "holding_share resale_share", "no part is kept in stock"
    yield not energy, "other_losses price_per_kwh", "the farm's energy is not known"
    yield not priced, "finance.price_growth finance.price_cov", "there is no price"
    yield not keys.failures or (plain and not keys.servicing), "priority", "all tasks are of one rank"
    yield all(task.serial for task in keys.failures), "failure_rate_factor", "no class has a rate"
    wears = any(task.fitted or task.beta not in (None, 1) for task in keys.failures)
    by_age = any(task.at_age_years is not None for task in keys.servicing)
    yield not (wears or by_age), "part_ages.*", "nothing depends on the age of a part"
    name = keys.part_ages and keys.part_ages.turbine
    yield name and not (name.isdecimal() or run.has("farm")), "part_ages.turbine", "no [farm] has that name"
    yield run.keys_if_any(FAILURES) is None, "recorded_availability", "no law is fitted"
    yield not aged, "warm_up_years", "the farm is new"
    yield keys.weather is None, "weather_limits", "there is no [availability.weather]"
    yield yields and all(yields), "gross_energy_mwh", "every turbine type has its own yield or curve"


def _of_crew(keys: Availability) -> Rules:
    crew, endless = keys.crew, keys.crew.shift_hours == 24 and keys.crew.days_per_week == 7
    yield all(task.vessel for task in _tasks(keys)), "travel_hours", "no task goes by road"
    yield endless, "overtime_hours plans_each_shift", "the shift never ends"
    yield crew.overtime_hours == 0, "wage_per_overtime_hour", "no overtime is allowed"
    yield keys.weather is None or keys.weather.table is None, "time_zone", "no weather table has a clock"


def _of_plant(keys: Availability) -> Rules:
    places = {name for task in _tasks(keys) for name in task.applies_to or ()}
    by_length = [task.applies_to for task in keys.failures if task.rate_per_km is not None]
    if not places & {"array cables", "substations", "export cables"}:
        yield True, "*", "no task applies_to a part of the plant"
        return
    for cables, key in (("array cables", "array_cable_km"), ("export cables", "export_cable_km")):
        yield [cables] not in by_length, key, "no class of these cables has a rate_per_km"
    yield "export cables" not in places, "export_cables export_capacity", "no task is for the export cables"


def _of_weather(run: Run, keys: Availability, weather: Weather) -> Rules:
    limited = any(
        getattr(part, key, None) for part in (*keys.vessels, *_tasks(keys)) for key in _LIMITS.split()
    )
    yield not limited, "forecast_hours forecast_error", "no vessel or task has a weather limit"
    if weather.table is not None:
        yield True, _STORM_KEYS, "the weather comes from its table, not from the storm model"
        yield weather.columns.wind_speed is None, "hub_wind_factor", "the table gives no wind"
    else:
        yield True, "resample fill_gaps_hours min_coverage hub_wind_factor", "no table is read"
        yield run.keys_if_any(SITE) is None, "wind_correlation", "without [site] the storm model has no wind"
        yield weather.seasonality == 0, "roughest_month", "there is no seasonality"


def _of_work(keys: Availability, task: FailureClass | ServicingTask, part: str | None) -> Rules:
    vessels = [vessel for vessel in keys.vessels if vessel.name in (task.vessel or ())]
    classes = [own for own in keys.failures if (own.part or own.name) == part]
    ages = any(own.fitted or own.beta not in (None, 1) for own in classes)
    by_age = any(own.part == part and own.at_age_years is not None for own in keys.servicing)
    crewed = vessels and all(v.round_the_clock and v.own_crew is not False and not v.tow for v in vessels)
    yield crewed, "technicians", "the vessel has its own crew"
    yield not task.interruptible, "min_work_hours", "the work is done in one visit"
    yield any(v.tow for v in vessels), "restart_between_visits stop_for_work", "the turbine is in port"
    yield part and not (ages or by_age), "renewal part", "the part's failure rate does not change with age"


def _of_failure(keys: Availability, task: FailureClass) -> Rules:
    yield from _of_work(keys, task, task.part or task.name)
    stops = (task.output_share is None and task.power_limit is None) or 0 in (
        task.output_share,
        task.power_limit,
    )
    yield task.lead_hours == 0, "lead_cov stock order_quantity reorder_at", "the part has no lead time"
    yield task.remote_share == 0, "remote_hours", "there is no remote_share"
    yield (
        task.remote_share == 1,
        "hours vessel technicians part_cost lead_hours",
        "every failure is reset remotely",
    )
    yield stops, "restart_between_visits", "the fault stops the output until it is repaired"


def _of_service(keys: Availability, task: ServicingTask) -> Rules:
    yield from _of_work(keys, task, task.part)
    yield task.part is None, "renewal", "no part is named"
    yield task.at_age_years is not None, "per_year start_month campaign_months", "the work falls due by age"
    yield (
        keys.priority == "first come" and task.urgency is None,
        "overdue_days",
        "jobs are taken as they arise",
    )


def _of_vessel(vessel: VesselType) -> Rules:
    tug = vessel.tow is not None
    alone = vessel.round_the_clock or tug
    single = vessel.returns_to_port and vessel.max_teams == 1 and not (alone or vessel.stays_on_site)
    yield vessel.travel_hours is not None, "speed_kmh", "travel_hours overrules it"
    yield alone, "max_teams returns_to_port technicians", "the vessel does one job at a time, day and night"
    yield tug, "own_crew", "a tug has its own crew"
    yield (
        vessel.technicians and not alone,
        "own_crew",
        "the vessel has technicians, who are paid like the crew",
    )
    yield single, "transfer_hours", "the vessel visits one turbine on each trip"
    yield tug, "transfer_hours positioning_hours release_hours", "a tug has the times of its tow"
    yield vessel.stays_on_site, "returns_to_port", "the vessel stays on site"
    yield vessel.rotation_days is None, "port_hours", "there are no rotation_days"


def _of_charter(keys: Availability, vessel: VesselType, charter: CharterTerms) -> Rules:
    leads = any(task.lead_hours != 0 for task in keys.failures if vessel.name in (task.vessel or ()))
    on_demand = (
        "mobilisation_days mobilisation_cov days extend batch stopped_share max_wait_days wait_for_parts"
    )
    yield not charter.seasons, "first_year every_years", "the charter has no seasons"
    if charter.scheduled:
        yield True, on_demand, "a scheduled vessel is booked for its seasons"
        return
    yield charter.mobilisation_days == 0, "mobilisation_cov", "there are no mobilisation_days"
    yield charter.batch == 1 and charter.stopped_share == 0, "max_wait_days", "the first job calls the vessel"
    yield not leads, "wait_for_parts", "none of the vessel's parts has a lead time"
