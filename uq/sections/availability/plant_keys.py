"""What the farm is built of."""

from typing import Annotated

from pydantic import Field, model_validator

from uq.engine.keys import Keys
from uq.engine.kinds import Curve, Name, Positive, UncertainNonNegative, UncertainPositive, UncertainShare
from uq.engine.table_keys import TableSource
from uq.errors import InputError

Counts = Annotated[list[Annotated[int, Field(ge=1, le=5000)]], Field(min_length=1, max_length=5000)]


class TurbineKind(Keys):
    """A type of turbine. What it does not give comes from `[turbine]` and `[availability]`."""

    name: Name
    """What `applies_to` calls it."""
    count: int = Field(ge=1, le=5000)
    """The counts add up to `turbines`."""
    power_curve: Curve | None = None
    """Power in kW. A curve of its own is not scaled to the farm's `gross_energy_mwh`."""
    cut_out: Positive | None = None
    """m/s."""
    gross_energy_mwh: UncertainPositive | None = None
    """The mean yearly yield of one that never stops."""
    start_age_years: UncertainNonNegative | None = None
    """Their age at the start."""


class PartAgeColumns(Keys):
    """The names of the columns in the table of ages."""

    turbine: str = "turbine"
    """Its name in `[farm]`, or its number from 1. Other names are taken in their natural order."""
    part: str = "part"
    """The name of a failure class, or the `part` of several."""
    age_years: str = "age_years"
    """The years since the part was new."""


class PartAges(TableSource):
    """A `table` with a row for each part of known age, or the log of `[failures]`, or both."""

    columns: PartAgeColumns = PartAgeColumns()
    """Which columns to read."""
    from_log: bool = False
    """Each logged failure renewed its part as the class says. A class takes the subassembly that it is
    `fitted` to, or that has its name or its part's. A row of the table goes before the log."""

    @model_validator(mode="after")
    def _has_a_source(self) -> "PartAges":
        if self.table is None and not self.from_log:
            raise InputError("the ages have no source", "Give a table, or from_log = true.")
        return self


class PlantLayout(Keys):
    """Strings of array cable lead to substations, and export cables from each of those to the grid."""

    strings: Counts | None = None
    """The turbines on each string. They are numbered string by string, outwards from the substation."""
    turbines_per_string: int | None = Field(None, ge=1, le=5000)
    """Instead: equal strings, the last of which takes the rest."""
    substations: int = Field(1, ge=1, le=100)
    """They share the strings evenly, in order."""
    strings_per_substation: Counts | None = None
    """If they do not share them evenly."""
    export_cables: int = Field(1, ge=1, le=20)
    """In parallel, from each substation."""
    export_capacity: UncertainShare | None = None
    """What one of them carries, as a share of its substation's rated power. By default an equal share."""
    array_cable_km: UncertainPositive | None = None
    """The length of the section that leads to each turbine, for `rate_per_km`."""
    export_cable_km: UncertainPositive | None = None
    """The length of one export cable."""

    @model_validator(mode="after")
    def _has_strings(self) -> "PlantLayout":
        self.require_one_of("strings", "turbines_per_string")
        return self

    def strings_of(self, turbines: int) -> tuple[int, ...]:
        if self.strings is not None:
            return tuple(self.strings)
        each = self.turbines_per_string or turbines
        return tuple(min(each, turbines - first) for first in range(0, turbines, each))
