"""How a turbine is run in a period. Operation only moves time between states, and counts events."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from uq.arrays import Floats
from uq.errors import InputError

if TYPE_CHECKING:
    from uq.fatigue.exposure import Exposure

Uncertain = Any  # a number, or anything else that the caller's `Draw` turns into draws
Draw = Callable[[Uncertain], Floats]


@dataclass(frozen=True)
class Operation:
    """Changes to the operation that the loads show. They apply in the order of the fields.

    `curtailment` is the share of time that is curtailed and the minutes that each curtailment lasts. `events`
    replace the climate's yearly counts, by name. `more_stops` and `more_events` come on top of everything.
    """

    shares: Mapping[str, float] | None = None
    curtailment: tuple[Uncertain, Uncertain] | None = None
    downtime_share: Uncertain = 0.0
    stops_per_year: Uncertain = 0.0
    recorded_downtime_share: float = 0.0
    recorded_stops_per_year: Uncertain = 0.0
    events: Mapping[str, Uncertain] = field(default_factory=dict)
    more_stops: float = 0.0
    more_events: Mapping[str, float] = field(default_factory=dict)
    label: str = field(default="", compare=False)  # the place that an error names

    @property
    def moves_time(self) -> bool:
        return replace(self, events={}, more_events={}) != Operation()

    def expose(
        self, usual: "Exposure", event_counts: Mapping[str, Floats], event_seconds: float, draw: Draw
    ) -> tuple["Exposure", "Exposure"]:
        """Return the year as planned, and the year after faults and servicing."""
        try:
            exposure = planned = self._planned(usual, event_seconds, draw)
            uptime = (1 - draw(self.downtime_share)) / max(1 - self.recorded_downtime_share, 1e-9)
            stops = draw(self.stops_per_year) - draw(self.recorded_stops_per_year) + self.more_stops
            exposure = exposure.with_downtime(1 - uptime) if np.any(uptime != 1) else exposure
            exposure = exposure.with_stops(stops, event_seconds)
        except InputError as error:
            error.at = error.at or self.label
            raise
        counts = {**event_counts, **{name: draw(count) for name, count in self.events.items()}}
        events = {name: count + self.more_events.get(name, 0) for name, count in counts.items()}
        return planned, replace(exposure, events=events)

    def _planned(self, usual: "Exposure", event_seconds: float, draw: Draw) -> "Exposure":
        exposure = usual.with_shares(self.shares) if self.shares else usual
        if self.curtailment is None:
            return exposure
        curtailed, minutes = map(draw, self.curtailment)
        return exposure.uncurtailed().with_curtailment(curtailed, 60 * minutes, event_seconds)


Mix = tuple[tuple[float, Operation], ...]  # the operations of one period, each with its share of the time


@dataclass(frozen=True)
class Change:
    """What a scenario, or a search, lays over the operation of every period from the present age on.

    Each of `parts` is a share of the time and the fields of `Operation` that are replaced in it.
    """

    parts: tuple[tuple[float, Mapping[str, Any]], ...] = ((1.0, {}),)
    more_stops: float = 0.0
    more_events: Mapping[str, float] = field(default_factory=dict)

    def laid_over(self, operation: Operation) -> Mix:
        added = replace(operation, more_stops=self.more_stops, more_events=self.more_events)
        return tuple((share, replace(added, **fields)) for share, fields in self.parts)
