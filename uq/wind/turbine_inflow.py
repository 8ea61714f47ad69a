"""The wind and turbulence of one turbine of a farm, as loads that are binned by wind see them."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtr

from uq.arrays import Floats, ratio
from uq.errors import InputError
from uq.wind.climate import WindClimate
from uq.wind.inflow import Shape
from uq.wind.sectors import Inflows, SectorTurbulence, SectorWind
from uq.wind.turbulence import characteristic_sigma, sigma_at_another_wind, take_rows
from uq.wind.wakes import Thrust, WakeModel, added_sigma

_NODES_OF_A_SECTOR = 65
_STEP = 0.04  # of ln sigma, between the classes that the nodes are joined in
_NEAREST_RECORDS, _WIND_REACH = 200, 0.5  # the records that show the turbulence at one wind, in m/s
_HALF_WIDTH = 0.25  # m/s; a recorded distribution of wind is rough on a finer scale


@dataclass(frozen=True, eq=False)
class DrawnWind:
    """A distribution of wind speed, times each draw's factor."""

    wind: SectorWind
    factor: Floats

    def rows(self, draws: slice) -> "DrawnWind":
        return replace(self, factor=take_rows(self.factor, draws))

    def bin_probabilities(self, edges: ArrayLike) -> Floats:
        """Return the share of time in each wind bin, as (draws, bins)."""
        return -np.diff(self.wind.exceedance(np.asarray(edges, dtype=float) / self.factor[:, None]), axis=1)

    def more_time(self, edges: Floats) -> Floats:
        """Return the time that each draw's factor adds to each wind bin."""
        return self.bin_probabilities(edges) + np.diff(self.wind.exceedance(edges))


class Sigmas(NamedTuple):
    """At one wind: ambient sigma, what wakes add without and with derating, and the share of time."""

    ambient: Floats
    added: Floats
    derated: Floats
    chance: Floats


@dataclass(frozen=True, eq=False)
class StatedSigmas:
    """Ambient turbulence by sector, and the wakes of each direction."""

    ambient: SectorTurbulence
    inflows: Inflows
    thrust: Thrust

    def at(self, wind: float) -> Sigmas:
        speed, inflows = np.array([wind]), self.inflows
        nodes, chance = self.ambient.nodes(speed, _NODES_OF_A_SECTOR)
        wakes = (
            added_sigma(wind, inflows.distance, self.thrust.at(speed, derated))[:, None]
            for derated in (False, True)
        )
        parts = np.broadcast_arrays(inflows.by_inflow(nodes)[0], *wakes, inflows.shares(speed).T * chance)
        return Sigmas(*(part.ravel() for part in parts))

    def characteristic(self) -> "StatedSigmas":
        return replace(self, ambient=replace(self.ambient, spread="characteristic"))


@dataclass(frozen=True, eq=False)
class RecordedSigmas:
    """The deviations of a turbine's own records, which hold its wakes already. They are sorted by wind."""

    wind: Floats
    sigma: Floats
    weights: Floats
    is_characteristic: bool = False

    def characteristic(self) -> "RecordedSigmas":
        return replace(self, is_characteristic=True)

    def at(self, wind: float) -> Sigmas:
        low, middle, high = np.searchsorted(self.wind, wind + _WIND_REACH * np.array([-1, 0, 1]))
        # As many on either side, where there are, so that the nearest records are centred on this wind.
        near = slice(
            max(min(low, middle - _NEAREST_RECORDS // 2), 0), max(high, middle + _NEAREST_RECORDS // 2)
        )
        sigma = sigma_at_another_wind(self.sigma[near], self.wind[near], wind)
        chance = self.weights[near] / self.weights[near].sum()
        if self.is_characteristic:
            sigma, chance = np.array([characteristic_sigma(sigma, chance)]), np.ones(1)
        return Sigmas(sigma, 0 * sigma, 0 * sigma, chance)


@dataclass(frozen=True, eq=False)
class TurbineInflow:
    """`factor` multiplies each draw's ambient turbulence. `wakes` are None where the records hold them."""

    site: WindClimate | DrawnWind
    wakes: WakeModel | None
    sigmas: StatedSigmas | RecordedSigmas | None
    factor: Floats

    @property
    def has_turbulence(self) -> bool:
        return self.sigmas is not None

    def at_characteristic_turbulence(self) -> "TurbineInflow":
        return replace(self, sigmas=self.sigmas and self.sigmas.characteristic())

    def density(self, draws: slice, wind: Floats) -> Floats:
        edges = np.add.outer(wind, [-_HALF_WIDTH, _HALF_WIDTH]).ravel().clip(0)
        return self.site.rows(draws).bin_probabilities(edges)[:, ::2]

    def below(self, draws: slice, wind: float, sigma: Floats) -> Floats:
        return np.column_stack([1 - self.nodes(draws, wind, limit)[1].sum(axis=1) for limit in sigma])

    def moment(self, draws: slice, wind: float, power: Floats) -> Floats:
        sigma, chance = self.nodes(draws, wind)
        return (chance * sigma ** power[:, None]).sum(axis=1)

    def nodes(self, draws: slice, wind: float, above: float = 0.0) -> tuple[Floats, Floats]:
        """Return sigmas above a limit and their probabilities, each as (draws, nodes), for quadrature."""
        own = self._classes(wind)
        sigma = np.hypot(take_rows(self.factor, draws)[:, None] * own.ambient, own.added)
        return sigma, own.chance * _share_above(sigma, above)

    def triggered(
        self, draws: slice, wind: float, limit: float, shape: Shape
    ) -> tuple[Floats, Floats, Floats]:
        """Return the shares of time and damage above `limit`, and what derated neighbours spare."""
        own, (sigma, over) = self._classes(wind), self.nodes(draws, wind, limit)
        total = (own.chance * shape(sigma)).sum(axis=1)
        free = take_rows(self.factor, draws)[:, None] * own.ambient
        spared = own.chance * _share_above(free, limit) * (shape(sigma) - shape(np.hypot(free, own.derated)))
        return (
            over.sum(axis=1),
            ratio((over * shape(sigma)).sum(axis=1), total),
            ratio(spared.sum(axis=1), total),
        )

    @cached_property
    def _known(self) -> dict[float, Sigmas]:
        return {}

    def _classes(self, wind: float) -> Sigmas:
        """Return the nodes at this wind, joined in narrow classes that keep their mean squares."""
        if self.sigmas is None:
            remedy = "Give it in [farm], name wind_std in scada.columns, or give [site] a turbulence_class."
            raise InputError("a turbine of the farm has no turbulence", remedy)
        if wind not in self._known:
            *sigmas, chance = self.sigmas.at(wind)
            steps = np.floor(np.log(np.maximum(np.hypot(*sigmas[:2]), 1e-3)) / _STEP)
            # Free and waked wind stay apart, since a factor on the ambient turbulence moves them unequally.
            label = np.unique(2 * steps + (sigmas[1] > 0), return_inverse=True)[1]
            share = np.bincount(label, chance)
            joined = (np.sqrt(ratio(np.bincount(label, chance * own**2), share))[share > 0] for own in sigmas)
            ambient, added, derated = joined
            self._known[wind] = Sigmas(
                np.maximum(ambient, 1e-3), added, derated, share[share > 0] / share.sum()
            )
        return self._known[wind]


def _share_above(sigma: Floats, limit: float) -> Floats:
    """Return the share of each class that lies above the limit."""
    return ndtr(np.log(sigma / limit) / (_STEP / 2)) if limit > 0 else np.ones(sigma.shape)
