"""Corrects a short record to the long term, by the matrix method of measure, correlate and predict.

Each record is classed by the reference's wind at its time, and each class is then given the share of time
that it has in the long term. So states, turbulence and directions are corrected along with the wind.
"""

from dataclasses import dataclass

import numpy as np

from uq.arrays import Floats, Mask, ranks_of, ratio
from uq.constants import DAYS_PER_YEAR
from uq.sampling.bootstrap import Labels

_QUANTILES = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.87, 0.92, 0.96, 0.98, 0.99, 0.997]
_FEWEST_IN_A_CLASS = 18
_LEAST_COVERAGE = 0.75  # of the fullest year's rows, for a year to count


@dataclass(frozen=True, eq=False)
class Reference:
    """`annual` is each whole year's share of time in each class of wind, as (years, classes)."""

    days: Floats
    wind: Floats
    edges: Floats
    annual: Floats

    @classmethod
    def of(cls, days: Floats, wind: Floats) -> "Reference":
        """Years are counted back from the last row, so that no season is in twice."""
        edges = np.unique(np.quantile(wind, _QUANTILES))
        return cls(days, wind, edges, annual_shares(days, np.digitize(wind, edges), len(edges) + 1))

    def at(self, days: Floats) -> Floats:
        """NaN outside the series and in its gaps."""
        after = np.searchsorted(self.days, days).clip(1, len(self.days) - 1)
        away = np.minimum(np.abs(self.days[after] - days), np.abs(self.days[after - 1] - days))
        near = away <= 0.51 * np.median(np.diff(self.days))
        # The nearest row, since interpolated winds would be smoother than those that are classed.
        nearest = after - (days - self.days[after - 1] < self.days[after] - days)
        return np.where(near, self.wind[nearest], np.nan)


def storm_factors(reference: Reference, at_records: Floats, highest: Mask) -> Floats:
    """Return a factor on each record's wind that gives the highest class the storms of the long term.

    That class has no upper edge, so its records can all be weaker or stronger than usual. Each takes the
    ratio of the reference's long-term wind in the class to its own, at the same rank.
    """
    own, factors = at_records[highest], np.ones(len(at_records))
    lowest = np.append(0.0, reference.edges)[np.digitize(own.min(), reference.edges)]
    ranks = (ranks_of(own) - 0.5) / len(own)
    factors[highest] = ratio(np.quantile(reference.wind[reference.wind >= lowest], ranks), own, 1.0)
    return factors


def annual_shares(days: Floats, label: Labels, labels: int) -> Floats:
    """Of each label in each whole year, as (years, labels)."""
    back = days.max() - days
    year = (back / DAYS_PER_YEAR).astype(np.intp)
    counts = np.bincount(year * labels + label, minlength=(year.max() + 1) * labels).reshape(-1, labels)
    spans = np.minimum(back.max() / DAYS_PER_YEAR - np.arange(len(counts)), 1)
    whole = counts[(spans > 0.98) & (counts.sum(axis=1) >= _LEAST_COVERAGE * counts.sum(axis=1).max())]
    return whole / whole.sum(axis=1, keepdims=True)


@dataclass(frozen=True, eq=False)
class Weighing:
    """Each record's class, and each class's share of time in each year, as (years, classes).

    `borrowed` is the share of time in classes with too few records, which join the nearest class with enough.
    """

    classes: Labels
    annual: Floats
    borrowed: float

    @classmethod
    def of(cls, classes: Labels, annual: Floats) -> "Weighing":
        counts = np.bincount(classes, minlength=annual.shape[1])
        solid = np.flatnonzero(counts >= min(_FEWEST_IN_A_CLASS, counts.max()))
        joins = np.abs(solid - np.arange(len(counts))[:, None]).argmin(axis=1)
        borrowed = 1 - annual.mean(axis=0)[solid].sum()
        return cls(joins[classes].astype(np.int8), annual @ np.eye(len(solid))[joins], float(borrowed))

    @property
    def weights(self) -> Floats:
        """Of each record, summing to 1."""
        return (self.annual.mean(axis=0) / np.bincount(self.classes))[self.classes]

    def shares(self, cell: Labels, cells: int, block: Labels, blocks: int) -> tuple[Floats, Floats]:
        """Each cell's share of each year, as (years, cells), and each block's influence on their mean."""
        count, weights, classes = self.annual.shape[1], self.weights, self.classes.astype(np.intp)
        table = np.bincount(classes * cells + cell, minlength=count * cells).reshape(count, cells)
        given_class = ratio(table, table.sum(axis=1, keepdims=True))
        own = np.bincount(block * cells + cell, weights, blocks * cells).reshape(blocks, cells)
        expected = np.bincount(block * count + classes, weights, blocks * count).reshape(blocks, count)
        return self.annual @ given_class, own - expected @ given_class
