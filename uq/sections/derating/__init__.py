"""Derating in turbulent wind."""

from typing import TYPE_CHECKING

from uq.engine.section import Section
from uq.sections.derating.schema import Derating

if TYPE_CHECKING:
    from uq.life.derating.derater import Derater

DERATING: "Section[Derating, Derater]" = Section(
    Derating, "answer", needs=("site", "wakes", "loads"), reads=("turbine", "load_response"),
    sources={"*": "load model"}, links="`derating.damage_ratio`", checks="Derating",
)  # fmt: skip
