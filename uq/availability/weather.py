"""The hourly weather and energy of farm lives, from whichever source the farm has."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.special import gamma

from uq.arrays import Floats
from uq.availability.energy import Production
from uq.availability.engine.meters import ENERGY, WAVE, WIND
from uq.availability.farm import Farm
from uq.availability.numbers import Number, side_by_side
from uq.availability.plant import TurbineType
from uq.availability.record import WeatherRecord
from uq.availability.storms import Climate, StormModel
from uq.constants import HOURS_PER_YEAR

_FORECAST_HOURS = 24 * 14  # past the end of the life, so that the last jobs are planned like all others


def has_waves(farm: Farm) -> bool:
    weather = farm.weather
    return isinstance(weather, StormModel) or (weather is not None and weather.wave is not None)


def has_hourly_wind(farm: Farm) -> bool:
    if isinstance(farm.weather, StormModel):
        return farm.production.weibull_scale is not None
    return farm.weather is not None and farm.weather.wind is not None


def yields(farm: Farm, production: Production) -> bool:
    has_wind = has_hourly_wind(farm) or production.weibull_scale is not None
    return production.gross_energy_mwh is not None or (production.power_curve is not None and has_wind)


def has_energy(farm: Farm) -> bool:
    return all(yields(farm, farm.production_of(kind)) for kind in farm.types)


def has_hourly_power(farm: Farm) -> bool:
    return has_hourly_wind(farm) and all(farm.production_of(kind).power_curve for kind in farm.types)


class _Yield(NamedTuple):
    """Of one type of turbine, in each life. An hour of unknown wind produces the `mean` power.

    Its wind is `faster` than the weather's by that factor.
    """

    production: Production
    steady: bool
    mean: Floats
    scale: Floats
    faster: Floats

    @property
    def rated(self) -> Floats:
        return (self.mean if self.steady else self.production.peak) * self.scale


class Weather:
    """Of one life for each seed. The warm-up has its own weather, and leaves the life's as it is.

    A life's first column is at `first_hour`, and the next ones `step` hours apart. `rated` is the highest
    power of each type of turbine.
    """

    def __init__(self, farm: Farm, seeds: Sequence[int]) -> None:
        self._seeds, self._source, each = seeds, _source(farm), np.ones(len(seeds))
        self.first_hour = -24 * (each * np.ceil(farm.warm_up) * HOURS_PER_YEAR / 24 + 0.99).astype(int)
        self.step = farm.hours - self.first_hour if self._source is None else each
        self._hours = math.ceil(farm.hours) + _FORECAST_HOURS
        self._yields = [_yield(farm, kind, each) for kind in farm.types] if has_energy(farm) else []
        self.rated = side_by_side([one.rated for one in self._yields] or [0] * len(farm.types), len(seeds))
        self._rows = np.zeros((ENERGY + len(farm.types), 3))

    def rows(self, life: int) -> Floats:
        """WAVE, WIND, and from ENERGY on the kWh so far of one turbine of each type.

        The next call writes over them: fresh memory would cost more than the lookups.
        """
        if self._source is not None:
            before, seed = -self.first_hour[life], self._seeds[life]
            if self._rows.shape[1] != before + self._hours:
                self._rows = np.zeros((len(self._rows), before + self._hours))
            _fill(self._source, self._rows[:, before:], seed, life)
            if before:
                _fill(self._source, self._rows[:, :before], [seed, 1], life)
        for (production, steady, mean, scale, faster), energy in zip(
            self._yields, self._rows[ENERGY:], strict=False
        ):
            if steady:
                energy[:] = mean[life] * scale[life] * self.step[life] * np.arange(len(energy))
            else:
                production.accumulate(self._rows[WIND], mean[life], scale[life], energy, faster[life])
        return self._rows


def _source(farm: Farm) -> Climate | WeatherRecord | None:
    if not isinstance(farm.weather, StormModel):
        return farm.weather
    weibull = farm.production.weibull_scale, farm.production.weibull_shape
    return farm.weather.climate(weibull if has_hourly_wind(farm) else None)


def _fill(source: Climate | WeatherRecord, rows: Floats, seed: int | list[int], life: int) -> None:
    if isinstance(source, Climate):
        source.fill(rows[WAVE], rows[WIND], seed, life)
    else:
        hours = source.resample(rows.shape[1], np.random.default_rng(seed))
        for row, series in ((WAVE, source.wave), (WIND, source.wind)):
            if series is not None:
                rows[row] = series[hours]


def _yield(farm: Farm, kind: TurbineType, each: Floats) -> _Yield:
    production = farm.production_of(kind)
    steady = production.power_curve is None or not has_hourly_wind(farm)
    known_yield, mean, faster = production.gross_energy_mwh, 1.0, each
    if not steady and (known_yield is not None or isinstance(farm.weather, WeatherRecord)):
        mean = mean_power(farm.weather, production)
    elif known_yield is None and steady:
        mean = production.weibull_power()
    scale = 1 - production.other_losses
    if known_yield is not None:
        scale = scale * (1000 * known_yield / HOURS_PER_YEAR / mean)
    elif production.weibull_scale is not None:
        scale = scale * production.wind_gain
        if not steady and isinstance(farm.weather, WeatherRecord):  # the record gives only the sequence
            faster = each * production.weibull_scale * gamma(1 + 1 / production.weibull_shape)
            faster /= farm.weather.wind_quantiles.mean()
            mean = production.power(faster[:, None] * farm.weather.wind_quantiles).mean(axis=1)
            scale = scale * production.weibull_power() / mean
    return _Yield(production, steady, mean * each, scale * each, faster)


def mean_power(weather: StormModel | WeatherRecord | None, production: Production) -> Number:
    """The long-term mean of the power curve, in kW."""
    if isinstance(weather, WeatherRecord) and weather.wind is not None:
        return float(production.power(weather.wind_quantiles).mean())
    return production.weibull_power()
