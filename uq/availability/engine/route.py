"""A vessel is at one turbine at a time. Its route holds the spans that it has promised to its teams.

Each landing and collection takes the first or last gap that leaves time to get there and to get away.
"""

from uq.availability.engine.jit import step
from uq.availability.engine.state import EPSILON, Record, Table


@step
def first_gap(stops: Table, vessel: Record, earliest: float, hours: float, transfer: float) -> float:
    for index in range(vessel.first_stop, vessel.first_stop + vessel.stops):
        if earliest + hours + transfer <= stops[index].start + EPSILON:
            break
        earliest = max(earliest, stops[index].end + transfer)
    return earliest


@step
def last_gap(stops: Table, vessel: Record, latest: float, hours: float, transfer: float) -> float:
    for index in range(vessel.first_stop + vessel.stops - 1, vessel.first_stop - 1, -1):
        if stops[index].end + transfer <= latest + EPSILON:
            break
        latest = min(latest, stops[index].start - transfer - hours)
    return latest


@step
def promise(stops: Table, vessel: Record, start: float, end: float) -> None:
    if vessel.stops == vessel.most_stops:
        raise OverflowError("the route is full")
    slot = vessel.first_stop + vessel.stops
    while slot > vessel.first_stop and stops[slot - 1].start + stops[slot - 1].end > start + end:
        stops[slot].start, stops[slot].end = stops[slot - 1].start, stops[slot - 1].end
        slot -= 1
    stops[slot].start, stops[slot].end = start, end
    vessel.stops += 1


@step
def forget_before(stops: Table, vessel: Record, hour: float) -> None:
    kept = vessel.first_stop
    for index in range(vessel.first_stop, vessel.first_stop + vessel.stops):
        if stops[index].end > hour + EPSILON:
            stops[kept].start, stops[kept].end = stops[index].start, stops[index].end
            kept += 1
    vessel.stops = kept - vessel.first_stop
