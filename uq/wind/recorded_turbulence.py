"""The effective turbulence that a turbine's own records show. They hold its wakes already."""

from dataclasses import dataclass

import numpy as np

from uq.arrays import Floats, ratio
from uq.wind.turbulence import normal_turbulence
from uq.wind.wakes import sector_of

_WINDS, _SECTORS = 41, 36  # bins of 1 m/s around each whole speed
_SIGMAS = np.exp(np.arange(np.log(0.02), np.log(25), 0.04))
_FEWEST_AT_A_WIND, _FEWEST_IN_A_SECTOR = 30, 10
_CHARACTERISTIC = 1.28


@dataclass(frozen=True, eq=False)
class RecordedTurbulence:
    """At each of `winds`: the share of time by sigma and by sector, and each sector's mean plus 1.28 std."""

    winds: Floats
    by_sigma: np.ndarray
    by_sector: Floats
    characteristic: Floats

    @classmethod
    def of(
        cls, wind: Floats, sigma: Floats, direction: Floats | None, weights: Floats
    ) -> "RecordedTurbulence | None":
        """Return None where no wind has enough records."""
        speed = np.rint(wind).astype(np.intp).clip(0, _WINDS - 1)
        solid = np.flatnonzero(np.bincount(speed, minlength=_WINDS) >= _FEWEST_AT_A_WIND)
        if not len(solid):
            return None
        sector = np.full(len(wind), _SECTORS)
        if direction is not None:
            sector = np.where(np.isnan(direction), _SECTORS, sector_of(np.nan_to_num(direction), _SECTORS))

        def sums(place: np.ndarray, count: int, values: Floats | None) -> Floats:
            return (
                np.bincount(speed * count + place, values, _WINDS * count)
                .reshape(_WINDS, count)[solid]
                .astype(float)
            )

        step = np.rint(np.log(sigma.clip(_SIGMAS[0], _SIGMAS[-1]) / _SIGMAS[0]) / 0.04).astype(np.intp)
        time, first, second = (sums(sector, _SECTORS + 1, weights * sigma**power) for power in range(3))
        mean, total = ratio(first, time), time.sum(axis=1, keepdims=True)
        variance = np.maximum(ratio(second, time) - mean**2, 0)
        pooled = (time * variance).sum(axis=1, keepdims=True) / total
        variance = np.where(sums(sector, _SECTORS + 1, None) >= _FEWEST_IN_A_SECTOR, variance, pooled)
        by_sigma = (sums(step, len(_SIGMAS), weights) / total).astype(np.float32)
        return cls(solid.astype(float), by_sigma, time / total, mean + _CHARACTERISTIC * np.sqrt(variance))

    def damage_equivalent(self, wind: Floats, m: float) -> Floats:
        """Return (mean sigma^m)^(1/m) of the records themselves."""
        return self._at(wind, (self.by_sigma @ _SIGMAS**m) ** (1 / m))

    def effective(self, wind: Floats, m: float) -> Floats:
        """Return the same of each sector's mean plus 1.28 deviations, as IEC 61400-1 has it."""
        return self._at(wind, (self.by_sector * self.characteristic**m).sum(axis=1) ** (1 / m))

    def _at(self, wind: Floats, sigma: Floats) -> Floats:
        """Winds without records follow the nearest, as in the normal turbulence model."""
        reference_intensity = sigma / normal_turbulence(self.winds, 1.0)
        return np.interp(wind, self.winds, reference_intensity) * normal_turbulence(wind, 1.0)
