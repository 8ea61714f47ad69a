"""How much can be added to the coming years before a weld needs an inspection."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np
from scipy.special import ndtri

from uq.engine.run import Run
from uq.life.allowance import most_allowed
from uq.life.damage import LoadHistory
from uq.sections.crack.assessment import Cracks
from uq.sections.crack.places import Place
from uq.sections.crack.welds import Builder

_TOLERANCE = 1e-3
_MOST_ROOM = 8.0  # in beta


def most_for_cracks(
    run: Run, cracks: Cracks, history_with: Callable[[float], LoadHistory], most: float
) -> tuple[float, float]:
    """Return the amount up to `most` with which every weld just keeps its target, and its Monte Carlo error.

    The evidence is of the past, so each weld's weighted sample serves under any coming loads.
    """
    if cracks.governing is None or cracks.plans:
        return 0.0, 0.0
    builder = cache(lambda amount: Builder(run, cracks.model.keys, history_with(amount)))
    limit, error = most, 0.0
    for place in sorted(cracks.welds, key=cracks.risk, reverse=True) if cracks.years else ():
        excess = cache(partial(_excess, run, cracks, place, builder))
        if limit and excess(limit)[0] > 0:
            limit, error = most_allowed(excess, limit, _TOLERANCE)
    return limit, error


def _excess(
    run: Run, cracks: Cracks, place: Place, builder: Callable[[float], Builder], amount: float
) -> tuple[float, float]:
    """Return by how much the worst year's index is below the target, and its Monte Carlo error."""
    outlook, target, own = cracks.outlooks[place], cracks.target(place), builder(amount)
    setup = replace(cracks.model.setups[place], periods=own.setup(place).periods)
    weld = replace(cracks.model, variables=own.variables).weld(run, setup, cracks.welds[place].variables)
    count, known = outlook.points.shape
    more = np.random.default_rng(run.study.seed).standard_normal((count, len(weld.variables) - known))
    lives = weld.grow(np.hstack([outlook.points, more]), years=cracks.years).lives
    chances = outlook.with_lives(lives).by_year(target.basis)
    worst = int(chances.probability[: cracks.years].argmax())
    beta = float(np.clip(-ndtri(chances.probability[worst]), -_MOST_ROOM, _MOST_ROOM))
    return target.beta - beta, 0.0 if math.isnan(error := chances.beta_error[worst]) else float(error)
