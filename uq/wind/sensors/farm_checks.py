"""Runs every check on the records of a farm, a few turbines at a time, and gathers the corrections."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from uq.arrays import Floats, Mask
from uq.sampling.shelf import Shelf, Shelved
from uq.wind.sensors.change_points import median_of_rows
from uq.wind.sensors.clocks import reference_late
from uq.wind.sensors.dead import SIGNALS, dead_faults, dead_rows, in_long_runs
from uq.wind.sensors.faults import (
    DAY_SECONDS,
    DIRECTION,
    POWER,
    WIND,
    Calendar,
    Columns,
    Corrections,
    Fault,
    stretches,
)
from uq.wind.sensors.gains import NEIGHBOURS, REFERENCE, find_gains
from uq.wind.sensors.north import NORTH_ERROR_DEG, North, find_north
from uq.wind.sensors.summaries import ANY_WIND, Daily, Panel, daily, daily_direction, hourly, means_by

Mapper = Callable[[Callable[[Any], Any], Sequence[Any], str], Iterator[Any]]  # a function, its tasks, a label
_PANEL = 9


@dataclass(frozen=True, eq=False)
class Setting:
    """`lively` is each signal's best liveliness in the farm. The kinds `as_recorded` are not sought."""

    calendar: Calendar
    step_seconds: float
    lively: dict[str, float]
    as_recorded: frozenset[str]
    shelf: Shelf


@dataclass(frozen=True, eq=False)
class Cleaned:
    """One turbine's records without those of dead sensors. `usable` is the number of each signal's values."""

    columns: Shelved
    hourly: Shelved
    rows: int
    usable: dict[str, int]
    faults: list[Fault]
    repeated_winds: int  # rows of long runs that cannot be told from a frozen anemometer, and are kept


@dataclass(eq=False)
class Checked:
    corrections: dict[str, Corrections]
    likeness: dict[str, dict[str, float]]
    faults: list[Fault] = field(default_factory=list)
    north: North = field(default_factory=North)
    reference_late: int = 0  # hours


def cleaned(setting: Setting, name: str, columns: Shelved, running: Mask | None) -> Cleaned:
    """`running` is known where the records have labels of their own."""
    records, calendar, faults = dict(columns), setting.calendar, []
    if "dead_signal" not in setting.as_recorded:
        dead = dead_rows(records, setting.step_seconds, setting.lively)
        faults = dead_faults(name, dead, calendar.day_of(records["time"]), setting.step_seconds, calendar)
        for (signal, _), rows in dead.items():
            records[signal] = np.where(rows, np.nan, records[signal])
        columns = columns.updated(setting.shelf.put({signal: records[signal] for signal, _ in dead}))
    if running is None:
        power = records.get(POWER, np.ones(len(records["time"])))
        running = power > 0.01 * np.nanmax(power, initial=0.0)
    usable = {
        signal: int(np.count_nonzero(~np.isnan(records[signal]))) for signal in SIGNALS if signal in records
    }
    repeated = int(np.sum(in_long_runs(records[WIND]) & (records[WIND] > 2))) if WIND in records else 0
    by_hour = setting.shelf.put(hourly(records, running, calendar))
    return Cleaned(columns, by_hour, len(records["time"]), usable, faults, repeated)


def _daily(setting: Setting, panel: Panel, task: tuple[str, Cleaned]) -> Daily:
    name, own = task
    records = {
        signal: own.columns[signal] for signal in ("time", WIND, POWER, DIRECTION) if signal in own.columns
    }
    return daily(name, records, dict(own.hourly), panel, setting.calendar, setting.step_seconds)


