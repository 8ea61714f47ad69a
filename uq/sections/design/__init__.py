"""The design life, and the rules that size a component without a strength of its own."""

from uq.engine.run import Run
from uq.engine.section import Section
from uq.sections.design.schema import Design

DESIGN: "Section[Design, object]" = Section(Design, sources={"*": "resistance"}, has_stage=False)


def design_of(run: Run) -> Design:
    return run.keys_if_any(DESIGN) or Design()


def planned_end(run: Run) -> float:
    """Return the age until which every check must hold, and energy and money are counted."""
    return run.timeline.planned_end(design_of(run).life_years)


def years_of_life(run: Run) -> float | None:
    """None in a study that is about the long term and has no life."""
    return design_of(run).life_years if run.has("design") or run.has("reliability") else None
