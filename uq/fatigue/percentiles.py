"""A percentile of each bin's damage rates, under the weights of a bootstrap."""

import numpy as np

from uq.arrays import Floats
from uq.fatigue.bins import BinnedRows
from uq.sampling.bootstrap import Labels

# Ranks at which a replicate's distribution is tabulated: dense near the percentile, where replicates fall.
_OFFSETS = np.geomspace(0.002, 1, 24)


def plain_percentiles(rows: BinnedRows, rate: Floats, m: float, percentiles: list[float]) -> Floats:
    """NumPy's percentiles of each bin's DELs, as rates (percentiles, states, wind bins)."""
    dels = rate ** (1 / m)
    found = [
        np.percentile(dels[part], percentiles) if len(part) else np.zeros(len(percentiles))
        for part in rows.rows_by_cell
    ]
    return np.transpose(found).reshape(-1, *rows.shape) ** m


class BinPercentiles:
    """The same for one percentile, with each block's rows counted as often as its weight says."""

    def __init__(self, rows: BinnedRows, rate: Floats, m: float, percentile: float) -> None:
        self._shape, self._m, self._share = rows.shape, m, percentile / 100
        parts = [part[np.argsort(rate[part])] for part in rows.rows_by_cell]
        self._cells = {
            cell: self._tabulate(rate[part] ** (1 / m), rows.blocks.of_row[part])
            for cell, part in enumerate(parts)
            if len(part)
        }

    def _tabulate(self, dels: Floats, block: Labels) -> tuple[Floats, Labels, Labels, Floats]:
        shares = np.clip(self._share + np.concatenate([-_OFFSETS, _OFFSETS]), 0, 1)
        ranks = np.unique(np.round(shares * (len(dels) - 1)).astype(np.intp)) + 1
        blocks, which = np.unique(block, return_inverse=True)
        step = np.searchsorted(ranks, np.arange(len(dels)), side="right")
        counts = np.bincount(which * len(ranks) + step, minlength=len(blocks) * len(ranks))
        return dels, ranks, blocks, counts.reshape(len(blocks), -1).cumsum(axis=1, dtype=float)

    def rates(self, weights: Floats) -> Floats:
        """As (replicates, states, wind bins)."""
        found = np.zeros((len(weights), self._shape[0] * self._shape[1]))
        replicate = np.arange(len(weights))
        for cell, (dels, ranks, blocks, up_to) in self._cells.items():
            gathered = weights[:, blocks] @ up_to
            wanted = self._share * (gathered[:, -1] - 1) + 1
            upper = np.minimum((gathered < wanted[:, None]).sum(axis=1), len(ranks) - 1)
            lower = np.maximum(upper - 1, 0)
            start, step = gathered[replicate, lower], gathered[replicate, upper] - gathered[replicate, lower]
            part = np.clip((wanted - start) / np.maximum(step, 1e-12), 0, 1)
            rank = ranks[lower] + part * (ranks[upper] - ranks[lower])
            found[:, cell] = np.interp(rank, np.arange(1, len(dels) + 1), dels) ** self._m
        return found.reshape(-1, *self._shape)
