"""What can be added while a target is kept."""

from uq.engine.section import Section
from uq.sections.allowance.schema import Allowance

ALLOWANCE: "Section[Allowance, object]" = Section(
    Allowance, "variation", needs=("loads", "history", "reliability", "margins", "crack"),
    reads=("design",), uses=("timeline",),
    has_stage=False,
)  # fmt: skip
