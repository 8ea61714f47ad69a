"""The lifetime and the reliability that Miner's limit state gives."""

from uq.engine.run import Run
from uq.errors import InputError
from uq.life.assessment import Solving, assess_loaded
from uq.sections.detail import DETAIL
from uq.sections.detail.curves import curves_of
from uq.sections.history import HISTORY
from uq.sections.loads import LOADS
from uq.sections.reliability import RELIABILITY, Reliability
from uq.sections.reliability.findings import report
from uq.sections.reliability.structure import Structure
from uq.sections.reliability.wiring import components_of, details_of, keys_of
from uq.sections.reliability.yields import record_yields
from uq.sections.sn_tests import SN_TESTS

__all__ = ["check", "report", "sample"]

_MOST_NAMED = 8


def check(run: Run, section: Reliability) -> None:
    given, details = section.wohler_exponent, details_of(run)
    tested, has_tests = [key for one, key in details.values() if one.curve.from_tests], run.has("sn_tests")
    if tested and not run.keys_if_any(SN_TESTS):
        raise InputError("a curve is to come from tests, but there are none", "Add [sn_tests].", at=tested[0])
    if has_tests and not tested:
        text = "[sn_tests] has no effect on the life: no detail has curve = { from_tests = true }."
        run.out.warn("section-without-effect", text)
    if (run.keys_if_any(LOADS) is None and run.keys_if_any(DETAIL) is None) == (given is None):
        remedy = "Leave it out." if given else "Give it, or add [loads] or [detail]."
        cause = "[loads] or [detail] already gives the slope" if given else "the S-N slope is not known"
        raise InputError(cause, remedy, at="reliability.wohler_exponent")
    for place, (detail, key) in details.items():
        if not detail.curve.from_tests:
            curves_of(detail, keys_of(run, section, place), key)


@RELIABILITY.gives
def sample(run: Run, section: Reliability) -> Structure:
    components, origins, unassessed = components_of(run, section)
    history, loads = run.output(HISTORY), run.output_if_any(LOADS)
    if not components:
        raise InputError("no turbine has a strength", "Give each channel a design_del_1hz or a detail.")
    solving = Solving(run.size, run.study.seed, section.method, bool(loads and loads.evidence.fitted))
    # The budget is that of the base study's own component, and of its own point of a ring.
    like = (
        run.base.output(RELIABILITY).assessment
        if run.design.redrawn and run.base and run.has_strength
        else None
    )
    assessment = assess_loaded(
        [(one, history.periods[one.turbine]) for one in components], run.timeline, solving, like
    )
    if run.has_strength:
        run.out.quantity("lifetime_years", assessment.lifetimes, "years", "Fatigue life", headline=True)
        record_yields(run, assessment)
    if unassessed:
        run.out.warn(
            "no-strength",
            "There is no strength for "
            f"{', '.join(unassessed[:_MOST_NAMED])}{' and more' * (len(unassessed) > _MOST_NAMED)}, "
            "so the verdict does not cover that. Give each channel a design_del_1hz or a detail.",
        )
    return Structure(assessment, origins, run.has_strength, unassessed)
