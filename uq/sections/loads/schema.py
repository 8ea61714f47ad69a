"""Fatigue loads, from simulations or from monitoring records."""

from typing import Annotated, Literal

from pydantic import AfterValidator, Field, field_validator, model_validator

from uq.engine.keys import Value, require_unique_names
from uq.engine.kinds import (
    Edges,
    NonNegative,
    Positive,
    Slope,
    UncertainPositive,
)
from uq.engine.table_keys import SeriesFormat, TableSource
from uq.errors import InputError
from uq.sections.detail.schema import Detail
from uq.sections.loads.case_keys import CaseGroup, CaseTable, as_table
from uq.sections.loads.part_keys import Channel, Event, LoadColumns, Patterns

_FOR_FILES = ("standstill_files", "wind_channel")
_FOR_COUNTING = ("skip_seconds", "residue", "gate", "ultimate", "time_column", "sample_rate_hz")
_FOR_TABLES = ("columns", "rows", "n_eq", "record_seconds", "only_rows", "turbine")
_FOR_RECORDS = ("block_days", "least_records", "balance_seasons", "year_to_year_cov", "only_period")


def _representative(name: str) -> str:
    number = name[1:].replace(".", "", 1)
    if name != "damage" and not (name[:1] in "pP" and number.isdecimal() and float(name[1:]) <= 100):
        raise InputError(f"{name!r} is no representative", 'Give "damage" or a percentile such as "p50".')
    return name


