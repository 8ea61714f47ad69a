"""What changes from year to year, which a bootstrap of blocks within each season cannot see."""

from typing import NamedTuple

import numpy as np
from scipy.special import ndtri, stdtrit

from uq.arrays import Floats
from uq.constants import DAYS_PER_YEAR
from uq.sampling.bootstrap import Blocks

FEWEST_YEARS = 3
_LEAST_COVERAGE = 0.75  # of a year's days, for it to count


class Years(NamedTuple):
    weights: Floats  # 1 for the blocks of each whole year, as (years, blocks)
    recorded: float  # years with any row, whole or not


def whole_years(blocks: Blocks, days: Floats) -> Years | None:
    """None if there are too few to show any scatter."""
    days = days - days.min()
    recorded = np.bincount((np.unique(np.floor(days)) / DAYS_PER_YEAR).astype(np.intp)) / DAYS_PER_YEAR
    whole = np.flatnonzero(recorded >= _LEAST_COVERAGE)
    if len(whole) < FEWEST_YEARS:
        return None
    year_of_block = (blocks.sums(days) / blocks.sums(1.0) / DAYS_PER_YEAR).astype(np.intp).ravel()
    return Years((year_of_block == whole[:, None]).astype(float), float(recorded.sum()))


def excess_covariance(annual: Floats, explained: Floats | float) -> Floats:
    """Of statistics (years, k) between years, beyond the covariance that the weather within one explains.

    The scatter of so few years is itself unsure, so it is widened until a normal 90% interval is Student's.
    """
    widening = stdtrit(len(annual) - 1, 0.95) / ndtri(0.95)
    values, axes = np.linalg.eigh(widening**2 * np.atleast_2d(np.cov(annual.T)) - explained)
    return axes * np.maximum(values, 0) @ axes.T


def share_of_variance(recorded_years: float, life_years: float | None, shared_years: float = 0.0) -> float:
    """The recorded years stray from the long term, and so will those of a life, but for the years they share.

    >>> share_of_variance(10, 20), share_of_variance(20, 20, shared_years=20)
    (0.15000000000000002, 0.0)
    """
    recorded, life = max(recorded_years, 1), max(life_years, 1) if life_years else np.inf
    return max(1 / recorded + 1 / life - 2 * min(shared_years, recorded, life) / (recorded * life), 0.0)
