"""One turbine's wind by direction: how often it blows, how turbulent it is, and whose wake it brings."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gamma, log_ndtr

from uq.arrays import Floats, ratio
from uq.wind.turbulence import CHARACTERISTIC_SCORE
from uq.wind.wakes import DIRECTIONS, Neighbours, Thrust, added_sigma, sector_of

WINDS = np.linspace(0, 80, 801)
Spread = Literal["lognormal", "weibull", "characteristic"]
_SCORE_RANGE = (-3.2, 6.4)


@dataclass(frozen=True, eq=False)
class SectorWind:
    """`above` is the share of all time with the wind in a sector and at or above each of WINDS.

    Sectors are equal and run clockwise. The first is centred on the bearing `first`.
    """

    above: Floats
    first: float = 0.0

    @classmethod
    def weibull(
        cls, shares: ArrayLike, scale: ArrayLike, shape: ArrayLike, first: float = 0.0
    ) -> "SectorWind":
        share, a, k = (np.reshape(values, (-1, 1)) for values in np.broadcast_arrays(shares, scale, shape))
        return cls(share / share.sum() * np.exp(-((WINDS / a) ** k)), first)

    @classmethod
    def binned(cls, frequency: Floats, middles: Floats, first: float = 0.0) -> "SectorWind":
        """From (sectors, bins) of any sum. The wind is even within each bin."""
        inner = (middles[1:] + middles[:-1]) / 2
        edges = np.r_[max(2 * middles[0] - inner[0], 0), inner, 2 * middles[-1] - inner[-1]]
        above = np.pad(frequency[:, ::-1].cumsum(axis=1)[:, ::-1], ((0, 0), (0, 1))) / frequency.sum()
        return cls(np.array([np.interp(WINDS, edges, row) for row in above]), first)

    @classmethod
    def recorded(cls, wind: Floats, weights: Floats, sector: ArrayLike = 0, sectors: int = 1) -> "SectorWind":
        step = (np.searchsorted(WINDS, wind + 1e-9, "right") - 1).clip(0, len(WINDS) - 2)
        time = np.bincount(np.asarray(sector) * len(WINDS) + step, weights, sectors * len(WINDS))
        return cls(time.reshape(sectors, -1)[:, ::-1].cumsum(axis=1)[:, ::-1] / weights.sum())

    @property
    def shares(self) -> Floats:
        return self.above[:, 0]

    @property
    def mean(self) -> float:
        return float(np.trapezoid(self.above.sum(axis=0), WINDS))

    def exceedance(self, wind: Floats) -> Floats:
        return np.interp(wind, WINDS, self.above.sum(axis=0), right=0.0)

    def scaled(self, factor: float) -> "SectorWind":
        return replace(self, above=np.array([np.interp(WINDS / factor, WINDS, row) for row in self.above]))

    def given_wind(self, wind: Floats) -> Floats:
        """Each sector's share of the time within 0.5 m/s of each speed, as (speeds, sectors)."""
        time = np.array(
            [np.interp(wind - 0.5, WINDS, r) - np.interp(wind + 0.5, WINDS, r) for r in self.above]
        )
        return ratio(time.T, time.sum(axis=0)[:, None], self.shares)


