"""A fatigue crack, what inspections have shown of it, and when to inspect next."""

from typing import TYPE_CHECKING

from uq.engine.section import Section
from uq.sections.crack.schema import Crack

if TYPE_CHECKING:
    from uq.sections.crack.assessment import Cracks

CRACK: "Section[Crack, Cracks]" = Section(
    Crack, "verdict", needs=("loads", "history", "detail", "reliability"),
    reads=("design",), uses=("timeline",),
    sources={"stress_range_mpa": "load model", "cycles_per_year": "load model", "*": "resistance"},
    checks="Crack growth and inspections",
)  # fmt: skip
