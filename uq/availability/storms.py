"""Seasonal storms, set by how often the sea is calm enough.

One smooth Gaussian process drives the waves, so a storm for one vessel is also one for every smaller vessel,
and raising the accessibility shortens the same storms. A second, correlated one drives the wind.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri

from uq.arrays import Floats
from uq.availability.engine.jit import kernel
from uq.availability.noise import filter_twice, keys_of
from uq.availability.numbers import Number, column, of_life
from uq.constants import HOURS_PER_YEAR

_REACH, _POINTS = 6.0, 241
_SCORES = np.linspace(-_REACH, _REACH, _POINTS)  # the tables below are for these normal scores
_EXCEEDANCE = -log_ndtr(-_SCORES)
_MOST_HOURS_A_MONTH = math.ceil(HOURS_PER_YEAR / 12)
_EDGE = 1e-12
_NO_WINDS = np.empty((0, _POINTS))


@dataclass(frozen=True, kw_only=True)
class StormModel:
    """`accessibility` is the share of the year with waves up to `wave_height`.

    >>> shares = StormModel(accessibility=0.8, seasonality=0.5).storm_shares()
    >>> shares[[0, 6]].round(2).tolist()
    [0.3, 0.1]
    """

    accessibility: Any
    wave_height: Any = 1.5
    storm_hours: Any = 24.0
    seasonality: Any = 0.5
    roughest_month: int = 1
    wave_shape: Any = 1.8
    wind_correlation: Any = 0.7

    def storm_shares(self) -> Floats:
        """The share of each month with waves above `wave_height`."""
        calm = column(self.accessibility)
        swing = column(self.seasonality) * np.minimum(calm, 1 - calm)
        season = np.cos(2 * np.pi * (np.arange(1, 13) - self.roughest_month) / 12)
        return np.clip(1 - calm + swing * season, _EDGE, 1 - _EDGE)

    def climate(self, weibull: Any) -> "Climate":
        """With winds too, if `weibull` gives their all-year scale and shape."""
        shares = self.storm_shares()
        levels = -ndtri(shares)
        height, shape = column(column(self.wave_height)), column(column(self.wave_shape))
        return Climate(
            _memory(shares, levels, self.storm_hours),
            height * (_EXCEEDANCE / -np.log(shares)[..., None]) ** (1 / shape),
            None if weibull is None else self._wind_table(levels, *weibull),
            self.wind_correlation,
        )

    def _wind_table(self, levels: Floats, scale: Number, shape: Number) -> Floats:
        """Stormy months shift the wind's score. Mapping through the mixture of months keeps the Weibull."""
        shifts = column(column(self.wind_correlation) * (levels.mean(axis=-1, keepdims=True) - levels))
        above = ndtr(shifts - _SCORES).mean(axis=-2, keepdims=True).clip(_EDGE, 1.0)
        speeds = column(column(scale)) * np.abs(np.log(above)) ** (1 / column(column(shape)))
        scores, speeds = np.broadcast_arrays(_SCORES + shifts, speeds)
        table = np.empty(scores.shape)
        for life in np.ndindex(table.shape[:-2]):
            table[life] = np.interp(scores[life], _SCORES, speeds[life][0])
        return table


def _memory(shares: Floats, levels: Floats, storm_hours: Number) -> Number:
    """The coefficient of the two filters that gives storms their mean length, by Rice's formula."""
    storms_per_hour = shares.mean(axis=-1) / storm_hours
    angle = np.minimum(2 * math.pi * storms_per_hour / np.exp(-(levels**2) / 2).mean(axis=-1), math.pi / 2)
    return np.cos(angle) / (1 + np.sin(angle))  # the correlation of successive hours is cos(angle)


class Climate(NamedTuple):
    """The tables give each month's waves and winds by their normal score; for all lives or each."""

    memory: Number
    waves: Floats
    winds: Floats | None
    wind_correlation: Number

    def fill(self, wave: Floats, wind: Floats, seed: int | list[int], life: int = 0) -> None:
        """Hour by hour, from the first of January."""
        memory, correlation = (of_life(number, life) for number in (self.memory, self.wind_correlation))
        waves, winds = (
            table if table.ndim == 2 else table[life]
            for table in (self.waves, _NO_WINDS if self.winds is None else self.winds)
        )
        _fill(wave, wind, memory, keys_of(seed, 0), keys_of(seed, 1), waves, winds, correlation)


@kernel()
def _fill(
    wave: Any,
    wind: Any,
    memory: float,
    of_waves: Any,
    of_winds: Any,
    waves: Any,
    winds: Any,
    correlation: float,
) -> None:
    """In one call, since each return to Python waits for the other threads."""
    filter_twice(wave, memory, of_waves)
    if len(winds):
        filter_twice(wind, memory, of_winds)
        _mix(wind, wave, correlation)
        _look_up(wind, winds)
    _look_up(wave, waves)


@kernel()
def _mix(series: Floats, other: Floats, correlation: float) -> None:
    own = math.sqrt(1 - correlation**2)
    for hour in range(len(series)):
        series[hour] = own * series[hour] + correlation * other[hour]


@kernel()
def _look_up(series: Floats, by_month: Floats) -> None:
    """Normal scores become physical values, in place."""
    steps, cells = np.empty((12, _POINTS - 1)), np.empty(_MOST_HOURS_A_MONTH, np.uint32)
    for month in range(12):
        for point in range(_POINTS - 1):
            steps[month, point] = by_month[month, point + 1] - by_month[month, point]
    start = month = 0
    while start < len(series):
        end = math.ceil((month + 1) * (HOURS_PER_YEAR / 12))
        values, table, step = series[start:end], by_month[month % 12], steps[month % 12]
        for hour in range(len(values)):  # a loop of its own, which takes vector instructions
            position = (values[hour] + _REACH) * ((_POINTS - 1) / (2 * _REACH))
            position = min(max(position, 0.0), _POINTS - 1.001)
            below = np.int32(max(0.0, position))  # even NaN stays within the table
            cells[hour], values[hour] = below, position - below
        for hour in range(len(values)):
            cell = cells[hour]  # unsigned, which spares a test for negative indices
            values[hour] = table[cell] + values[hour] * step[cell]
        start, month = end, month + 1
