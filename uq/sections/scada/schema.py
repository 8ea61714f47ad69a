"""Ten-minute SCADA, and the rules that label it."""

from typing import Annotated, Literal

from pydantic import Field, model_validator

from uq.engine.keys import Keys
from uq.engine.kinds import Name, OneOrMany, Positive, Share
from uq.engine.table_keys import TableSource
from uq.errors import InputError

FaultKind = Literal["north", "anemometer", "dead_signal", "clock", "missing_wind", "outage", "derating"]


class ScadaColumns(Keys):
    """The table's column for each signal. Values are means over the interval."""

    time: str = "time"
    """Date and time. `"Date + Time"` joins two columns."""
    turbine: str | None = None
    """The turbine's name, in a table of several."""
    wind_speed: str | None = None
    """m/s, unless the file or `units` says otherwise."""
    wind_std: str | None = None
    """The standard deviation of the wind speed, in its unit."""
    power: str | None = None
    """Active power, kW. The rules need it."""
    rpm: str | None = None
    """Rotor or generator speed."""
    pitch: str | None = None
    """Blade pitch, degrees."""
    yaw: str | None = None
    """The compass heading of the nacelle, degrees."""
    direction: str | None = None
    """Where the wind comes from, degrees. `[farm]` finds each turbine's wakes by it."""
    set_point: str | None = None
    """The limit on active power, kW."""
    state: str | None = None
    """Your own labels, which replace the rules."""


class StateRules(Keys):
    """The thresholds that label a record. "Normal" is the turbine's usual value at that wind speed."""

    standstill_power_share: Share = 0.005
    """At or below this share of rated power a turbine stands still, unless rpm or pitch shows it running."""
    running_rpm_share: Share = 0.5
    """Above this share of rated rpm it runs, whatever its power."""
    running_pitch_deg: Positive = 10.0
    """Without rpm: it runs if its power is above 0 and its pitch is below this."""
    power_deficit_share: Share = 0.1
    """Power this far below normal may be derating or a brief stop."""
    derated_pitch_deg: Positive = 2.0
    """Such a deficit is derating if the pitch is this far from the one usual at that power."""
    derated_records: int = Field(3, ge=1)
    """The fewest records in a row that count as derating when no set point shows it."""
    event_pitch_deg: Positive = 10.0
    """A deficit is a brief stop if the pitch is this far above normal, and the rpm is low."""
    event_rpm_share: Share = 0.9
    """Below this share of normal, the rpm is low."""
    curtailed_set_point_share: Share = 0.1
    """A standstill in usable wind is curtailed if the set point is at most this share of rated power."""


class ReferenceColumns(Keys):
    """The columns of the reference series."""

    time: str = "time"
    """Date and time."""
    wind_speed: str
    """At any height. `"u100 + v100"` names its two components, which also give its direction."""
    direction: str | None = None
    """Where its wind comes from, degrees. The turbines' vanes are set to its north."""


class Reference(TableSource):
    """Many years of wind near the site, such as ERA5, which overlap the SCADA."""

    columns: ReferenceColumns


class Scada(TableSource):
    """Labels records as operating, derated, standstill or event, and lends its columns to load records."""

    columns: ScadaColumns
    """Such as `{ time = "Date_time", wind_speed = "Ws_avg", power = "P_avg" }`."""
    rules: StateRules = StateRules()
    """Thresholds, as shares of the ratings in `[turbine]`. Missing ratings come from the records."""
    states: dict[str, Name] = {}
    """Renames your own labels, such as `{ Run = "operating", Stop = "standstill" }`. Others are kept."""
    signals: dict[str, str] = {}
    """More columns for `[load_response]`, by the name of its input: `{ yaw_error = "Va_avg" }`."""
    reference: Reference | None = None
    as_recorded: Annotated[list[FaultKind], OneOrMany] = []
    """Kinds of finding that are true of this farm, so that the records are neither checked nor corrected for
    them. With `"outage"` or `"derating"`, long ones recur in every year."""

    @property
    def signal_names(self) -> list[str]:
        return [*self.columns.model_dump(exclude_none=True), *self.signals]

    @model_validator(mode="after")
    def _consistent(self) -> "Scada":
        for name in sorted(self.signals.keys() & ScadaColumns.model_fields):
            raise InputError("this signal has a key of its own", f"Give it as columns.{name}.", at="signals")
        if self.states and self.columns.state is None:
            cause = "there are no labels to rename"
            raise InputError(cause, "Name their column as columns.state.", at="states")
        if self.rules != StateRules() and (self.columns.state is not None or self.columns.power is None):
            remedy = "Name columns.power and leave columns.state out, or remove the rules."
            raise InputError("these rules would not be used", remedy, at="rules")
        return self
