"""What is simulated."""

import dataclasses
import functools
import math
from dataclasses import dataclass

import numpy as np

from uq.availability.energy import Production
from uq.availability.numbers import Number
from uq.availability.plant import PartAge, Plant, TurbineType
from uq.availability.record import WeatherRecord
from uq.availability.resources import Crew, Limits, Vessel, limits_of
from uq.availability.storms import StormModel
from uq.availability.tasks import Failure, Servicing, Task, as_names
from uq.constants import DAYS_PER_YEAR, HOURS_PER_YEAR

ROAD, QUAY = "road", "quay"
_WARM_UP_YEARS = 2, 10  # the least and the most by default


@dataclass(frozen=True, kw_only=True)
class Farm:
    """A wind farm and its maintenance. `remoteness` is each turbine's distance over the mean distance.

    Turbines are numbered through `turbine_types` in order. `forecast_error` is relative, a day ahead.
    `built_later` holds the years by which each turbine is younger than its type's age; one that is not built
    yet neither fails nor earns. A farm with a `past` is run as that farm until the year `present`, and takes
    over its parts, open jobs, orders and charters.

    >>> Farm(turbines=5, years=2, crew=Crew(technicians=2)).hours
    17532.0
    """

    turbines: int
    years: float
    crew: Crew
    failures: tuple[Failure, ...] = ()
    servicing: tuple[Servicing, ...] = ()
    vessels: tuple[Vessel, ...] = ()
    weather: StormModel | WeatherRecord | None = None
    forecast_hours: Number = math.inf
    forecast_error: Number = 0.0
    production: Production = dataclasses.field(default_factory=Production)
    turbine_types: tuple[TurbineType, ...] = ()
    plant: Plant | None = None
    start_age_years: Number = 0.0
    built_later: tuple[float, ...] | None = None
    part_ages: tuple[PartAge, ...] = ()
    warm_up_years: float | None = None
    remoteness: tuple[float, ...] | None = None
    repairs_first: bool = True
    finish_begun_work: bool = False
    holding_share: Number = 0.0
    resale_share: Number = 1.0
    fixed_cost_per_year: Number = 0.0
    past: "Farm | None" = None
    present: Number = 0.0

    @property
    def hours(self) -> float:
        return self.years * HOURS_PER_YEAR

    @property
    def tasks(self) -> tuple[Task, ...]:
        return (*self.failures, *self.servicing)

    @property
    def types(self) -> tuple[TurbineType, ...]:
        return self.turbine_types or (TurbineType(name="turbines", count=self.turbines),)

    def age_of(self, kind: TurbineType) -> Number:
        return self.start_age_years if kind.start_age_years is None else kind.start_age_years

    @property
    def age(self) -> Number:
        """That of the oldest turbines at the start."""
        return functools.reduce(np.maximum, map(self.age_of, self.types))

    def production_of(self, kind: TurbineType) -> Production:
        own = {
            "cut_out": kind.cut_out,
            "gross_energy_mwh": kind.gross_energy_mwh,
            "wind_gain": kind.wind_gain,
        }
        own = {name: value for name, value in own.items() if value is not None}
        if kind.power_curve is not None:
            own |= {"power_curve": kind.power_curve, "gross_energy_mwh": kind.gross_energy_mwh}
        return dataclasses.replace(self.production, **own) if own else self.production

    def types_of(self, task: Task) -> list[TurbineType]:
        names = as_names(task.applies_to)
        return [kind for kind in self.types if not names or kind.name in names]

    def units_of(self, task: Task) -> int:
        """The turbines, cables or substations that a task is for."""
        if task.on_plant and self.plant is not None:
            return self.plant.count(as_names(task.applies_to)[0])
        return sum(kind.count for kind in self.types_of(task))

    @property
    def warm_up(self) -> Number:
        """The years run before the life, so that an old farm starts with its queues, orders and charters.

        By default twice the longest wait for a part and a vessel, and never more than the farm's age.
        """
        oldest = self.age
        if self.warm_up_years is not None or not np.any(oldest):
            return np.minimum(self.warm_up_years or 0.0, oldest)
        lead = call = 0.0
        for task in self.failures:
            lead = np.maximum(lead, task.lead_hours / HOURS_PER_YEAR)
        for charter in (vessel.charter for vessel in self.vessels if vessel.charter):
            gathering = np.minimum(charter.max_wait_days / DAYS_PER_YEAR, (charter.batch > 1) * 2.5)
            wait = charter.mobilisation_days / DAYS_PER_YEAR + gathering + charter.every_years - 1
            call = np.maximum(call, wait)
        return np.minimum(np.clip(np.ceil(2 * (lead + call)), *_WARM_UP_YEARS), oldest)

    @property
    def fleets(self) -> tuple[Vessel, ...]:
        """The vessels, then the road and the quay: each a vehicle for every team that can be out at once."""
        teams = self.crew.technicians
        ashore = (
            (ROAD, any(not task.vessel for task in self.tasks), self.crew.travel_hours),
            (QUAY, any(vessel.tow for vessel in self.vessels), 0.0),
        )
        return self.vessels + tuple(
            Vessel(
                name=name,
                count=teams if used else 0,
                capacity=teams,
                max_teams=1,
                travel_hours=hours,
                returns_to_port=True,
            )
            for name, used, hours in ashore
        )

    def fleets_of(self, task: Task) -> list[int]:
        names = [vessel.name for vessel in self.vessels]
        return [names.index(name) for name in as_names(task.vessel)] or [len(names)]

    @property
    def attendances(self) -> list[tuple[int, int]]:
        """Each task with each fleet that may work on it, by their numbers. A towed job needs the quay."""
        fleets, pairs = self.fleets, []
        for index, task in enumerate(self.tasks):
            choices = self.fleets_of(task)
            pairs += [(index, fleet) for fleet in choices + [len(fleets) - 1] * bool(fleets[choices[0]].tow)]
        return pairs


def work_limits(task: Task, vessel: Vessel) -> Limits:
    """The stricter of the task's and the vessel's."""
    if not task.has_limits:
        return vessel.limits
    wave, wind = limits_of(task.max_wave_height, task.max_wind_speed)
    return np.minimum(wave, vessel.limits[0]), np.minimum(wind, vessel.limits[1])
