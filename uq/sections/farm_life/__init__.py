"""Which turbine and component ends first, and the chance that any fails."""

from uq.engine.section import Section
from uq.sections.farm_life.schema import FarmLife, has_a_farm_life

FARM_LIFE: "Section[FarmLife, None]" = Section(
    FarmLife, "verdict", needs=("farm", "load_response", "reliability", "margins"),
    reads=("history",), uses=("timeline",), implied_by=has_a_farm_life,
)  # fmt: skip
