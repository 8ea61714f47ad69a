"""The crew and the vessels that do the work."""

import datetime
from itertools import pairwise
from typing import Annotated

from pydantic import BeforeValidator, Field, model_validator

from uq.engine.keys import Keys
from uq.engine.kinds import Name, UncertainNonNegative, UncertainPositive, UncertainShare
from uq.errors import InputError

_DAYS = 365
# Lets one pair of dates stand for a list of pairs.
_OnePair = BeforeValidator(
    lambda raw: [raw] if raw and isinstance(raw, list) and isinstance(raw[0], str) else raw
)


class CrewPlan(Keys):
    """The technicians and their hours. The four kinds of pay add up."""

    technicians: int = Field(ge=0, le=10_000)
    """On each shift. They form teams as each job needs."""
    start_hour: float = Field(7.0, ge=0, lt=24)
    """When the first shift starts, by the local clock."""
    time_zone: str | None = None
    """Of that clock, such as `"Europe/Berlin"`. By default the weather table's `time_zone`, or else UTC."""
    shift_hours: UncertainPositive = 12.0
    """The length of a shift, travel included. With 24, on seven days, work never stops."""
    shifts_per_day: int = Field(1, ge=1, le=4)
    """Shifts follow each other. Teams return to port between them."""
    days_per_week: int = Field(7, ge=1, le=7)
    """Working days."""
    overtime_hours: UncertainNonNegative = 0.0
    """How far past its shift a team may stay out to finish a job."""
    travel_hours: UncertainNonNegative = 0.0
    """One way by road, for work that needs no vessel."""
    plans_each_shift: bool = False
    """Teams take only jobs that were ready when their shift began, unless their vessel `stays_on_site`."""
    salary: UncertainNonNegative = 0.0
    """A year, for each technician of each shift."""
    wage_per_shift_hour: UncertainNonNegative = 0.0
    """For each technician on shift, busy or not."""
    wage_per_hour_worked: UncertainNonNegative = 0.0
    """For each technician away from base, within the shift."""
    wage_per_overtime_hour: UncertainNonNegative | None = None
    """For each technician away after the shift. By default, the sum of the two wages above."""


class CharterTerms(Keys):
    """The vessel is hired on demand, or by the calendar. It is paid from its arrival, in any weather."""

    mobilisation_days: UncertainNonNegative = 0.0
    """The mean time from the call to the start of the hire."""
    mobilisation_cov: UncertainNonNegative = 0.0
    """The lognormal scatter of that time from call to call."""
    mobilisation_cost: UncertainNonNegative = 0.0
    """For each call, demobilisation included."""
    days: UncertainNonNegative = 0.0
    """The shortest hire."""
    extend: bool = True
    """Keep it past `days` until no job waits. Otherwise it only finishes the visit in hand."""
    batch: int = Field(1, ge=1)
    """Call it once this many jobs wait for it."""
    stopped_share: UncertainShare = 0.0
    """Call it only while this share of the turbines stands still, for whatever cause."""
    max_wait_days: UncertainNonNegative | None = None
    """Call it after this long even if the batch is not full, or too few turbines stand still."""
    wait_for_parts: bool = False
    """Call it only once the part is in port. By default the call is timed so that both arrive together."""
    seasons: Annotated[list[tuple[str, str]], _OnePair, Field(max_length=12)] = []
    """First and last days on which it can be on hire: `["04-01", "09-30"]`, or a list of such pairs."""
    scheduled: bool = False
    """All `count` vessels are booked for the whole of each season, whether or not there is work."""
    first_year: int = Field(1, ge=1, le=100)
    """The first simulated year with these seasons."""
    every_years: int = Field(1, ge=1, le=100)
    """2 keeps the seasons of every other year."""

    @property
    def season_days(self) -> tuple[tuple[int, int], ...]:
        """From the first day to the one after the last, counted from 0 on 1 January."""
        days = [(_day_of_year(first), _day_of_year(last)) for first, last in self.seasons]
        return tuple(sorted((first, last + 1 + _DAYS * (last < first)) for first, last in days))

    @model_validator(mode="after")
    def _seasons_apart(self) -> "CharterTerms":
        if self.scheduled and not self.seasons:
            raise InputError("no season is given", 'Add seasons = ["05-01", "08-31"].', at="scheduled")
        days = self.season_days
        following = [(first + _DAYS, end) for first, end in days[:1]]
        if any(end > first for (_, end), (first, _) in pairwise([*days, *following])):
            raise InputError("two seasons overlap", "Join them.", at="seasons")
        return self


def _day_of_year(text: str) -> int:
    try:
        return (
            datetime.datetime.strptime(f"2001-{text}".replace("02-29", "02-28"), "%Y-%m-%d").timetuple()[7]
            - 1
        )
    except ValueError:
        raise InputError(
            f"{text!r} is no day of the year", 'Write month and day: "09-30".', at="seasons"
        ) from None


