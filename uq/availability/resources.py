"""Who does the work: the crew, the vessels and their charters."""

import math
from dataclasses import dataclass
from typing import Any

from uq.availability.numbers import Number

Limits = tuple[Number, Number]  # wave height and wind speed, infinite where there is none


def limits_of(wave: Number, wind: Number, otherwise: Limits = (math.inf, math.inf)) -> Limits:
    return otherwise[0] if wave is None else wave, otherwise[1] if wind is None else wind


@dataclass(frozen=True, kw_only=True)
class Crew:
    """The technicians on each shift. `travel_hours` is for work that needs no vessel.

    With `plans_each_shift`, work that arises during a shift waits for the plan of the next.

    >>> Crew(technicians=4, shift_hours=24).endless
    True
    """

    technicians: int
    start_hour: Number = 7.0
    shift_hours: Number = 12.0
    shifts_per_day: int = 1
    days_per_week: int = 7
    overtime_hours: Number = 0.0
    travel_hours: Number = 0.0
    plans_each_shift: bool = False
    salary: Number = 0.0
    wage_per_shift_hour: Number = 0.0
    wage_per_hour_worked: Number = 0.0
    wage_per_overtime_hour: Number = 0.0

    @property
    def endless(self) -> Any:
        """Work never stops for the end of a shift."""
        return (self.shift_hours == 24) & (self.days_per_week == 7)

    @property
    def duty_share(self) -> Number:
        return self.shift_hours * self.shifts_per_day / 24 * self.days_per_week / 7


@dataclass(frozen=True, kw_only=True)
class Charter:
    """The terms of a vessel that is hired on demand or, if `scheduled`, for the whole of each season.

    A season is its first day and the day after its last, counted from 0 on 1 January and past 365 into the
    next year. Seasons recur `every_years` from `first_year`. A full `batch` calls the vessel only while
    `stopped_share` of the turbines stand still.

    >>> Charter(mobilisation_days=60, days=28).batch
    1
    """

    mobilisation_days: Number = 0.0
    mobilisation_cov: Number = 0.0
    mobilisation_cost: Number = 0.0
    days: Number = 0.0
    extend: bool = True
    batch: int = 1
    max_wait_days: Number = math.inf
    wait_for_parts: bool = False
    stopped_share: Number = 0.0
    seasons: tuple[tuple[float, float], ...] = ()
    scheduled: bool = False
    first_year: int = 1
    every_years: int = 1


@dataclass(frozen=True, kw_only=True)
class Tow:
    """Makes a vessel a tug, whose jobs are done at the quay. `hours` is the tow, one way.

    >>> Tow(hours=12, disconnect_hours=8, reconnect_hours=12).berths
    1
    """

    hours: Number
    disconnect_hours: Number = 0.0
    reconnect_hours: Number = 0.0
    berths: int = 1
    berth_cost_per_day: Number = 0.0


@dataclass(frozen=True, kw_only=True)
class Vessel:
    """A type of vessel. Without a `charter` all `count` of them are on hire all year.

    One that `stays_on_site` is home to its own `technicians`, and calls at port once in `rotation_days`.
    One that works `round_the_clock` without its `own_crew` takes each job's team from every shift. One that
    works by day brings its `own_crew` only if that is said.

    >>> Vessel(name="CTV", count=3, travel_hours=1.35, max_wave_height=1.5).has_limits
    True
    """

    name: str
    count: int = 1
    capacity: int = 12
    max_teams: int | None = None
    max_wave_height: Number = None
    max_wind_speed: Number = None
    transit_max_wave_height: Number = None
    transit_max_wind_speed: Number = None
    travel_hours: Number = 0.0
    transfer_hours: Number = 0.0
    positioning_hours: Number = 0.0
    release_hours: Number = 0.0
    returns_to_port: bool = False
    round_the_clock: bool = False
    own_crew: bool | None = None
    technicians: int = 0
    stays_on_site: bool = False
    rotation_days: int | None = None
    port_hours: Number = 0.0
    cost_per_day: Number = 0.0
    cost_per_hour: Number = 0.0
    charter: Charter | None = None
    tow: Tow | None = None

    @property
    def has_limits(self) -> bool:
        return self.has_transit_limits or self.max_wave_height is not None or self.max_wind_speed is not None

    @property
    def has_transit_limits(self) -> bool:
        return self.transit_max_wave_height is not None or self.transit_max_wind_speed is not None

    @property
    def limits(self) -> Limits:
        """For work."""
        return limits_of(self.max_wave_height, self.max_wind_speed)

    @property
    def transit_limits(self) -> Limits:
        return limits_of(self.transit_max_wave_height, self.transit_max_wind_speed, self.limits)

    @property
    def keeps_no_shifts(self) -> bool:
        """It does one job at a time, day and night."""
        return self.round_the_clock or self.tow is not None

    @property
    def brings_crew(self) -> bool:
        """Its rate pays for those who work from it."""
        if self.keeps_no_shifts:
            return self.tow is not None or self.own_crew is not False
        return bool(self.own_crew) and not self.technicians

    @property
    def port_call_hours(self) -> Number:
        """The time away from the farm in each rotation."""
        return 2 * self.travel_hours + self.port_hours if self.rotation_days else 0.0
