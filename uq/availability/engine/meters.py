"""What a life measures. A meter adds up a level over time, or counts events; all are read monthly."""

from uq.availability.engine.jit import step
from uq.availability.engine.state import Record, State

# The first meters are the turbines stopped for each cause.
CAUSES = (
    "repair work",
    "servicing work",
    "servicing paused",
    "crew travelling",
    "vessel positioning",
    "no spare part",
    "charter not yet called",
    "vessel mobilising",
    "chartered vessel busy",
    "no vessel free",
    "no crew free",
    "no shift",
    "interrupted by end of shift",
    "weather",
    "interrupted by weather",
    "not in the shift's plan",
    "charter out of season",
    "vessel changing crew",
    "remote reset",
    "repair paused",
    "towing",
    "no berth free",
    "array cable out",
    "substation out",
    "export cable out",
)
(
    REPAIR_WORK,
    SERVICING_WORK,
    SERVICING_PAUSED,
    TRAVEL,
    POSITIONING,
    NO_PART,
    NOT_CALLED,
    MOBILISATION,
    CHARTER_BUSY,
    NO_VESSEL,
    NO_CREW,
    NO_SHIFT,
    END_OF_SHIFT,
    WEATHER,
    ABANDONED,
    UNPLANNED,
    OUT_OF_SEASON,
    PORT_CALL,
    RESETTING,
    REPAIR_PAUSED,
    TOWING,
    NO_BERTH,
    ARRAY_OUT,
    SUBSTATION_OUT,
    EXPORT_OUT,
    # The other meters of the farm. The last two count the kWh lost by turbines that run.
    STOPS,
    CREW_AWAY,
    OVERTIME,
    DERATED_ENERGY,
    THROTTLED_ENERGY,
    FARM_METERS,
) = range(len(CAUSES) + 6)
# Those of each type of turbine come next. All but the first run on one turbine's energy instead of time.
STOPPED, GROSS_ENERGY, STOPPED_ENERGY, CUT_OFF_ENERGY, TYPE_METERS = range(5)
# Those of each task and each fleet, counted from its `meters`. `SHORT` is the jobs that wait for a busy crew
# or vessel, and `UNCALLED` those that wait for a charter's call or season. `STOCK` is the parts that are
# bought and not yet claimed by a fault. `DOWNTIME` and `LOST` are the turbine-hours and kWh that it costs.
RAISED, DONE, OPEN, ON_SHELF, PARTS_USED, SHORT, UNCALLED, STOCK, DOWNTIME, LOST, TASK_METERS = range(11)
HIRED, BUSY, TRIPS, CALLS, CUT_SHORT, BERTHED, FLEET_METERS = range(7)

WAVE, WIND, ENERGY = range(3)  # the rows of the weather; ENERGY is that of the first type

LOG_EVENTS = (
    "failure",
    "service due",
    "part ready",
    "team sent",
    "work begins",
    "work interrupted",
    "work done",
    "turbine stops",
    "turbine restarts",
    "vessel called",
    "vessel on hire",
    "vessel leaves",
    "vessel free",
    "vessel off hire",
    "team collected",
    "team turned back",
    "reset remotely",
    "service withdrawn",
    "tow begins",
    "tow ends",
    "plant out",
    "plant restored",
)
(
    LOG_FAILURE,
    LOG_DUE,
    LOG_PART,
    LOG_SENT,
    LOG_BEGINS,
    LOG_INTERRUPTED,
    LOG_DONE,
    LOG_STOPS,
    LOG_RESTARTS,
    LOG_CALLED,
    LOG_ON_HIRE,
    LOG_LEAVES,
    LOG_FREE,
    LOG_OFF_HIRE,
    LOG_COLLECTED,
    LOG_TURNED_BACK,
    LOG_RESET,
    LOG_WITHDRAWN,
    LOG_TOW_BEGINS,
    LOG_TOW_ENDS,
    LOG_OUT,
    LOG_RESTORED,
) = range(len(LOG_EVENTS))


@step
def advance(meter: Record, reading: float, change: int) -> None:
    meter.total += meter.level * (reading - meter.since)
    meter.since = reading
    meter.level += change


@step
def adjust(farm: State, meter: int, change: int) -> None:
    advance(farm.meters[meter], farm.clock.now, change)


@step
def tally(farm: State, meter: int, amount: float) -> None:
    farm.meters[meter].total += amount


@step
def note(farm: State, what: int, asset: int, task: int, vessel: int) -> None:
    note_at(farm, farm.clock.now, what, asset, task, vessel)


@step
def note_at(farm: State, hour: float, what: int, asset: int, task: int, vessel: int) -> None:
    """Entries are always counted, so that a second run can be given a log of the right length."""
    if farm.clock.logged < len(farm.log):
        entry = farm.log[farm.clock.logged]
        entry.hour, entry.what = hour, what
        entry.asset, entry.task, entry.vessel = asset, task, vessel
    farm.clock.logged += 1
