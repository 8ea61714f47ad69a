"""The turbines of a farm: the wind, the turbulence, the wakes and the SCADA of each."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from uq.arrays import Floats
from uq.fatigue.bins import bin_of
from uq.sampling.bootstrap import Labels
from uq.sampling.time_blocks import TimeBlocks
from uq.wind.long_term import Weighing
from uq.wind.sectors import Inflows, SectorTurbulence, SectorWind
from uq.wind.wakes import Neighbours, Thrust, WakeModel

FROM_SCADA, FROM_FARM, FROM_SITE = "SCADA", "[farm]", "[site]"


@dataclass(frozen=True, eq=False)
class Recorded:
    """The SCADA records of one turbine that stand for its long term. `summary` is its row of the report."""

    frame: pd.DataFrame
    block: Labels
    weighing: Weighing
    summary: dict[str, float]

    def time(self, state_of: Callable[[str], int], states: int, edges: Floats, blocks: int) -> "RecordedTime":
        """Return its time in these wind bins, with each label counted in the state that `state_of` gives."""
        labels, bins = self.frame["state"].cat, len(edges) - 1
        state = np.array([state_of(str(label)) for label in labels.categories])[labels.codes]
        cell = state * bins + bin_of(self.frame["wind_speed"].to_numpy(), edges)
        annual, influence = self.weighing.shares(cell, states * bins, self.block, blocks)
        raw = np.bincount(cell, minlength=states * bins) / len(cell)
        return RecordedTime(annual.reshape(-1, states, bins), raw.reshape(states, bins), influence, state)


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

    @property
    def positions(self) -> pd.DataFrame:
        rows = [(one.name, *one.position) for one in self.turbines if one.position is not None]
        return pd.DataFrame(rows, columns=["turbine", "east", "north"])

    @property
    def has_wakes(self) -> bool:
        return any(np.isfinite(one.inflows.distance).any() for one in self.turbines)


@dataclass(frozen=True, eq=False)
class RecordedTime:
    """`annual` is each year's share of time as (years, states, bins), and `raw` that of the records
    themselves.

    `influence` is that of each block of records, as (blocks, states * bins), and `state` each record's.
    """

    annual: Floats
    raw: Floats
    influence: Floats
    state: Labels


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
