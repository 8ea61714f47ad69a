"""The lifetime and the reliability that Miner's limit state gives."""

from typing import TYPE_CHECKING

from uq.engine.outline import gives_strength
from uq.engine.section import Section
from uq.sections.reliability.schema import Reliability

if TYPE_CHECKING:
    from uq.sections.reliability.structure import Structure

RELIABILITY: "Section[Reliability, Structure]" = Section(
    Reliability, "verdict", needs=("availability", "loads", "history", "sn_tests", "detail"),
    reads=("design",), uses=("timeline",),
    sources={"load_factor*": "load model", "*": "resistance"}, checks="Reliability and S-N curves",
    implied_by=gives_strength,
)  # fmt: skip