class TowTerms(Keys):
    """The vessel is a tug: it tows the turbine to port, where the crew does the work, and back."""

    hours: UncertainNonNegative | None = None
    """The tow, one way, at the mean distance."""
    speed_kmh: UncertainPositive | None = None
    """Instead: the speed under tow."""
    disconnect_hours: UncertainNonNegative = 0.0
    """To free the turbine from its moorings and cables."""
    reconnect_hours: UncertainNonNegative = 0.0
    """To hook it up again."""
    berths: int = Field(1, ge=1, le=5000)
    """Turbines that can be in port, or on their way there, at once."""
    berth_cost_per_day: UncertainNonNegative = 0.0
    """For each turbine at the quay."""

    @model_validator(mode="after")
    def _takes_time(self) -> "TowTerms":
        self.require_one_of("hours", "speed_kmh")
        return self


class VesselType(Keys):
    """A type of vessel, or a crane or helicopter. Give `travel_hours` or `speed_kmh`."""

    name: Name
    """What failure classes and servicing tasks call it."""
    count: int = Field(1, ge=0, le=5000)
    """How many there are; with a `charter`, the most on hire at once."""
    capacity: int = Field(12, ge=1, le=10_000)
    """Technicians aboard."""
    max_teams: int | None = Field(None, ge=1, le=10_000)
    """Turbines it can attend at once. By default as many as its technicians can, or one with `own_crew`."""
    max_wave_height: UncertainPositive | None = None
    """Significant wave height, m, up to which it sails and works."""
    max_wind_speed: UncertainPositive | None = None
    """Wind at hub height, m/s, up to which it sails and works."""
    transit_max_wave_height: UncertainPositive | None = None
    """The wave limit for sailing, if it differs. `max_wave_height` is then for landing teams and for work."""
    transit_max_wind_speed: UncertainPositive | None = None
    """The same for the wind."""
    travel_hours: UncertainNonNegative | None = None
    """One way from port to a turbine at the mean distance. It overrules `speed_kmh`."""
    speed_kmh: UncertainPositive | None = None
    """With the farm's distance, gives the travel time."""
    transfer_hours: UncertainNonNegative = 0.0
    """From one turbine to the next. A vessel lands and collects its teams one after another."""
    positioning_hours: UncertainNonNegative = 0.0
    """At each turbine before work starts: mooring, jacking up, or putting the team across."""
    release_hours: UncertainNonNegative = 0.0
    """At each turbine after the work. The turbine already runs."""
    returns_to_port: bool = False
    """Teams go back to port between jobs, instead of moving on to the next turbine."""
    round_the_clock: bool = False
    """It stays on site and does one job at a time, day and night, as a jack-up does."""
    own_crew: bool | None = None
    """Its rate pays for a team of its own; if not, teams come from `crew.technicians`. By default true only
    with `round_the_clock`. By day, its team keeps the crew's hours."""
    stays_on_site: bool = False
    """A service operation vessel: its `technicians` live aboard, and work their shifts without a passage."""
    technicians: int = Field(0, ge=0, le=10_000)
    """Its own on each shift, besides `crew.technicians`. They are paid like those while it is on hire."""
    rotation_days: int | None = Field(None, ge=1, le=365)
    """With `stays_on_site`: once in this many days it sails to port and back to change its crew."""
    port_hours: UncertainNonNegative = 0.0
    """The length of that stay in port."""
    cost_per_day: UncertainNonNegative = 0.0
    """For each day on hire; without a `charter`, every day."""
    cost_per_hour: UncertainNonNegative = 0.0
    """For each hour out on work, such as fuel."""
    charter: CharterTerms | None = None
    """Without one, the vessels are at hand all year."""
    tow: TowTerms | None = None
    """Makes it a tug."""

    @model_validator(mode="after")
    def _can_travel(self) -> "VesselType":
        if self.travel_hours is None and self.speed_kmh is None:
            raise InputError("the travel time is missing", "Give travel_hours or speed_kmh.")
        if self.stays_on_site and (self.round_the_clock or self.tow):
            cause = "a vessel whose teams work shifts is neither a tug nor round_the_clock"
            raise InputError(cause, "For work by night, set crew.shifts_per_day.", at="stays_on_site")
        if self.stays_on_site and not self.technicians:
            raise InputError("nobody lives aboard", "Give the technicians of each shift.", at="technicians")
        if self.tow and self.charter and self.charter.stopped_share != 0:
            cause = "a repaired turbine would wait in port until others stop"
            raise InputError(cause, "Give a tug a batch instead.", at="charter.stopped_share")
        if self.rotation_days and not self.stays_on_site:
            raise InputError(
                "only a vessel that stays on site has rotations",
                "Add stays_on_site = true.",
                at="rotation_days",
            )
        if self.technicians > self.capacity and "capacity" in self.model_fields_set:
            raise InputError("this is more than its capacity", "Make them agree.", at="technicians")
        return self
