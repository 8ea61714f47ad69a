"""The yearly number of shutdowns that a design should allow for, by the inverse first-order method."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr, ndtri

from uq.arrays import Floats
from uq.errors import InputError
from uq.wind.climate import WindClimate, positive

_PERIODS_PER_YEAR = 52_560  # the paper's year has 365 days

# Shutdowns a year at cut-in and at cut-out: GL 2010 as the paper quotes it, and the paper's own advice.
GUIDELINE = {"cut_in": 1000.0, "cut_out": 50.0}
RECOMMENDED = {"cut_in": 1900.0, "cut_out": 250.0}


def shutdown_counts(
    climate: WindClimate, wind: ArrayLike, return_period_years: float, turbulence_quantile: float
) -> Floats:
    """Shutdowns a year as (draws, k). They are 0 exactly where the wind lies outside the contour."""
    beta = -ndtri(1 / (return_period_years * _PERIODS_PER_YEAR))
    room = beta**2 - climate.wind_to_normal(wind) ** 2 - ndtri(turbulence_quantile) ** 2
    return np.where(room >= 0, 1 / (return_period_years * ndtr(-np.sqrt(np.maximum(room, 0)))), 0.0)


def annual_shutdowns(
    wind_speed: ArrayLike,
    mean_wind_speed: ArrayLike,
    weibull_shape: ArrayLike = 2.0,
    *,
    return_period_years: float = 50.0,
    turbulence_quantile: float = 0.98,
) -> float | Floats:
    """Expected shutdowns a year at a cut-in or cut-out `wind_speed` in m/s. Arrays broadcast.

    >>> round(annual_shutdowns(25.0, mean_wind_speed=9.9, weibull_shape=2.6), 1)
    10.4

    A wind speed outside the contour of the return period is too rare to count, and gives 0. Just inside
    the contour the count is 2 / `return_period_years`.

    >>> annual_shutdowns(25.0, mean_wind_speed=9.9, weibull_shape=3.5)
    0.0
    """
    if positive(return_period_years, "return_period_years") < 1:
        raise InputError("this is less than a year", "Give 1 or more.", at="return_period_years")
    if positive(turbulence_quantile, "turbulence_quantile") >= 1:
        raise InputError("this is not a probability", "Give a number below 1.", at="turbulence_quantile")
    wind, mean, shape = np.broadcast_arrays(
        positive(wind_speed, "wind_speed"),
        positive(mean_wind_speed, "mean_wind_speed"),
        positive(weibull_shape, "weibull_shape"),
    )
    climate = WindClimate.from_mean(mean.ravel(), shape.ravel())
    counts = shutdown_counts(climate, wind.reshape(-1, 1), return_period_years, turbulence_quantile)
    return counts.reshape(wind.shape) if wind.ndim else counts.item()
