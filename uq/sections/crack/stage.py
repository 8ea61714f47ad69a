"""Updates every weld on all inspections, and plans the next ones."""

from dataclasses import replace

import numpy as np

from uq.engine.run import Run
from uq.errors import InputError
from uq.reliability.calibration import Target
from uq.reliability.cracks.planning import years_within
from uq.reliability.cracks.updating import POINTS, update
from uq.reliability.cracks.weld import Weld
from uq.sections.crack import CRACK, Crack, cautions, findings
from uq.sections.crack.calibrated import calibrated
from uq.sections.crack.growth_tests import record_tests
from uq.sections.crack.judging import Governing, judged, unexplained
from uq.sections.crack.plans import record_plans
from uq.sections.crack.stresses import component_of, keys_of
from uq.sections.crack.variables import Variables
from uq.sections.crack.welds import CrackModel, inputs_of, model_of, name_of
from uq.sections.design import design_of, planned_end
from uq.sections.detail import DETAIL
from uq.sections.loads import LOADS

_FEWEST_YEARS, _YEARS_PAST_THE_END = 10, 2
_FEWEST_POINTS, _MOST_POINTS = 2**15, 2**20  # of one weld, and of all together


def check(run: Run, crack: Crack) -> None:
    if crack.stress_range_mpa is None and not (run.keys_if_any(LOADS) or run.keys_if_any(DETAIL)):
        remedy = "Give stress_range_mpa and cycles_per_year, or add [loads] or a [detail]."
        raise InputError("the crack has no stresses", remedy, at="crack")
    if run.base is None and run.has("budget"):
        run.out.warn("crack-left-out", "The uncertainty budget leaves out the crack's results.")
    if run.base is None and run.has("allowance"):
        run.out.warn(
            "allowance-ignores-crack",
            "The allowance ignores the crack. Put it in a scenario to see the crack's inspections.",
        )
    if not _links_to_a_stage(crack):
        cautions.check_inputs(run, crack, inputs_of(run, crack, Variables()))


def _links_to_a_stage(crack: Crack) -> bool:
    """Those have no draws before the stages run."""
    return any(not getattr(value, "origin", "inputs.").startswith("inputs.") for _, value in crack)


@CRACK.gives
def sample(run: Run, crack: Crack) -> CrackModel:
    if run.base and not (run.past or run.design.redrawn):
        run.out.warn(
            "crack-left-out", "A sweep does not show the crack's results. Use [[scenarios]] to compare those."
        )
    return model_of(run, crack)


def report(run: Run, crack: Crack, model: CrackModel) -> None:
    cautions.check_inputs(run, crack, model.inputs)
    life, target = design_of(run).life_years, _target(run, model, planned_end(run))
    if crack.growth_tests and run.is_base:
        record_tests(run, crack, crack.growth_tests)
    if crack.calibrate:
        model = calibrated(run, model, target.years)
    welds = {place: model.weld(run, place) for place in model.inspections}
    years = max(int(np.ceil(max(target.years, life) - model.now)) + _YEARS_PAST_THE_END, _FEWEST_YEARS)
    with run.machine.progress("Growing cracks", None):
        found = update(
            list(welds.values()), len(model.shared), years, run.study.seed, _size(list(welds.values()))
        )
    outlooks = dict(zip(welds, found, strict=True))
    run.out.given["crack"] = {
        "age": model.now, "life": life, "end": target.years, "target": [target.basis, target.beta],
        "calibrated": crack.calibrate, "two_slopes": bool(crack.paris_m2), "weld_toe": bool(crack.weld_toe),
    }  # fmt: skip
    findings.record_inspections(run, model)
    cautions.describe(run, model)
    if not cautions.evidence_holds(run, welds, outlooks):
        model.checks[:] = [unexplained(target)]
        return
    place = min(
        outlooks,
        key=lambda one: (years_within(outlooks[one], target)[0], -findings.risk(outlooks[one], target.years)),
    )
    run.out.facts["governing_weld"] = name_of(place)
    findings.record_welds(run, model, outlooks, place, target)
    findings.record_governing(run, welds[place], outlooks[place], target)
    plans = record_plans(run, crack, outlooks[place], target)
    bare = findings.uninspected(run, welds[place], outlooks[place]) if run.is_base and model.now else None
    model.checks[:] = judged(run, model, welds, outlooks, target, Governing(place, plans, bare))
    if bare:
        findings.record_past(run, welds[place], bare)
    if run.is_base:
        findings.record_variables(run, model, welds[place], outlooks[place])


def _target(run: Run, model: CrackModel, end: float) -> Target:
    keys = keys_of(run, component_of(run, next(iter(model.periods)), model.channel))
    target = Target(keys.target_beta, end, model.keys.target_basis or keys.target_basis)
    if model.keys.target_beta is not None:
        return replace(target, beta=model.keys.target_beta)
    if "target_beta" not in keys.model_fields_set:
        run.out.assume("The target beta of 3.3 is the annual one of IEC 61400-1 ed. 4, quoted second-hand.")
    return target


def _size(welds: list[Weld]) -> int:
    """Points for each weld: more where a crack's life is a closed form."""
    wanted = 4 * POINTS if welds[0].law.is_power_law and not welds[0].geometry else POINTS
    return max(min(wanted, _MOST_POINTS >> (len(welds) - 1).bit_length()), _FEWEST_POINTS)
