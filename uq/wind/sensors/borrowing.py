"""Gives a turbine the wind, the deviation or the direction that a neighbour recorded at the same time."""

import numpy as np

from uq.arrays import Floats
from uq.wind.sensors.faults import DAY_SECONDS, DIRECTION, SIGMA, WIND, Calendar, Columns, Fault

# How far a neighbour's long-term level is from a turbine's own, where nothing shows it. These are assumed.
BORROWED_ERRORS = {WIND: 0.05, SIGMA: 0.1}
_SHOWN_ERRORS = {WIND: 0.015, SIGMA: 0.04}  # where some of its own records show the ratio
_OVERLAP_DAYS = 14


def borrowed(
    name: str,
    records: Columns,
    signal: str,
    donor: str,
    lent: Columns,
    step_seconds: float,
    calendar: Calendar,
) -> tuple[Floats, Fault, bool] | None:
    """Return the signal with its gaps filled, the finding, and whether its own records set the level.

    Return None if the neighbour fills no gap.
    """
    time, own, theirs = records["time"], records[signal], lent["time"]
    half = np.timedelta64(int(step_seconds * 500), "ms")
    near = np.searchsorted(theirs, time - half, "right").clip(0, len(theirs) - 1)
    values = np.where(np.abs(theirs[near] - time) <= half, lent[signal][near], np.nan)
    if not (filled := np.isnan(own) & ~np.isnan(values)).any():
        return None
    both, error = ~np.isnan(own + values), BORROWED_ERRORS.get(signal, 0.0)
    is_shown = both.sum() * step_seconds >= _OVERLAP_DAYS * DAY_SECONDS and values[both].any()
    if signal != DIRECTION and is_shown:
        values, error = values * own[both].mean() / values[both].mean(), _SHOWN_ERRORS[signal]
    error *= filled.sum() / (filled.sum() + np.count_nonzero(~np.isnan(own)))
    first, last = (calendar.date(day) for day in calendar.day_of(time[filled][[0, -1]]))
    days = filled.sum() * step_seconds / DAY_SECONDS
    fault = Fault(
        name, "missing_wind", "borrowed", signal, first, last, float(days), "days", donor, float(error)
    )
    return np.where(filled, values, own), fault, bool(is_shown)
