"""How much time, and how much damage, falls in turbulence above a limit."""

import numpy as np
from scipy.special import ndtr

from uq.arrays import Floats
from uq.wind.turbulence import Turbulence

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(40)
_LOWEST_SCORE, _HIGHEST_SCORE = -7.0, 11.0


def shares_above(
    turbulence: Turbulence, wind: float, limit: float, power: float, inflows: Floats, added: Floats
) -> tuple[Floats, Floats]:
    """For each draw, the shares of time and damage with sigma above `limit`, if damage goes as sigma^power.

    The turbine spends the shares `inflows` of its time in wakes that add the sigmas `added`.
    """
    time = above = total = np.zeros(1)
    for share, wake in zip(inflows, added, strict=True):
        score = turbulence.to_normal([wind], np.sqrt(max(limit**2 - wake**2, 0)))
        time = time + share * ndtr(-score.ravel())
        if power:
            above = above + share * _partial_moment(turbulence, wind, wake, power, score)
            total = total + share * _partial_moment(turbulence, wind, wake, power, np.full(1, -np.inf))
    return time, above / total if power else time


def _partial_moment(turbulence: Turbulence, wind: float, wake: float, power: float, score: Floats) -> Floats:
    start = score.clip(_LOWEST_SCORE, _HIGHEST_SCORE)
    half = (_HIGHEST_SCORE - start) / 2
    u = start + half * (_NODES + 1)
    integrand = np.hypot(turbulence.from_normal([wind], u), wake) ** power * np.exp(-(u**2) / 2)
    return ((half * integrand) @ _WEIGHTS).ravel()
