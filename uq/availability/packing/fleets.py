"""The engine's crew, fleets, vessels and seasons."""

import math

import numpy as np

from uq.availability.engine import state
from uq.availability.engine.state import Table
from uq.availability.farm import Farm
from uq.availability.numbers import Number, column
from uq.availability.packing.tables import from_columns
from uq.availability.packing.tasks import Row, Windows
from uq.availability.resources import Charter, Crew, Tow, Vessel
from uq.constants import DAYS_PER_YEAR

_STOPS_IN_PASSING = 4  # on a route, besides a landing and a collection for each team


def crew_row(crew: Crew) -> Row:
    return {
        "free": crew.technicians,
        "start_hour": crew.start_hour,
        "shift_hours": crew.shift_hours,
        "shifts_per_day": crew.shifts_per_day,
        "days_per_week": crew.days_per_week,
        "overtime_hours": crew.overtime_hours,
        "plans_each_shift": crew.plans_each_shift and np.logical_not(crew.endless),
        "endless": crew.endless,
        "on_shift": crew.endless,
        "shift_changes": np.where(crew.endless, math.inf, -math.inf),
    }


def fleet_row(vessel: Vessel, windows: Windows) -> Row:
    at_start, tow = 0 if vessel.charter else vessel.count, vessel.tow or Tow(hours=0.0)
    by_day = vessel.brings_crew and not vessel.keeps_no_shifts
    usual_teams = 1 if by_day else vessel.technicians or vessel.capacity
    teams = 1 if vessel.keeps_no_shifts else vessel.max_teams or usual_teams
    takes_time = vessel.transfer_hours + vessel.positioning_hours + vessel.release_hours > 0
    return _charter(vessel.charter or Charter()) | {
        "count": vessel.count,
        "capacity": vessel.capacity,
        "max_teams": teams,
        "technicians": 0 if vessel.keeps_no_shifts else vessel.capacity if by_day else vessel.technicians,
        "window": windows.of(vessel.transit_limits),
        "travel_hours": vessel.travel_hours,
        "transfer_hours": vessel.transfer_hours,
        "positioning_hours": vessel.positioning_hours,
        "release_hours": 0.0 if vessel.tow else vessel.release_hours,
        "returns_to_port": vessel.returns_to_port and not vessel.stays_on_site,
        "keeps_no_shifts": vessel.keeps_no_shifts,
        "own_crew": vessel.brings_crew and not by_day,
        "crew_in_rate": by_day,
        "idle_hours": _idle_hours(vessel),
        "stays_on_site": (vessel.stays_on_site or vessel.round_the_clock) and not vessel.tow,
        "waits_to_sail": vessel.has_transit_limits,
        "routed": teams > 1 and takes_time,
        "rotation_hours": 24 * (vessel.rotation_days or 0) if vessel.stays_on_site else 0,
        "port_call_hours": vessel.port_call_hours,
        "tows": vessel.tow is not None,
        "tow_hours": tow.hours,
        "disconnect_hours": tow.disconnect_hours,
        "reconnect_hours": tow.reconnect_hours,
        "berths": tow.berths,
        "chartered": vessel.charter is not None,
        "committed": at_start,
        "on_hire": at_start,
    }


def _idle_hours(vessel: Vessel) -> Number:
    """The time on hire that costs as much as a mobilisation."""
    cost, rate = vessel.charter.mobilisation_cost if vessel.charter else 0.0, vessel.cost_per_day
    return np.where(rate, 24 * cost / np.where(rate, rate, 1.0), math.inf)


def _charter(charter: Charter) -> Row:
    """A scheduled vessel is booked long before, so it is there on the first day and stays to the last."""
    on_demand = not charter.scheduled
    return {
        "scheduled": charter.scheduled,
        "mobilisation_hours": 24 * charter.mobilisation_days if on_demand else 0.0,
        "mobilisation_cov": charter.mobilisation_cov,
        "hire_hours": 24 * charter.days if on_demand else math.inf,
        "extend": charter.extend,
        "batch": charter.batch,
        "stopped_share": charter.stopped_share,
        "max_wait_hours": 24 * charter.max_wait_days,
        "wait_for_parts": charter.wait_for_parts,
        "call_by": math.inf,
    }


def season_rows(farm: Farm, charter: Charter | None) -> list[Row]:
    """In an old farm, seasons that start with the first year have been kept before it too."""
    if charter is None or not charter.seasons:
        return [{"start": -math.inf, "end": math.inf}]
    earlier = math.ceil(np.max(farm.warm_up)) + 1 if charter.first_year <= charter.every_years else 0
    years = [
        year
        for year in range(-earlier or charter.first_year - 1, math.ceil(farm.years) + 1)
        if (year + 1 - charter.first_year) % charter.every_years == 0
    ]
    days = [(int(year * DAYS_PER_YEAR), season) for year in years for season in sorted(charter.seasons)]
    rows = [{"start": 24 * (day + first), "end": 24 * (day + end)} for day, (first, end) in days]
    return [*rows, {"start": math.inf, "end": math.inf}]


def vessel_table(farm: Farm, fleets: Table, room: int) -> tuple[Table, int]:
    """The vessels, and the rows that their routes need. Port calls are spread over the rotation."""
    counts = fleets["count"][0]
    fleet_of = np.append(np.repeat(np.arange(len(counts)), counts), len(counts) - 1)
    own = fleets[0, fleet_of]
    people = np.where(
        own["technicians"], own["technicians"], np.minimum(own["capacity"], farm.crew.technicians)
    )
    routed = fleets["routed"].any(axis=0)[fleet_of]
    stops = room * routed * (2 * np.minimum(own["max_teams"], people) + _STOPS_IN_PASSING)
    turn = (np.arange(len(own)) - own["first_vessel"]) / np.maximum(own["count"], 1)
    vessels = from_columns(
        state.VESSEL,
        len(fleets),
        len(own),
        fleet=fleet_of,
        status=np.where(own["chartered"], state.OFF_HIRE, state.READY),
        first_stop=stops.cumsum() - stops,
        most_stops=stops,
        rotation_began=column(farm.crew.start_hour) + 24 * np.floor(turn * own["rotation_hours"] / 24),
        season_ends=math.inf,
        ready_at=-math.inf,
        on_site_at=-math.inf,
    )
    return vessels, int(stops.sum())
