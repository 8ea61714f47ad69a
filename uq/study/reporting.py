"""Gathers the sections' pages and published values."""

from uq.engine.check import Check
from uq.engine.run import Machine
from uq.engine.section import Section
from uq.report.blocks import Chapter, Equation
from uq.report.farms import is_one_table
from uq.report.page import render_result
from uq.results.result import Result
from uq.sections.listing import REPORT_ORDER, RUN_ORDER, has_part, part_of
from uq.sections.verdict import VERDICT
from uq.study.execute import execute
from uq.study.loading import load_study

_OF_AN_ASSESSMENT = (
    "Verdict",
    "The farm's life",
    "Components assessed and not assessed",
    "Actual against design conditions",
    "Data quality",
    "Conditions of the answer",
)


def equations_of(result: Result) -> list[Equation]:
    """In the order in which they ran."""
    ran = [s for s in RUN_ORDER if s.name in result.given["sections"] and has_part(s, "equations")]
    return list(dict.fromkeys(one for s in ran for one in part_of(s, "equations").that_ran(result)))


def chapters_of(result: Result) -> list[Chapter]:
    ran = result.given.get("sections", [])
    # An earlier release had no section of the verdict, whose page then reads the checks that it stored.
    shown = [section for section in REPORT_ORDER if section.name in ran or (ran and section is VERDICT)]
    built = (part_of(section, "page").build(result) for section in shown)
    chapters = [one for own in built if own for one in (own if isinstance(own, list) else [own])]
    return _as_an_assessor_reads(chapters) if is_one_table(result) else chapters


def _as_an_assessor_reads(chapters: list[Chapter]) -> list[Chapter]:
    """Return the chapters of a farm's assessment first, and then what they rest on."""
    first = [chapter for title in _OF_AN_ASSESSMENT for chapter in chapters if chapter.title == title]
    return [*first, *(chapter for chapter in chapters if chapter.title not in _OF_AN_ASSESSMENT)]


def render(result: Result) -> str:
    return render_result(result, chapters_of(result), equations_of(result))


def checks_of(section: Section) -> list[Check]:
    checks = part_of(section, "checks").checks
    return list(checks(lambda study, changes: execute(load_study(study, changes), Machine())))
