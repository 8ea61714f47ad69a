"""Finds the rows of a long reference series that are dead, and a break in its level."""

import numpy as np

from uq.arrays import Floats, Mask
from uq.constants import DAYS_PER_YEAR
from uq.wind.sensors.dead import in_long_runs, liveliness

_LEAST_BREAK, _LEAST_SCATTER, _SIGNIFICANT = 0.08, 0.03, 4.5  # of ln of a year's mean; and in standard errors
_MONTH_DAYS = DAYS_PER_YEAR / 12


def dead_reference(wind: Floats, step_seconds: float) -> Mask:
    """Return the rows of a series that keeps one value for two days, and otherwise changes."""
    return in_long_runs(wind, max(2 * 86400 / step_seconds, 6)) & (liveliness(wind) > 0.45)


def break_of(days: Floats, wind: Floats) -> tuple[float, float] | None:
    """Return the day on which the level changes by more than the years' weather explains, and by how much."""
    month = ((days - days[0]) / _MONTH_DAYS).astype(np.intp)
    counts = np.bincount(month)
    months = np.flatnonzero(counts > 0.5 * np.median(counts[counts > 0]))
    if len(months) < 48:
        return None
    logs, season = np.log(np.bincount(month, wind)[months] / counts[months] + 1e-9), months % 12
    logs -= (np.bincount(season, logs, 12) / np.bincount(season, minlength=12).clip(1))[season]
    cuts = np.arange(12, len(logs) - 11)
    cut = cuts[(np.cumsum(logs - logs.mean())[cuts - 1] ** 2 / (cuts * (len(logs) - cuts))).argmax()]
    before, after = logs[:cut], logs[cut:]
    rest = np.r_[before - before.mean(), after - after.mean()]
    scatter = max(rest[: len(rest) // 12 * 12].reshape(-1, 12).mean(axis=1).std(ddof=2), _LEAST_SCATTER)
    size, error = after.mean() - before.mean(), scatter * np.sqrt(12 / len(before) + 12 / len(after))
    if abs(size) < max(_LEAST_BREAK, _SIGNIFICANT * error):
        return None
    return float(days[0] + months[cut] * _MONTH_DAYS), float(np.expm1(size))
