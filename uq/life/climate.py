"""A turbine's long-term hours in each condition, and the year that an operation makes of them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from uq.arrays import Floats, ratio
from uq.constants import SECONDS_PER_YEAR
from uq.errors import InputError
from uq.fatigue.exposure import Exposure
from uq.life.dated import RecordedYears, not_held
from uq.life.operation import Draw, Mix, Operation
from uq.life.timeline import Span, Timeline

Year = list[tuple[float, Exposure]]  # each operation's share of the time, and its exposure
_FEWEST_YEARS = 1 / 365.25  # of records, for them to count as they happened


@dataclass(frozen=True, eq=False)
class YearTotals:
    """What a year comes to besides its loads. It is small enough to keep for every turbine.

    `time` is the mean share of the year in each state and bin. Shares and curtailment leave `energy_share` of
    the usual energy, and faults and servicing then leave `after_downtime`.
    """

    time: Floats = field(default_factory=lambda: np.ones((1, 1)))
    room_for_stops: float = 0.0  # a year, before production runs out
    energy_share: Floats | float = 1.0
    after_downtime: Floats | float = 1.0


@dataclass(frozen=True, eq=False)
class TurbineClimate:
    """The long-term time of one turbine in each state and wind bin, and its events, as built.

    `exposure` makes the draws when it is called, since those of a large farm would not fit in memory. `power`
    is that of each bin, on any scale. `events` are yearly counts, and a stop or a start lasts
    `event_seconds`. `recorded` is the time in the records that all this rests on.
    """

    name: str
    exposure: Callable[[], Exposure]
    power: Floats
    event_seconds: float = 600.0
    events: Mapping[str, Floats] = field(default_factory=dict)
    recorded: RecordedYears | None = None
    drawn: Callable[[Floats], Exposure] | None = None  # the draws of recorded shares of (states, bins)

    def as_happened(self, timeline: Timeline, span: Span, end: float, draw: Draw) -> tuple[float, Year]:
        """Return the share of a span that the turbine's own records cover, and that time as they show it."""
        records = self.recorded
        if records is None or self.drawn is None or records.turbine != self.name or not span.is_past:
            return 0.0, []
        years = np.einsum("w,wsv->sv", records.within(timeline, span.start, end), records.years, dtype=float)
        if years.sum() < _FEWEST_YEARS:
            return 0.0, []
        exposure, operation = self.drawn(years / years.sum()), span.operations[0][1]
        if records.shows_states and timeline._day_zero is not None:
            operation = not_held(timeline, operation)
        try:
            exposure = operation.expose(exposure, self.events, self.event_seconds, draw)[1]
        except InputError:  # the turbine ran too little in them for all those stops
            counts = Operation(events=operation.events)
            exposure = counts.expose(exposure, self.events, self.event_seconds, draw)[1]
        return min(years.sum() / (end - span.start), 1.0), [(1.0, exposure)]

    def year(self, usual: Exposure, operations: Mix, draw: Draw) -> tuple[Year, YearTotals]:
        """Return the year that `operations` make of the `usual` exposure."""
        pairs = [
            (share, own.expose(usual, self.events, self.event_seconds, draw)) for share, own in operations
        ]
        planned, year = ([(share, pair[side]) for share, pair in pairs] for side in (0, 1))
        usual_energy = usual.production @ self.power

        def energy_share(operated: Year) -> Floats:
            energy = sum(share * (own.production @ self.power) for share, own in operated)
            return ratio(energy, usual_energy, 1.0)

        producing = min(own.producing_time.min() for _, own in year)
        room = producing * SECONDS_PER_YEAR / (2 * self.event_seconds)
        return year, YearTotals(mean_time(year), room, energy_share(planned), energy_share(year))


def mean_time(year: Year) -> Floats:
    return np.sum([share * exposure.time.mean(axis=0) for share, exposure in year], axis=0)
