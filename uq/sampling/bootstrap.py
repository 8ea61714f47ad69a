"""Resamples blocks of rows within strata. A statistic made of sums is then one matrix product."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from uq.arrays import Floats

Labels = NDArray[np.intp]
_WEIGHTS_AT_ONCE = 2_000_000
_REPLICATES_AT_ONCE = 2048
_NO_VARIANCE = 1e-16  # what rounding leaves of a constant's influence
_MOST_STRETCH = 2.0  # a replicate that misses the one great storm has next to no variance to divide by


@dataclass(frozen=True, eq=False)
class Blocks:
    """`of_row` is each row's block. Blocks are numbered stratum by stratum, `per_stratum` in each."""

    of_row: Labels
    per_stratum: Labels

    @classmethod
    def from_labels(cls, block: ArrayLike, stratum: ArrayLike) -> "Blocks":
        """Rows with the same whole-number labels, from 0, form one block."""
        block, stratum = np.asarray(block, dtype=np.intp), np.asarray(stratum, dtype=np.intp)
        span = int(block.max()) + 1
        keys, of_row = np.unique(stratum * span + block, return_inverse=True)
        return cls(of_row, np.unique(keys // span, return_counts=True)[1])

    @classmethod
    def of_single_rows(cls, stratum: ArrayLike) -> "Blocks":
        return cls.from_labels(np.arange(np.size(stratum)), stratum)

    @cached_property
    def count(self) -> int:
        return int(self.per_stratum.sum())

    @property
    def starts(self) -> Labels:
        return np.cumsum(self.per_stratum) - self.per_stratum

    def centred(self, values: Floats) -> Floats:
        """Each block's value less the mean of its stratum."""
        return values - np.repeat(np.add.reduceat(values, self.starts) / self.per_stratum, self.per_stratum)

    def variance(self, values: Floats) -> float:
        """The variance, over replicates, of the weighted sum of the blocks' values."""
        unbiased = self.per_stratum / np.maximum(self.per_stratum - 1, 1)
        return float(np.repeat(unbiased, self.per_stratum) @ self.centred(values) ** 2)

    def sums(self, values: ArrayLike, group: Labels | int = 0, groups: int = 1) -> Floats:
        """The sum of the rows' values in each block and group, as (blocks, groups)."""
        weights = np.broadcast_to(np.asarray(values, dtype=float), self.of_row.shape)
        sums = np.bincount(self.of_row * groups + group, weights, self.count * groups)
        return np.asarray(sums, dtype=float).reshape(-1, groups)

    def weights(self, size: int, rng: np.random.Generator) -> Iterator[Floats]:
        """How much each block counts in each of `size` replicates, a few thousand replicates at a time.

        A stratum of n blocks draws n - 1 and scales them up (Rao and Wu, 1988). Drawing n would understate
        the variance by (n - 1) / n, which matters for six seeds or a dozen weeks.
        """
        step = min(max(_WEIGHTS_AT_ONCE // self.count, 1), _REPLICATES_AT_ONCE)
        for start in range(0, size, step):
            rows = min(step, size - start)
            yield np.hstack([_stratum_weights(int(count), rows, rng) for count in self.per_stratum])

    def resample(self, sums: Floats, size: int, rng: np.random.Generator) -> Floats:
        """Replicates of the totals of `sums` (blocks, k), as (size, k)."""
        return np.vstack([weights @ sums for weights in self.weights(size, rng)])


def _stratum_weights(count: int, rows: int, rng: np.random.Generator) -> Floats:
    if count == 1:
        return np.ones((rows, 1))
    picks = rng.integers(count, size=(rows, count - 1)) + count * np.arange(rows)[:, None]
    times = np.bincount(picks.ravel(), minlength=rows * count).reshape(rows, count)
    return np.multiply(times, count / (count - 1))


def studentising_factors(blocks: Blocks, influence: Floats, size: int, rng: np.random.Generator) -> Floats:
    """For each replicate, the factors that give positive statistics their bootstrap-t distributions.

    Damage is skewed: a calm year gives both a low estimate and a narrow interval, so plain replicates miss
    the truth on the unsafe side too often. `influence` is each block's effect on the logarithm of each
    statistic, as (blocks, statistics), and `rng` must be in the state that made the replicates.
    """
    centred = np.array([blocks.centred(column) for column in influence.T])
    in_stratum = np.repeat(np.eye(len(blocks.per_stratum)), blocks.per_stratum, axis=0)
    shifts, variances = [], []
    for weights in blocks.weights(size, rng):
        totals = weights @ (centred[:, :, None] * in_stratum)
        shifts.append(totals.sum(axis=2))
        variances.append(centred**2 @ weights.T - totals**2 @ (1 / blocks.per_stratum))
    parts = zip(np.hstack(shifts), np.hstack(variances), map(blocks.variance, centred), strict=True)
    return np.column_stack([_onto_bootstrap_t(*part) for part in parts])


def _onto_bootstrap_t(shift: Floats, own_variance: Floats, variance: float) -> Floats:
    """Ranks are kept, and so is the pairing of a replicate with those of other statistics."""
    if variance < _NO_VARIANCE:
        return np.ones(len(shift))
    ratio = np.maximum(1 + shift, 0.05)
    relative = np.maximum(own_variance / max(own_variance.mean(), 1e-300), 1e-12)
    plain, studentised = np.log(ratio), np.empty(len(shift))
    studentised[np.argsort(plain, kind="stable")] = np.sort(
        -plain * np.minimum(ratio / np.sqrt(relative), _MOST_STRETCH)
    )
    return np.exp(studentised - plain)
