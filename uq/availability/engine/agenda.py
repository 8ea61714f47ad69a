"""The events to come, in two binary heaps.

Each asset's next job lies far ahead. The events of visits are many, and pass faster through a small heap.
Events after the end stay in too. They shape the heaps, which order simultaneous events, so a shorter life
would else not be the beginning of a longer one.
"""

import math

from uq.availability.engine.jit import step
from uq.availability.engine.state import Record, State, Table

(
    WORK_ARISES,
    RESET_ENDS,
    PARTS_ARRIVE,
    WORK_BEGINS,
    WORK_ENDS,
    WORK_MAY_RESUME,
    TEAM_COLLECTED,
    VESSEL_HIRED,
    VESSEL_FREE,
    RESTOCK,
) = range(10)


@step
def _write(event: Record, hour: float, kind: int, subject: int) -> None:
    event.hour, event.kind, event.subject = hour, kind, subject


@step
def _rise(heap: Table, slot: int, hour: float, kind: int, subject: int) -> None:
    while slot > 0 and heap[(slot - 1) >> 1].hour > hour:
        parent = heap[(slot - 1) >> 1]
        _write(heap[slot], parent.hour, parent.kind, parent.subject)
        slot = (slot - 1) >> 1
    _write(heap[slot], hour, kind, subject)


@step
def _take(heap: Table, size: int) -> tuple[int, int]:
    """Removes the earliest event, which leaves `size` of them, and gives its kind and subject."""
    kind, subject = heap[0].kind, heap[0].subject
    last, slot, child = heap[size], 0, 1
    while child < size:
        child += heap[child + 1].hour < heap[child].hour
        if heap[child].hour >= last.hour:
            break
        _write(heap[slot], heap[child].hour, heap[child].kind, heap[child].subject)
        slot, child = child, 2 * child + 1
    _write(heap[slot], last.hour, last.kind, last.subject)
    return kind, subject


@step
def schedule(farm: State, hour: float, kind: int, subject: int) -> None:
    if hour < math.inf:
        if farm.clock.events == len(farm.agenda):
            raise OverflowError("the agenda is full")
        farm.clock.events += 1
        _rise(farm.agenda, farm.clock.events - 1, hour, kind, subject)


@step
def schedule_work(farm: State, hour: float, asset: int) -> None:
    if hour < math.inf:
        farm.clock.arisings += 1
        _rise(farm.arisings, farm.clock.arisings - 1, hour, WORK_ARISES, asset)


@step
def cancel_work(farm: State, asset: int) -> None:
    """Lifts the event to the top and takes it. Only renewals need this, so a search is fast enough."""
    for slot in range(farm.clock.arisings):
        if farm.arisings[slot].subject == asset:
            _rise(farm.arisings, slot, -math.inf, WORK_ARISES, asset)
            farm.clock.arisings -= 1
            _take(farm.arisings, farm.clock.arisings)
            return


@step
def next_hour(farm: State) -> float:
    visits = farm.agenda[0].hour if farm.clock.events > 0 else math.inf
    return min(visits, farm.arisings[0].hour if farm.clock.arisings > 0 else math.inf)


@step
def take_next(farm: State) -> tuple[int, int]:
    """The kind and subject of an event that is due now."""
    clock = farm.clock
    if clock.arisings > 0 and farm.arisings[0].hour == clock.now:
        clock.arisings -= 1
        return _take(farm.arisings, clock.arisings)
    clock.events -= 1
    return _take(farm.agenda, clock.events)


@step
def review_by(clock: Record, hour: float) -> None:
    clock.review_at = min(clock.review_at, hour)
