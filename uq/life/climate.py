"""A turbine's long-term hours in each condition, and the year that an operation makes of them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from uq.arrays import Floats, ratio
from uq.constants import SECONDS_PER_YEAR
from uq.fatigue.exposure import Exposure
from uq.life.operation import Draw, Mix

Year = list[tuple[float, Exposure]]  # each operation's share of the time, and its exposure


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
    `event_seconds`.
    """

    name: str
    exposure: Callable[[], Exposure]
    power: Floats
    event_seconds: float = 600.0
    events: Mapping[str, Floats] = field(default_factory=dict)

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
