"""The joint distribution of ten-minute mean wind and turbulence, for many draws at once."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import gamma, log_ndtr, ndtri_exp

from uq.arrays import Floats
from uq.errors import InputError
from uq.wind.turbulence import CharacteristicTurbulence, Family, Turbulence, take_rows


@dataclass(frozen=True, eq=False)
class WindClimate:
    """A share of calms, a Weibull for the rest of the time, and turbulence given wind.

    Each array holds one value for each draw, and results have the draws as their first axis.

    >>> climate = WindClimate.from_mean(10.0, 2.0, reference_intensity=0.14)
    >>> climate.bin_probabilities([0, 3, 25, np.inf]).round(4)
    array([[0.0682, 0.9244, 0.0074]])
    >>> climate.sigma_quantile([15.0], [0.9]).round(2)
    array([[[2.36]]])
    """

    scale: Floats
    shape: Floats
    calm_share: Floats = field(default_factory=lambda: np.zeros(1))
    turbulence: Turbulence | None = None

    @staticmethod
    def from_mean(
        mean_wind_speed: ArrayLike,
        weibull_shape: ArrayLike = 2.0,
        *,
        reference_intensity: ArrayLike | None = None,
        turbulence_distribution: Family = "lognormal",
    ) -> "WindClimate":
        """A climate without calms. `reference_intensity` adds the turbulence of IEC 61400-1."""
        mean, shape = np.broadcast_arrays(
            np.atleast_1d(positive(mean_wind_speed, "mean_wind_speed")),
            positive(weibull_shape, "weibull_shape"),
        )
        turbulence = None
        if reference_intensity is not None:
            intensity = positive(reference_intensity, "reference_intensity")
            turbulence = Turbulence.iec(intensity, turbulence_distribution)
        return WindClimate(weibull_scale(mean, shape), shape, turbulence=turbulence)

    @property
    def has_turbulence(self) -> bool:
        return self.turbulence is not None

    @property
    def mean_wind_speed(self) -> Floats:
        """Calms included."""
        return (1 - self.calm_share) * self.scale * gamma(1 + 1 / self.shape)

    def exceedance(self, wind: ArrayLike) -> Floats:
        """The share of time at or above each speed, as (draws, k)."""
        speeds = np.asarray(wind, dtype=float)
        return np.where(speeds <= 0, 1.0, np.exp(self._log_exceedance(np.maximum(speeds, 0))))

    def bin_probabilities(self, edges: ArrayLike) -> Floats:
        """The share of time in each wind bin, as (draws, bins). Calms belong to a bin that starts at 0."""
        return -np.diff(self.exceedance(edges), axis=1)

    def wind_to_normal(self, wind: ArrayLike) -> Floats:
        """The standard normal coordinate of each wind speed, as (draws, k)."""
        return -ndtri_exp(self._log_exceedance(np.asarray(wind, dtype=float)))

    def wind_from_normal(self, u: ArrayLike) -> Floats:
        """The inverse of `wind_to_normal`; 0 within the share of calms."""
        hazard = np.log1p(-self.calm_share[:, None]) - log_ndtr(-np.asarray(u, dtype=float))
        return self.scale[:, None] * np.maximum(hazard, 0) ** (1 / self.shape[:, None])

    def sigma_cdf(self, wind: ArrayLike, sigma: ArrayLike) -> Floats:
        """P(ten-minute deviation <= sigma | wind), as (draws, k, j); (1, k, j) if turbulence is certain."""
        return self.require_turbulence().cdf(wind, sigma)

    def sigma_quantile(self, wind: ArrayLike, p: ArrayLike) -> Floats:
        """The inverse of `sigma_cdf`, as (draws, k, q); (1, k, q) if turbulence is certain."""
        return self.require_turbulence().quantile(wind, p)

    def require_turbulence(self) -> Turbulence:
        if self.turbulence is None:
            remedy = "Give turbulence_class or reference_intensity, or a table with a wind_std column."
            raise InputError("the site has no turbulence", remedy)
        return self.turbulence

    def at_characteristic_turbulence(self) -> "WindClimate":
        """Return the same winds, each always with its 90% turbulence."""
        return replace(self, turbulence=self.turbulence and CharacteristicTurbulence(**vars(self.turbulence)))

    def rows(self, index: slice | NDArray[np.intp]) -> "WindClimate":
        """Some of the draws."""
        scale, shape, calms = (take_rows(row, index) for row in (self.scale, self.shape, self.calm_share))
        return WindClimate(scale, shape, calms, self.turbulence and self.turbulence.rows(index))

    def joint_distribution(self, draw: int = 0) -> Any:
        """Wind and sigma of one draw, outside calms, as an OpenTURNS distribution.

        Its `getIsoProbabilisticTransformation()` is the Rosenblatt transform.
        """
        from uq.wind.joint import joint_distribution

        one = self.rows(np.array([draw]))
        return joint_distribution(float(one.scale[0]), float(one.shape[0]), one.require_turbulence())

    def _log_exceedance(self, wind: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return np.log1p(-self.calm_share[:, None]) - (wind / self.scale[:, None]) ** self.shape[:, None]


def weibull_scale(mean: Floats, shape: Floats) -> Floats:
    return mean / gamma(1 + 1 / shape)


def positive(values: ArrayLike, name: str) -> Floats:
    """An argument as an array, refused unless all of it is finite and above 0."""
    try:
        array = np.asarray(values, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{values!r} is not a number", "Give a number above 0.", at=name) from None
    wrong = array[~(np.isfinite(array) & (array > 0))]
    if wrong.size:
        raise InputError(f"{wrong[0]:g} is out of range", "Give a finite number above 0.", at=name)
    return array
