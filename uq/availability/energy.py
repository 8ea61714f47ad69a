"""What one turbine would produce if it never stopped."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from uq.availability.engine.jit import kernel
from uq.availability.numbers import Number, column

_SPEEDS = np.arange(0.025, 60, 0.05)  # midpoints, so that a cut-out at a round speed falls between two
_GRID = 2048
_BLOCK = 512  # hours, which stay in the processor's first cache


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
    """As `power` and a cumulative sum. A grid of speeds spares the search along the curve.

    The loops without a look-up or a sum stand apart, so that they take vector instructions.
    """
    slopes, next_speeds = np.zeros(len(speeds)), np.full(len(speeds), np.nan)
    for at in range(len(speeds) - 1):
        slopes[at] = (powers[at + 1] - powers[at]) / (speeds[at + 1] - speeds[at])
        next_speeds[at] = speeds[at + 1]
    per_speed, lowest = _GRID / speeds[-1], speeds[0]
    piece, one = np.uint64(0), np.uint64(1)  # unsigned indices need no test of their sign
    pieces, cells, made = np.empty(_GRID + 1, np.uint32), np.empty(_BLOCK, np.uint32), np.empty(_BLOCK)
    for cell in range(_GRID + 1):
        while (cell - 0.5) / per_speed > next_speeds[piece]:
            piece += one
        pieces[cell] = piece
    total = 0.0
    for start in range(0, len(wind), _BLOCK):
        block, sums = wind[start : start + _BLOCK], out[start : start + _BLOCK]
        for hour in range(len(block)):
            cells[hour] = np.int32(max(0.0, min(_GRID, block[hour] * per_speed)))
        for hour in range(len(block)):
            speed, piece = block[hour], np.uint64(pieces[cells[hour]])
            while speed >= next_speeds[piece]:
                piece += one
            made[hour] = powers[piece] + slopes[piece] * (speed - speeds[piece])
        for hour in range(len(block)):
            speed, power = block[hour], made[hour]
            power = power if (lowest <= speed) & (speed <= cut_out) else 0.0
            made[hour] = scale * (mean if speed == np.inf else power)
        for hour in range(len(block)):
            sums[hour] = total
            total += made[hour]
