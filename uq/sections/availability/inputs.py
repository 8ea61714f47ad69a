"""From the study's section to the farm that is simulated."""

import dataclasses
import math
from functools import cached_property
from itertools import zip_longest
from typing import Any, TypeVar

import numpy as np

from uq.arrays import Floats
from uq.availability import (
    Charter,
    Crew,
    Failure,
    Farm,
    Plant,
    SerialDefect,
    Servicing,
    StormModel,
    Tow,
    TurbineType,
    Vessel,
)
from uq.availability.energy import Production
from uq.availability.numbers import Number
from uq.availability.size import jobs_per_life
from uq.engine.keys import Distribution, Keys, Link, varying_inputs
from uq.engine.run import Run
from uq.errors import InputError
from uq.sections.availability import AVAILABILITY, Availability, ages, laws, part_ages, rules, running
from uq.sections.availability.plant_keys import PlantLayout
from uq.sections.availability.resource_keys import VesselType
from uq.sections.availability.task_keys import FailureClass, ServicingTask
from uq.sections.availability.turbines import in_own_winds, names_by_type
from uq.sections.availability.weather import read_record
from uq.sections.failures import FAILURES
from uq.sections.site import SITE
from uq.sections.turbine import TURBINE

Part = TypeVar("Part")
_MOST_LOGGED_JOBS = 200_000
_LAW_KEYS = (".rate", ".rho", ".beta", ".failure_rate_factor")
_ANY_WEIBULL = (9.0, 2.0)


def farm_of(run: Run) -> Farm:
    farm = _Builder(run).farm()
    return dataclasses.replace(farm, part_ages=part_ages.read(run, farm))


def under_realistic_rules(run: Run, farm: Farm) -> Farm:
    ruled = _Builder(run, realistic=True).farm()
    names = ("crew", "vessels", "finish_begun_work", "forecast_hours", "forecast_error")
    return dataclasses.replace(farm, **{name: getattr(ruled, name) for name in names})


def check_what_is_known(run: Run) -> None:
    """Refuses what it can before earlier stages have run. `sample` checks again with their draws."""
    section = run.keys(AVAILABILITY)
    builder = _Builder(run, early=True)
    awaited = [key for key, value in varying_inputs(section) if _comes_from_a_stage(value)]
    if all(f".{key}".endswith(_LAW_KEYS) for key in awaited):
        farm = builder.farm()
        running.refuse_the_impossible(farm, run.size)
        refuse_a_long_log(run, farm)
    elif section.weather is not None and section.weather.table is not None:
        read_record(run, section.weather)
    if section.part_ages is not None:
        part_ages.in_table(run, section.part_ages)


def refuse_a_long_log(run: Run, farm: Farm) -> None:
    if run.keys(AVAILABILITY).event_log and np.ravel(jobs_per_life(farm))[0] > _MOST_LOGGED_JOBS:
        cause = f"a life of more than {_MOST_LOGGED_JOBS:,} jobs is too long to log"
        raise InputError(cause, "Lower turbines or years for the logged run.", at="availability.event_log")


def _comes_from_a_stage(value: Any) -> bool:
    return isinstance(value, Link) and not value.origin.startswith("inputs.")


def plain_if_constant(draws: Number) -> Number:
    return float(draws[0]) if np.ptp(draws) == 0 else np.array(draws)


