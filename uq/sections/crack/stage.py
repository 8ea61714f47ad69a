"""Updates every weld on all inspections, and plans the next ones."""

from dataclasses import replace

from uq.engine.keys import Link, varying_inputs
from uq.engine.run import Run
from uq.errors import InputError
from uq.sections.crack import CRACK, Crack, assumptions, cautions, findings
from uq.sections.crack.assessment import Cracks, updated
from uq.sections.crack.calibrated import calibrated, record_calibration
from uq.sections.crack.growth_tests import record_tests
from uq.sections.crack.inputs import inputs_of
from uq.sections.crack.judging import credits_of, judged, unexplained
from uq.sections.crack.plan_tables import record_plans
from uq.sections.crack.plans import planned
from uq.sections.crack.variables import Variables
from uq.sections.crack.welds import model_of
from uq.sections.design import design_of, planned_end
from uq.sections.detail import DETAIL
from uq.sections.loads import LOADS


def check(run: Run, crack: Crack) -> None:
    if crack.stress_range_mpa is None and not (run.keys_if_any(LOADS) or run.keys_if_any(DETAIL)):
        remedy = "Give stress_range_mpa and cycles_per_year, or add [loads] or a [detail]."
        raise InputError("the crack has no stresses", remedy, at="crack")
    if not _links_to_a_stage(crack):
        for name in ("", *(weld.name for weld in crack.welds if weld.own_keys)):
            keys = crack.of_weld(name)
            cautions.check_inputs(run, keys, inputs_of(run, keys, Variables()), name)


def _links_to_a_stage(crack: Crack) -> bool:
    """Those have no draws before the stages run."""
    return any(
        isinstance(value, Link) and not value.origin.startswith("inputs.")
        for _, value in varying_inputs(crack)
    )


@CRACK.gives
def sample(run: Run, crack: Crack) -> Cracks:
    """A step of a sweep is assessed in full. A pass of the budget needs only the base study's weld."""
    model, calibrations = calibrated(run, model_of(run, crack))
    if run.design.redrawn and run.base:
        base = run.base.output(CRACK)
        if base.governing:
            findings.record_life(run, model, base.governing)
        return base
    cautions.check_welds(run, model)
    cracks = replace(updated(run, model), calibrations=calibrations)
    if cracks.governing is None:
        return replace(cracks, checks=[unexplained(next(iter(model.setups.values())).target)])
    credits = credits_of(run, cracks)
    cracks = planned(run, cracks, credits)
    place = cracks.shown
    findings.record_life(run, model, place)
    findings.record_welds(run, cracks)
    findings.record_governing(run, cracks, place)
    record_plans(run, cracks, place)
    return replace(cracks, checks=judged(run, cracks, credits))


def report(run: Run, crack: Crack, cracks: Cracks) -> None:
    model, place = cracks.model, cracks.shown
    every, target = [setup.keys for setup in model.setups.values()], model.setups[place].target
    run.out.given["crack"] = {
        "age": model.now, "life": design_of(run).life_years, "end": planned_end(run),
        "target": [target.basis, target.beta], "calibrated": crack.calibrate,
        "two_slopes": any(keys.paris_m2 for keys in every), "weld_toe": any(keys.weld_toe for keys in every),
        "fracture": any(keys.fracture for keys in every), "miss_correlation": crack.miss_correlation,
    }  # fmt: skip
    if crack.growth_tests and run.is_base:
        record_tests(run, crack, crack.growth_tests)
    record_calibration(run, cracks.calibrations, model, place)
    findings.record_inspections(run, model)
    assumptions.describe(run, model)
    if run.is_base and cracks.governing:
        findings.record_past(run, cracks, place)
        findings.record_variables(run, cracks, place)
        findings.record_fracture(run, cracks, place)
