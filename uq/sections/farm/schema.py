"""The positions of the turbines, and the conditions of each."""

import os
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, model_validator

from uq.engine.keys import Keys
from uq.engine.kinds import Name, NonNegative, OneOrMany, Slope, UncertainPositive
from uq.engine.table_keys import TableSource
from uq.errors import InputError

FilePath = Annotated[
    str, BeforeValidator(lambda raw: os.fspath(raw) if isinstance(raw, os.PathLike) else raw)
]


class FarmColumns(Keys):
    """The table's own names for its columns. Those left out are used if the table has one of that name."""

    turbine: str | None = None
    """The turbine's name, as in the SCADA."""
    east: str | None = None
    """In metres, with `north`; or a column `x` or `easting`."""
    north: str | None = None
    """In metres; or a column `y` or `northing`."""
    longitude: str | None = None
    """Instead: in degrees, with `latitude`."""
    latitude: str | None = None
    """In degrees."""
    rotor_diameter: str | None = None
    """m. By default `turbine.rotor_diameter`."""
    hub_height: str | None = None
    """m. By default `turbine.hub_height`, from which the wind of `[site]` is carried to each hub."""
    turbine_type: str | None = None
    """The make or model; or a column `type` or `model`. A channel's `turbine_types` choose by it."""
    commissioned: str | None = None
    """The turbine's first day. It does no damage before it."""
    sector: str | None = None
    """The middle of a direction sector in degrees, for a table with a row for each turbine and sector."""
    share: str | None = None
    """That sector's share of the time, on any scale."""
    mean_wind_speed: str | None = None
    """At hub height. By default the wind is that of `[site]`."""
    weibull_scale: str | None = None
    """Instead of the mean."""
    weibull_shape: str | None = None
    """By default that of `[site]`, or 2."""
    reference_intensity: str | None = None
    """The mean ambient turbulence intensity at 15 m/s. Other winds follow the IEC model."""
    shear: str | None = None
    """The exponent of the power law."""
    density: str | None = None
    """Of the air, kg/m3."""


class Farm(TableSource):
    """Give a `file`, a `table` or `positions`. A turbine's wind is its SCADA's, else its own here, else
    `[site]`'s."""

    file: FilePath | None = None
    """Site conditions of IEC 61400-15-1 (JSON or Excel), or a plant in windIO (YAML)."""
    positions: dict[Name, tuple[float, float]] | None = Field(None, min_length=2, max_length=1000)
    """Each turbine's `[east, north]` in m. It needs `turbine.rotor_diameter`."""
    columns: FarmColumns = FarmColumns()
    direction_shares: list[NonNegative] | None = Field(None, min_length=2, max_length=360)
    """Time in equal sectors, clockwise from north, for turbines whose directions nothing else gives."""
    wind_factor: UncertainPositive = 1.0
    """A factor on every turbine's wind speed: the uncertainty of the site, which all share."""
    turbine_wind_cov: Annotated[float, Field(ge=0, le=0.3)] = 0.0
    """The CoV of a further factor that each turbine draws on its own, as for the flow model."""
    turbulence_factor: UncertainPositive = 1.0
    """A factor on every turbine's ambient turbulence, or on the deviation that its SCADA shows."""
    turbulence_distribution: Literal["lognormal", "weibull", "characteristic"] | None = None
    """Of ambient sigma at one wind; by default that of `[site]`, or lognormal. `"characteristic"` puts all
    time at the mean plus 1.28 deviations, as a design does."""
    design_class: Annotated[str, Field(pattern=r"^(I|II|III) ?(A\+|A|B|C)$")] | None = None
    """The turbines' IEC 61400-1 class, such as `"IIB"`. Their effective turbulence is checked against it.
    By default `design.iec_class`."""
    wohler_exponents: Annotated[list[Slope], OneOrMany, Field(min_length=1, max_length=8)] | None = None
    """The slopes of the effective turbulence. By default those of the loads, or 4 and 10."""

    @model_validator(mode="after")
    def _one_source(self) -> "Farm":
        if (
            len(given := [key for key in ("file", "table", "positions") if getattr(self, key) is not None])
            > 1
        ):
            raise InputError(f"{' and '.join(given)} exclude each other", "Give one of them.")
        if self.direction_shares and not sum(self.direction_shares):
            raise InputError("the shares are all 0", "Give each sector's.", at="direction_shares")
        return self

    @property
    def has_layout(self) -> bool:
        return self.file is not None or self.table is not None or self.positions is not None


def needs_a_farm(study: dict[str, Any]) -> bool:
    """SCADA is a farm once it has a long term, or once it gives its wind to loads that were simulated."""
    scada, loads = (own if isinstance(own := study.get(name), dict) else {} for name in ("scada", "loads"))
    is_simulated = (
        any(loads.get(key) is not None for key in ("files", "cases", "case_table"))
        or loads.get("rows") == "simulations"
    )
    has_wind = isinstance(scada.get("columns"), dict) and "wind_speed" in scada["columns"]
    return study.get("load_response") is not None or "reference" in scada or (is_simulated and has_wind)
