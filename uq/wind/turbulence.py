"""The ten-minute standard deviation of the wind (sigma), given the mean wind speed."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import gamma, log_ndtr, ndtr, ndtri, ndtri_exp

from uq.arrays import Floats

Family = Literal["lognormal", "weibull"]

# IEC 61400-1, second-hand.
REFERENCE_INTENSITY = {"A+": 0.18, "A": 0.16, "B": 0.14, "C": 0.12}
CHARACTERISTIC_SCORE = 1.28  # deviations above the mean
_NARROW = 1e-3  # the scatter of ln sigma that is left about the characteristic value
SMALLEST_PARAMETER = 1e-9  # a curve through the origin must still give a distribution in a calm


@dataclass(frozen=True, eq=False)
class Turbulence:
    """Two curves over wind speed: mean and deviation of a lognormal, or scale and shape of a Weibull.

    Each is a sum of the first `powers` of the wind speed, as (draws, coefficients). One row may do for all.
    """

    family: Family
    level: Floats
    spread: Floats
    powers: tuple[float, ...] = (0, 1, 2, 3)
    lowest_wind: float = 0.0  # below it the curves are level

    @classmethod
    def iec(cls, reference_intensity: ArrayLike, family: Family = "lognormal") -> "Turbulence":
        """The normal turbulence model of IEC 61400-1 as a distribution."""
        intensity = np.atleast_1d(np.asarray(reference_intensity, dtype=float))[:, None]
        if family == "lognormal":
            return cls(family, intensity * [3.8, 0.75], intensity * [1.4])
        return cls(family, intensity * [3.3, 0.75], np.array([[1.4, 0.27]]))

    def parameters(self, wind: ArrayLike) -> tuple[Floats, Floats]:
        """Both curves as (draws, k), for winds of shape (k,) or (draws, k)."""
        level, spread = np.broadcast_arrays(self.curve(self.level, wind), self.curve(self.spread, wind))
        return np.maximum(level, SMALLEST_PARAMETER), np.maximum(spread, SMALLEST_PARAMETER)

    def curve(self, coefficients: Floats, wind: ArrayLike) -> Floats:
        speeds = np.maximum(np.atleast_2d(np.asarray(wind, dtype=float)), self.lowest_wind)
        terms = (
            column[:, None] * speeds**power
            for column, power in zip(coefficients.T, self.powers, strict=False)
        )
        return sum(terms, np.zeros(1))

    def moments(self, wind: ArrayLike) -> tuple[Floats, Floats]:
        """The mean and the deviation of sigma, each as (draws, k)."""
        level, spread = self.parameters(wind)
        if self.family == "lognormal":
            return level, spread
        mean = level * gamma(1 + 1 / spread)
        return mean, np.sqrt(level**2 * gamma(1 + 2 / spread) - mean**2)

    def from_normal(self, wind: ArrayLike, u: ArrayLike) -> Floats:
        """Sigma at the standard normal coordinate `u`, which broadcasts against (draws, k, j)."""
        level, spread = (curve[..., None] for curve in self.parameters(wind))
        normal = np.asarray(u, dtype=float)
        if self.family == "weibull":
            return level * (-log_ndtr(-normal)) ** (1 / spread)
        centre, width = _log_moments(level, spread)
        return np.exp(centre + width * normal)

    def to_normal(self, wind: ArrayLike, sigma: ArrayLike) -> Floats:
        """The inverse of `from_normal`."""
        level, spread = (curve[..., None] for curve in self.parameters(wind))
        with np.errstate(divide="ignore", over="ignore"):
            log_sigma = np.log(np.maximum(np.asarray(sigma, dtype=float), 0))
            if self.family == "weibull":
                return -ndtri_exp(-np.exp(spread * (log_sigma - np.log(level))))
        centre, width = _log_moments(level, spread)
        return (log_sigma - centre) / width

    def cdf(self, wind: ArrayLike, sigma: ArrayLike) -> Floats:
        return ndtr(self.to_normal(wind, sigma))

    def quantile(self, wind: ArrayLike, probability: ArrayLike) -> Floats:
        return self.from_normal(wind, ndtri(np.asarray(probability, dtype=float)))

    def rows(self, index: slice | NDArray[np.intp]) -> "Turbulence":
        return replace(self, level=take_rows(self.level, index), spread=take_rows(self.spread, index))

    def at_faster_wind(self, factor: Floats) -> "Turbulence":
        """The same sigma where the mean wind is `factor` times as fast, as it is higher up."""
        level, spread = (
            curve / factor[:, None] ** np.array(self.powers[: curve.shape[1]])
            for curve in (self.level, self.spread)
        )
        return replace(self, level=level, spread=spread)


class CharacteristicTurbulence(Turbulence):
    """Every ten minutes have the sigma that IEC 61400-1 designs with: the mean plus 1.28 deviations."""

    def from_normal(self, wind: ArrayLike, u: ArrayLike) -> Floats:
        return self._sigma(wind) * np.exp(_NARROW * np.asarray(u, dtype=float))

    def to_normal(self, wind: ArrayLike, sigma: ArrayLike) -> Floats:
        with np.errstate(divide="ignore"):
            return np.log(np.maximum(np.asarray(sigma, dtype=float), 0) / self._sigma(wind)) / _NARROW

    def _sigma(self, wind: ArrayLike) -> Floats:
        mean, deviation = self.moments(wind)
        return (mean + CHARACTERISTIC_SCORE * deviation)[..., None]


def characteristic_sigma(sigma: Floats, weights: Floats) -> float:
    """Return the mean of recorded sigmas plus 1.28 of their deviations."""
    mean = np.average(sigma, weights=weights)
    return float(mean + CHARACTERISTIC_SCORE * np.sqrt(np.average((sigma - mean) ** 2, weights=weights)))


def take_rows(values: Floats, index: slice | NDArray[np.intp]) -> Floats:
    """Some draws of an array in which a single row stands for all of them."""
    return values if len(values) == 1 else values[index]


def _log_moments(mean: Floats, deviation: Floats) -> tuple[Floats, Floats]:
    variance = np.log1p((deviation / mean) ** 2)
    return np.log(mean) - variance / 2, np.sqrt(variance)


def normal_turbulence(wind: ArrayLike, reference_intensity: float) -> Floats:
    """Sigma of the IEC normal turbulence model: the 90% value."""
    return reference_intensity * (0.75 * np.asarray(wind, dtype=float) + 5.6)


def sigma_at_another_wind(sigma: Floats, wind: Floats, other_wind: Floats | float) -> Floats:
    """Return sigma carried from one mean wind to another, as the normal turbulence model's mean goes."""
    return sigma * (0.75 * other_wind + 3.8) / (0.75 * wind + 3.8)


def extreme_turbulence(wind: ArrayLike, reference_intensity: float, mean_wind_speed: float) -> Floats:
    """Sigma of the IEC extreme turbulence model."""
    speeds = np.asarray(wind, dtype=float)
    return 2 * reference_intensity * (0.072 * (mean_wind_speed / 2 + 3) * (speeds / 2 - 4) + 10)
