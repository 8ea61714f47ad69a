"""The long-term fatigue loads."""

from typing import TYPE_CHECKING

from uq.engine.section import Section
from uq.sections.loads.schema import Loads

if TYPE_CHECKING:
    from uq.sections.loads.state import LoadState

LOADS: "Section[Loads, LoadState]" = Section(
    Loads, "answer",
    needs=("scada", "site", "shutdowns", "wakes", "farm", "availability", "monitoring",
           "load_response", "detail"),
    reads=("turbine", "design", "scenarios"), uses=("timeline",),
    sources={"events.*": "operation", "cases.*": "operation",
             "*.load_factor*": "load model",
             "*.stress_concentration": "load model", "channels.*": "resistance", "*": "load model"},
    checks="Cycle counting and curtailment",
)  # fmt: skip
