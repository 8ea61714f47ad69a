"""The turbine's ratings and curves."""

from uq.engine.section import Section
from uq.sections.turbine.schema import Turbine

TURBINE: "Section[Turbine, object]" = Section(
    Turbine,
    has_stage=False,
    always=True,
)
