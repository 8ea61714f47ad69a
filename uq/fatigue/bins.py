"""Rows of loads sorted into bins of state and wind, and the rule for bins that hold too few."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from uq.arrays import Floats, Mask, ratio
from uq.sampling.bootstrap import Blocks, Labels

_SAME_WIND = 0.75  # m/s; the seeds of one setting differ by less


@dataclass(frozen=True, eq=False)
class BinnedRows:
    """The records, or the simulations, of one turbine, in wind bins from 0 to infinity.

    `counted` marks the states and bins whose damage counts. A bin is thin with under `least_rows` rows, of
    which each counts as `row_weight`.
    """

    states: tuple[str, ...]
    state: Labels
    edges: Floats
    wind: Floats
    seconds: Floats
    blocks: Blocks
    least_rows: int
    counted: Mask = field(default_factory=lambda: np.ones((1, 1), dtype=bool))
    row_weight: float = 1.0

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.states), len(self.edges) - 1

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
        """The counted bins that hold enough rows to stand on their own."""
        return enough_rows(self.sums(self.row_weight), self.least_rows).reshape(self.shape) & self.counted

    def sums(self, values: Floats | float) -> Floats:
        """The sum of the rows' values in each block and bin, as (blocks, states * wind bins)."""
        return self.blocks.sums(values, self.cell, self.shape[0] * self.shape[1])


def enough_rows(rows_by_block: Floats, least_rows: int) -> Mask:
    """Records that all come from one block are one storm, however many they are."""
    blocks = np.count_nonzero(rows_by_block, axis=0)
    return (rows_by_block.sum(axis=0) >= least_rows - 1e-6) & (
        blocks >= min(least_rows, 2, len(rows_by_block))
    )


def bin_of(values: Floats, edges: Floats) -> Labels:
    """Bins hold their lower edge, and the last its upper edge too. Values outside get one more bin."""
    index = np.searchsorted(edges, values, side="right") - 1
    index[values == edges[-1]] = len(edges) - 2
    return np.where(index < 0, len(edges) - 1, index)


def over_all_winds(edges: Floats, parked_winds: Floats) -> Floats:
    """`edges`, continued to 0 and to infinity. Parked runs beyond them get a bin for each of their winds."""

    def groups(winds: Floats) -> Floats:
        ordered = np.sort(winds)
        parts = np.split(ordered, np.flatnonzero(np.diff(ordered) > _SAME_WIND) + 1)
        return np.array([part.mean() for part in parts if len(part)])

    below, above = (
        groups(parked_winds[parked_winds < edges[0]]),
        groups(parked_winds[parked_winds > edges[-1]]),
    )
    lower, upper = ((winds[1:] + winds[:-1]) / 2 for winds in (below, above))
    top = [max(2 * above[-1] - np.append(edges[-1], upper)[-1], parked_winds.max() + 1)] if len(above) else []
    return np.unique(np.concatenate([[0.0], np.maximum(lower, 0), edges, upper, top, [np.inf]]))


def finite_edges(edges: Floats) -> Floats:
    """An open last bin is taken to be as wide as the one before it, and at most 2 units."""
    width = min(edges[-2] - edges[-3], 2.0) if len(edges) > 2 else 1.0
    return np.append(edges[:-1], edges[-1] if np.isfinite(edges[-1]) else edges[-2] + width)


def centres(edges: Floats) -> Floats:
    closed = finite_edges(edges)
    return (closed[1:] + closed[:-1]) / 2


def fill_thin(rate: Floats, time: Floats, solid: Mask, middle: Floats, m: float) -> Floats:
    """Damage rates (replicates, series, bins) in which each thin bin borrows from its neighbours.

    A thin bin takes the largest of its own rate and those of the nearest solid bin on either side. With no
    solid bin above, it takes the largest of its own, any in its series, and that of all series together in
    the bin. Where no series is solid, the DEL also grows from the last such bin in proportion to the middle.
    """
    filled = rate.copy(order="K")
    of_series = ratio(np.einsum("rsv,rsv->rs", rate, time), time.sum(axis=2))
    of_bin = ratio(np.einsum("rsv,rsv->rv", rate, time), time.sum(axis=1))
    known = solid if solid.any() else time.sum(axis=0) > 0
    seen = np.flatnonzero(known.any(axis=0))
    for series, index in zip(*np.nonzero(~solid), strict=True):
        others = np.flatnonzero(solid[series])
        below, above = others[others < index], others[others > index]
        if len(above):
            bound = rate[:, series, [*below[-1:], above[0]]].max(axis=1)
        else:
            bound = rate[:, series, below].max(axis=1) if len(below) else of_series[:, series]
            last = seen[seen <= index].max() if np.any(seen <= index) else index
            bound = (middle[index] / middle[last]) ** m * np.maximum(bound, of_bin[:, last])
        filled[:, series, index] = np.maximum(rate[:, series, index], bound)
    return filled
