"""Frandsen's effective turbulence: the ambient turbulence and that of the neighbours' wakes as one."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from uq.arrays import Floats
from uq.errors import InputError
from uq.wind.energy import Points, curve_at

WAKE_PROBABILITY = 0.06  # of one neighbour, when every direction is as likely
WAKE_REACH_DIAMETERS = 10.0
DIRECTIONS = (np.arange(3600) + 0.5) / 10


@dataclass(frozen=True, eq=False)
class Neighbours:
    """The distance of each wake in rotor diameters, and the share of time spent in it."""

    distances: Floats
    probabilities: Floats

    @classmethod
    def at(cls, distances: ArrayLike) -> "Neighbours":
        """Neighbours in different directions, each upwind 6% of the time."""
        distinct, counts = np.unique(np.asarray(distances, dtype=float), return_counts=True)
        if counts.sum() * WAKE_PROBABILITY > 1 or not np.all(distinct > 0):
            raise InputError("these neighbours cannot exist", "Give up to 16 distances, each above 0.")
        near = distinct <= WAKE_REACH_DIAMETERS
        return cls(distinct[near], WAKE_PROBABILITY * counts[near].astype(np.float64))

    @classmethod
    def in_layout(cls, offsets: Floats, rose: ArrayLike = (1.0,)) -> "Neighbours":
        """From the other turbines' (east, north) offsets in diameters; the nearest hides those behind it.

        `rose` is the share of time in equal sectors of where the wind comes from, the first centred on north.
        """
        nearest = nearest_upwind(offsets)
        shares = np.asarray(rose, dtype=float)
        weights = shares[sector_of(DIRECTIONS, len(shares))]
        distinct, which = np.unique(nearest, return_inverse=True)
        waked = np.isfinite(distinct)
        return cls(distinct[waked], np.bincount(which, weights / weights.sum())[waked].astype(float))

    @property
    def free_probability(self) -> float:
        return max(1 - float(self.probabilities.sum()), 0.0)

    def effective_sigma(self, wind: ArrayLike, ambient: ArrayLike, thrust: ArrayLike, m: ArrayLike) -> Floats:
        """(sum p sigma^m)^(1/m) over the free wind and each wake. The arguments broadcast."""
        speed, sigma, coefficient, slope = (np.asarray(x, dtype=float) for x in (wind, ambient, thrust, m))
        total = self.free_probability * sigma**slope + np.zeros(np.broadcast(speed, coefficient).shape)
        for distance, probability in zip(self.distances, self.probabilities, strict=True):
            total = total + probability * np.hypot(added_sigma(speed, distance, coefficient), sigma) ** slope
        return total ** (1 / slope)


def nearest_upwind(offsets: Floats) -> Floats:
    """For each of DIRECTIONS, the distance of the turbine whose wake it brings; infinite in free wind."""
    distances = np.hypot(*offsets.T)
    near = distances <= WAKE_REACH_DIAMETERS
    bearings = np.degrees(np.arctan2(*offsets[near].T))
    upwind = np.abs((DIRECTIONS[:, None] - bearings + 180) % 360 - 180) < 180 * WAKE_PROBABILITY
    return np.where(upwind, distances[near], np.inf).min(axis=1, initial=np.inf)


def sector_of(direction: Floats, sectors: int) -> np.ndarray:
    """The number of each direction's sector; sector 0 is centred on north."""
    return np.floor(direction * sectors / 360 + 0.5).astype(np.intp) % sectors


def added_sigma(wind: ArrayLike, distance: ArrayLike, thrust: ArrayLike) -> Floats:
    """The wake's own sigma, V / (1.5 + 0.8 d / sqrt(Ct)), in a form that holds for Ct = 0."""
    root = np.sqrt(np.asarray(thrust, dtype=float))
    return np.asarray(wind, dtype=float) * root / (1.5 * root + 0.8 * np.asarray(distance, dtype=float))


def added_at(wind: Floats, direction: Floats, wakes: Floats, thrust: "Thrust") -> Floats:
    """Return the same for records, given the distance upwind in each of DIRECTIONS; 0 without a direction."""
    place = (np.nan_to_num(direction) % 360 * len(DIRECTIONS) / 360).astype(np.intp) % len(DIRECTIONS)
    return np.where(np.isnan(direction), 0.0, added_sigma(wind, wakes[place], thrust.at(wind)))


def generic_thrust(wind: ArrayLike) -> Floats:
    """The thrust coefficient of a turbine without a curve: 7 m/s over the wind speed, and at most 1."""
    return 7 / np.maximum(np.asarray(wind, dtype=float), 7)


def effective_turbulence(
    wind: ArrayLike, ambient_sigma: ArrayLike, *, thrust: ArrayLike, distances: ArrayLike, m: float
) -> Floats:
    """Frandsen's effective sigma in m/s, among neighbours at `distances` in rotor diameters.

    Each neighbour is upwind 6% of the time and has the thrust coefficient `thrust`. `m` is the S-N slope.

    >>> round(float(effective_turbulence(10.0, 1.4, thrust=0.8, distances=[4] * 8, m=4)), 3)
    2.07
    """
    for name, values in (("wind", wind), ("ambient_sigma", ambient_sigma), ("thrust", thrust), ("m", m - 1)):
        if not np.all(np.isfinite(values) & (np.asarray(values) >= 0)):
            cause = "this is out of range"
            raise InputError(cause, "Give finite values of 0 or more, and m of 1 or more.", at=name)
    return Neighbours.at(distances).effective_sigma(wind, ambient_sigma, thrust, m)


@dataclass(frozen=True)
class Thrust:
    """The neighbours' thrust coefficient, which is 0 while they stand still."""

    cut_in: float
    cut_out: float
    curve: Points | None = None
    derated_curve: Points | None = None
    derated_factor: float | None = None

    @property
    def can_derate(self) -> bool:
        return bool(self.derated_curve or self.derated_factor)

    @property
    def operating_winds(self) -> Floats:
        return np.linspace(self.cut_in, self.cut_out, 45)

    def at(self, wind: ArrayLike, derated: bool = False) -> Floats:
        speeds, points = np.asarray(wind, dtype=float), (derated and self.derated_curve) or self.curve
        running = curve_at(points, speeds, self.cut_out) if points else generic_thrust(speeds)
        factor = (derated and self.derated_factor) or 1.0
        return np.where((speeds >= self.cut_in) & (speeds <= self.cut_out), factor * running, 0.0)


@dataclass(frozen=True, eq=False)
class WakeModel:
    neighbours: Neighbours
    thrust: Thrust

    def effective_sigma(self, wind: ArrayLike, ambient: ArrayLike, m: float, derated: bool = False) -> Floats:
        return self.neighbours.effective_sigma(wind, ambient, self.thrust.at(wind, derated), m)

    def sigma_over_ambient(self, wind: Floats, ambient: Floats, time: Floats, m: float) -> float:
        return float((time @ self.effective_sigma(wind, ambient, m) ** m / (time @ ambient**m)) ** (1 / m))

    def inflows(self, wind: Floats, derated: bool = False) -> tuple[Floats, Floats]:
        """The share of time in the free wind and in each wake, and the sigma each adds, as (inflows, k)."""
        near = self.neighbours
        added = added_sigma(wind, near.distances[:, None], self.thrust.at(wind, derated))
        return np.append(near.free_probability, near.probabilities), np.vstack([np.zeros_like(wind), added])
