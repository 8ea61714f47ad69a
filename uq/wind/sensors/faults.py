"""What the checks of the records find, and the corrections that follow."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from uq.arrays import Floats, Mask

Kind = Literal["north", "anemometer", "dead_signal", "clock", "missing_wind", "outage", "derating"]
Columns = Mapping[str, NDArray[Any]]  # one turbine's signals by name, in order of `time`
WIND, SIGMA, DIRECTION, POWER = "wind_speed", "wind_std", "direction", "power"
DAY_SECONDS, HOUR = 86400, np.timedelta64(3600, "s")


@dataclass(frozen=True)
class Fault:
    """One finding in one turbine's records, from the day `start` to the day `end`, both included.

    `size` and `error` are in `unit`: "deg", "share", "h" or "days". `error` is the standard deviation that
    is left after the correction. `evidence` names what showed it.
    """

    turbine: str
    kind: Kind
    finding: str
    signal: str
    start: np.datetime64
    end: np.datetime64
    size: float
    unit: str
    evidence: str = ""
    error: float = 0.0
    corrected: bool = True


@dataclass(frozen=True)
class Calendar:
    """The whole days that the records of a farm span."""

    first: np.datetime64
    days: int

    @classmethod
    def spanning(cls, first: np.datetime64, last: np.datetime64) -> "Calendar":
        start, end = (moment.astype("datetime64[D]") for moment in (first, last))
        return cls(start, int((end - start).astype(int)) + 1)

    def hour_of(self, time: NDArray[np.datetime64]) -> NDArray[np.intp]:
        ticks = time.astype("datetime64[ns]", copy=False).view(np.int64)
        hours = (ticks - self.first.astype("datetime64[ns]").astype(np.int64)) // 3_600_000_000_000
        return hours.clip(0, 24 * self.days - 1)

    def day_of(self, time: NDArray[np.datetime64]) -> NDArray[np.intp]:
        return self.hour_of(time) // 24

    def date(self, day: int | np.integer) -> np.datetime64:
        return self.first + np.timedelta64(int(day), "D")


@dataclass(eq=False)
class Corrections:
    """What to take off one turbine's records on each day of the calendar.

    `gains` are ln of a signal's reading over the truth, `turn` is in degrees and `late` in hours. The errors
    are standard deviations that remain: of ln of a signal's long-term level, and of north in degrees.
    """

    gains: dict[str, Floats] = field(default_factory=dict)
    turn: Floats | None = None
    late: Floats | None = None
    errors: dict[str, float] = field(default_factory=dict)

    def applied(self, records: Columns, calendar: Calendar) -> dict[str, NDArray[Any]]:
        """Return the columns that change. A shifted clock changes all, since it can reorder the rows."""
        if not self.gains and self.turn is None and self.late is None:
            return {}
        day = calendar.day_of(records["time"])
        changed = {name: records[name] * np.exp(-gain)[day] for name, gain in self.gains.items()}
        if self.turn is not None:
            changed[DIRECTION] = (records[DIRECTION] - self.turn[day]) % 360
        if self.late is None:
            return changed
        changed["time"] = records["time"] - self.late.astype(int)[day] * HOUR
        rows = np.unique(changed["time"], return_index=True)[1]
        return {name: values[rows] for name, values in {**records, **changed}.items()}


def stretches(flags: Mask) -> list[tuple[int, int]]:
    """Return the first position of each run of flags, and the one after its last."""
    edges = np.flatnonzero(np.diff(np.r_[False, flags, False]))
    return [(int(start), int(end)) for start, end in edges.reshape(-1, 2)]
