"""The realistic set of rules. It was chosen with the ranges of four published simulators in view."""

from typing import TYPE_CHECKING, Any, TypeVar

from uq.engine.keys import Keys
from uq.sections.availability.resource_keys import VesselType

if TYPE_CHECKING:
    from uq.sections.availability.schema import Availability

Table = TypeVar("Table", bound=Keys)
_AT_A_TURBINE = {"transfer_hours": 0.25, "positioning_hours": 0.25, "release_hours": 0.25}
_FORECAST = {"forecast_hours": 12.0, "forecast_error": 0.15}
IN_WORDS = (
    "each shift is planned at its start, begun work is finished first, a day boat's team has one turbine a "
    "shift and needs 15 minutes each to land, to be collected and between turbines, a round-the-clock vessel "
    "takes its team from the crew, and the forecast reaches 12 hours and errs by 15% a day ahead"
)


def with_realistic_rules(section: "Availability") -> "Availability":
    """A key that the study or its library model gives stays as it is."""
    parts = {
        "crew": _by_default(section.crew, plans_each_shift=True),
        "weather": section.weather and _by_default(section.weather, **_FORECAST),
        "vessels": [_vessel(section, vessel) for vessel in section.vessels],
    }
    return _by_default(section, finish_begun_work=True).model_copy(update=parts)


def _by_default(table: Table, **values: Any) -> Table:
    return table.model_copy(update={key: values[key] for key in values.keys() - table.model_fields_set})


def _vessel(section: "Availability", vessel: VesselType) -> VesselType:
    if vessel.tow:
        return vessel
    if not vessel.round_the_clock:
        return _by_default(
            vessel, **_AT_A_TURBINE, **({} if vessel.stays_on_site else {"returns_to_port": True})
        )
    teams = [
        task.technicians
        for task in (*section.failures, *section.servicing)
        if vessel.name in (task.vessel or ())
    ]
    can_be_manned = max(teams, default=0) <= section.crew.technicians
    return _by_default(vessel, own_crew=False) if can_be_manned else vessel
