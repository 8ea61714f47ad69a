"""One turbine's SCADA as evidence of its climate: what happened, and the usual year that it stands for."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from uq.arrays import Floats
from uq.constants import HOURS_PER_YEAR
from uq.fatigue.bins import bin_of
from uq.life.dated import RecordedYears
from uq.sampling.bootstrap import Labels
from uq.sampling.shelf import Shelved
from uq.wind.long_term import Weighing
from uq.wind.recorded_turbulence import RecordedTurbulence
from uq.wind.sectors import SectorWind
from uq.wind.sensors.faults import WIND

OWN_COLUMNS = ("days", "state", "happened", "wind that was", "block", "class")  # no signals
NOT_RECORDED = -1  # as the state that happened


@dataclass(frozen=True, eq=False)
class Recorded:
    """The records of `turbine` that stand for a long term. They are read from their shelf when asked for.

    The column `state` is the usual one, and `happened` the one that was. `summary` is its row of the report,
    `hours` are those of a long-term year, and `lacking` is the share of records without each signal.
    `wind_influence` is that of each block of records on the mean wind, and `annual_winds` each year's mean.
    """

    turbine: str
    columns: Shelved
    labels: tuple[str, ...]
    step_seconds: float
    annual: Floats
    borrowed: float
    wind: SectorWind
    summary: dict[str, float]
    hours: pd.DataFrame
    lacking: dict[str, float]
    wind_influence: Floats
    annual_winds: Floats
    errors: dict[str, float]  # that its corrections leave, by signal
    turn: float  # that was added to the directions of the SCADA
    turbulence: RecordedTurbulence | None  # in production
    has_own_sigma_alone: bool  # its wind is a neighbour's, but its deviation is its own

    @property
    def frame(self) -> pd.DataFrame:
        signals = {name: self.columns[name] for name in self.columns if name not in OWN_COLUMNS}
        state = pd.Categorical.from_codes(self.columns["state"], pd.Index(self.labels))
        return pd.DataFrame({**signals, "state": state}, copy=False)

    @property
    def block(self) -> Labels:
        return self.columns["block"].astype(np.intp)

    @property
    def weighing(self) -> Weighing:
        return Weighing(self.columns["class"], self.annual, self.borrowed)

    @property
    def shares(self) -> dict[str, float]:
        """Each state's share of the long term."""
        hours = self.hours.groupby("state")["hours_per_year"].sum() / HOURS_PER_YEAR
        return {str(state): float(share) for state, share in hours.items()}

    def has(self, signal: str) -> bool:
        return self.lacking.get(signal, 1.0) < 0.75

    def time(self, state_of: Callable[[str], int], states: int, edges: Floats, blocks: int) -> "RecordedTime":
        """Return its time in these wind bins, with each label counted in the state that `state_of` gives."""
        places, bins = np.array([state_of(label) for label in self.labels]), len(edges) - 1
        usual, happened = self.columns["state"], self.columns["happened"]
        wind_bin, recorded_bin = (bin_of(self.columns[name], edges) for name in (WIND, "wind that was"))
        cell = places[usual] * bins + wind_bin
        annual, influence = self.weighing.shares(cell, states * bins, self.block, blocks)
        raw = np.bincount(places[usual] * bins + recorded_bin, minlength=states * bins) / len(cell)
        rows = happened != NOT_RECORDED
        years = RecordedYears.of(
            self.turbine,
            self.columns["days"][rows] - self.step_seconds / 2 / 86400,
            np.array(self.step_seconds),
            (places[happened] * bins + recorded_bin)[rows],
            (states, bins),
            (happened == usual)[rows],
        )
        years = replace(years, shows_states=self.summary["shows_states"] > 0)
        return RecordedTime(
            annual.reshape(-1, states, bins), raw.reshape(states, bins), influence, places[usual], years
        )


@dataclass(frozen=True, eq=False)
class RecordedTime:
    """`annual` is each year's share of time as (years, states, bins), and `raw` that of the records alone.

    `influence` is that of each block of records, as (blocks, states * bins), and `state` each record's.
    """

    annual: Floats
    raw: Floats
    influence: Floats
    state: Labels
    years: RecordedYears
