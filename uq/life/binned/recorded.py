"""Load records as they happened, and the outages and long deratings in them that other years do not have."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from uq.arrays import Floats, Mask, ratio
from uq.fatigue.bins import BinnedRows
from uq.fatigue.states import DERATED, OPERATING, STANDSTILL, index_of, kind_of
from uq.life.binned.rows import TurbineRows
from uq.life.dated import RecordedYears
from uq.sampling.time_blocks import days_of
from uq.wind.episodes import find_episodes
from uq.wind.sensors.faults import Kind

_FEWEST_USUAL_DAYS = 30


@dataclass(frozen=True, eq=False)
class Episodes:
    """`found` are the kind, the first day and the day after each. `states` are those of the other records,
    as shares of each wind bin, and `bins` are those in which they differ."""

    found: list[tuple[Kind, int, int]]
    states: Floats
    bins: Mask

    def taken_out_of(self, time: Floats) -> Floats:
        return np.where(self.bins, time.sum(axis=1, keepdims=True) * self.states, time)


def dated_rows(
    rows: TurbineRows, binned: BinnedRows, winds: tuple[float, float], as_recorded: Collection[str]
) -> tuple[RecordedYears, Episodes | None]:
    """`winds` are cut-in and cut-out. Episodes of the kinds `as_recorded` are taken to recur."""
    assert rows.time is not None
    days = days_of(rows.time)
    first, order = int(days.min()), np.argsort(days, kind="stable")
    day, hours = days.astype(np.intp) - first, rows.seconds / 3600
    wind = np.full(len(day), np.nan) if rows.wind is None else rows.wind
    running, still = (
        np.array([kind_of(one) == kind for one in binned.states])[rows.state]
        for kind in ("operation", STANDSTILL)
    )
    normal, slow = (index_of(rows.states, name) for name in (OPERATING, DERATED))
    derated = (rows.state == slow) & (normal is not None)
    found, out, lowered = find_episodes(day, hours, wind, running, still, derated, winds, as_recorded)
    if hours[~out].sum() < 24 * _FEWEST_USUAL_DAYS:
        found, out, lowered = [], np.zeros_like(out), np.zeros_like(out)
    own = rows.name if rows.lent_by is None else rows.lent_by
    years = RecordedYears.of(
        own, days[order], rows.seconds[order], binned.cell[order], binned.shape, ~(out | lowered)[order]
    )
    years = replace(years, holds_loads=True, shows_states=len(rows.states) > 1)
    if not found:
        return years, None
    cell = np.where(lowered, normal or 0, rows.state) * binned.shape[1] + binned.wind_bin
    time = np.bincount(cell, rows.seconds * ~out, np.prod(binned.shape)).reshape(binned.shape)
    seen = np.flatnonzero(time.sum(axis=0))
    time = time[:, seen[np.abs(seen - np.arange(time.shape[1])[:, None]).argmin(axis=1)]]
    listed = [(kind, first + start, first + end) for kind, start, end in found]
    touched = np.bincount(binned.wind_bin, out | lowered, binned.shape[1]) > 0
    return years, Episodes(listed, ratio(time, time.sum(axis=0)), touched)
