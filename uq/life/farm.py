"""The turbines of a farm: the wind, the turbulence, the wakes and the SCADA of each."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from uq.arrays import Floats
from uq.constants import DAYS_PER_YEAR
from uq.life.recorded import Recorded
from uq.life.timeline import Timeline
from uq.sampling.bootstrap import Labels
from uq.sampling.time_blocks import TimeBlocks
from uq.wind.sectors import Inflows, SectorTurbulence, SectorWind
from uq.wind.wakes import Neighbours, Thrust, WakeModel

FROM_SCADA, FROM_FARM, FROM_SITE = "SCADA", "[farm]", "[site]"


@dataclass(frozen=True, eq=False)
class FarmTurbine:
    """`wind` and `turbulence` are the best estimates, and None where nothing gives them."""

    name: str
    position: Floats | None
    wind: SectorWind | None
    wind_from: str
    turbulence: SectorTurbulence | None
    turbulence_from: str
    inflows: Inflows
    first_sector: float
    shear: Floats | None
    density: float | None
    recorded: Recorded | None
    is_corrected: bool = False  # its file gives a factor on its turbulence
    wakes: Floats | None = None  # the distance upwind in each direction, where a layout gives it
    hub_height: float | None = None
    turbine_type: str | None = None
    first_day: float | None = None  # in days of the calendar

    @property
    def neighbours(self) -> Neighbours:
        """Its wakes over all winds."""
        inflows = self.inflows
        distances, which = np.unique(inflows.distance, return_inverse=True)
        shares, waked = np.bincount(which, inflows.rose.shares @ inflows.of_rose), np.isfinite(distances)
        return Neighbours(distances[waked], shares[waked].astype(float))


@dataclass(frozen=True, eq=False)
class FarmState:
    """`wind_factors` are (draws, turbines). `block_weights` resample the SCADA of all turbines together."""

    turbines: list[FarmTurbine]
    thrust: Thrust
    wind_factors: Floats
    turbulence_factor: Floats
    timing: TimeBlocks | None
    block_weights: Floats
    reference_years: int
    layout: dict[str, WakeModel] = field(default_factory=dict)  # also of turbines that are not assessed
    roughest_wakes: WakeModel | None = None  # for a turbine that the layout lacks
    stated_ratings: dict[str, float] = field(default_factory=dict)  # the cut-in and cut-out of its file
    own_turbulence: dict[str, Floats] = field(default_factory=dict)  # further factors of some turbines
    wind_level: float = 1.0  # the middle of the factor that all turbines' winds share
    reference_end: float = 0.0  # its last day

    def turbulence_factor_of(self, turbine: str) -> Floats:
        return self.turbulence_factor * self.own_turbulence.get(turbine, 1.0)

    def dating(self, timeline: Timeline) -> Timeline:
        """Return the timeline with its age 0 on the first turbine's first day, unless it has such a day."""
        days = [one.first_day for one in self.turbines if one.first_day is not None]
        return replace(timeline, _day_zero=min(days)) if days and timeline._day_zero is None else timeline

    def reference_years_lived(self, timeline: Timeline) -> float:
        """Return how many of the reference's years are known to be years of the farm's life."""
        if (zero := self.dating(timeline)._day_zero) is None:
            return 0.0
        last = (self.reference_end - zero) / DAYS_PER_YEAR
        return max(min(last, timeline.now) - max(last - self.reference_years, 0.0), 0.0)

    def first_ages(self, timeline: Timeline) -> dict[str, float]:
        """Return the age of the farm on the first day of each turbine that has its own."""
        zero = self.dating(timeline)._day_zero or 0.0
        days = {one.name: one.first_day for one in self.turbines}
        return {name: (day - zero) / DAYS_PER_YEAR for name, day in days.items() if day is not None}

    @property
    def positions(self) -> pd.DataFrame:
        rows = [(one.name, *one.position) for one in self.turbines if one.position is not None]
        return pd.DataFrame(rows, columns=["turbine", "east", "north"])

    @property
    def has_wakes(self) -> bool:
        return any(np.isfinite(one.inflows.distance).any() for one in self.turbines)


def drawn_time(
    annual: Floats, influence: Floats, more_by_wind: Floats, block_changes: Floats | None
) -> Floats:
    """Return the recorded time as (draws, states, bins), with each draw's change of wind and of block
    weights.

    Another wind moves time between bins, and each bin keeps the states that its records show.
    """
    usual = annual.mean(axis=0)
    seen = np.flatnonzero(usual.sum(axis=0))
    near = usual[:, seen[np.abs(seen - np.arange(usual.shape[1])[:, None]).argmin(axis=1)]]
    time = usual + more_by_wind[:, None] * near / near.sum(axis=0)
    if block_changes is not None:
        time += (block_changes @ influence).reshape(time.shape)
    time = np.maximum(time, 0)
    return time / time.sum(axis=(1, 2), keepdims=True)


def places_by_name(names: list[str]) -> Labels:
    """Return each turbine's place in the order of the names, for its random numbers."""
    return np.argsort(np.argsort(names, kind="stable"))
