"""What the measured DELs of a few turbines say of all the others.

    ln DEL of a turbine = ln DEL of the response + a bias that all share + a deviation of its own

All of it is normal, so each draw of the prior is moved to a draw of the posterior (Matheron's rule). The
draws stay paired, and the difference between the two is what measuring changed.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import logsumexp

from uq.arrays import Floats
from uq.sampling.bootstrap import Blocks


def log_del_ratios(measured: Floats, predicted: Floats, slopes: Floats) -> Floats:
    """Return ln of each channel's ratio of long-term DELs, from ln DELs as (records, channels)."""
    found, due = (logsumexp(slopes * logs, axis=0) for logs in (measured, predicted))
    return (found - due) / slopes


def measured_over_predicted(
    measured: Floats, predicted: Floats, m: float, blocks: Blocks
) -> tuple[float, float]:
    """ln of the ratio of the long-term DELs, from each record's ln DEL; and its standard error."""
    top = measured.max()
    found, due = (blocks.sums(np.exp(m * (logs - top))).ravel() for logs in (measured, predicted))
    due = np.maximum(due, 1e-300)
    influence = found / found.sum() - due / due.sum()
    widening = blocks.count / max(blocks.count - 1, 1)
    return float(np.log(found.sum() / due.sum()) / m), float(np.sqrt(widening * influence @ influence) / m)


@dataclass(frozen=True, eq=False)
class Prior:
    """Draws of the shared bias and of each turbine's deviation, (draws, turbines); and their scatter."""

    shared: Floats
    own: Floats
    shared_std: float
    own_std: float

    def given(
        self, leaders: list[int], observed: Floats, errors: Floats, noise: Floats, fit: Floats
    ) -> tuple[Floats, Floats, Floats]:
        """The shared bias and each turbine's own deviation after measuring, and each leader's surprise.

        `noise` is standard normal and `fit` is the response's own error over each leader's records, both as
        (draws, leaders). The fit's error is taken to be common to all turbines. A surprise is in deviations.
        """
        common = self.shared_std**2 + fit.mean(axis=1).var()
        covariance = common + np.diag(self.own_std**2 + errors**2 + 1e-12)
        expected = self.shared[:, None] + fit + self.own[:, leaders] + errors * noise
        pull = np.linalg.solve(covariance, (observed - expected).T).T
        own = self.own.copy()
        own[:, leaders] += self.own_std**2 * pull
        return self.shared + common * pull.sum(axis=1), own, observed / np.sqrt(np.diag(covariance))
