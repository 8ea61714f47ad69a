"""The response of one channel from binned rows, for any bootstrap weights and site draws."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from uq.arrays import Floats, ratio, weighted_sums
from uq.fatigue.bins import BinnedRows, centres, fill_thin
from uq.fatigue.occupancy import Occupancy
from uq.fatigue.percentiles import BinPercentiles, plain_percentiles
from uq.fatigue.spectra import Ranges, for_every_bin, of_a_second
from uq.fatigue.states import producing
from uq.fatigue.turbulence import Inflow, TurbulenceBins, TurbulenceSurface

_STEP = 1e-4  # of a block's weight, to find its influence
Weights = Iterable[tuple[slice, Floats]]  # some draws, and how much each block counts in them


@dataclass(frozen=True, eq=False)
class LongTermDamage:
    """`damage` is each row's sum n r^m. `turbulence` is a state whose loads follow the site's turbulence."""

    occupancy: Occupancy
    damage: Floats
    m: float
    percentile: float | None = None
    turbulence: tuple[int, TurbulenceBins | TurbulenceSurface, Inflow] | None = None

    @property
    def rows(self) -> BinnedRows:
        return self.occupancy.rows

    @cached_property
    def _sums(self) -> Floats:
        return self.rows.sums(self.damage)

    @cached_property
    def _percentiles(self) -> BinPercentiles | None:
        if self.percentile is None:
            return None
        return BinPercentiles(self.rows, self.damage / self.rows.seconds, self.m, self.percentile)

    @property
    def unit_weights(self) -> Floats:
        return np.ones((1, self.rows.blocks.count))

    def _as_seen(self, weights: Floats, seconds: Floats, otherwise: Floats | float) -> Floats:
        if self._percentiles:
            return np.where(seconds > 0, self._percentiles.rates(weights), otherwise)
        return ratio(weighted_sums(weights, self._sums).reshape(seconds.shape), seconds, otherwise)

    @cached_property
    def _all_rows(self) -> Floats:
        return self._as_seen(self.unit_weights, self.occupancy.seconds(self.unit_weights), 0.0)

    def rates(self, weights: Floats, draws: slice | None = None) -> tuple[Floats, Floats]:
        """As recorded and as filled, each (replicates, states, bins), uncounted bins included."""
        seconds = self.occupancy.seconds(weights)
        rate = self._as_seen(weights, seconds, self._all_rows)
        if self.turbulence is not None:
            state, model, inflow = self.turbulence
            rate[:, state] = model.rates(weights, inflow, draws or slice(1))
        return self._filled(rate, seconds)

    def _filled(self, rate: Floats, seconds: Floats) -> tuple[Floats, Floats]:
        rows = self.rows
        seconds, middle = seconds * rows.counted, centres(rows.edges)
        filled = fill_thin(rate, seconds, rows.solid, middle, self.m)
        if self.occupancy.simulated and rows.counts[~(running := producing(rows.states))].any():
            # A parked run says nothing of production at its wind.
            own = fill_thin(rate[:, running], seconds[:, running], rows.solid[running], middle, self.m)
            filled[:, running] = own
        filled *= rows.counts.sum(axis=1, keepdims=True) > 0
        return rate if self.occupancy.site is None else filled, filled

    def replicates(self, weights: Weights, factors: Floats | None = None) -> tuple[Floats, Floats]:
        """Both rates of the counted bins for every draw.

        `factors` studentise each state's rate under its own winds, and so apply to the recorded time alone.
        """
        return self.joined([self.rates(chunk, draws) for draws, chunk in weights], factors)

    def joined(self, parts: list[tuple[Floats, Floats]], factors: Floats | None) -> tuple[Floats, Floats]:
        filled = np.concatenate([part[1] for part in parts])
        filled *= self.rows.counted
        if self.occupancy.site is not None:
            return filled if factors is None else filled * factors[:, :, None], filled
        rate = np.concatenate([part[0] for part in parts])
        rate *= self.rows.counted
        if factors is not None:
            rate *= factors[:, :, None]
        return rate, filled

    def by_representative(self, percentiles: list[float]) -> tuple[Floats, Floats]:
        """The same on all rows: with each bin at its damage mean, and then at each percentile."""
        seconds = self.occupancy.seconds(self.unit_weights)
        plain = plain_percentiles(self.rows, self.damage / self.rows.seconds, self.m, percentiles)
        rate = np.vstack([ratio(self._sums.sum(axis=0).reshape(seconds.shape), seconds), plain])
        rate, filled = self._filled(rate, np.repeat(seconds, len(rate), axis=0))
        return rate * self.rows.counted, filled * self.rows.counted

    def by_state(self, weights: Floats) -> tuple[Floats, Floats]:
        """Each state's share of the year and its damage, at the site's mean."""
        time = self.occupancy.shares(self.occupancy.seconds(weights))
        return time.sum(axis=2), (time * self.rates(weights)[0] * self.rows.counted).sum(axis=2)

    def influence(self) -> tuple[Floats, Floats]:
        """Of each block on the logarithm of each state's rate, and on that of all damage."""
        time, damage = self.by_state(self.unit_weights)
        nudged_time, nudged = self.by_state(self.unit_weights + _STEP * np.eye(self.rows.blocks.count))
        on_rates = ratio(ratio(nudged, nudged_time), ratio(damage, time), 1.0) - 1
        return on_rates / _STEP, (ratio(nudged.sum(axis=1), damage.sum(), 1.0) - 1) / _STEP

    def spectra(self, cycles: Sequence[Ranges]) -> dict[tuple[int, int], Ranges]:
        """The cycles of a second in each state and bin."""
        return for_every_bin(self.rows, dict(self._own_spectra(cycles)))

    def _own_spectra(self, cycles: Sequence[Ranges]) -> Iterator[tuple[tuple[int, int], Ranges]]:
        rows = self.rows
        for state, index in np.argwhere(rows.counted & (rows.counts > 0)).tolist():
            if self.turbulence is not None and state == self.turbulence[0] and rows.solid[state, index]:
                yield (state, index), self.turbulence[1].spectrum(cycles, self.turbulence[2], index)
            else:
                chosen = (rows.state == state) & (rows.wind_bin == index)
                yield (state, index), of_a_second(rows, cycles, chosen, self.m)
