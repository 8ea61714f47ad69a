"""The checks of the welds, and what their inspections do for the S-N checks that fail."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.special import ndtri

from uq.arrays import Floats
from uq.engine.run import Run
from uq.life.assessed import AssessedComponent
from uq.life.checks import CRACK, OUTCOMES, SN_RELIABILITY, Check, Outcome
from uq.life.crack_credit import Credit
from uq.reliability.calibration import Basis, Target
from uq.reliability.cracks.outlook import Chances
from uq.reliability.cracks.planning import Plan
from uq.reliability.cracks.updating import MANY_WELDS, uninspected
from uq.reliability.cracks.weld import Weld
from uq.sections.crack.assessment import Cracks, on_workers
from uq.sections.crack.places import Place
from uq.sections.crack.stresses import reliability_keys
from uq.sections.reliability import RELIABILITY

_IN_DOUBT = "Settle the caution on the inspections first."
_TOO_COOL = "The crack model does not lift this, since none of its welds has a stress_ratio of 1 or more."
_FEWEST_POINTS, _POINTS, _MOST_POINTS = 2**12, 2**15, 2**20  # of one uninspected weld, twice; and of all


def unexplained(target: Target) -> Check:
    note = "The crack model cannot explain the inspections, so it gives no probability and no plan."
    return Check(CRACK, "", "the weld", "ACTION NEEDED", math.nan, target.beta, note=note)


def is_in_doubt(run: Run) -> bool:
    return "crack_evidence_in_doubt" in run.out.given


def credits_of(run: Run, cracks: Cracks) -> dict[Place, Credit]:
    """Return what inspections must make up for, at each weld that stands for a component which fails."""
    model = cracks.model
    failed = {
        place: (check, one)
        for check, one, places in _failed_sn_checks(run, cracks)
        for place in places
        if model.setups[place].stress_ratio >= 1  # a cooler weld cannot vouch for the detail
    }
    if not failed:
        return {}
    ages, size = (
        model.now + np.arange(cracks.years + 1.0),
        min(_POINTS, _MOST_POINTS >> (len(failed) - 1).bit_length()),
    )
    tasks = [(cracks.welds[place], one.target.basis) for place, (_, one) in failed.items()]
    indices = on_workers(run, "Growing uninspected cracks")(
        partial(_uninspected, ages, run.study.seed, max(size, _FEWEST_POINTS), len(failed) > MANY_WELDS),
        tasks,
    )
    return {
        place: Credit.of(check, one, run.timeline.now, ages[1:], index, model.keys.calibrate is not None)
        for (place, (check, one)), index in zip(failed.items(), indices, strict=True)
    }


def _failed_sn_checks(run: Run, cracks: Cracks) -> Iterator[tuple[Check, AssessedComponent, list[Place]]]:
    """Yield each that inspections may bear on, with its component and that one's welds."""
    if not (run.has_strength and cracks.years) or is_in_doubt(run):
        return
    assessment = run.output(RELIABILITY).assessment
    components = {one.key: one for one in assessment.components}
    for check in (one for one in assessment.checks if one.check == SN_RELIABILITY and one.outcome == "FAIL"):
        on_its_channel = (place for place in cracks.welds if place.channel == check.component)
        if places := [one for one in on_its_channel if one.turbine == check.turbine or len(components) == 1]:
            yield check, components[check.turbine, check.component], places


def _uninspected(ages: Floats, seed: int, size: int, of_many: bool, task: tuple[Weld, Basis]) -> Floats:
    """Return the index at the later `ages`, given survival until the first."""
    weld, basis = task
    bare = uninspected(weld, math.ceil(ages[-1]), seed, size, of_many)
    if basis == "annual":
        return _beta(bare.chances(ages, "annual"))[1:]
    failed = bare.chances(ages).probability
    return -ndtri((failed[1:] - failed[0]) / max(1 - failed[0], 1e-300))


def index_so_far(run: Run, cracks: Cracks, place: Place) -> Floats | None:
    """Return the index in each year with the inspections already made, on the basis of the S-N target."""
    if not cracks.model.keys.inspections:
        return None
    basis = reliability_keys(run, place.channel).target_basis
    return _beta(cracks.outlooks[place].by_year(basis))[: cracks.years]


def index_with(run: Run, cracks: Cracks, place: Place, plan: Plan | None) -> Floats | None:
    """Return the index in each year under a plan that holds, on the basis of the S-N target."""
    basis = reliability_keys(run, place.channel).target_basis
    # A plan of annual indices says nothing of a cumulative one.
    if plan is None or plan.fails_in is not None or (basis == "cumulative" != cracks.target(place).basis):
        return None
    return _beta(plan.chances)


def judged(run: Run, cracks: Cracks, credits: dict[Place, Credit]) -> list[Check]:
    """Return a check for each weld, and each failed S-N check with the least credit of its welds."""

    def with_credit(place: Place) -> Check:
        planned = index_with(run, cracks, place, cracks.chosen.get(place))
        return credits[place].judged(index_so_far(run, cracks, place), planned)

    alone = replace(cracks, raised={})  # a weld's own check is against its own target
    checks = [_check(alone, place, is_in_doubt(run)) for place in cracks.welds]
    for check, _, places in _failed_sn_checks(run, cracks):
        own = (with_credit(place) for place in places if place in credits)
        checks.append(
            max(own, key=lambda one: OUTCOMES.index(one.outcome), default=replace(check, note=_TOO_COOL))
        )
    return checks


def _check(cracks: Cracks, place: Place, in_doubt: bool) -> Check:
    outlook, target, (due, doubt) = cracks.outlooks[place], cracks.target(place), cracks.due(place)
    outcome: Outcome = "ACTION NEEDED" if due < cracks.years or in_doubt else "PASS"
    if place in cracks.chosen and cracks.chosen[place].fails_in is not None and not in_doubt:
        outcome = "FAIL"
    last, at = outlook.by_year(target.basis), max(cracks.years - 1, 0)
    lost = cracks.model.now + due + 1 if due < outlook.years else math.nan
    error = float(last.beta_error[at]) if doubt else 0.0
    found = float(last.beta[at]), target.beta, error, lost
    return Check(CRACK, place.turbine, place.label, outcome, *found, note=_IN_DOUBT * in_doubt)


def _beta(chances: Chances) -> Floats:
    """A probability that is too small to resolve still has its order of magnitude."""
    return -ndtri(chances.probability)
