"""Variations on the base study. Each changes the timeline from the present age on."""

from uq.engine.section import Section
from uq.sections.scenarios.schema import Scenario

SCENARIOS: "Section[Scenario, object]" = Section(
    Scenario, "variation", sources={"*": "operation"}, has_stage=False, most_items=100
)
