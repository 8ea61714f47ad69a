"""What one turbine would produce if it never stopped."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from uq.availability.engine.jit import kernel
from uq.availability.numbers import Number, column

_SPEEDS = np.arange(0.025, 60, 0.05)  # midpoints, so that a cut-out at a round speed falls between two
_GRID = 2048


@dataclass(frozen=True, kw_only=True)
class Production:
    """The power curve in kW, the site's Weibull wind, and a known yield that the curve is scaled to.

    Without a known yield, the long-term energy is that in the Weibull wind, times `wind_gain`.
    """

    power_curve: tuple[tuple[float, float], ...] | None = None
    cut_out: float = 25.0
    weibull_scale: Any = None
    weibull_shape: Any = None
    gross_energy_mwh: Any = None
    other_losses: Any = 0.0
    wind_gain: Any = 1.0

    def power(self, wind: NDArray[np.float64]) -> NDArray[np.float64]:
        assert self.power_curve is not None
        speeds, powers = zip(*self.power_curve, strict=True)
        return np.interp(wind, speeds, powers, left=0.0) * (wind <= self.cut_out)

    def accumulate(
        self,
        wind: NDArray[np.float64],
        mean: float,
        scale: float,
        out: NDArray[np.float64],
        faster: float = 1.0,
    ) -> None:
        """The energy before each hour of `wind`, made so much `faster`, times `scale`.

        An infinite wind gives the `mean` power.
        """
        speeds, powers = np.array(self.power_curve, dtype=float).T.copy()
        _accumulate(
            wind, speeds / faster, powers, float(self.cut_out / faster), float(mean), float(scale), out
        )

    @property
    def peak(self) -> float:
        return max(power for _, power in self.power_curve or ())

    def weibull_power(self) -> Number:
        """The mean power of the curve in the site's wind; NaN if either is unknown."""
        if self.power_curve is None or self.weibull_scale is None:
            return np.nan
        edges = np.append(_SPEEDS - 0.025, np.inf)
        shares = -np.diff(np.exp(-((edges / column(self.weibull_scale)) ** column(self.weibull_shape))))
        return (shares * self.power(_SPEEDS)).sum(axis=-1)


@kernel()
def _accumulate(
    wind: Any, speeds: Any, powers: Any, cut_out: float, mean: float, scale: float, out: Any
) -> None:
    """As `power` and a cumulative sum, in one pass. A grid of speeds spares the search along the curve."""
    slopes = np.append(np.diff(powers) / np.diff(speeds), 0.0)
    per_speed = _GRID / speeds[-1]
    total, one, next_speeds = 0.0, np.uint64(1), np.append(speeds[1:], np.nan)
    pieces, piece = (
        np.empty(_GRID + 1, np.uint64),
        np.uint64(0),
    )  # unsigned indices need no test of their sign
    for cell in range(_GRID + 1):
        while (cell - 0.5) / per_speed > next_speeds[piece]:
            piece += one
        pieces[cell] = piece
    lowest = speeds[0]
    for hour in range(len(wind)):
        out[hour], speed = total, wind[hour]
        piece = pieces[np.uint32(max(0.0, min(_GRID, speed * per_speed)))]
        while speed >= next_speeds[piece]:
            piece += one
        power = powers[piece] + slopes[piece] * (speed - speeds[piece])
        power = power if (lowest <= speed) & (speed <= cut_out) else 0.0
        total += scale * (mean if speed == np.inf else power)
