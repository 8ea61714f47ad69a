"""The life that is left, given survival."""

from typing import TYPE_CHECKING

from uq.engine.section import Section
from uq.sections.life_extension.schema import LifeExtension

if TYPE_CHECKING:
    from uq.sections.life_extension.stage import RemainingLife

LIFE_EXTENSION: "Section[LifeExtension, RemainingLife | None]" = Section(
    LifeExtension, "verdict", needs=("loads", "history", "reliability"), reads=("design",),
    uses=("timeline",),
    sources={"*": "load model"},
)  # fmt: skip
