"""Availability and O&M cost."""

from typing import TYPE_CHECKING

from uq.engine.section import Section
from uq.sections.availability.schema import Availability

if TYPE_CHECKING:
    from uq.sections.availability.stage import FarmLives

AVAILABILITY: "Section[Availability, FarmLives]" = Section(
    Availability, "answer", needs=("site", "farm", "failures"), reads=("turbine", "design"),
    uses=("timeline",),
    sources={"*.rate": "failure rates", "*.rho": "failure rates", "*.beta": "failure rates",
             "failure_rate_factor": "failure rates", "*": "O&M inputs"},
    links="`availability.standstill_share`, `.stops_per_year`, `.annual_energy_mwh`, `.annual_cost`, "
    "for one turbine",
    checks="Availability", most_default_draws=1000,
)  # fmt: skip
