"""The turbines of a farm: where they stand, and the wind, wakes and history of each."""

from typing import TYPE_CHECKING

from uq.engine.section import Section
from uq.sections.farm.schema import Farm, needs_a_farm

if TYPE_CHECKING:
    from uq.life.farm import FarmState

FARM: "Section[Farm, FarmState]" = Section(
    Farm, "evidence", needs=("scada", "site", "wakes"), reads=("turbine", "design"), uses=("channels",),

    sources={"*": "site"}, implied_by=needs_a_farm, most_default_draws=2000,
)  # fmt: skip
