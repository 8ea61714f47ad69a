"""Finds clocks that are whole hours off, from when the same changes of wind are seen."""

import numpy as np
from scipy.ndimage import uniform_filter1d

from uq.arrays import Floats, ratio
from uq.wind.sensors.faults import stretches

_LAGS = np.array(sorted(range(-14, 15), key=abs))
_WINDOW_DAYS, _SHORTEST_DAYS = 7, 10
_CLEARLY_BETTER, _LEAST_CORRELATION = 0.25, 0.4
_LEAST_REFERENCE_HOURS, _BETTER_FOR_A_REFERENCE = 2, 0.01


def hours_late(own: Floats, others: Floats) -> Floats:
    """Return, for each day, by how many hours the stamps of one hourly wind are behind those of another."""
    late = np.zeros(len(own) // 24)
    x, y = (np.nan_to_num(np.diff(wind, prepend=np.nan)).astype(np.float32) for wind in (own, others))
    if not (x.any() and y.any()):
        return late

    def by_day(values: np.ndarray) -> Floats:
        return values.reshape(-1, 24).sum(axis=1, dtype=float)

    products = np.array([by_day(x * np.roll(y, lag)) for lag in _LAGS])
    squares = by_day(x * x * (y != 0)), by_day(y * y * (x != 0))
    best = uniform_filter1d(ratio(products, np.sqrt(squares[0] * squares[1])), _WINDOW_DAYS).argmax(axis=0)
    for at in np.unique(best[best > 0]):
        for start, end in stretches(best == at):
            days = slice(start, end)
            scale = np.sqrt(squares[0][days].sum() * squares[1][days].sum())
            shifted, as_stamped = ratio(products[[at, 0], days].sum(axis=1), scale)
            enough = np.count_nonzero(squares[0][days]) >= _SHORTEST_DAYS
            if enough and shifted > max(_LEAST_CORRELATION, as_stamped + _CLEARLY_BETTER):
                late[days] = _LAGS[at]
    return late


def reference_late(reference: Floats, fleet: Floats) -> int:
    """Return the same for a whole reference series. A reanalysis can be an hour off, so 1 counts as 0."""

    def correlation(lag: int) -> float:
        shifted = np.roll(fleet, lag)
        both = ~np.isnan(reference + shifted)
        usable = both.sum() >= 24 * 30 and np.ptp(reference[both]) and np.ptp(shifted[both])
        return float(np.corrcoef(reference[both], shifted[both])[0, 1]) if usable else 0.0

    found = np.array([correlation(lag) for lag in _LAGS])
    best = int(found.argmax())
    is_clear = found[best] > max(found[0] + _BETTER_FOR_A_REFERENCE, 0.6)
    return int(_LAGS[best]) if is_clear and abs(_LAGS[best]) >= _LEAST_REFERENCE_HOURS else 0
