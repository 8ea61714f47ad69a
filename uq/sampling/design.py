"""The random numbers of a run: a scrambled Sobol design for inputs, and named streams for the rest."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from uq.errors import InputError
from uq.sampling.statistics import batch_sizes

_EDGE = 1e-12  # keeps quantiles finite


@dataclass(frozen=True)
class Design:
    """Every number depends on the seed and a name alone, so scenarios share them and workers cannot matter.

    `sources` maps each input to its source of uncertainty. The sources in `redrawn` take independent
    numbers while all others keep theirs, which is what Sobol indices need.
    """

    size: int
    seed: int
    sources: Mapping[str, str] = field(default_factory=dict)
    rank_correlations: Mapping[tuple[str, str], float] = field(default_factory=dict)
    redrawn: frozenset[str] = frozenset()

    def rng(self, name: str, source: str) -> np.random.Generator:
        digest = int.from_bytes(hashlib.sha256(name.encode()).digest()[:8])
        return np.random.default_rng([self.seed, digest, source in self.redrawn])

    def uniform(self, name: str, source: str) -> NDArray[np.float64]:
        """The column of one input. An input that only a scenario makes uncertain gets its own stream."""
        if name in self.sources:
            return self._columns[list(self.sources).index(name)]
        return self.rng(name, source).random(self.size).clip(_EDGE, 1 - _EDGE)

    @cached_property
    def normal_correlation(self) -> NDArray[np.float64]:
        """The correlation matrix of the Gaussian copula, in the order of `sources`."""
        names = list(self.sources)
        matrix = np.eye(len(names))
        for (first, second), rank in self.rank_correlations.items():
            i, j = names.index(first), names.index(second)
            matrix[i, j] = matrix[j, i] = 2 * np.sin(np.pi * rank / 6)
        if len(names) and np.linalg.eigvalsh(matrix)[0] < 1e-10:
            cause = "these correlations cannot all hold at once"
            raise InputError(cause, "Lower the strongest of them.", at="correlations")
        return matrix

    @cached_property
    def _columns(self) -> NDArray[np.float64]:
        count = len(self.sources)
        both = sobol_points(self.size, 2 * count, self.rng("design", "")).T
        rows = [i + count * (source in self.redrawn) for i, source in enumerate(self.sources.values())]
        columns = both[rows].clip(_EDGE, 1 - _EDGE)
        if self.rank_correlations:
            columns = ndtr(np.linalg.cholesky(self.normal_correlation) @ ndtri(columns))
        return columns.clip(_EDGE, 1 - _EDGE)


def sobol_points(size: int, dimension: int, rng: np.random.Generator) -> NDArray[np.float64]:
    """Independently scrambled batches, so that their scatter measures the Monte Carlo error."""
    from scipy.stats import qmc

    # A batch that is not a power of two loses some balance but stays unbiased. It is cut from a longer one,
    # since SciPy's warning of that cannot be silenced safely on several threads.
    return np.vstack(
        [
            qmc.Sobol(dimension, rng=rng).random_base2((int(count) - 1).bit_length())[:count]
            for count in batch_sizes(size)
        ]
    )
