"""How much the wakes of a layout depend on where north is."""

import numpy as np

from uq.arrays import Floats
from uq.wind.sectors import Inflows, SectorTurbulence, SectorWind
from uq.wind.wakes import DIRECTIONS, Thrust

_USUAL_TURBULENCE, _SLOPE = SectorTurbulence.iec(np.array([0.12])), 4.0


def roughness(
    rose: SectorWind, wakes: Floats, thrust: Thrust, turn: float = 0.0, factor: float = 1.0
) -> float:
    """Return ln of a turbine's effective turbulence over all winds, with `turn` added to every direction.

    It is that of a usual site, times `factor`, and serves to compare norths.
    """
    wind = np.arange(np.ceil(thrust.cut_in), thrust.cut_out)
    inflows = Inflows.of(rose, 1, 0.0, np.roll(wakes, -round(turn * len(DIRECTIONS) / 360)))
    sigma = inflows.effective_sigma(wind, _USUAL_TURBULENCE.scaled(factor), thrust, _SLOPE)
    return float(np.log((rose.exceedance(wind - 0.5) - rose.exceedance(wind + 0.5)) @ sigma**_SLOPE) / _SLOPE)


def turbulence_error(rose: SectorWind, wakes: Floats, thrust: Thrust, degrees: float) -> float:
    """Return the error of ln ambient turbulence that does to a turbine what such an error of north does."""
    turned = [roughness(rose, wakes, thrust, turn) for turn in degrees * np.sqrt(3) * np.array([-1, 0, 1])]
    spread = np.sqrt(np.cov(turned, aweights=[1, 4, 1], ddof=0))
    return float(spread * 0.1 / (roughness(rose, wakes, thrust, factor=np.exp(0.1)) - turned[1]))
