"""What a turbine's year comes to besides its loads."""

from dataclasses import dataclass

import numpy as np

from uq.arrays import Floats, ratio
from uq.constants import SECONDS_PER_YEAR
from uq.engine.run import Run
from uq.fatigue.bins import centres
from uq.fatigue.exposure import Exposure
from uq.sections.loads.operation import Running
from uq.sections.loads.turbine_loads import TurbineLoads
from uq.sections.turbine import TURBINE
from uq.wind.energy import curve_at

Year = list[tuple[float, Exposure]]  # each operation's share of the time, and its exposure


@dataclass(frozen=True, eq=False)
class YearTotals:
    """Small enough to keep for every turbine, which the exposure of each draw is not.

    `time` is the mean share of the year in each state and bin. Shares and curtailment leave `energy_share` of
    the energy as recorded, and faults and servicing then leave `after_downtime`.
    """

    time: Floats
    room_for_stops: float  # a year, before production runs out
    energy_share: Floats
    after_downtime: Floats


def year_with_totals(
    run: Run, turbine: TurbineLoads, recorded: Exposure, operations: list[Running]
) -> tuple[Year, YearTotals]:
    pairs = [(own.share, own.expose(recorded, run.draw, turbine.event_seconds)) for own in operations]
    planned, year = ([(share, pair[side]) for share, pair in pairs] for side in (0, 1))
    power = _power(run, turbine)
    as_recorded = recorded.production @ power

    def energy_share(operated: Year) -> Floats:
        return ratio(sum(share * (own.production @ power) for share, own in operated), as_recorded, 1.0)

    producing = min(own.producing_time.min() for _, own in year)
    room = producing * SECONDS_PER_YEAR / (2 * turbine.event_seconds)
    return year, YearTotals(mean_time(year), room, energy_share(planned), energy_share(year))


def mean_time(year: Year) -> Floats:
    return np.sum([share * exposure.time.mean(axis=0) for share, exposure in year], axis=0)


def _power(run: Run, turbine: TurbineLoads) -> Floats:
    """In each bin. Without a power curve or wind bins, energy goes with time."""
    ratings, edges = run.keys(TURBINE), turbine.binned.edges
    if ratings.power_curve and len(edges) > 2:
        return curve_at(ratings.power_curve, centres(edges).clip(max=ratings.cut_out), ratings.cut_out)
    return np.ones(len(edges) - 1)
