"""The site's turbulence, with the neighbours' wakes, as the loads see it."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import Chebyshev
from scipy.special import ndtr

from uq.arrays import Floats, ratio
from uq.wind.climate import WindClimate
from uq.wind.turbulence import Turbulence
from uq.wind.wakes import WakeModel

# Quadrature in the normal score. An even grid, unlike Gauss-Hermite's, keeps every probability short of 1.
_SCORES = np.linspace(-5, 7.5, 21)
_SCORE_WEIGHTS = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()
_HALF_WIDTH = 1e-4
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(32)
_LOWEST_SCORE, _HIGHEST_SCORE = -6.0, 10.0
_POWERS_TO_INTERPOLATE = 9

Shape = Callable[[Floats], Floats]


@dataclass(frozen=True, eq=False)
class SiteInflow:
    site: WindClimate
    wakes: WakeModel | None

    @property
    def has_turbulence(self) -> bool:
        return self.site.has_turbulence

    def at_characteristic_turbulence(self) -> "SiteInflow":
        return replace(self, site=self.site.at_characteristic_turbulence())

    def density(self, draws: slice, wind: Floats) -> Floats:
        edges = np.outer(wind, [1 - _HALF_WIDTH, 1 + _HALF_WIDTH]).ravel()
        return self.site.rows(draws).bin_probabilities(edges)[:, ::2] / wind

    def below(self, draws: slice, wind: float, sigma: Floats) -> Floats:
        site = self.site.rows(draws)
        parts = [
            share * site.sigma_cdf([wind], np.sqrt(np.maximum(sigma**2 - added**2, 1e-12)))[:, 0]
            for share, added in self._inflows(wind)
        ]
        return np.sum(parts, axis=0)

    def moment(self, draws: slice, wind: float, power: Floats) -> Floats:
        ambient = self.site.rows(draws).sigma_quantile([wind], ndtr(_SCORES))[:, 0]

        def exact(powers: Floats) -> Floats:
            parts = [
                share * np.hypot(ambient, added) ** powers[:, None] for share, added in self._inflows(wind)
            ]
            return np.sum(parts, axis=0) @ _SCORE_WEIGHTS

        if len(ambient) > 1 or len(power) <= _POWERS_TO_INTERPOLATE:
            return exact(power)
        # One turbulence serves every draw, and its log moment is all but a parabola in the power.
        span = [power.min() - 1e-3, power.max() + 1e-3]
        return np.exp(
            Chebyshev.interpolate(lambda at: np.log(exact(at)), _POWERS_TO_INTERPOLATE - 1, span)(power)
        )

    def nodes(self, draws: slice, wind: float, above: float = 0.0) -> tuple[Floats, Floats]:
        """Sigmas above a limit and their probabilities, each as (draws, nodes), for quadrature."""
        turbulence = self.site.rows(draws).require_turbulence()
        found = [_above(turbulence, wind, above, added, share) for share, added in self._inflows(wind)]
        return np.hstack([sigma for sigma, _ in found]), np.hstack([chance for _, chance in found])

    def triggered(
        self, draws: slice, wind: float, limit: float, shape: Shape
    ) -> tuple[Floats, Floats, Floats]:
        """The shares of time and damage with sigma above `limit`, if damage goes as `shape` of sigma.

        The third is the share of damage that the same periods lose if the neighbours are derated. A
        neighbour is taken to be so only when the free wind passes the limit, which surely triggers it.
        """
        turbulence = self.site.rows(draws).require_turbulence()

        def damage(sigma: Floats, chance: Floats) -> Floats:
            return (chance * shape(sigma)).sum(axis=1)

        total, over = damage(*self.nodes(draws, wind)), self.nodes(draws, wind, limit)
        relief = np.zeros(1)
        for (share, full), (_, weak) in zip(self._inflows(wind), self._inflows(wind, True), strict=True):
            if weak != full:
                free, chance = _above(turbulence, wind, limit, 0.0, share)
                relief = relief + damage(np.hypot(free, full), chance) - damage(np.hypot(free, weak), chance)
        return over[1].sum(axis=1), ratio(damage(*over), total), ratio(relief, total)

    def _inflows(self, wind: float, derated: bool = False) -> list[tuple[float, float]]:
        """The share of time in the free wind and in each wake, and the sigma that each adds."""
        if self.wakes is None:
            return [(1.0, 0.0)]
        shares, added = self.wakes.inflows(np.array([wind]), derated)
        return list(zip(shares, added[:, 0], strict=True))


def _above(
    turbulence: Turbulence, wind: float, limit: float, added: float, share: float
) -> tuple[Floats, Floats]:
    score = turbulence.to_normal([wind], np.sqrt(max(limit**2 - added**2, 0)))
    start = score.clip(_LOWEST_SCORE, _HIGHEST_SCORE - 1)
    u = start + (_HIGHEST_SCORE - start) / 2 * (_NODES + 1)
    chance = _WEIGHTS * np.exp(-(u**2) / 2)
    chance *= share * ndtr(-score) / chance.sum(axis=2, keepdims=True)
    return np.hypot(turbulence.from_normal([wind], u), added)[:, 0], chance[:, 0]
