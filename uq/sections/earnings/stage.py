"""Takes the energy of each period's curtailment, derating and downtime out of the years in which it acts."""

import numpy as np

from uq.arrays import Floats
from uq.availability.farm import Farm
from uq.availability.numbers import column
from uq.availability.weather import has_energy
from uq.engine.run import Run
from uq.sections.availability import AVAILABILITY, classes, finance, outcomes, tables, variance
from uq.sections.earnings import EARNINGS, NoKeys
from uq.sections.earnings.cautions import warn_of_derating, warn_of_stated_downtime
from uq.sections.history import HISTORY


def check(run: Run, _: NoKeys) -> None:
    run.keys(AVAILABILITY)


def energy_kept(run: Run, farm: Farm, since: float = 0.0) -> Floats:
    """The share that the timeline leaves of each simulated year's energy, as (lives, years).

    Only the ages from `since` on count.
    """
    edges = np.minimum(np.arange(np.ceil(farm.years - 1e-9) + 1), farm.years)
    ages = np.broadcast_to(column(farm.age) + edges, (run.size, len(edges)))
    if (history := run.output_if_any(HISTORY)) is None:
        return np.ones((run.size, len(edges) - 1))
    return history.energy_kept_between(ages.clip(since), run.output(AVAILABILITY).yield_ratios)


@EARNINGS.gives
def sample(run: Run, _: NoKeys) -> None:
    state = run.output(AVAILABILITY)
    outcomes.record(run, state.farm, state.lives.operated(energy_kept(run, state.farm)), state.terms)


def report(run: Run, _: NoKeys, output: None) -> None:
    state = run.output(AVAILABILITY)
    farm, kept = state.farm, energy_kept(run, state.farm)
    lives = state.lives.operated(kept)
    if has_energy(farm) and not np.allclose(kept, 1):
        run.out.assume(
            "O&M: the curtailment, derating and shares of each period cost their energy in its years. So "
            "does as much of a period's downtime_share as the simulation does not give already. They "
            "change neither the failures nor the two availabilities."
        )
    if has_energy(farm):
        warn_of_derating(run, farm, state.lives, kept)
        warn_of_stated_downtime(run, state.lives)
    tables.record(run, farm, lives)
    classes.record(run, farm, lives, state.terms)
    if run.keys(AVAILABILITY).finance is not None:
        finance.record(run, farm, lives, state.terms)
    if run.is_base:
        variance.record(run, farm, lives, state.terms, kept)
