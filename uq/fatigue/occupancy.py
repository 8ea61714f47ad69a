"""The exposure that the rows show, or that a site gives them: the year before any change of operation."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from uq.arrays import Floats, ratio, weighted_sums
from uq.constants import SECONDS_PER_YEAR
from uq.fatigue.bins import BinnedRows
from uq.fatigue.states import STANDSTILL, index_of, producing


@dataclass(frozen=True, eq=False)
class Occupancy:
    """`site` is each draw's share of time in each wind bin, and `running` its part from cut-in to cut-out.

    Without a site, bins weigh what they weigh in the rows. Of simulations only those of production take
    time: the number of parked runs says nothing of how long a turbine is parked. With `as_listed`, the rows'
    seconds are those of a year already.
    """

    rows: BinnedRows
    simulated: bool = False
    site: Floats | None = None
    running: Floats | None = None
    as_listed: bool = False
    given: Floats | None = None  # each draw's share of time in each state and bin, where SCADA shows it

    @cached_property
    def sums(self) -> Floats:
        return self.rows.sums(self.rows.seconds)

    def seconds(self, weights: Floats) -> Floats:
        """Of the rows in each state and bin, as (replicates, states, bins)."""
        return weighted_sums(weights, self.sums).reshape(-1, *self.rows.shape)

    @cached_property
    def _takes_time(self) -> Floats:
        return (producing(self.rows.states) | (not self.simulated)).astype(float)[:, None]

    @cached_property
    def _all_rows(self) -> Floats:
        return self.sums.sum(axis=0).reshape(self.rows.shape) * self._takes_time

    @cached_property
    def _states_given_wind(self) -> Floats:
        """A wind bin without rows shares its time among the states as the nearest bin with rows does."""
        seen = np.flatnonzero(self._all_rows.sum(axis=0))
        time = self._all_rows[:, [seen[np.abs(seen - index).argmin()] for index in range(self.rows.shape[1])]]
        return time / time.sum(axis=0)

    def _idle(self, draws: slice | None) -> Floats:
        """Outside cut-in and cut-out. Records know better wherever there are any, or if none is idle."""
        assert self.site is not None and self.running is not None
        idle = _of(self.site, draws) - _of(self.running, draws)
        if self.simulated:
            return idle
        return idle * (self._all_rows.sum(axis=0) == 0) * self._all_rows[self._standstill].any()

    @property
    def _standstill(self) -> int:
        return index_of(self.rows.states, STANDSTILL) or 0

    def shares(self, seconds: Floats, draws: slice | None = None) -> Floats:
        """Of the year. Without `draws`, at the site's mean."""
        if self.as_listed:
            return seconds / SECONDS_PER_YEAR
        if self.given is not None:
            return _of(self.given, draws) * np.ones((len(seconds), 1, 1))
        time = seconds * self._takes_time
        if self.site is None:
            return ratio(time, time.sum(axis=(1, 2), keepdims=True))
        idle = self._idle(draws)
        shares = ratio(time, time.sum(axis=1, keepdims=True), self._states_given_wind)
        shares *= (_of(self.site, draws) - idle)[:, None]
        shares[:, self._standstill] += idle
        return shares


def _of(values: Floats, draws: slice | None) -> Floats:
    return values.mean(axis=0, keepdims=True) if draws is None else values[draws]
