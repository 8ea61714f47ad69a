"""The welds whose cracks a plan has found and repaired. They are the fast ones, and need more visits."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from uq.arrays import Floats, ratio
from uq.reliability.calibration import Basis
from uq.reliability.cracks.inspections import Detection
from uq.reliability.cracks.outlook import Aim, Outlook
from uq.reliability.cracks.weld import Weld

_FLAW_SHIFT, _FLAW_SPREAD = 0.5, 1.3  # new flaws are drawn towards the large ones, and weighed back
_FEWEST_POINTS, _MOST_POINTS, _OF_THE_SAMPLE = 2**12, 2**14, 4
_ROW = 32  # the points of a sample that share their common variables
_FEWEST_FAILURES = 4  # effective points, for a year's failures among the repaired welds to count


def with_new_flaws(weld: Weld, outlook: Outlook, year: int) -> Outlook:
    """Each point gets a new flaw in that year, under its own stresses and growth law.

    The weights are the factors, of mean 1, that make up for how the flaws were drawn.
    """
    repaired, rng = weld.repaired_at(outlook.age + year), np.random.default_rng(year)
    flaw, scores, factors = repaired.flaws[-1], outlook.points @ weld.root.T, np.ones(len(outlook.points))
    for name in dict.fromkeys(name for own in flaw for name in own.tables):
        drawn = normal = rng.standard_normal(len(scores))
        if name in flaw.depth.tables:
            drawn = _FLAW_SHIFT + _FLAW_SPREAD * normal
            factors *= _FLAW_SPREAD * np.exp((normal**2 - drawn**2) / 2)
        scores[:, weld.variables.index(name)] = drawn
    grown = repaired.grow_at_scores(scores, outlook.age + np.arange(outlook.years + 1.0), outlook.years + 1)
    depths, hiding = grown.log_depths, repaired.hiding(scores)
    return replace(outlook, log_depths=depths, weights=factors, hiding=hiding).with_lives(grown.lives)


def weighed(new: Outlook, weights: Floats) -> Outlook:
    """The points of `with_new_flaws`, for welds that had these weights."""
    drawn = new.weights * weights
    return replace(new, weights=drawn * weights.sum() / max(drawn.sum(), 1e-300))


def follow_ups(
    weld: Weld, outlook: Outlook, target: Aim, detection: Detection, repaired: Mapping[int, Floats],
    years: int,
) -> tuple[list[int], bool]:  # fmt: skip
    """The further years in which to inspect a weld that has had a repair, and whether they keep its target.

    `repaired` holds, for each visit of a plan, the weights of the welds whose first repair is then. Such a
    weld is inspected at the plan's later visits too, and repaired again whenever a crack is found.
    """
    every = np.arange(len(outlook.points))
    stride = max(len(every) // int(np.clip(len(every) // _OF_THE_SAMPLE, _FEWEST_POINTS, _MOST_POINTS)), 1)
    picked = every[(every + every // _ROW) % stride == 0]
    part, cohorts = replace(outlook, points=outlook.points[picked]), list[Outlook]()
    more, holds, lost = [], True, np.zeros(years, bool)
    for year in range(min(repaired, default=years), years):
        if year in repaired or lost[year]:
            more += [year] * (year not in repaired)
            missed = [cohort.nothing_found(year, detection) for cohort in cohorts]
            found = stride * repaired[year][picked] if year in repaired else np.zeros(len(picked))
            for before, after in zip(cohorts, missed, strict=True):
                found = found + before.given(year).weights - after.weights
            cohorts = [*missed, weighed(with_new_flaws(weld, part, year), found)]
            lost = _failure_rates(cohorts, target.basis) > ndtr(-target.beta)
            holds &= not lost[year]
    return more, bool(holds)


def _failure_rates(cohorts: list[Outlook], basis: Basis) -> Floats:
    """Each year's probability of failure among them all; 0 where it rests on too few points."""
    years = np.concatenate([one.year_of_failure for one in cohorts])
    weights, width = np.concatenate([one.weights for one in cohorts]), cohorts[0].years + 1
    failing, squares = (np.bincount(years, weights**power, width).astype(float) for power in (1, 2))
    standing = failing[::-1].cumsum()[::-1]
    if basis == "cumulative":
        failing, squares, standing = failing.cumsum(), squares.cumsum(), np.full(width, standing[0])
    return ratio(failing * (failing**2 >= _FEWEST_FAILURES * squares), standing)[:-1]
