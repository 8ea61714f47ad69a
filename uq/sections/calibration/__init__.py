"""Safety factors in detail."""

from uq.engine.section import Section
from uq.sections.calibration.schema import Calibration

CALIBRATION: "Section[Calibration, object]" = Section(
    Calibration, "answer", needs=("reliability",), reads=("design",)
)
