"""The long-term damage of one channel from binned rows, for any bootstrap weights and site draws."""

from copy import deepcopy
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from uq.arrays import Floats, Mask, ratio
from uq.fatigue.bins import BinnedRows, centres, fill_thin
from uq.fatigue.operation import StateRates, producing
from uq.fatigue.percentiles import BinPercentiles, plain_percentiles
from uq.fatigue.turbulence import Exposure, TurbulenceBins, TurbulenceSurface
from uq.sampling.bootstrap import studentising_factors

_DRAWS_AT_ONCE = 512
_STEP = 1e-4  # of a block's weight, to find its influence


@dataclass(frozen=True, eq=False)
class Estimates:
    """Shares of time and damage rates, with the draws along the first axis."""

    share: Floats  # by state
    rate: Floats  # by state, under its own winds
    rate_in_production: Floats  # by state
    production_by_wind: Floats  # the share of all time spent producing, by wind bin
    production_damage_by_wind: Floats
    damage_by_wind: Floats
    outside: Floats  # the share of time outside all bins

    @property
    def total(self) -> Floats:
        return (self.share * self.rate).sum(axis=1)

    def by_state(self, states: tuple[str, ...]) -> StateRates:
        return StateRates(states, self.share, self.rate, self.rate_in_production)

    def times(self, factor: Floats) -> "Estimates":
        """With every damage rate multiplied, draw by draw."""
        timeless = ("share", "production_by_wind", "outside")
        return Estimates(**{k: v if k in timeless else v * factor[:, None] for k, v in vars(self).items()})

    def with_rates(self, rate: Floats, running: Mask) -> "Estimates":
        """With these rates by state, and the damage by wind scaled to match."""
        old, new = self.share * self.rate, self.share * rate
        of_all, of_production = (
            ratio(new[:, part].sum(axis=1), old[:, part].sum(axis=1), 1.0) for part in (slice(None), running)
        )
        return replace(
            self,
            rate=rate,
            damage_by_wind=self.damage_by_wind * of_all[:, None],
            production_damage_by_wind=self.production_damage_by_wind * of_production[:, None],
        )

    @staticmethod
    def joined(parts: list["Estimates"]) -> "Estimates":
        names = [field.name for field in fields(Estimates)]
        return Estimates(*(np.concatenate([getattr(part, name) for part in parts]) for name in names))


@dataclass(frozen=True, eq=False)
class Cells:
    """Each bin's share of time and damage rate, as (replicates, states, wind bins)."""

    time: Floats
    rate: Floats
    filled: Floats  # the rate where time is put into the bin that the data does not show there


