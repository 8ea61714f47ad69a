"""Rows of loads sorted into bins of state and wind, and the rule for bins that hold too few."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from uq.arrays import Floats, Mask, ratio
from uq.sampling.bootstrap import Blocks, Labels


@dataclass(frozen=True, eq=False)
class BinnedRows:
    """The ten-minute records, or the simulations, of one turbine. A bin with under `least_rows` is thin.

    The wind axis has one bin more than `edges` describes: the last holds the rows outside all bins.
    """

    states: tuple[str, ...]
    state: Labels
    edges: Floats
    wind: Floats
    seconds: Floats
    blocks: Blocks
    least_rows: int

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.states), len(self.edges)

    @cached_property
    def wind_bin(self) -> Labels:
        return bin_of(self.wind, self.edges)

    @cached_property
    def cell(self) -> Labels:
        return self.state * self.shape[1] + self.wind_bin

    @cached_property
    def counts(self) -> Labels:
        return np.bincount(self.cell, minlength=np.prod(self.shape)).reshape(self.shape)

    @cached_property
    def rows_by_cell(self) -> list[Labels]:
        order = np.argsort(self.cell.astype(np.int16), kind="stable")  # short integers sort in linear time
        return np.split(order, np.cumsum(self.counts.ravel())[:-1])

    @cached_property
    def solid(self) -> Mask:
        """The bins inside the edges that hold enough rows to stand on their own."""
        return enough_rows(self.sums(1.0), self.least_rows).reshape(self.shape)[:, :-1]

    def sums(self, values: Floats | float) -> Floats:
        """The sum of the rows' values in each block and bin, as (blocks, states * wind bins)."""
        return self.blocks.sums(values, self.cell, self.shape[0] * self.shape[1])


def enough_rows(rows_by_block: Floats, least_rows: int) -> Mask:
    """Records that all come from one block are one storm, however many they are."""
    blocks = np.count_nonzero(rows_by_block, axis=0)
    return (rows_by_block.sum(axis=0) >= least_rows) & (blocks >= min(least_rows, 2, len(rows_by_block)))


def bin_of(values: Floats, edges: Floats) -> Labels:
    """Bins hold their lower edge, and the last its upper edge too. Values outside get one more bin."""
    index = np.searchsorted(edges, values, side="right") - 1
    index[values == edges[-1]] = len(edges) - 2
    return np.where(index < 0, len(edges) - 1, index)


def finite_edges(edges: Floats) -> Floats:
    """An open last bin is taken to be as wide as the one before it."""
    width = edges[-2] - edges[-3] if len(edges) > 2 else 1.0
    return np.append(edges[:-1], edges[-1] if np.isfinite(edges[-1]) else edges[-2] + width)


def centres(edges: Floats) -> Floats:
    closed = finite_edges(edges)
    return (closed[1:] + closed[:-1]) / 2


def fill_thin(rate: Floats, time: Floats, solid: Mask, middle: Floats, m: float) -> Floats:
    """Damage rates (replicates, series, bins) in which each thin bin takes a rate that errs on the safe side.

    A thin bin takes the largest of its own rate and those of the nearest solid bin on either side. With no
    solid bin above, it takes the largest of its own, any in its series, and that of all series together in
    the bin. Past the last solid bin of every series, the DEL also grows in proportion to the bin's middle.
    """
    filled = rate.copy()
    of_series = ratio((rate * time).sum(axis=2), time.sum(axis=2))
    of_bin = ratio((rate * time).sum(axis=1), time.sum(axis=1))
    known = solid if solid.any() else time.sum(axis=0) > 0
    top = np.flatnonzero(known.any(axis=0)).max(initial=0)
    for series, index in zip(*np.nonzero(~solid), strict=True):
        others = np.flatnonzero(solid[series])
        below, above = others[others < index], others[others > index]
        if len(above):
            bound = rate[:, series, [*below[-1:], above[0]]].max(axis=1)
        else:
            bound = rate[:, series, below].max(axis=1) if len(below) else of_series[:, series]
            growth = (middle[max(index, top)] / middle[top]) ** m
            bound = growth * np.maximum(bound, of_bin[:, min(index, top)])
        filled[:, series, index] = np.maximum(rate[:, series, index], bound)
    return filled
