"""The lifetime and the reliability that Miner's limit state gives."""

from uq.engine.run import Run
from uq.errors import InputError
from uq.sections.design import design_of, has_strength
from uq.sections.detail import DETAIL
from uq.sections.life_extension import LIFE_EXTENSION
from uq.sections.loads import LOADS
from uq.sections.reliability import RELIABILITY, Reliability
from uq.sections.reliability.assessed import Assessment, worst
from uq.sections.reliability.findings import report
from uq.sections.reliability.members import members_of
from uq.sections.reliability.yields import record_yields
from uq.sections.sn_tests import SN_TESTS

__all__ = ["check", "report", "sample"]


def check(run: Run, section: Reliability) -> None:
    loads, given = run.keys_if_any(LOADS), section.wohler_exponent
    _check_use_of_tests(run)
    if (loads is None and run.keys_if_any(DETAIL) is None) == (given is None):
        remedy = "Leave it out." if given else "Give it, or add [loads] or [detail]."
        cause = "[loads] or [detail] already gives the slope" if given else "the S-N slope is not known"
        raise InputError(cause, remedy, at="reliability.wohler_exponent")
    if loads is None and design_of(run).del_1hz is not None:
        cause = "there are no loads to hold against it"
        raise InputError(cause, "Add [loads], or give safety_factor.", at="design.del_1hz")


def _check_use_of_tests(run: Run) -> None:
    loads, of_first = run.keys_if_any(LOADS), run.keys_if_any(DETAIL)
    details = loads.details(of_first).values() if loads else [of_first] if of_first else []
    is_used, has_tests = any(one.curve.from_tests for one in details), run.keys_if_any(SN_TESTS) is not None
    if is_used and not has_tests:
        raise InputError("a curve is to come from tests, but there are none", "Add [sn_tests].", at="detail")
    if has_tests and not is_used:
        run.out.warn(
            "section-without-effect",
            "[sn_tests] has no effect on the life: no detail has curve = { from_tests = true }.",
        )


@RELIABILITY.gives
def sample(run: Run, section: Reliability) -> Assessment:
    members, extension = members_of(run, section), run.keys_if_any(LIFE_EXTENSION)
    if not has_strength(run):
        return Assessment(members, max(members, key=lambda one: one.sampled.usage(1.0).mean()))
    if run.design.redrawn and run.base:  # the budget is that of the base study's own load
        governing = next(one for one in members if one.key == run.base.output(RELIABILITY).governing.key)
    elif extension is None:
        governing = worst(members, None, design_of(run).life_years)
    else:
        end = extension.end_age_years or max(design_of(run).life_years, extension.age_years + 1)
        governing = worst(members, extension.age_years, end)
    run.out.quantity("lifetime_years", governing.lifetimes, "years", "Fatigue life", headline=True)
    record_yields(run, governing)
    return Assessment(members, governing)
