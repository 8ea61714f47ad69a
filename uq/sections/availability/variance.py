"""Splits the variance of the headline quantities into what is unknown and what is chance."""

from dataclasses import replace

import numpy as np
import pandas as pd

from uq.arrays import Floats
from uq.availability.accounts import Lives
from uq.availability.farm import Farm
from uq.availability.money import Finance
from uq.availability.numbers import select, varies
from uq.engine.run import Run
from uq.sampling.sensitivity import chance_share
from uq.sampling.statistics import with_error
from uq.sections.availability import AVAILABILITY, running
from uq.sections.availability.outcomes import headlines

_MOST_PAIRS = 400
_FEWEST_PAIRS = 8


def _with_repeats(
    run: Run, farm: Farm, terms: Finance, kept: Floats, first: dict[str, Floats]
) -> dict[str, tuple[float, float]]:
    rows = np.linspace(0, run.size - 1, min(run.size, _MOST_PAIRS)).astype(int)
    seeds = running.seeds(run, "repeats", len(rows))
    lives = running.simulate(run, select(farm, rows), seeds, "Repeating lives on new seeds")
    again = headlines(run, farm, lives.operated(kept[rows]), select(terms, rows))
    return {
        name: with_error(chance_share, np.column_stack([first[name][rows], again[name]])) for name in first
    }


def record(run: Run, farm: Farm, lives: Lives, terms: Finance, kept: Floats) -> None:
    scattered = {
        name: draws for name, draws in headlines(run, farm, lives, terms).items() if np.ptp(draws) > 0
    }
    priced = terms.prices is not None and np.ptp(terms.prices, axis=0).any()
    unsure_money = run.keys(AVAILABILITY).finance and (priced or varies(replace(terms, prices=None)))
    if not (varies(farm) or np.ptp(kept, axis=0).max() > 1e-12 or unsure_money):
        shares = dict.fromkeys(scattered, (1.0, 0.0))
    elif run.size >= _FEWEST_PAIRS:
        shares = _with_repeats(run, farm, terms, kept, scattered)
    else:
        run.out.warn(
            "too-few-draws-for-chance",
            f"Telling unknown inputs from chance needs at least {_FEWEST_PAIRS} draws.",
        )
        shares = {}
    rows = []
    for name, (chance, error) in shares.items():
        run.out.value(f"chance_share:{name}", chance, error)
        run.out.value(f"unknown_share:{name}", 1 - chance, error)
        rows.append((name, 1 - chance, chance, error))
    if rows:
        run.out.table(
            "unknown_and_chance", pd.DataFrame(rows, columns=["quantity", "unknown", "chance", "mc_error"])
        )
