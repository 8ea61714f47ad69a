"""SCADA records with their operating states."""

from typing import TYPE_CHECKING

from uq.engine.section import Section
from uq.sections.scada.schema import Scada

if TYPE_CHECKING:
    from uq.sections.scada.records import ScadaRecords

SCADA: "Section[Scada, ScadaRecords]" = Section(Scada, "evidence", needs=("anemometer",), reads=("turbine",))
