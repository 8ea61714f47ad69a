"""Reduces one turbine's records to the hourly and daily series that the farm's checks compare."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from uq.arrays import Floats, Mask, ratio
from uq.wind.sensors.change_points import median_of_rows
from uq.wind.sensors.clocks import hours_late
from uq.wind.sensors.faults import DIRECTION, POWER, SIGMA, WIND, Calendar, Columns
from uq.wind.wakes import sector_of

ANY_WIND = "wind in any state"
_COMPARED_WINDS = (4.0, 20.0)
_PARTIAL_LOAD = (0.08, 0.6)  # of rated power, where power tells the wind best
_FLAT_POWER = 0.003  # of rated power; a smaller change from record to record is a limit
_POWER_BINS, _SECTORS, _FEWEST_HOURS = 26, 36, 4
_STEADY = 0.75  # the length of the mean of a day's unit vectors
_VANE_WIND = 3.0


@dataclass(frozen=True, eq=False)
class Daily:
    """Series over the days of the calendar, NaN where a day says nothing.

    `to_fleet` is ln of the wind and of its deviation over the fleet's, `to_power` is ln of the wind at which
    the turbine makes a given share of its rated power, and `late` is by how many hours its clock is late.
    """

    wind: Floats
    direction: Floats
    to_fleet: dict[str, Floats]
    to_power: Floats
    rated_power: float
    late: Floats
    likeness: dict[str, float]  # its correlation with each turbine of the panel


def means_by(index: np.ndarray, values: Floats, count: int, fewest: int = 1) -> Floats:
    known = ~np.isnan(values)
    counts = np.bincount(index, known, count)
    return np.where(
        counts >= fewest, ratio(np.bincount(index, np.where(known, values, 0), count), counts), np.nan
    )


def mean_direction(index: np.ndarray, degrees: Floats, count: int, fewest: int = 1) -> Floats:
    """Return the vector mean of each group, and NaN where the direction was not steady."""
    angle = np.radians(degrees).astype(np.float32)
    east, north = (means_by(index, part(angle), count, fewest) for part in (np.sin, np.cos))
    return np.where(np.hypot(east, north) > _STEADY, np.degrees(np.arctan2(east, north)) % 360, np.nan)


def daily_direction(day: np.ndarray, degrees: Floats, wind: Floats, days: int, step_seconds: float) -> Floats:
    fewest = int(np.ceil(_FEWEST_HOURS * 3600 / step_seconds))
    return mean_direction(day, np.where(wind < _VANE_WIND, np.nan, degrees), days, fewest)


def hourly(records: Columns, running: Mask, calendar: Calendar) -> dict[str, Floats]:
    """Return hourly means. An anemometer reads otherwise behind a still rotor, so those rows stay out."""
    hour, hours = calendar.hour_of(records["time"]), 24 * calendar.days
    wind = records.get(WIND, np.full(len(hour), np.nan))
    found = {ANY_WIND: means_by(hour, wind, hours)}
    for signal in (signal for signal in (WIND, SIGMA, POWER) if signal in records):
        found[signal] = means_by(hour, np.where(running, records[signal], np.nan), hours)
    if DIRECTION in records:
        found[DIRECTION] = mean_direction(hour, records[DIRECTION], hours)
    return {name: values.astype(np.float32) for name, values in found.items()}


@dataclass(frozen=True, eq=False)
class Panel:
    """The hourly series of a few turbines, which stand for the fleet however large it is."""

    names: tuple[str, ...]
    winds: Floats  # in any state, as (turbines, hours)
    usual: dict[str, Floats]  # the median of those that run, where at least two do

    @classmethod
    def of(cls, turbines: dict[str, dict[str, Floats]]) -> "Panel":
        usual = {}
        for signal in (WIND, SIGMA):
            if len(rows := np.array([own[signal] for own in turbines.values() if signal in own])) > 1:
                usual[signal] = np.where((~np.isnan(rows)).sum(axis=0) > 1, median_of_rows(rows), np.nan)
        return cls(tuple(turbines), np.array([own[ANY_WIND] for own in turbines.values()]), usual)


def daily(
    name: str, records: Columns, own: dict[str, Floats], panel: Panel, calendar: Calendar, step_seconds: float
) -> Daily:
    day, days = calendar.day_of(records["time"]), calendar.days
    nothing, wind = np.full(days, np.nan), records.get(WIND, np.full(len(day), np.nan))
    others = [at for at, other in enumerate(panel.names) if other != name]
    late = hours_late(own[ANY_WIND], median_of_rows(panel.winds[others]))
    if late.any():
        stamped = (np.arange(24 * days) + late.repeat(24).astype(int)).clip(0, 24 * days - 1)
        own = {signal: values[stamped] for signal, values in own.items()}
    direction = nothing
    if DIRECTION in records:
        direction = daily_direction(day, records[DIRECTION], wind, days, step_seconds)
    rated, to_power = _to_power(records[POWER], wind, day, days) if POWER in records else (np.nan, nothing)
    return Daily(
        means_by(np.arange(24 * days) // 24, own[ANY_WIND], days, 18),
        direction,
        {signal: _to_fleet(own, signal, panel) for signal in panel.usual if WIND in panel.usual},
        to_power,
        rated,
        late,
        {panel.names[at]: _likeness(own, panel.winds[at]) for at in others},
    )


def _to_fleet(own: dict[str, Floats], signal: str, panel: Panel) -> Floats:
    """Wakes and terrain make the ratio depend on the direction, so each sector is levelled first."""
    wind, (low, high) = panel.usual[WIND], _COMPARED_WINDS
    usable = (wind > low) & (wind < high) & (own[signal] > 0) & (panel.usual[signal] > 0)
    logs = np.full(len(wind), np.nan)
    logs[usable] = np.log(own[signal][usable] / panel.usual[signal][usable])
    if DIRECTION in own and usable.any():
        known = ~np.isnan(own[DIRECTION])
        sector = np.where(known, sector_of(np.nan_to_num(own[DIRECTION]), _SECTORS), _SECTORS)
        logs -= np.nan_to_num(means_by(sector, logs, _SECTORS + 1, 24) - np.nanmean(logs))[sector]
    return means_by(np.arange(len(logs)) // 24, logs, len(logs) // 24, _FEWEST_HOURS)


def _to_power(power: Floats, wind: Floats, day: np.ndarray, days: int) -> tuple[float, Floats]:
    found, known = np.full(days, np.nan), power[~np.isnan(power)]
    rated = float(np.quantile(known, 0.998)) if len(known) else np.nan
    if not rated > 0:
        return np.nan, found
    share, (low, high) = power / rated, _PARTIAL_LOAD
    free = np.abs(np.diff(share, prepend=np.nan)) > _FLAT_POWER
    rows = np.flatnonzero((share > low) & (share < high) & free & (wind > 1))
    if len(rows) < 20 * _POWER_BINS:
        return rated, found
    share, logs = share[rows], np.log(wind[rows])
    place = ((share - low) / (high - low) * _POWER_BINS).astype(int)
    curve = pd.DataFrame({"share": share, "logs": logs}).groupby(place).median()
    shape = np.interp(share, curve["share"], curve["logs"] - curve["logs"].mean())
    by_day = pd.Series(logs - shape).groupby(day[rows])
    medians = by_day.median()[by_day.size() >= 6]
    found[medians.index] = medians.to_numpy()
    return rated, found


def _likeness(own: dict[str, Floats], wind: Floats) -> float:
    """Return the correlation of another turbine's wind with the best signal that this one has."""
    for signal in (signal for signal in (ANY_WIND, POWER, SIGMA) if signal in own):
        both = ~np.isnan(own[signal] + wind)
        if both.sum() >= 7 * 24 and np.ptp(own[signal][both]) and np.ptp(wind[both]):
            return float(np.corrcoef(own[signal][both], wind[both])[0, 1])
    return 0.0
