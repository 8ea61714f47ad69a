"""How much damage varies between years, beyond what the weather within a year explains."""

import numpy as np
from scipy.special import ndtri, stdtrit

from uq.arrays import Floats
from uq.constants import DAYS_PER_YEAR
from uq.fatigue.long_term import LongTermDamage

FEWEST_YEARS = 3
_LEAST_COVERAGE = 0.75  # of a year's days, for it to count


def between_year_deviation(model: LongTermDamage, days: Floats, sampling_variance: float) -> float | None:
    """The deviation of ln(annual damage) that the block bootstrap misses; None with too few whole years.

    `sampling_variance` is the bootstrap's, of ln(damage) over all rows. The scatter of so few years is itself
    unsure, so it is widened until a normal 90% interval is as wide as Student's.
    """
    blocks, days = model.rows.blocks, days - days.min()
    recorded = np.bincount((np.unique(np.floor(days)) / DAYS_PER_YEAR).astype(np.intp)) / DAYS_PER_YEAR
    whole = np.flatnonzero(recorded >= _LEAST_COVERAGE)
    if len(whole) < FEWEST_YEARS:
        return None
    year_of_block = (blocks.sums(days) / blocks.sums(1.0) / DAYS_PER_YEAR).astype(np.intp).ravel()
    annual = model.estimates((year_of_block == whole[:, None]).astype(float)).total
    if annual.min() <= 0:
        return None
    widening = stdtrit(len(whole) - 1, 0.95) / ndtri(0.95)
    excess = widening**2 * np.log(annual).var(ddof=1) - sampling_variance * recorded.sum()
    return float(np.sqrt(max(excess, 0.0)))
