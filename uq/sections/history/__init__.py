"""The periods of each turbine's life, and what a year of each does to every load."""

from typing import TYPE_CHECKING

from uq.engine.section import Section
from uq.sections.history.schema import History, has_a_life

if TYPE_CHECKING:
    from uq.life.damage import LoadHistory

HISTORY: "Section[History, LoadHistory]" = Section(
    History, "answer", needs=("scada", "site", "farm", "availability", "loads", "derating", "detail"),
    reads=("turbine", "scenarios", "design"), uses=("timeline",),
    sources={"*.load_ratio*": "load model", "*": "operation"}, implied_by=has_a_life,
)  # fmt: skip
