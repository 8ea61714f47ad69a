"""Finds the rows in which a sensor was frozen or spiked, or in which the wind's deviation was logged as 0."""

import numpy as np

from uq.arrays import Floats, Mask
from uq.wind.sensors.faults import DAY_SECONDS, DIRECTION, POWER, SIGMA, WIND, Calendar, Columns, Fault

SIGNALS = (WIND, SIGMA, DIRECTION)
_LONG_RUN_ROWS, _FEWEST_CHANGES, _SHORTEST_RUN_ROWS = 144, 144, 6
_LEAST_LIVELINESS = 0.45
_CHANCE = 1e-12  # that a working sensor repeats itself for as long
_CALM, _NO_SIGMA = 2.0, 0.01  # m/s
_SPIKE, _SPIKE_STEPS, _SOME = 12.0, 15, 50_000  # m/s, and usual steps from record to record
_APART_DAYS, _MOST_LISTED = 30, 4


def _run_lengths(values: Floats) -> np.ndarray:
    return np.diff(np.r_[0, np.flatnonzero(values[1:] != values[:-1]) + 1, len(values)])


def liveliness(values: Floats) -> float:
    """Return the share of rows in which a signal changes, outside its long runs of one value."""
    lengths = _run_lengths(values[~np.isnan(values)])
    short = lengths[lengths < _LONG_RUN_ROWS]
    return float(len(short) / short.sum()) if len(short) >= _FEWEST_CHANGES else 0.0


def in_long_runs(values: Floats, rows: float = _SHORTEST_RUN_ROWS) -> Mask:
    lengths = _run_lengths(values)
    return np.repeat(lengths >= rows, lengths)


def dead_rows(records: Columns, step_seconds: float, lively: dict[str, float]) -> dict[tuple[str, str], Mask]:
    """Return the rows to blank, by signal and finding. `lively` is each signal's best in the farm.

    A signal that seldom changes anywhere, such as a vane of 16 points, cannot be told from a frozen one.
    """
    count, found = len(records["time"]), {}
    wind = records.get(WIND, np.full(count, np.nan))
    produces = np.zeros(count, bool)
    if POWER in records:
        produces = records[POWER] > 0.05 * np.nanmax(records[POWER], initial=1.0)
    calm = (wind < _CALM) & ~produces
    for signal in (signal for signal in SIGNALS if signal in records):
        values = records[signal]
        zero = (values <= _NO_SIGMA) & ~calm if signal == SIGMA else np.zeros(count, bool)
        found[signal, "zeros"] = zero
        if lively.get(signal, 0.0) >= _LEAST_LIVELINESS:
            rows = max(np.log(_CHANCE) / np.log(max(1 - lively[signal], 0.02)), _SHORTEST_RUN_ROWS)
            frozen = in_long_runs(values, rows) & ~calm & ~zero
            if signal == WIND:  # no calm keeps one value for a whole day
                frozen |= in_long_runs(values, max(rows, DAY_SECONDS / step_seconds))
                calm &= ~frozen
            found[signal, "frozen"] = frozen
    if WIND in records:
        found[WIND, "spikes"] = _spikes(wind) & ~found.get((WIND, "frozen"), np.zeros(count, bool))
    return {key: rows for key, rows in found.items() if rows.any()}


def _spikes(wind: Floats) -> Mask:
    """Return the rows whose mean wind stands far above those around it, as no storm's does."""
    known, spikes = np.flatnonzero(~np.isnan(wind)), np.zeros(len(wind), bool)
    values = wind[known]
    if len(values) >= _FEWEST_CHANGES:
        least = max(_SPIKE, _SPIKE_STEPS * float(np.median(np.abs(np.diff(values[:_SOME])))))
        rows = np.flatnonzero(values > least)
        around = np.median(values[(rows[:, None] + np.arange(-3, 4)).clip(0, len(values) - 1)], axis=1)
        spikes[known[rows]] = values[rows] > around + np.maximum(least, around)
    return spikes


def dead_faults(
    turbine: str, dead: dict[tuple[str, str], Mask], days: np.ndarray, step_seconds: float, calendar: Calendar
) -> list[Fault]:
    """Return a fault for each stretch, or one for all of them where they are scattered."""
    faults = []
    for (signal, finding), rows in dead.items():
        own = days[rows]
        groups = np.split(own, np.flatnonzero(np.diff(own) > _APART_DAYS) + 1)
        for group in groups if len(groups) <= _MOST_LISTED else [own]:
            dates, size = (calendar.date(group[0]), calendar.date(group[-1])), len(group) * step_seconds
            faults.append(Fault(turbine, "dead_signal", finding, signal, *dates, size / DAY_SECONDS, "days"))
    return faults
