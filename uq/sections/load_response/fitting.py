"""Fits a response to each state that has enough rows."""

from functools import partial

import numpy as np

from uq.engine.run import Run
from uq.errors import InputError, suggest
from uq.fatigue.fleet_leader import log_del_ratios
from uq.fatigue.load_response import FEWEST_ROWS
from uq.fatigue.response_fit import Regression, regress
from uq.fatigue.states import EVENT, OPERATING
from uq.life.fitted.states import response_of, state_for
from uq.sampling.time_blocks import time_blocks
from uq.sections.load_response.rows import Dels
from uq.sections.load_response.schema import SIGMA

_FEWEST_RECORDS = 30
_MOST_STATES = 8
_ALIKE = 0.05  # in ln DEL


def fit_states(
    run: Run, rows: Dels, inputs: list[str], event_share: float
) -> dict[str, tuple[Regression, Dels]]:
    """`event_share` is the length of a simulated event over the time that a stop's label takes."""
    measured = "time" in rows.frame
    states = rows.frame["state"].map(response_of)
    counts = states.value_counts()
    fewest = _FEWEST_RECORDS if measured else np.where(counts.index == OPERATING, FEWEST_ROWS, 1)
    fitted = counts.index[counts >= fewest]
    if OPERATING not in fitted or len(fitted) > _MOST_STATES:
        cause = f"{counts.get(OPERATING, 0)} rows have the state {OPERATING!r}, among {len(counts):,} states"
        remedy = (
            f"Give more rows, or rename their labels with `states`. {suggest('', counts.index, 'states')}"
        )
        raise InputError(cause, remedy, rows.label)
    if few := [f"{state} ({count})" for state, count in counts.items() if state not in fitted]:
        run.out.warn(
            "state-of-few-rows", f"{rows.label}: too few rows to fit a response to {', '.join(few[:8])}."
        )
    if measured:
        states = states.map(partial(state_for, fitted=fitted))
    slopes, found = np.array([one.m for one in rows.channels]), dict[str, tuple[Regression, Dels]]()
    for state in sorted(fitted, key=lambda state: (state != OPERATING, state)):
        own = rows.only((states == state).to_numpy())
        if measured and state == EVENT and _load_as_operation(found[OPERATING][0], own, inputs):
            run.out.assume(
                "The measured starts and stops load the turbine as operation does, and count as that."
            )
            continue
        if (count := len(own.logs)) < FEWEST_ROWS:
            run.out.warn(
                "state-of-few-rows",
                f"{rows.label} has only {count} of state {state!r}. Their DEL follows only the turbulence, "
                "and the interval shows little or none of its scatter.",
            )
            own = own.only(np.arange(count).repeat(2 if count == 1 else 1))  # a fit needs two
        logs = own.logs + (np.log(event_share) / slopes if state == EVENT else 0)
        blocks = time_blocks(own.frame["time"].to_numpy(), logs[:, 0]).blocks.of_row if measured else None
        turbulence = (inputs.index(SIGMA),) if SIGMA in inputs else ()
        given = tuple(inputs), own.frame[inputs].to_numpy(float), logs, slopes, blocks, turbulence
        found[state] = run.cached("load response", given, partial(regress, *given)), own
    return found


def _load_as_operation(operation: Regression, events: Dels, inputs: list[str]) -> bool:
    """Most stops are for lack of wind. A fit to those alone says little of a stop in a strong wind."""
    surface = operation.surface
    due = surface.log_del(surface.place(events.frame[inputs].to_numpy(float)))
    return bool(np.all(log_del_ratios(events.logs, due, surface.m) < _ALIKE))
