"""The checks of the welds, and what their inspections do for the S-N checks that fail."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from uq.arrays import Floats
from uq.engine.run import Run
from uq.life.assessed import AssessedComponent
from uq.life.checks import CRACK, SN_RELIABILITY, Check, Outcome
from uq.life.crack_credit import CrackIndices, with_credit
from uq.reliability.calibration import Basis, Target
from uq.reliability.cracks.outlook import Chances, Outlook
from uq.reliability.cracks.planning import Plan, plan, years_within
from uq.reliability.cracks.weld import Weld
from uq.sections.crack.findings import uninspected
from uq.sections.crack.plans import methods_of
from uq.sections.crack.welds import CrackModel, Place, detection_of
from uq.sections.reliability import RELIABILITY

_IN_DOUBT = "Settle the caution on the inspections first."


@dataclass(frozen=True, eq=False)
class Governing:
    """What has been worked out already for the weld that is due first."""

    place: Place
    plans: list[Plan]
    uninspected: Outlook | None


def unexplained(target: Target) -> Check:
    note = "The crack model cannot explain the inspections, so it gives no probability and no plan."
    return Check(CRACK, "", "the weld", "ACTION NEEDED", math.nan, target.beta, note=note)


def judged(
    run: Run,
    model: CrackModel,
    welds: dict[Place, Weld],
    outlooks: dict[Place, Outlook],
    target: Target,
    governing: Governing,
) -> list[Check]:
    """Return a check for each weld, and each failed S-N check with the credit of its welds."""
    in_doubt, checks = "crack_evidence_in_doubt" in run.out.given, []
    years = max(math.ceil(target.years - model.now - 1e-9), 0)
    for place, outlook in outlooks.items():
        due, is_close = years_within(outlook, target)
        outcome: Outcome = "ACTION NEEDED" if due < years or in_doubt else "PASS"
        if place == governing.place and governing.plans and not in_doubt:
            outcome = outcome if any(one.fails_in is None for one in governing.plans) else "FAIL"
        last, at = outlook.by_year(target.basis), max(years - 1, 0)
        lost = model.now + due + 1 if due < outlook.years else math.nan
        error = float(last.beta_error[at]) if is_close else 0.0
        found = float(last.beta[at]), target.beta, error, lost
        checks.append(
            Check(CRACK, place[0], place[1] or "the weld", outcome, *found, note=_IN_DOUBT * in_doubt)
        )
    for check, one in _failed_sn_checks(run, model) if years and not in_doubt else ():
        ratios = {weld.name: weld.stress_ratio for weld in model.keys.welds}
        own = sorted(place for place in welds if place[0] == one.turbine or not model.channel)
        place = max(own, key=lambda place: ratios.get(place[1], 1.0))
        known = governing if place == governing.place else Governing(place, [], None)
        indices = _indices(run, model, welds[place], outlooks[place], one.target.basis, target, years, known)
        checks.append(with_credit(check, one, run.timeline.now, indices))
    return checks


def _failed_sn_checks(run: Run, model: CrackModel) -> Iterator[tuple[Check, AssessedComponent]]:
    """A crack with stresses of its own belongs to a component only in a study of one component."""
    if not run.has_strength:
        return
    assessment = run.output(RELIABILITY).assessment
    components = {one.key: one for one in assessment.components}
    for check in assessment.checks:
        is_covered = check.component == model.channel or (not model.channel and len(components) == 1)
        if check.check == SN_RELIABILITY and check.outcome == "FAIL" and is_covered:
            yield check, components[check.turbine, check.component]


def _indices(
    run: Run,
    model: CrackModel,
    weld: Weld,
    outlook: Outlook,
    basis: Basis,
    target: Target,
    years: int,
    known: Governing,
) -> CrackIndices:
    ages, bare = model.now + np.arange(years + 1.0), known.uninspected or uninspected(run, weld, outlook)
    if basis == "annual":
        without = _beta(bare.chances(ages, "annual"))[1:]
    else:
        failed = bare.chances(ages).probability
        without = -ndtri((failed[1:] - failed[0]) / max(1 - failed[0], 1e-300))

    def planned() -> Iterator[Floats]:
        if target.basis != basis and basis == "cumulative":  # a plan of annual indices says nothing of it
            return
        curves = [] if known.plans else methods_of(run, model.keys).values()
        for own in known.plans or (plan(outlook, target, detection_of(curve), years) for curve in curves):
            if own.fails_in is None and own.years:
                yield _beta(own.chances)

    inspected = _beta(outlook.by_year(basis))[:years] if model.keys.inspections else None
    return CrackIndices(ages[1:], without, inspected, planned(), model.keys.calibrate is not None)


def _beta(chances: Chances) -> Floats:
    """A probability that is too small to resolve still has its order of magnitude."""
    return -ndtri(chances.probability)
