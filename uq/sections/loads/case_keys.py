"""Load cases: a table that gives each file its weight, or groups that the site weighs."""

from typing import Annotated, Literal

from pydantic import Field, field_validator, model_validator

from uq.constants import HOURS_PER_YEAR
from uq.engine.keys import Keys
from uq.engine.kinds import Name, NonNegative, OneOrMany, Share, UncertainNonNegative
from uq.engine.operation_keys import require_sum_of_one
from uq.engine.table_keys import TableSource
from uq.errors import InputError

Counts = Annotated[list[tuple[NonNegative, NonNegative]], Field(min_length=1, max_length=100)]


class CaseColumns(Keys):
    """The table's own names for its columns. All but `file` may be absent."""

    file: str = "file"
    """A time series, relative to the table. The files of a pattern are seeds that share the row's weight."""
    hours_per_year: str = "hours_per_year"
    """The hours a year that this file stands for."""
    per_year: str = "per_year"
    """Instead: how many times a year it happens, as an event."""
    case: str = "case"
    """The load case, such as DLC 1.2. Damage is split by it, and events are named by it."""
    wind_speed: str = "wind_speed"
    """The mean wind. By default that of `wind_channel`, if there is one."""
    state: str = "state"
    """`operating` (the default), or `standstill` for idling and parked runs."""


class CaseTable(TableSource):
    """`case_table = "cases.csv"` is short for `case_table = { table = "cases.csv" }`."""

    columns: CaseColumns = CaseColumns()


class ScatterColumns(Keys):
    """The table's own names for its columns."""

    wind_speed: str = "wind_speed"
    """Mean wind at hub height."""
    wave_height: str = "wave_height"
    """Significant wave height."""
    wave_period: str = "wave_period"
    """Needed if the runs have one."""
    misalignment: str = "misalignment"
    """The waves' direction less the wind's, in degrees. Needed if the runs have one."""
    probability: str = "probability"
    """Of the row, on any scale: hours, counts or per cent. Without this column, each row counts once."""


class Scatter(TableSource):
    """How often each sea state comes with each wind. Each row goes to the nearest run of its wind bin."""

    columns: ScatterColumns = ScatterColumns()


class CaseGroup(Keys):
    """A load case whose weights come from `[site]`. Runs with the same wind and conditions are seeds."""

    name: Name
    """Its name in the results, such as `"DLC 1.2"`."""
    files: Annotated[list[str], OneOrMany, Field(min_length=1)] | None = None
    """Patterns. `{wind_speed}`, `{yaw_error}`, `{wave_height}`, `{wave_period}` and `{misalignment}` in one
    read that number from each name, as in `"dlc12/u{wind_speed}_y{yaw_error}_s*.outb"`."""
    runs: str | None = None
    """Instead: a table with the column `file`, and with any of those five as further columns."""
    state: Literal["operating", "standstill"] = "operating"
    """Standstill is idling: it counts outside cut-in and cut-out, and in downtime."""
    share: Share | None = None
    """Its share of that state's time at each wind. Groups without one divide the rest equally."""
    yaw_error_shares: dict[float, Share] | None = None
    """The share of each yaw error, such as `{ -8 = 0.25, 0 = 0.5, 8 = 0.25 }`. By default equal."""
    scatter: Scatter | None = None
    hours_per_year: Annotated[float, Field(ge=0, le=HOURS_PER_YEAR)] | None = None
    """Instead of `share`: a fault that takes these hours from its state, at the winds where it has runs."""
    per_year: UncertainNonNegative | None = None
    """Instead: each run is an event, and this many happen a year. They fall as the site's winds do."""
    per_year_by_wind: Counts | None = None
    """Events by wind speed, such as `[[4, 1000], [12, 50], [24, 50]]`. With `per_year`, their proportions."""
    skip_seconds: NonNegative | None = None
    """The start of each of these files to leave out. By default the section's."""

    _sum_to_one = field_validator("yaw_error_shares")(require_sum_of_one)

    @field_validator("scatter", mode="before")
    @classmethod
    def _short_for_a_table(cls, raw: object) -> object:
        return as_table(raw)

    @model_validator(mode="after")
    def _one_weight(self) -> "CaseGroup":
        self.require_one_of("files", "runs")
        counts = "per_year" if self.per_year is not None else "per_year_by_wind"
        if any(getattr(self, key) is not None for key in ("share", "hours_per_year", counts)):
            self.require_one_of("share", "hours_per_year", counts)
        if self.is_event and self.state != "operating":
            raise InputError("events take no time, and so have no state", "Leave it out.", at="state")
        if self.per_year_by_wind and not any(count for _, count in self.per_year_by_wind):
            raise InputError("every count is 0", "Give per_year = 0 instead.", at="per_year_by_wind")
        return self

    @property
    def is_event(self) -> bool:
        return self.per_year is not None or self.per_year_by_wind is not None


def as_table(raw: object) -> object:
    return raw if raw is None or isinstance(raw, dict | Keys) else {"table": raw}