@dataclass(frozen=True, eq=False)
class LongTermDamage:
    """`damage` is each row's sum n r^m. `site` is each draw's share of time in each wind bin.

    Without a site, bins weigh what they weigh in the rows. `in_use` marks the states that take time at all:
    the number of parked simulations says nothing of how long a turbine is parked.
    """

    rows: BinnedRows
    damage: Floats
    m: float
    in_use: Floats
    site: Floats | None = None
    percentile: float | None = None
    turbulence: tuple[int, TurbulenceBins | TurbulenceSurface, Exposure] | None = None

    @cached_property
    def _sums(self) -> Floats:
        return np.hstack([self.rows.sums(self.rows.seconds), self.rows.sums(self.damage)])

    @cached_property
    def _percentiles(self) -> BinPercentiles | None:
        if self.percentile is None:
            return None
        return BinPercentiles(self.rows, self.damage / self.rows.seconds, self.m, self.percentile)

    @cached_property
    def _unit_weights(self) -> Floats:
        return np.ones((1, self.rows.blocks.count))

    def _totals(self, weights: Floats) -> tuple[Floats, Floats]:
        """The time in each bin, and its damage rate."""
        time, damage = np.moveaxis((weights @ self._sums).reshape(-1, 2, *self.rows.shape), 1, 0)
        return time, self._percentiles.rates(weights) if self._percentiles else ratio(damage, time)

    @cached_property
    def _all_rows(self) -> tuple[Floats, Floats]:
        return self._totals(self._unit_weights)

    def cells(self, weights: Floats | None = None, draws: slice | None = None) -> Cells:
        """By default on all rows. Without `draws`, at the site's mean bin weights."""
        weights = self._unit_weights if weights is None else weights
        time, rate = self._totals(weights)
        rate = np.where(time > 0, rate, self._all_rows[1])
        if self.turbulence is not None:
            state, model, exposure = self.turbulence
            rate[:, state, :-1] = model.rates(weights, exposure, draws or slice(1))
        return self._weighed(time, rate, draws)

    def _weighed(self, time: Floats, rate: Floats, draws: slice | None) -> Cells:
        rate[:, :, -1] = 0
        filled = rate.copy()
        filled[:, :, :-1] = fill_thin(
            rate[:, :, :-1], time[:, :, :-1], self.rows.solid, centres(self.rows.edges), self.m
        )
        time = time * self.in_use[:, None]
        if self.site is None:
            return Cells(ratio(time, time.sum(axis=(1, 2), keepdims=True)), rate, filled)
        inside = self.site[draws] if draws else self.site.mean(axis=0, keepdims=True)
        wind = np.column_stack([inside, np.maximum(1 - inside.sum(axis=1), 0)])
        states = ratio(time, time.sum(axis=1, keepdims=True), self._states_given_wind)
        return Cells(wind[:, None, :] * states, filled, filled)

    @cached_property
    def _states_given_wind(self) -> Floats:
        """A wind bin without rows shares its time among the states as the nearest bin with rows does."""
        time = self._all_rows[0][0] * self.in_use[:, None]
        seen = np.flatnonzero(time[:, :-1].sum(axis=0))
        nearest = [seen[np.abs(seen - index).argmin()] for index in range(time.shape[1] - 1)]
        time = np.column_stack([time[:, nearest], time[:, -1] if time[:, -1].any() else time.sum(axis=1)])
        return time / time.sum(axis=0)

    def estimates(self, weights: Floats | None = None, draws: slice | None = None) -> Estimates:
        return self._summed(self.cells(weights, draws), is_replicate=weights is not None)

    def by_representative(self, percentiles: list[float]) -> Estimates:
        """On all rows: with each bin at its damage mean, and then at each percentile."""
        time, damage = self._sums.sum(axis=0).reshape(2, 1, *self.rows.shape)
        rate = np.vstack(
            [
                ratio(damage, time),
                plain_percentiles(self.rows, self.damage / self.rows.seconds, self.m, percentiles),
            ]
        )
        return self._summed(self._weighed(np.repeat(time, len(rate), axis=0), rate, None), is_replicate=False)

    def _summed(self, cells: Cells, is_replicate: bool) -> Estimates:
        damage, share = cells.time * cells.rate, cells.time.sum(axis=2)
        running = producing(self.rows.states)
        production = cells.time[:, running].sum(axis=1)
        in_production = ratio(
            np.einsum("rsv,rv->rs", cells.filled, production), production.sum(axis=1, keepdims=True)
        )
        unvisited = np.where(self.in_use, self.point.rate, in_production) if is_replicate else in_production
        return Estimates(
            share=share,
            rate=ratio(damage.sum(axis=2), share, unvisited),
            rate_in_production=in_production,
            production_by_wind=production[:, :-1],
            production_damage_by_wind=damage[:, running, :-1].sum(axis=1),
            damage_by_wind=damage[:, :, :-1].sum(axis=1),
            outside=cells.time[:, :, -1].sum(axis=1),
        )

    @cached_property
    def point(self) -> Estimates:
        """On all rows, at the site's mean bin weights."""
        return self.estimates()

    @cached_property
    def _nudged(self) -> Estimates:
        """With a little more weight on each block in turn."""
        return self.estimates(self._unit_weights + _STEP * np.eye(self.rows.blocks.count))

    def sampling_variance(self) -> float:
        """Of the logarithm of the damage, over replicates."""
        return self.rows.blocks.variance((ratio(self._nudged.total, self.point.total, 1.0) - 1) / _STEP)

    def without_resampling(self, size: int) -> Estimates:
        """On all rows, for each draw of the site."""
        spans = [slice(start, min(start + _DRAWS_AT_ONCE, size)) for start in range(0, size, _DRAWS_AT_ONCE)]
        ones = np.broadcast_to(1.0, (_DRAWS_AT_ONCE, self.rows.blocks.count))
        return Estimates.joined([self.estimates(ones[: span.stop - span.start], span) for span in spans])

    def replicates(self, size: int, rng: np.random.Generator, *, studentise: bool = False) -> Estimates:
        """One for each draw of the site. With `studentise`, each state's rate follows its bootstrap-t."""
        parts, start = [], 0
        for weights in self.rows.blocks.weights(size, deepcopy(rng)):
            parts.append(self.estimates(weights, slice(start, start + len(weights))))
            start += len(weights)
        found = Estimates.joined(parts)
        if not studentise:
            return found
        influence = (ratio(self._nudged.rate, self.point.rate, 1.0) - 1) / _STEP
        factors = studentising_factors(self.rows.blocks, influence, size, deepcopy(rng))
        return found.with_rates(found.rate * factors, producing(self.rows.states))