class Loads(TableSource, SeriesFormat):
    """Give `files` of simulations, a `case_table`, `cases`, or a `table`; or none, for `[monitoring]`."""

    files: Patterns | None = None
    """Simulations of normal operation, as patterns such as `"runs/*.outb"`. Each is one seed."""
    standstill_files: Patterns | None = None
    """Simulations of the parked turbine. They count outside cut-in and cut-out, and in downtime."""
    case_table: CaseTable | None = None
    cases: list[CaseGroup] = Field([], max_length=100)
    channels: list[Channel] = Field([], max_length=50)
    wind_channel: str | int | None = None
    """The channel whose mean puts a simulation in its wind bin."""
    wohler_exponent: Slope | None = None
    """The S-N slope m of channels without their own. For a table, the one its DELs were computed with."""
    unit: str | None = None
    """The unit of loads in the study and the results; files are converted to it. By default theirs."""
    wind_bins: Edges | None = None
    """Edges in m/s; production outside them does no damage. Records default to 2 m/s bins over every wind."""
    skip_seconds: NonNegative = 0.0
    """The start-up transient to leave out of each simulation."""
    residue: Literal["half", "repeat"] = "half"
    """Count the unclosed cycles as halves, or close them as if the series repeated."""
    gate: NonNegative = 0.0
    """Ranges below this are left out. It is in `unit`, and no channel of another kind of unit takes it."""
    ultimate: Positive | None = None
    """The ultimate load, for Goodman's mean correction. It is in `unit`, as the gate is."""
    columns: LoadColumns = LoadColumns()
    rows: Literal["records", "simulations"] = "records"
    """What a row of the table is. Simulations have no time, and are resampled as seeds of their wind bin."""
    n_eq: Positive | None = None
    """The number of cycles that the table's DELs were computed with."""
    record_seconds: Positive | None = None
    """How long a row of the table lasts. By default what a table of `uq del` says, or else 600."""
    states: dict[str, str] = {}
    """Renames the records' labels, such as `{ Run = "operating", Idle = "standstill", Stop = "event" }`."""
    bin_by: Literal["state and wind", "state"] = "state and wind"
    """Records are binned by wind wherever they have it, unless this says otherwise."""
    representative: Annotated[str, AfterValidator(_representative)] = "damage"
    """A bin's DEL: `"damage"`, the power mean, which preserves damage; or a percentile such as `"p50"`."""
    bootstrap: Literal["blocks", "rows", "none"] = "blocks"
    """Records are resampled in blocks of time. `"rows"` ignores their memory, and is too narrow."""
    block_days: Positive | None = None
    """The length of a block. By default it follows from the records' memory."""
    least_records: int = Field(10, ge=1)
    """A bin with fewer records is thin."""
    balance_seasons: bool = False
    """Weigh the four seasons equally, however many records each has."""
    year_to_year_cov: Annotated[float, Field(ge=0, le=2)] | None = None
    """The CoV of annual damage (not DEL) between years. By default estimated from three or more years."""
    low_frequency_factor: UncertainPositive | None = None
    """A factor on damage for the cycles longer than a record. By default that of `[monitoring]`, or none."""
    turbulence: Literal["bins", "surface"] | None = None
    """Let the operating loads depend on turbulence, and integrate them over the site's."""
    turbulence_bins: Edges | None = None
    """Edges of the wind's standard deviation in m/s. Above the rows, the DEL grows in proportion to it."""
    events: list[Event] = []

    @field_validator("case_table", mode="before")
    @classmethod
    def _short_for_a_table(cls, raw: object) -> object:
        return as_table(raw)

    @property
    def has_cases(self) -> bool:
        return self.case_table is not None or bool(self.cases)

    @property
    def has_series(self) -> bool:
        return self.files is not None or self.has_cases

    @property
    def is_simulated(self) -> bool:
        return self.has_series or self.rows == "simulations"

    @property
    def details(self) -> dict[int, Detail]:
        """By the channel's place."""
        return {place: channel.detail for place, channel in enumerate(self.channels) if channel.detail}

    def channel_at(self, place: int) -> Channel:
        return self.channels[place] if self.channels else Channel()

    def design_del(self, place: int, turbine: str) -> Value | None:
        channel = self.channel_at(place)
        return channel.design_del_by_turbine.get(turbine) or channel.design_del_1hz

    @property
    def percentile(self) -> float | None:
        return None if self.representative == "damage" else float(self.representative[1:])

    @model_validator(mode="after")
    def _coherent(self) -> "Loads":
        require_unique_names(self.events, "events")
        self._check_names()
        given = [key for key in ("files", "case_table", "cases") if getattr(self, key)]
        if len(given := given + ["table"] * (self.table is not None)) > 1:
            raise InputError(f"{' and '.join(given)} exclude each other", "Give one of them.")
        self._refuse_unused(*((_FOR_TABLES, "files") if self.has_series else (_FOR_FILES, "records")))
        self._check_cases()
        self._refuse_unused(_FOR_RECORDS if self.is_simulated else (), "simulations")
        counts = self.has_series or any(event.files for event in self.events)
        idle = tuple(
            key for key in _FOR_COUNTING if not (self.columns.has_cycles and key in ("gate", "ultimate"))
        )
        self._refuse_unused(() if counts else idle, "DELs that are already counted")
        self._refuse_unused(("n_eq",) if self.columns.has_cycles else (), "counted cycles")
        self._refuse_unused(
            () if counts or self.bad_files == "stop" else ("bad_files",), "DELs that are already counted"
        )
        binned = self.is_simulated and self.case_table is None
        self._require(binned, "wind_bins", "Simulations need the edges of their wind bins.")
        self._require(self.files is not None, "wind_channel", "It puts each simulation in its wind bin.")
        self._require(self.turbulence == "bins", "turbulence_bins", "Give the edges, in m/s.")
        self._refuse_unused(() if self.turbulence == "bins" else ("turbulence_bins",), "this `turbulence`")
        if self.turbulence and self.percentile is not None:
            raise InputError("turbulence needs the damage of each bin", 'Use "damage".', at="representative")
        return self

    def _check_names(self) -> None:
        if self.has_series and not self.channels:
            remedy = 'Name the load\'s channel, as in channels = [{ name = "TwrBsMyt" }].'
            raise InputError("this is required but missing", remedy, at="channels")
        for number, channel in enumerate(self.channels, 1):
            if channel.name is None and (
                self.has_series or channel.is_derived or channel.column or len(self.channels) > 1
            ):
                raise InputError("this is required but missing", "Add it.", at=f"channels.{number}.name")
        require_unique_names(self.channels, "channels")

    def _check_cases(self) -> None:
        require_unique_names(self.cases, "cases")
        self._refuse_unused(("standstill_files", "representative") if self.has_cases else (), "load cases")
        if self.cases and all(group.is_event or group.state != "operating" for group in self.cases):
            raise InputError("no case is one of production", "Add one without a count.", at="cases")
        for channel in self.channels if self.table is not None else ():
            if channel.is_derived:
                cause = "channels can be combined only as time series, and a table holds none"
                raise InputError(cause, "Give the files.", at=f"channels.{channel.name}")

    def _refuse_unused(self, keys: tuple[str, ...], source: str) -> None:
        for key in keys:
            if key in self.model_fields_set and getattr(self, key) != Loads.model_fields[key].default:
                raise InputError(f"this key has no effect on {source}", "Leave it out.", at=key)

    def _require(self, needed: bool, key: str, remedy: str) -> None:
        if needed and getattr(self, key) is None:
            raise InputError("this is required but missing", remedy, at=key)
