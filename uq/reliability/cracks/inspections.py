"""What an inspection can find, and how likely its outcome is for a crack of some depth."""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from uq.arrays import Floats


@dataclass(frozen=True)
class Detection:
    """A depth a is found with probability 1 - 1 / (1 + (a / size)^b); without b, 1 - exp(-a / size).

    `correlation` is that between the normal scores which decide two inspections of one crack.
    """

    size: float
    b: float | None = None
    correlation: float = 0.0

    @property
    def median(self) -> float:
        """The depth that is found half of the time."""
        return self.size * (1.0 if self.b else float(np.log(2)))

    def log_chance(self, log_depth: Floats, found: bool, hiding: Floats | float = 0.0) -> Floats:
        """`hiding` is the normal score of how well each crack hides from every inspection."""
        if not self.correlation:
            return self._on_average(log_depth, found)
        usual = ndtri_exp(self._on_average(log_depth, False).clip(-1e4, -1e-300))
        score = (usual + np.sqrt(self.correlation) * hiding) / np.sqrt(1 - self.correlation)
        return log_ndtr(-score if found else score)

    def _on_average(self, log_depth: Floats, found: bool) -> Floats:
        scaled = log_depth - np.log(self.size)
        if self.b is not None:
            return -np.logaddexp(0, (-self.b if found else self.b) * scaled)
        return np.log(-np.expm1(-np.exp(scaled))) if found else -np.exp(scaled)


@dataclass(frozen=True)
class Inspection:
    """`depth` was measured, with a normal error of deviation `sizing_error`."""

    age: float
    found: bool
    detection: Detection | None
    depth: float | None = None
    sizing_error: float = 0.0
    repaired: bool = False

    def log_likelihood(self, log_depth: Floats, hiding: Floats | float = 0.0) -> Floats:
        """At most 0: the density of a measurement is taken over its peak."""
        total = np.zeros_like(log_depth)
        if self.detection:
            total = self.detection.log_chance(log_depth, self.found, hiding)
        if self.depth is not None:
            total = total - ((np.exp(log_depth) - self.depth) / self.sizing_error) ** 2 / 2
        return total


@dataclass(frozen=True)
class Method:
    """A way to inspect. Without a `sizing_error` in mm, it cannot monitor a known crack."""

    name: str
    detection: Detection
    sizing_error: float | None = None