@dataclass(frozen=True, eq=False)
class SectorTurbulence:
    """The mean and the deviation of ambient sigma, in m/s, as (sectors, WINDS)."""

    mean: Floats
    std: Floats
    spread: Spread = "lognormal"

    @classmethod
    def of_intensities(cls, speeds: Floats, mean: Floats, std: Floats | None) -> "SectorTurbulence":
        """Intensities as (sectors, speeds), which stay level beyond the speeds that have one.

        Without `std`, the deviation is to the mean as in the normal turbulence model of IEC 61400-1.
        """

        def sigma(table: Floats) -> Floats:
            return np.array([np.interp(WINDS, speeds[row > 0], row[row > 0]) for row in table]) * WINDS

        level = sigma(mean)
        return cls(level, level * 1.4 / (0.75 * WINDS + 3.8) if std is None else sigma(std))

    @classmethod
    def iec(cls, reference_intensity: Floats, spread: Spread = "lognormal") -> "SectorTurbulence":
        """The normal turbulence model of IEC 61400-1, with an intensity for each sector."""
        level = reference_intensity[:, None]
        return cls(level * (0.75 * WINDS + 3.8), level * np.full(len(WINDS), 1.4), spread)

    def scaled(self, factor: float) -> "SectorTurbulence":
        return replace(self, mean=factor * self.mean, std=factor * self.std)

    def at_the_same_intensity(self, factor: float) -> "SectorTurbulence":
        """Return that of a height at which every wind is `factor` times as fast."""
        mean, std = (
            factor * np.array([np.interp(WINDS / factor, WINDS, row) for row in own])
            for own in (self.mean, self.std)
        )
        return replace(self, mean=mean, std=std)

    def _moments(self, wind: Floats) -> list[Floats]:
        tables = np.broadcast_arrays(self.mean, self.std)
        return [np.array([np.interp(wind, WINDS, row) for row in table]).T + 1e-6 for table in tables]

    def characteristic(self, wind: Floats) -> Floats:
        """As (speeds, sectors)."""
        mean, std = self._moments(wind)
        return mean + CHARACTERISTIC_SCORE * std

    def nodes(self, wind: Floats, count: int = 13) -> tuple[Floats, Floats]:
        """Sigmas as (speeds, sectors, nodes), and the probability of each node."""
        scores = np.linspace(*_SCORE_RANGE, count)
        weights = np.exp(-(scores**2) / 2) / np.exp(-(scores**2) / 2).sum()
        if self.spread == "characteristic":
            return self.characteristic(wind)[..., None], np.ones(1)
        mean, std = (moment[..., None] for moment in self._moments(wind))
        if self.spread == "weibull":
            shape = np.maximum((std / mean) ** -1.086, 0.5)  # Justus's approximation
            return mean / gamma(1 + 1 / shape) * (-log_ndtr(-scores)) ** (1 / shape), weights
        variance = np.log1p((std / mean) ** 2)
        return mean * np.exp(np.sqrt(variance) * scores - variance / 2), weights


@dataclass(frozen=True, eq=False)
class Inflows:
    """The kinds of wind that a turbine meets: a sector of the site, free or in the wake of one neighbour.

    `of_rose` is the share of each of the rose's sectors that each inflow takes, as (rose sectors, inflows).
    """

    rose: SectorWind
    sector: np.ndarray
    distance: Floats  # in rotor diameters; infinite in free wind
    of_rose: Floats

    @classmethod
    def of(cls, rose: SectorWind, sectors: int, first: float, wakes: Floats | Neighbours) -> "Inflows":
        """`wakes` are the distance upwind in each of DIRECTIONS, or neighbours in no known direction."""
        if isinstance(wakes, Neighbours):
            free = cls.of(rose, sectors, first, np.full(len(DIRECTIONS), np.inf))
            distances = np.append(np.inf, wakes.distances)
            shares = np.kron(free.of_rose, np.append(wakes.free_probability, wakes.probabilities))
            return cls(rose, free.sector.repeat(len(distances)), np.tile(distances, len(free.sector)), shares)
        distances, which = np.unique(wakes, return_inverse=True)
        kinds, kind = np.unique(
            sector_of(DIRECTIONS - first, sectors) * len(distances) + which, return_inverse=True
        )
        counts = np.zeros((len(rose.above), len(kinds)))
        np.add.at(counts, (sector_of(DIRECTIONS - rose.first, len(rose.above)), kind), 1)
        shares = counts / counts.sum(axis=1, keepdims=True)
        return cls(rose, kinds // len(distances), distances[kinds % len(distances)], shares)

    @property
    def waked_share(self) -> float:
        return float(self.rose.shares @ self.of_rose @ np.isfinite(self.distance))

    def shares(self, wind: Floats) -> Floats:
        """As (speeds, inflows)."""
        return self.rose.given_wind(wind) @ self.of_rose

    def added(self, wind: Floats, thrust: Thrust) -> Floats:
        """The sigma that the wake adds in quadrature, as (speeds, inflows)."""
        return added_sigma(wind[:, None], self.distance, thrust.at(wind)[:, None])

    def by_inflow(self, by_sector: Floats) -> Floats:
        """From (speeds, sectors, ...). One sector may stand for all."""
        return by_sector[:, self.sector % by_sector.shape[1]]

    def effective_sigma(self, wind: Floats, ambient: SectorTurbulence, thrust: Thrust, m: float) -> Floats:
        """Frandsen's (sum p sigma^m)^(1/m), on the characteristic ambient turbulence of each sector."""
        sigma = np.hypot(self.by_inflow(ambient.characteristic(wind)), self.added(wind, thrust))
        return (self.shares(wind) * sigma**m).sum(axis=1) ** (1 / m)
