"""The site against the design, and the deterministic check beside the probabilistic one."""

from typing import TYPE_CHECKING

from uq.engine.section import Section
from uq.sections.margins.schema import Margins, has_a_design

if TYPE_CHECKING:
    from uq.life.assessment import Assessment

MARGINS: "Section[Margins, Assessment]" = Section(
    Margins, "answer", needs=("loads", "history", "detail", "reliability"), reads=("design",),
    implied_by=has_a_design,
)  # fmt: skip
