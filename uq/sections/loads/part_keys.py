"""The tables within `[loads]`: its channels, its events and the names of its columns."""

from os import fspath
from pathlib import PurePath
from typing import Annotated

from pydantic import BeforeValidator, Field, field_validator, model_validator

from uq.engine.channel_keys import ChannelKeys
from uq.engine.keys import Keys
from uq.engine.kinds import (
    Name,
    NonNegative,
    OneOrMany,
    Positive,
    UncertainNonNegative,
    UncertainPositive,
)
from uq.engine.resistance_keys import ResistanceKeys
from uq.engine.table_keys import Labels
from uq.errors import InputError
from uq.sections.detail.schema import Detail

_FOR_ALL_CHANNELS = {"method", "horizon_years", "target_basis", "wohler_exponent"}
Pattern = Annotated[str, BeforeValidator(lambda raw: fspath(raw) if isinstance(raw, PurePath) else raw)]
Patterns = Annotated[list[Pattern], OneOrMany, Field(min_length=1)]


class Channel(ChannelKeys):
    """A load. Each that has a strength is assessed on every turbine, and the worst governs."""

    design_del_1hz: UncertainPositive | None = None
    """The 1 Hz DEL that uses up its design life."""
    design_del_by_turbine: dict[str, UncertainPositive] = {}
    """The same for turbines that were built differently, such as `{ A07 = 14.5 }`."""
    turbine_types: Labels | None = None
    """The types of turbine that have this load, as in `farm.columns.turbine_type`. By default all."""
    detail: Detail | None = None
    """Instead of a design DEL: its own detail."""
    reliability: ResistanceKeys | None = None
    """Its own stochastic model and target. The keys that it leaves out are those of `[reliability]`."""
    assumed_del_1hz: Positive | None = None
    """For `[life_extension]`: the load that the design assumed. By default, the one that just meets the
    target in the design life.
    """

    @field_validator("reliability", mode="before")
    @classmethod
    def _only_its_own(cls, raw: object) -> object:
        for key in sorted(_FOR_ALL_CHANNELS & set(raw if isinstance(raw, dict) else ())):
            raise InputError("this is the same for every channel", "Give it in [reliability].", at=key)
        return raw

    @model_validator(mode="after")
    def _one_strength(self) -> "Channel":
        if self.detail is not None and (self.design_del_1hz is not None or self.design_del_by_turbine):
            raise InputError(
                "the detail already gives the strength", "Leave the design DEL out.", at="detail"
            )
        if self.detail is not None and (self.detail.weibull or self.detail.spectrum):
            raise InputError(
                "the channel already gives the ranges", "Leave the detail's own out.", at="detail"
            )
        return self

    @property
    def has_strength(self) -> bool:
        return bool(self.detail or self.design_del_1hz or self.design_del_by_turbine)


class Event(Keys):
    """A transient with a yearly count, such as a storm shutdown. It adds damage and takes no time."""

    name: Name
    """Its name in the results."""
    per_year: UncertainNonNegative
    """How often it happens, such as `50` or `{ from = "shutdowns.cut_out" }`."""
    files: Patterns | None = None
    """Time series of one event each. Their mean damage counts."""
    skip_seconds: NonNegative = 0.0
    """The start of each of these files to leave out."""
    dels: dict[str, UncertainNonNegative] | None = None
    """Instead of `files`: the DEL of one event for each channel, by name."""
    n_eq: Positive | None = None
    """The number of cycles of `dels`."""

    @model_validator(mode="after")
    def _complete(self) -> "Event":
        self.require_one_of("files", "dels")
        self.require_together("dels", "n_eq", at="n_eq")
        return self


class LoadColumns(Keys):
    """The table's own names for its columns. Each channel names the column of its DEL itself."""

    time: str | None = None
    """The time of each record."""
    range: str | None = None
    """The range, in a table with a row for each counted cycle or class of each record."""
    mean: str | None = None
    """Their mean, for `ultimate`. By default `mean`."""
    from_level: str | None = Field(None, alias="from")
    """Instead of range and mean: one of the two levels between which a whole cycle runs."""
    to_level: str | None = Field(None, alias="to")
    """The other level."""
    count: str | None = None
    """How many such cycles the record has. By default `count`."""
    record: str | None = None
    """What tells the cycles of one simulation from another's at the same wind. By default `file`, if any."""
    wind_speed: str | None = None
    """Mean wind speed."""
    wind_std: str | None = None
    """The standard deviation of the wind, for `turbulence`."""
    state: str | None = None
    """The operating state."""
    turbine: str | None = None
    """Each turbine is assessed on its own, and the worst governs."""

    @property
    def has_cycles(self) -> bool:
        return self.range is not None or self.from_level is not None

    @model_validator(mode="after")
    def _cycles_or_dels(self) -> "LoadColumns":
        if (self.from_level is None) != (self.to_level is None):
            raise InputError("from and to go together", "Give both, or neither.")
        if self.range is not None and self.from_level is not None:
            raise InputError("range and from exclude each other", "Give one of them.")
        for key in ("mean",) * (self.range is None) + ("count", "record") * (not self.has_cycles):
            if getattr(self, key) is not None:
                raise InputError("this belongs to a table of cycles", "Name their range too.", at=key)
        return self
