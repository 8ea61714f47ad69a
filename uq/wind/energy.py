"""A turbine's curves, and the energy they give in a wind climate."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gamma, gammainc

from uq.arrays import Floats
from uq.constants import HOURS_PER_YEAR
from uq.wind.climate import WindClimate

Points = Sequence[tuple[float, float]]


def curve_at(points: Points, wind: ArrayLike, cut_out: float) -> Floats:
    """Straight between the points, level after the last, and 0 below the first and above `cut_out`."""
    speeds, values = np.asarray(points, dtype=float).T
    asked = np.asarray(wind, dtype=float)
    return np.where(asked > cut_out, 0.0, np.interp(asked, speeds, values, left=0.0))


def annual_energy_mwh(climate: WindClimate, power_kw: Points, cut_out: float) -> Floats:
    """Gross energy of one turbine for each draw. Each straight piece is integrated exactly."""
    speeds = np.array([speed for speed, _ in power_kw if speed < cut_out] + [cut_out])
    power = curve_at(power_kw, speeds, cut_out)
    slopes = np.diff(power) / np.diff(speeds)
    certain = np.ptp(climate.scale) == 0 and np.ptp(climate.shape) == 0
    scale, shape = (row[: 1 if certain else None, None] for row in (climate.scale, climate.shape))
    hazard = (speeds / scale) ** shape
    time = -np.diff(np.exp(-hazard), axis=1)
    first_moment = np.diff(scale * gamma(1 + 1 / shape) * gammainc(1 + 1 / shape, hazard), axis=1)
    mean_kw = time @ (power[:-1] - slopes * speeds[:-1]) + first_moment @ slopes
    return np.broadcast_to((1 - climate.calm_share) * mean_kw * HOURS_PER_YEAR / 1000, climate.scale.shape)
