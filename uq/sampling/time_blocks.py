"""Cuts a time series into blocks that are long beside its memory, season by season."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from uq.arrays import Floats
from uq.constants import DAYS_PER_YEAR
from uq.sampling.bootstrap import Blocks, Labels

SEASONS = ("December to February", "March to May", "June to August", "September to November")
_SEASON_DAYS = DAYS_PER_YEAR / 4
_FIRST_WINTER = np.datetime64("1899-12-01")
# The length that estimates a variance best still understates it; an interval does better on longer blocks.
_LENGTH_FACTOR = 1.5
_FEWEST_BLOCKS = 12
_FEWEST_IN_A_STRATUM = 3
ENOUGH_BLOCKS = 8  # with fewer, even the replicates' median can lie far from the estimate
_SHORTEST_DAYS = 1e-5


@dataclass(frozen=True, eq=False)
class TimeBlocks:
    """`too_short` means that the record could not hold enough blocks of the length its memory asks for."""

    blocks: Blocks
    block_days: float
    memory_days: float
    too_short: bool


def days_of(time: ArrayLike) -> Floats:
    return (np.asarray(time) - _FIRST_WINTER) / np.timedelta64(1, "D")


def date_of(days: float) -> np.datetime64:
    return _FIRST_WINTER + np.timedelta64(int(np.floor(days)), "D")


def recorded_days(days: Floats) -> int:
    """How many days, counted from the first row, hold any row."""
    return int(np.count_nonzero(np.bincount((days - days.min()).astype(np.intp))))


def season_of(days: Floats) -> Labels:
    """A running number of the season; modulo 4 it indexes SEASONS."""
    return np.floor(days / _SEASON_DAYS).astype(np.intp)


def time_blocks(time: ArrayLike, *series: ArrayLike, block_days: float | None = None) -> TimeBlocks:
    """Blocks of clock time, so a gap never joins what was apart, in strata of one season of one year.

    The length follows from whichever of `series` has the longest memory, unless `block_days` is given.
    """
    days = days_of(time)
    strata = season_of(days)
    strata -= strata.min()
    days -= days.min()
    covered = max(min(float(recorded_days(days)), float(days.max())), 1e-6)
    memory = max(_memory_days(days, strata, np.asarray(values, dtype=float)) for values in series)
    wanted = block_days or max(_LENGTH_FACTOR * (memory**2 * covered) ** (1 / 3), 1.0)
    length = block_days or min(float(np.ceil(wanted)), covered / _FEWEST_BLOCKS, _SEASON_DAYS / 3)
    strata = _merge_short(days, strata, _FEWEST_IN_A_STRATUM * length)
    blocks = Blocks.from_labels(_even_cuts(days, strata, length), strata)
    too_short = length < min(wanted, max(5 * memory, 1.0)) or blocks.count < ENOUGH_BLOCKS
    # Records of a few hours on a few days would fall into one block a day.
    while not block_days and blocks.count < min(ENOUGH_BLOCKS, len(days)) and length > _SHORTEST_DAYS:
        length /= 2
        blocks = Blocks.from_labels(_even_cuts(days, strata, length), strata)
    return TimeBlocks(blocks, length, memory, too_short)


def _memory_days(days: Floats, strata: Labels, values: Floats) -> float:
    """The mean lag of the autocorrelation, up to its first zero: the time constant of a Markov process.

    It is taken from daily sums, in which a daily cycle cannot cut it short, less each season's mean.
    """
    known = np.isfinite(values)
    values = np.where(known, values, 0.0) / (np.abs(values[known]).max(initial=0.0) or 1.0)
    seasonal = np.bincount(strata, values) / np.maximum(np.bincount(strata, known), 1)
    step = min(1.0, max(days.max(), 1e-6) / 100)
    cell = (days / step).astype(np.intp)
    sums = np.bincount(cell, known * (values - seasonal[strata]))
    covariance = _lagged_products(sums) / np.maximum(_lagged_products(np.bincount(cell, known)), 1)
    if covariance[0] < 1e-20:
        return 0.0
    correlation = covariance[1 : len(sums) // 4 + 1] / covariance[0]
    positive = correlation[: np.argmax(np.append(correlation, 0) <= 0)]
    lags = step * np.arange(1, len(positive) + 1)
    return float(2 * lags @ positive / (1 + 2 * positive.sum()))


def _lagged_products(values: NDArray[Any]) -> Floats:
    spectrum = np.fft.rfft(values, 2 * len(values))
    return np.fft.irfft(np.abs(spectrum) ** 2)[: len(values)]


def _merge_short(days: Floats, strata: Labels, least_days: float) -> Labels:
    """A season with too few recorded days to resample joins its neighbour."""
    first_of_day = np.full(int(days.max()) + 1, -1)
    first_of_day[days.astype(np.intp)] = strata
    recorded = np.bincount(first_of_day[first_of_day >= 0], minlength=strata.max() + 1)
    merged, current, gathered = np.zeros(len(recorded), np.intp), 0, 0
    for season, count in enumerate(recorded):
        merged[season] = current
        gathered += int(count)
        if gathered >= least_days and recorded[season + 1 :].sum() >= least_days:
            current, gathered = current + 1, 0
    return merged[strata]


def _even_cuts(days: Floats, strata: Labels, length: float) -> Labels:
    """Each stratum is cut into equal blocks near `length`, so that none ends in a stub."""
    first, last = np.full(strata.max() + 1, np.inf), np.full(strata.max() + 1, -np.inf)
    np.minimum.at(first, strata, days)
    np.maximum.at(last, strata, days)
    span = (last - first) * (1 + 1e-9) + 1e-9
    return ((days - first[strata]) * (np.maximum(np.round(span / length), 1) / span)[strata]).astype(np.intp)
