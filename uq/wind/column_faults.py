"""Tests whether columns of records hold what they are taken for.

Each function returns why they do not, or nothing if they pass or the records cannot tell.
"""

import numpy as np
import pandas as pd

from uq.arrays import Floats

FEWEST_ROWS = 100
_MOST_ROWS = 20_000
_STORM = 22.0  # m/s; above it a turbine may cut back or stop
_LIGHT, _FRESH = 8.0, 6.0  # m/s; power still rises above the first, and has begun below the second
_INTENSITIES = (0.015, 0.5)
_SLOWER_ALOFT = 0.93


def _paired(one: Floats, other: Floats) -> tuple[Floats, Floats]:
    if len(one) != len(other):  # vectors of one file that are no rows of one table
        return one[:0], other[:0]
    both = np.flatnonzero(np.isfinite(one) & np.isfinite(other))
    both = both[:: len(both) // _MOST_ROWS + 1]
    return one[both], other[both]


def _rank_correlation(one: Floats, other: Floats) -> float:
    if len(one) < 3 or np.ptp(one) == 0 or np.ptp(other) == 0:
        return 0.0
    return float(np.corrcoef(pd.Series(one).rank(), pd.Series(other).rank())[0, 1])


def power_fault(wind: Floats, power: Floats) -> str:
    """The upper end of the power is judged, so that stops and curtailment do no harm."""
    wind, power = _paired(np.where((wind >= 0) & (wind < _STORM), wind, np.nan), power)
    if len(wind) < FEWEST_ROWS:
        return ""
    low, high = np.quantile(wind, [0.2, 0.7])
    if high > _FRESH and np.quantile(power[wind >= high], 0.98) <= 0:
        return f"is hardly ever above 0, even in winds above {high:.3g}"
    if low > _LIGHT or high < max(_FRESH, 1.3 * low):
        return ""
    calm, strong = (np.quantile(power[rows], 0.9) for rows in (wind <= low, wind >= high))
    if strong > 0 and strong < 1.3 * calm:
        return (
            "does not rise with the wind: "
            f"it reaches {calm:,.4g} in the lightest and {strong:,.4g} in the strongest"
        )
    return ""


def is_power_curve(wind: Floats, values: Floats) -> bool:
    """A stricter test, for a column whose heading says nothing. A power is about 0 in a calm."""
    wind, values = _paired(wind, values)
    if len(wind) < FEWEST_ROWS or (top := np.quantile(values, 0.99)) <= 0 or not (calm := wind < 4).any():
        return False
    running = values > 0.02 * top
    return bool(
        np.quantile(np.abs(values[calm]), 0.9) < 0.06 * top
        and _rank_correlation(wind[running], values[running]) > 0.8
    )


def may_follow_wind(wind: Floats, values: Floats) -> bool:
    wind, values = _paired(wind, values)
    return bool(len(wind) < FEWEST_ROWS or np.ptp(wind) < 3 or abs(_rank_correlation(wind, values)) > 0.1)


def deviation_fault(wind: Floats, deviation: Floats) -> str:
    """Both in one unit. Zeros are a logger's, and say nothing of the column."""
    wind, deviation = _paired(np.where(wind > 3, wind, np.nan), np.where(deviation > 0, deviation, np.nan))
    if len(wind) < FEWEST_ROWS:
        return ""
    intensity = float(np.median(deviation / wind))
    if not _INTENSITIES[0] <= intensity <= _INTENSITIES[1]:
        return f"is typically {intensity:.1%} of the wind, where turbulence is 5 to 25%"
    return (
        "falls as the wind rises, as an intensity does" if _rank_correlation(wind, deviation) < -0.3 else ""
    )


def profile_fault(upper: Floats, lower: Floats) -> str:
    upper, lower = _paired(np.where(upper >= 0, upper, np.nan), np.where(lower >= 0, lower, np.nan))
    if len(upper) < FEWEST_ROWS or upper.mean() >= _SLOWER_ALOFT * lower.mean():
        return ""
    return f"has a mean of {upper.mean():.3g}, below the {lower.mean():.3g} of a lower anemometer"
