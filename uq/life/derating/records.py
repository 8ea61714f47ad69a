"""A turbine's rows as derating needs them, resampled with the very weights that the loads used."""

from dataclasses import dataclass

import numpy as np

from uq.arrays import Floats, Mask, ratio
from uq.fatigue.bins import bin_of, enough_rows
from uq.fatigue.derating import expected_damage
from uq.fatigue.states import DERATED, OPERATING, index_of
from uq.life.binned.turbine import Fit, TurbineLoads
from uq.life.derating.rule import DelRatios


@dataclass(frozen=True, eq=False)
class Records:
    """For the first `size` draws."""

    turbine: TurbineLoads
    size: int

    @property
    def are_measured(self) -> bool:
        return self.turbine.timing is not None

    @property
    def have_turbulence(self) -> bool:
        return self.are_measured and self.turbine.rows.sigma is not None

    def in_state(self, name: str) -> Mask:
        return self.turbine.rows.state == index_of(self.turbine.rows.states, name)

    def triggered(self, threshold: float) -> Mask:
        sigma, wind = self.turbine.rows.sigma, self.turbine.binned.wind
        return (
            sigma >= threshold * wind if threshold and self.are_measured and sigma is not None else wind >= 0
        )

    def sums(self, values: Floats | Mask, edges: Floats) -> Floats:
        """As (blocks, bins); rows outside the edges are left out."""
        rows = self.turbine.binned
        return rows.blocks.sums(values, bin_of(rows.wind, edges), len(edges))[:, :-1]

    def totals(self, *sums: Floats) -> list[Floats]:
        """The replicates of each of these block sums, as (draws, bins)."""
        stacked, chunks = np.hstack(sums), []
        for draws, weights in self.turbine.weights():
            chunks.append(weights @ stacked)
            if draws.stop >= self.size:
                break
        return np.split(
            np.vstack(chunks)[: self.size], np.cumsum([part.shape[1] for part in sums])[:-1], axis=1
        )

    def shares_of_bins(self, values: Floats, chosen: Mask, cells: Floats, bins: np.ndarray) -> Floats:
        """The part of each cell's bin that its chosen rows hold; NaN where a replicate has none of the
        bin."""
        rows = self.turbine.binned
        # A record on the cells' last edge belongs to the next bin, if that starts there.
        inside = (rows.wind < cells[-1]) | (cells[-1] not in rows.edges)
        whole, part = self.totals(self.sums(values, rows.edges), self.sums(values * chosen * inside, cells))
        return ratio(part, whole[:, bins], np.nan)

    def ratios(self, fit: Fit, edges: Floats, threshold: float) -> DelRatios:
        """Derated over normal DEL above the threshold. Without evidence, in a bin or a replicate, it is 1."""
        rows, sigma = self.turbine.binned, self.turbine.rows.sigma
        normal, derated = (self.in_state(state) & self.triggered(threshold) for state in (OPERATING, DERATED))
        rate = fit.model.damage / rows.seconds
        conditions = np.column_stack([rows.wind] if sigma is None else [rows.wind, sigma])
        expected = expected_damage(
            rate * (normal | derated), conditions, 2 * bin_of(rows.wind, edges) + derated
        )
        if sigma is not None:
            normal, derated = (group & np.isfinite(sigma) for group in (normal, derated))
        counts = [self.sums(group, edges) for group in (normal, derated)]
        known = np.logical_and(*(enough_rows(rows.row_weight * count, rows.least_rows) for count in counts))
        found, due, found_normal, due_normal = self.totals(
            *(self.sums(group * values, edges) for group in (derated, normal) for values in (rate, expected))
        )
        of_damage = np.where(
            known & (due > 0), ratio(ratio(found, due), ratio(found_normal, due_normal), 1.0), 1
        )
        return DelRatios(
            edges, of_damage ** (1 / fit.channel.m), known, counts[1].sum(axis=0).astype(np.intp)
        )
