"""Importance sampling and subset sampling by OpenTURNS, in standard normal space."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import openturns as ot

from uq.arrays import Floats
from uq.errors import ConvergenceError
from uq.reliability.design_point import Margin, quiet_openturns, standard_vector

_GENERATOR = threading.Lock()
_WIDE_SHARE, _WIDE_STD = 0.1, 2.5  # a share of the points looks for failure away from the design points
_BATCHES = 32
_SUBSET_RUNS = 8
_MOST_LEVELS = 30
_LEVEL_PROBABILITY = 0.1


@dataclass(frozen=True, eq=False)
class WeightedPoints:
    """The `weights` in a domain sum to its probability. `batch` labels independent parts."""

    points: Floats
    weights: Floats
    batch: np.ndarray

    def probability(self, inside: np.ndarray) -> Floats:
        """The estimate on all points, and then with each batch left out."""
        parts = np.bincount(self.batch, self.weights * inside)
        return np.append(parts.sum(), (parts.sum() - parts) * len(parts) / (len(parts) - 1))


@contextmanager
def seeded_openturns(seed: int) -> Iterator[None]:
    """Its generator is global, so this takes it alone and hands it back as it was."""
    with _GENERATOR, quiet_openturns():
        state = ot.RandomGenerator.GetState()
        ot.RandomGenerator.SetSeed(seed % 2**32)
        try:
            yield
        finally:
            ot.RandomGenerator.SetState(state)


def importance_sample(centres: list[Floats], size: int, seed: int) -> WeightedPoints:
    """Points around each centre, and some far and wide."""
    dimension = len(centres[0])
    normals = [ot.Normal(centre.tolist(), [1.0] * dimension) for centre in centres]
    normals.append(ot.Normal([0.0] * dimension, [_WIDE_STD] * dimension))
    shares = np.array([*[(1 - _WIDE_SHARE) / len(centres)] * len(centres), _WIDE_SHARE])
    counts = np.round(shares * size / _BATCHES).astype(int) * _BATCHES
    # An ImportanceSamplingExperiment on a Mixture gives the same weights, and takes ten times as long.
    with seeded_openturns(seed):
        points = np.vstack(
            [normal.getSample(int(count)) for normal, count in zip(normals, counts, strict=True)]
        )
    squares = np.square(points).sum(axis=1)
    near = [points @ centre - centre @ centre / 2 for centre in centres]
    wide = squares * (1 - _WIDE_STD**-2) / 2 - dimension * np.log(_WIDE_STD)
    densities = np.exp(np.minimum([*near, wide], 600))  # over the standard normal's, and short of overflow
    return WeightedPoints(points, 1 / (counts @ densities), np.arange(len(points)) % _BATCHES)


def subset_sample(margin: Margin, dimension: int, size: int, seed: int) -> WeightedPoints:
    """Points where the margin is 0 or less. Independent runs give the error, since chains are correlated."""
    with seeded_openturns(seed):
        runs = [_subset_run(margin, dimension, size // _SUBSET_RUNS) for _ in range(_SUBSET_RUNS)]
    return WeightedPoints(
        np.vstack([points for points, _ in runs]),
        np.concatenate([np.full(len(points), p / len(points) / _SUBSET_RUNS) for points, p in runs]),
        np.repeat(np.arange(_SUBSET_RUNS), [len(points) for points, _ in runs]),
    )


def _subset_run(margin: Margin, dimension: int, size: int) -> tuple[Floats, float]:
    levels = 0.0

    def evaluate(sample: ot.Sample) -> Floats:
        nonlocal levels
        levels += len(sample) / size
        if levels > _MOST_LEVELS:
            raise RuntimeError("no failure domain")
        return margin(np.asarray(sample))[:, None]

    function = ot.PythonFunction(dimension, 1, func_sample=evaluate)
    event = ot.ThresholdEvent(
        ot.CompositeRandomVector(function, standard_vector(dimension)), ot.LessOrEqual(), 0.0
    )
    # One block for each seed of a level makes the chains advance together, one call a step.
    algorithm = ot.SubsetSampling(event, 2.0, _LEVEL_PROBABILITY)
    algorithm.setBlockSize(int(size * _LEVEL_PROBABILITY))
    algorithm.setMaximumOuterSampling(round(1 / _LEVEL_PROBABILITY))
    algorithm.setMinimumProbability(1e-40)
    algorithm.setKeepSample(True)
    try:
        algorithm.run()
        points = np.array(algorithm.getInputSample(algorithm.getStepsNumber() - 1))
        points, probability = points[margin(points) <= 0], algorithm.getResult().getProbabilityEstimate()
    except (RuntimeError, TypeError, ValueError):
        points, probability = np.empty(0), 0.0
    if not (len(points) and probability > 0):
        cause = "subset sampling found no failure: the limit state may have no failure domain"
        raise ConvergenceError(cause, "Check the distributions and the loads.")
    return points, probability
