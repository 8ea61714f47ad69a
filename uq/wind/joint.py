"""A wind climate as an OpenTURNS distribution."""

from typing import Any

import openturns as ot

from uq.arrays import Floats
from uq.wind.turbulence import SMALLEST_PARAMETER, Turbulence


def joint_distribution(scale: float, shape: float, turbulence: Turbulence) -> Any:
    """Weibull wind, then sigma given wind, from the first draw of `turbulence`."""
    level, spread = (_formula(curve[0], turbulence) for curve in (turbulence.level, turbulence.spread))
    if turbulence.family == "lognormal":
        variance = f"log1p(({spread} / {level})^2)"
        conditioned, formulas = ot.LogNormal(), [f"log({level}) - {variance} / 2", f"sqrt({variance})"]
    else:
        conditioned, formulas = ot.WeibullMin(), [level, spread]
    link = ot.SymbolicFunction(["v"], [*formulas, "0"])
    joint = ot.JointByConditioningDistribution(conditioned, ot.WeibullMin(scale, shape), link)
    joint.setDescription(["wind_speed", "sigma"])
    return joint


def _formula(coefficients: Floats, turbulence: Turbulence) -> str:
    wind = f"max(v, {turbulence.lowest_wind!r})"
    pairs = zip(coefficients.tolist(), turbulence.powers, strict=False)
    terms = " + ".join(f"({value!r}) * {wind}^{power}" for value, power in pairs)
    return f"max({terms}, {SMALLEST_PARAMETER})"
