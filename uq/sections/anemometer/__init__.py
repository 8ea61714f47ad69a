"""The spinner anemometer's calibration."""

from typing import TYPE_CHECKING

from uq.engine.section import Section
from uq.sections.anemometer.schema import Anemometer

if TYPE_CHECKING:
    from uq.sections.anemometer.stage import AnemometerState

ANEMOMETER: "Section[Anemometer, AnemometerState]" = Section(
    Anemometer, "evidence", reads=("turbine",), sources={"*": "site"}
)
CORRECTS_NOTHING = "[anemometer] corrects nothing: it applies to [scada], and to [site] with spinner = true."