def check_farm(
    setting: Setting, turbines: dict[str, Cleaned], reference: Columns | None, each: Mapper
) -> Checked:
    calendar, skipped = setting.calendar, setting.as_recorded
    panel = Panel.of({name: dict(turbines[name].hourly) for name in _panel(turbines)})
    found = each(partial(_daily, setting, panel), list(turbines.items()), "Checking the sensors")
    days: dict[str, Daily] = dict(zip(turbines, found, strict=True))
    checked = Checked(
        {name: Corrections() for name in turbines}, {name: own.likeness for name, own in days.items()}
    )
    checked.faults += [fault for own in turbines.values() for fault in own.faults]
    if "clock" not in skipped:
        _set_clocks(checked, days, panel, reference, calendar)
    wind, direction = _daily_reference(reference, checked.reference_late, calendar)
    if "north" not in skipped:
        checked.north = find_north({name: own.direction for name, own in days.items()}, direction, calendar)
        checked.faults += checked.north.faults
        for name, turn in checked.north.turns.items():
            checked.corrections[name].turn = turn
            checked.corrections[name].errors[DIRECTION] = NORTH_ERROR_DEG
    if "anemometer" not in skipped:
        gains = find_gains(days, wind, calendar)
        checked.faults += gains.faults
        for name, own in checked.corrections.items():
            known = [signal for signal in gains.by_signal if signal in turbines[name].columns]
            own.gains = {
                signal: gains.by_signal[signal][name] for signal in known if name in gains.by_signal[signal]
            }
            own.errors |= {
                signal: gains.errors[signal][name] for signal in known if name in gains.errors[signal]
            }
    return checked


def _panel(turbines: dict[str, Cleaned]) -> list[str]:
    """Return turbines spread over the names of those with the most wind."""
    counts = {name: own.usable.get(WIND, 0) for name, own in turbines.items()}
    ranked = sorted(counts, key=lambda name: (-counts[name], name))
    full = sorted(name for name in ranked if counts[name] >= 0.9 * counts[ranked[0]])
    if len(full) < _PANEL:
        return sorted(ranked[:_PANEL])
    return [full[at] for at in np.linspace(0, len(full) - 1, _PANEL).round().astype(int)]


def _step_hours(time: np.ndarray) -> float:
    return float(np.median(np.diff(time) / np.timedelta64(3600, "s"))) if len(time) > 1 else 24.0


def _within(reference: Columns, late: int, calendar: Calendar) -> dict[str, np.ndarray]:
    time = reference["time"] - np.timedelta64(late, "h")
    rows = (time >= calendar.first) & (time < calendar.date(calendar.days))
    return {name: values[rows] for name, values in {**reference, "time": time}.items()}


def _set_clocks(
    checked: Checked, days: dict[str, Daily], panel: Panel, reference: Columns | None, calendar: Calendar
) -> None:
    """Of two turbines that disagree, neither is known to be the wrong one."""
    is_sure = np.count_nonzero(~np.isnan(panel.winds).all(axis=1)) > 2
    for name, own in days.items():
        for hours in np.unique(own.late[own.late != 0]):
            for start, end in stretches(own.late == hours):
                dates = calendar.date(start), calendar.date(end - 1)
                fault = Fault(name, "clock", "shift", "time", *dates, float(hours), "h", NEIGHBOURS)
                checked.faults.append(replace(fault, corrected=bool(is_sure)))
        checked.corrections[name].late = own.late if is_sure and own.late.any() else None
    if reference is not None and _step_hours(reference["time"]) <= 3:
        near = _within(reference, 0, calendar)
        by_hour = means_by(calendar.hour_of(near["time"]), near[WIND], 24 * calendar.days)
        if late := reference_late(by_hour, median_of_rows(panel.winds)):
            checked.reference_late, dates = late, (calendar.first, calendar.date(calendar.days - 1))
            checked.faults.append(
                Fault(REFERENCE, "clock", "shift", "time", *dates, late, "h", "the turbines")
            )


def _daily_reference(
    reference: Columns | None, late: int, calendar: Calendar
) -> tuple[Floats | None, Floats | None]:
    if reference is None or (hours := _step_hours(reference["time"])) > 24:
        return None, None
    near = _within(reference, late, calendar)
    day, direction = calendar.day_of(near["time"]), None
    if DIRECTION in near:
        direction = daily_direction(day, near[DIRECTION], near[WIND], calendar.days, hours * DAY_SECONDS / 24)
    return means_by(day, near[WIND], calendar.days), direction


def fleet_wind(turbines: Sequence[Shelved]) -> Floats:
    """Return the mean wind of all turbines in each hour of the calendar, from their hourly series."""
    sums, counts = np.zeros(1), np.zeros(1)
    for own in turbines:
        wind = own[ANY_WIND]
        sums, counts = sums + np.nan_to_num(wind), counts + ~np.isnan(wind)
    return np.where(counts > 0, sums / counts.clip(1), np.nan)
