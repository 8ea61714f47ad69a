"""What the realistic rules would cost a farm that is simulated without them."""

import numpy as np

from uq.availability.accounts import Lives
from uq.availability.farm import Farm
from uq.availability.numbers import select
from uq.engine.run import Run
from uq.errors import InputError
from uq.sampling.statistics import with_error
from uq.sections.availability import AVAILABILITY, inputs, rules, running
from uq.sections.availability.past import alike

_MOST_LIVES = 32
_NOTABLE_POINTS = 1.0


def record(run: Run, farm: Farm, lives: Lives, seeds: list[int]) -> None:
    section = run.keys(AVAILABILITY)
    if section.realistic_rules:
        run.out.assume(
            f"O&M: unless the study's keys say otherwise, {rules.IN_WORDS}. These realistic_rules were "
            "chosen with the ranges of four published simulators in view, so agreement with those is no "
            "check."
        )
        return
    run.out.assume(f"O&M: the realistic_rules are not set. With them, {rules.IN_WORDS}.")
    ruled, loss = inputs.under_realistic_rules(run, farm), np.zeros(2)
    if not alike(ruled, farm):
        rows = np.linspace(0, run.size - 1, min(run.size, _MOST_LIVES)).astype(int)
        try:
            again = running.simulate(
                run, select(ruled, rows), [seeds[row] for row in rows], "Trying realistic rules"
            )
        except InputError as error:
            place = f" ({error.at})" if error.at else ""
            text = f"The default rules of work are kind. Under realistic_rules, {error.cause}{place}."
            run.out.warn("kind-rules", text)
            return
        loss = lives.availability[rows] - again.availability
    mean, error_of_mean = with_error(np.mean, loss)
    run.out.value("availability_cost_of_realistic_rules", mean, error_of_mean)
    if 100 * mean >= _NOTABLE_POINTS and "realistic_rules" not in section.model_fields_set:
        run.out.warn(
            "kind-rules",
            f"The default rules of work are kind, and worth {100 * mean:.1f} points of availability here. "
            "Set availability.realistic_rules = true; or give each key what holds on this farm, and set it "
            "to false.",
        )