@dataclasses.dataclass
class _Builder:
    """With `early`, harmless numbers stand in for the failure laws and the wind of earlier stages."""

    run: Run
    early: bool = False
    realistic: bool = False

    @cached_property
    def section(self) -> Availability:
        section = self.run.keys(AVAILABILITY)
        return rules.with_realistic_rules(section) if self.realistic else section

    def number(self, value: Any) -> Any:
        if self.early and _comes_from_a_stage(value):
            return 1e-3
        if isinstance(value, list):
            return tuple(value)
        return plain_if_constant(self.run.draw(value)) if isinstance(value, Distribution | Link) else value

    def build(self, kind: type[Part], section: Keys, **others: Any) -> Part:
        """A `kind` whose fields take the section's keys of the same name, unless `others` gives them."""
        names = {field.name for field in dataclasses.fields(kind)} - others.keys()  # type: ignore[arg-type]
        given = {name: self.number(value) for name, value in section if name in names and value is not None}
        return kind(**given, **others)

    def farm(self) -> Farm:
        section = self.section
        distances = section.turbine_distances_km
        return self.build(
            Farm,
            section,
            years=ages.years_of(self.run),
            start_age_years=self.number(ages.start_age(self.run)),
            built_later=None if self.early else ages.built_later(self.run),
            part_ages=(),
            crew=self.crew(),
            failures=tuple(map(self.failure, section.failures)),
            servicing=tuple(map(self.servicing, section.servicing)),
            turbine_types=self.turbine_types(),
            plant=section.plant and self.plant(section.plant),
            vessels=tuple(map(self.vessel, section.vessels)),
            production=self.production(),
            remoteness=tuple((np.array(distances) / np.mean(distances)).tolist()) if distances else None,
            repairs_first=section.priority == "repairs first",
            **self.weather(),
        )

    def crew(self) -> Crew:
        crew = self.build(Crew, self.section.crew)
        if self.section.crew.wage_per_overtime_hour is not None:
            return crew
        return dataclasses.replace(
            crew, wage_per_overtime_hour=crew.wage_per_shift_hour + crew.wage_per_hour_worked
        )

    def plant(self, given: PlantLayout) -> Plant:
        counts = given.strings_per_substation
        several = (
            {"substations": len(counts)} if counts and "substations" not in given.model_fields_set else {}
        )
        return self.build(Plant, given, strings=given.strings_of(self.section.turbines), **several)

    def task(self, kind: type[Part], given: FailureClass | ServicingTask, **others: Any) -> Part:
        return self.build(kind, given, exponential=given.hours_dist == "exponential", **self.lifted, **others)

    def failure(self, given: FailureClass) -> Failure:
        rho, beta = self.law(given)
        usual_stock = self.section.spare_stock if given.lead_hours != 0 else 0
        rho = rho * self.number(self.section.failure_rate_factor)
        return self.task(
            Failure,
            given,
            rho=rho,
            beta=beta,
            serial=given.serial and self.build(SerialDefect, given.serial),
            stock=usual_stock if given.stock is None else given.stock,
        )

    def law(self, given: FailureClass) -> tuple[Number, Number]:
        at = f"availability.failures.{given.name}"
        if given.serial is not None:
            return 0.0, 1.0
        if given.fitted is not None:
            if self.run.keys_if_any(FAILURES) is None:
                raise InputError(
                    "the study fits no failures", "Add [failures], or give a rate.", at=f"{at}.fitted"
                )
            if self.early:
                return 1e-3, 1.0
            rho, beta = (plain_if_constant(laws.fitted(self.run, given, name)) for name in ("rho", "beta"))
            return rho, beta
        if given.rate_per_km is not None:
            key = "array_cable_km" if given.applies_to == ["array cables"] else "export_cable_km"
            if (length := getattr(self.section.plant, key, None)) is None:
                remedy = f"Give availability.plant.{key}."
                raise InputError("the cables have no length", remedy, at=f"{at}.rate_per_km")
            return self.number(given.rate_per_km) * self.number(length), 1.0
        if given.rate is not None:
            return self.number(given.rate), 1.0
        beta = self.number(given.beta)
        if given.scale_years is None:
            return self.number(given.rho), beta
        with np.errstate(over="ignore"):
            return np.power(self.number(given.scale_years), -beta), beta

    def servicing(self, given: ServicingTask) -> Servicing:
        """A replacement is for the turbines or plant that have its part."""
        places = [task.applies_to for task in self.section.failures if given.part == (task.part or task.name)]
        inherited = (
            tuple(dict.fromkeys(name for names in places for name in names or ())) if all(places) else ()
        )
        own = {"renewal": 0.0} if given.part is None else {}
        return self.task(Servicing, given, applies_to=tuple(given.applies_to or inherited) or None, **own)

    @property
    def lifted(self) -> dict[str, None]:
        return {} if self.section.weather_limits else {"max_wave_height": None, "max_wind_speed": None}

    def hours_at(self, hours: Any, speed: Any) -> Number:
        if hours is not None:
            return self.number(hours)
        distance = self.number(self.section.distance_km)
        if distance is None:
            distance = float(np.mean(self.section.turbine_distances_km or ()))
        return distance / self.number(speed)

    def vessel(self, given: VesselType) -> Vessel:
        charter, tow = given.charter, given.tow
        return self.build(
            Vessel,
            given,
            travel_hours=self.hours_at(given.travel_hours, given.speed_kmh),
            charter=charter and self.build(Charter, charter, seasons=charter.season_days),
            tow=tow and self.build(Tow, tow, hours=self.hours_at(tow.hours, tow.speed_kmh)),
            **self.lifted,
            **{f"transit_{name}": None for name in self.lifted},
        )

    def weather(self) -> dict[str, Any]:
        weather = self.section.weather
        if weather is None:
            return {"weather": None}
        source = self.build(StormModel, weather) if weather.table is None else read_record(self.run, weather)
        reach = math.inf if weather.forecast_hours is None else self.number(weather.forecast_hours)
        return {
            "weather": source,
            "forecast_hours": reach,
            "forecast_error": self.number(weather.forecast_error),
        }

    @cached_property
    def winds(self) -> dict[str, Floats]:
        return {} if self.early else in_own_winds(self.run)

    def wind_gain(self, ratios: list[Floats]) -> Number:
        windy = (1 - self.run.output(SITE).calm_share) * np.ones(self.run.size)
        return plain_if_constant(np.mean(ratios, axis=0) * windy)

    def turbine_types(self) -> tuple[TurbineType, ...]:
        groups = names_by_type(self.run) if self.winds else []
        gains = [self.wind_gain([self.winds[name] for name in names]) for names in groups]
        pairs = zip_longest(self.section.turbine_types, gains)
        return tuple(self.build(TurbineType, kind, wind_gain=gain) for kind, gain in pairs)

    def production(self) -> Production:
        turbine = self.run.keys(TURBINE)
        scale, shape, gain = None, None, 1.0
        if self.run.keys_if_any(SITE) is not None and self.early:
            scale, shape = _ANY_WEIBULL
        elif self.run.keys_if_any(SITE) is not None:
            site = self.run.output(SITE)
            scale, shape = plain_if_constant(site.scale), plain_if_constant(site.shape)
            gain = self.wind_gain(list(self.winds.values()) or [np.ones(1)])
        return self.build(
            Production,
            self.section,
            power_curve=tuple(turbine.power_curve) if turbine.power_curve else None,
            cut_out=turbine.cut_out,
            weibull_scale=scale,
            weibull_shape=shape,
            wind_gain=gain,
        )
