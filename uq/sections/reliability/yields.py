"""The energy and the cost of one turbine's whole life, which ends at failure or as planned."""

import numpy as np

from uq.engine.run import Run
from uq.life.assessment import Assessment
from uq.life.damage import years_in
from uq.sections.availability import AVAILABILITY


def record_yields(run: Run, assessment: Assessment) -> None:
    governing, end = assessment.governing, assessment.end_age_years
    lived = years_in(governing.periods, np.minimum(governing.lifetimes, end))
    energy = [
        years * period.energy
        for years, period in zip(lived, governing.periods, strict=True)
        if period.energy is not None
    ]
    cost = [
        years * period.cost
        for years, period in zip(lived, governing.periods, strict=True)
        if period.cost is not None
    ]
    if len(energy) < len(lived):
        return
    run.out.quantity(
        "lifetime_energy_mwh", sum(energy), "MWh", "Lifetime energy of one turbine", headline=True
    )
    run.out.assume(
        f"Lifetime energy and cost run until fatigue failure or age {end:g}, whichever comes first, at "
        "the mean yearly rate of each draw. They are not discounted, and leave out the cost of the failure "
        "itself. Each period has its own curtailment, derating and downtime."
    )
    if (state := run.output_if_any(AVAILABILITY)) and (start := float(np.mean(state.farm.age))):
        run.out.assume(
            f"The O&M simulation starts at age {start:.3g}, and its mean year stands for the years before "
            "too. For the totals of the whole life, set availability.start_age_years = 0."
        )
    if len(cost) == len(lived):
        currency = run.output(AVAILABILITY).currency
        run.out.quantity(
            "lifetime_cost", sum(cost), currency, "Lifetime O&M cost of one turbine", headline=True
        )
