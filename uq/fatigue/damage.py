"""Damage-equivalent loads: DEL = (sum n r^m / n_eq)^(1/m), on ranges."""

import math
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from uq.errors import InputError
from uq.fatigue.rainflow import Cycles, Residue, as_samples, count_cycles, require_finite
from uq.fatigue.rainflow_calls import equivalent_range, equivalent_ranges
from uq.sampling.workers import share_rows

_SAMPLES_WORTH_THREADS = 1_000_000
_NUMBERS = (int, float)
_FEW_SAMPLES, _MANY_ROWS = 12, 100


def damage_equivalent_load(
    signal: ArrayLike,
    m: ArrayLike,
    n_eq: float,
    *,
    residue: Residue = "half",
    gate: float = 0.0,
    ultimate: float | None = None,
    workers: int | None = None,
) -> Any:
    """The range that does the signal's damage in `n_eq` cycles, on an S-N curve of slope `m`.

    A 1-D signal gives a float and a 2-D one gives a DEL for each row. Several slopes are counted in one pass
    and add a last axis. The other options are those of `count_cycles`; `workers` defaults to every core.

    >>> damage_equivalent_load([0, 2, 0, 2, 0], m=4, n_eq=2)
    2.0
    >>> damage_equivalent_load([[0, 1, 0], [0, 3, 0]], m=[3, 4.5], n_eq=1).round(9).tolist()
    [[1.0, 1.0], [3.0, 3.0]]
    """
    samples, is_plain = as_samples(signal), residue == "half" and gate == 0 and ultimate is None
    # A loop over windows comes here, where NumPy's handling of small arrays would outlast the counting.
    if is_plain and samples.ndim == 1 and len(samples) and isinstance(m, _NUMBERS) and 1 <= m < math.inf:
        load = equivalent_range(samples, m) / float(n_eq) ** (1 / m) if 0 < n_eq < math.inf else math.nan
        if load >= 0:  # else the checks below say what is wrong
            return float(load)
    slopes = as_slopes(m)
    if samples.ndim not in (1, 2) or samples.shape[-1] == 0:
        raise InputError(
            f"the signal has shape {samples.shape}", "Give one series, or one series in each row."
        )
    _refuse_columns(signal, samples)
    if not 0 < n_eq < np.inf:
        raise InputError(f"n_eq is {n_eq:g}", "Give a number of cycles above 0.")
    rows = np.atleast_2d(samples)
    ranges = _plain_ranges(rows, slopes, workers)
    for row in np.flatnonzero(np.isnan(ranges[:, 0])).tolist():
        require_finite(rows[row], name="the signal" if samples.ndim == 1 else f"row {row} of the signal")
    if not is_plain:
        for row, series in enumerate(rows):
            cycles = count_cycles(series, residue=residue, gate=gate, ultimate=ultimate)
            largest = cycles.ranges.max(initial=0.0) or 1.0
            ranges[row] = largest * range_power_sums(cycles, slopes, unit=largest) ** (1 / slopes)
    loads = (ranges / n_eq ** (1 / slopes)).reshape(samples.shape[:-1] + np.shape(m))
    return float(loads) if loads.ndim == 0 else loads


def _refuse_columns(signal: ArrayLike, samples: NDArray[np.float64]) -> None:
    """A table with a series in each column would be counted as many series of a few samples."""
    rows, length = samples.shape if samples.ndim == 2 else (1, 1)
    is_frame = any(isinstance(name, str) for name in getattr(signal, "columns", ()))
    if rows > length and (length == 1 or is_frame or (length <= _FEW_SAMPLES and rows >= _MANY_ROWS)):
        cause = f"the signal has {rows:,} rows of {length} each, so its series seem to run down its columns"
        raise InputError(cause, "Give one column, or turn it so that each row is a series: signal.T.")


def _plain_ranges(rows: NDArray[np.float64], slopes: NDArray[np.float64], workers: int | None) -> Any:
    count = partial(equivalent_ranges, slopes=slopes)
    if len(rows) < 2 or rows.size < _SAMPLES_WORTH_THREADS:
        return count(rows)
    return share_rows(count, rows, workers)


def range_power_sums(cycles: Cycles, m: ArrayLike, unit: float = 1.0) -> NDArray[np.float64]:
    """Sum n (r / unit)^m for each slope. Unlike DELs, these add up over signals."""
    return np.array([np.sum(cycles.counts * (cycles.ranges / unit) ** slope) for slope in as_slopes(m)])


def as_slopes(m: ArrayLike) -> NDArray[np.float64]:
    slopes = np.array(m, dtype=float, ndmin=1)
    if slopes.ndim != 1 or not len(slopes) or not np.all((slopes > 0) & np.isfinite(slopes)):
        raise InputError(f"the slope m is {m!r}", "Give one or more numbers above 0, such as 4 for steel.")
    return slopes
