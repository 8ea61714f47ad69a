"""A load response that is fitted to simulations or measurements, and applied to every turbine of the farm."""

from typing import TYPE_CHECKING

from uq.engine.section import Section
from uq.sections.load_response.schema import LoadResponse

if TYPE_CHECKING:
    from uq.sections.load_response.state import Responses

LOAD_RESPONSE: "Section[LoadResponse, Responses]" = Section(
    LoadResponse,
    "evidence",
    needs=("scada", "site", "farm"),
    reads=("design",),
    uses=("channels", "timeline"),
    sources={"*": "load model"},
)
