"""Records of DELs from raw monitoring."""

from typing import TYPE_CHECKING

from uq.engine.section import Section
from uq.sections.monitoring.schema import Monitoring

if TYPE_CHECKING:
    from uq.sections.monitoring.stage import MonitoringRecords

MONITORING: "Section[Monitoring, MonitoringRecords]" = Section(
    Monitoring, "evidence", needs=("scada",), uses=("channels",)
)
