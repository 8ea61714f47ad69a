"""What lies ahead of one weld: a weighted sample, and the probabilities that it gives with their errors."""

from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from uq.arrays import Floats, ratio
from uq.reliability.calibration import Basis, Target
from uq.reliability.cracks.inspections import Detection
from uq.reliability.cracks.proposal import effective_size
from uq.sampling.statistics import BATCHES, batch_sizes, jackknife_error

_FEWEST_POINTS, _LARGEST_ERROR = 10, 0.35  # behind a probability that is given
_FEWEST_EXPLAINING, _FEWEST_BATCHES = 200, 8


@dataclass(frozen=True, eq=False)
class YearlyTarget:
    """A `beta` for each year of an outlook."""

    basis: Basis
    beta: Floats


Aim = Target | YearlyTarget


@dataclass(frozen=True, eq=False)
class Chances:
    """Failure probabilities with their Monte Carlo errors. Those not `resolved` rest on a few weights."""

    probability: Floats
    error: Floats
    resolved: NDArray[np.bool_]

    @property
    def beta(self) -> Floats:
        """NaN where it is not resolved or not finite."""
        beta = -ndtri(self.probability)
        return np.where(self.resolved & np.isfinite(beta), beta, np.nan)

    @property
    def beta_error(self) -> Floats:
        return self.error * np.sqrt(2 * np.pi) * np.exp(self.beta**2 / 2)


@dataclass(frozen=True, eq=False)
class Outlook:
    """`log_depths` are at `age` and each whole year after it. `batch` labels independent parts.

    `log_evidence` is that of the likelihood's mean, and minus infinity if no point can explain the evidence.
    `fits` is each inspection's likelihood, averaged over the cracks that explain all of it. `hiding` is how
    well the flaw of each part hides, from that part's first day.
    """

    age: float
    points: Floats
    lives: Floats
    log_depths: Floats
    weights: Floats
    batch: NDArray[np.intp]
    log_evidence: float
    fits: Floats
    hiding: list[tuple[float, Floats]] = field(default_factory=list)
    year_of_failure: NDArray[np.int16] | None = None  # counted from 0; it spares every plan the search

    @property
    def years(self) -> int:
        return self.log_depths.shape[1] - 1

    @property
    def is_reliable(self) -> bool:
        """Whether enough points, in enough of the independent batches, explain the evidence."""
        enough = effective_size(self.weights) >= _FEWEST_EXPLAINING
        spread = effective_size(np.bincount(self.batch, self.weights).astype(float)) >= _FEWEST_BATCHES
        return bool(np.isfinite(self.log_evidence) and enough and spread)

    @property
    def shift(self) -> float:
        """How many standard deviations the evidence has moved the variables, all together."""
        return float(np.linalg.norm(self.weights @ self.points))

    @property
    def plausibility(self) -> float:
        """About the chance of evidence as odd: that of so large a shift, times the oddest outcome's."""
        return float(2 * ndtr(-self.shift) * self.fits.min(initial=1.0))

    def chances(self, ends: Floats, basis: Literal["annual", "cumulative"] = "cumulative") -> Chances:
        """Of failing by each of the rising ages; if annual, since the one before and given survival of it."""
        return self._chances(np.searchsorted(ends, self.lives), len(ends) + 1, basis)

    def _chances(
        self, place: NDArray[np.integer], width: int, basis: Literal["annual", "cumulative"]
    ) -> Chances:
        parts = np.bincount(self.batch * width + place, self.weights, BATCHES * width).reshape(BATCHES, width)
        squares, others = np.bincount(place, self.weights**2, width), 1 - np.eye(BATCHES)
        sums = np.vstack([parts.sum(axis=0), others @ parts])
        standing = sums[:, ::-1].cumsum(axis=1)[:, ::-1]
        if basis == "cumulative":
            sums, squares, standing = sums.cumsum(axis=1), squares.cumsum(), standing[:, :1]
        estimates = np.minimum(ratio(sums, np.broadcast_to(standing, sums.shape), 1.0), 1.0)[:, :-1]
        error, count = jackknife_error(estimates[1:]), ratio(sums[0] ** 2, squares)[:-1]
        return Chances(
            estimates[0], error, (count >= _FEWEST_POINTS) & (error <= _LARGEST_ERROR * estimates[0])
        )

    def by_year(self, basis: Literal["annual", "cumulative"]) -> Chances:
        if self.year_of_failure is None:
            return self.chances(self.age + np.arange(1.0, self.years + 1), basis)
        return self._chances(self.year_of_failure, self.years + 1, basis)

    def with_lives(self, lives: Floats) -> "Outlook":
        years = np.searchsorted(self.age + np.arange(1.0, self.years + 1), lives).astype(np.int16)
        return replace(self, lives=lives, year_of_failure=years)

    def depths(self, year: int) -> Floats:
        return np.exp(self.log_depths[:, year].astype(float))

    def given(self, year: int, likelihood: Floats | float = 1.0) -> "Outlook":
        """After it was seen standing so many years from now. The weights sum to the chance of the outcome."""
        return replace(self, weights=self.weights * likelihood * (self.lives > self.age + year))

    def nothing_found(self, year: int, detection: Detection) -> "Outlook":
        present = [scores for born, scores in self.hiding[1:] if born <= self.age + year]
        hiding = [*(scores for _, scores in self.hiding[:1]), *present][-1] if detection.correlation else 0.0
        missed = detection.log_chance(self.log_depths[:, year].astype(float), False, hiding)
        return self.given(year, np.exp(missed))

    def remaining_lives(self, size: int, rng: np.random.Generator) -> Floats:
        """Draws of equal weight. Each batch of them comes from one of the sample, and so shows its error."""
        draws = []
        for batch, count in enumerate(batch_sizes(size)):
            inside = np.flatnonzero(self.batch == batch)
            inside = inside[np.argsort(self.lives[inside])]
            below = self.weights[inside].cumsum()
            picked = np.searchsorted(below, below[-1] * (rng.permutation(count) + rng.random(count)) / count)
            draws.append(self.lives[inside[picked]])
        return np.concatenate(draws) - self.age
