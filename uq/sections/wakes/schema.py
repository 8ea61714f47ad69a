"""The wakes of the neighbouring turbines."""

from typing import Annotated

from pydantic import Field, model_validator

from uq.engine.keys import Keys
from uq.engine.kinds import Curve, Name
from uq.errors import InputError

Diameters = Annotated[float, Field(ge=1, le=100)]


class Wakes(Keys):
    """Frandsen's effective turbulence. Loads that depend on turbulence use it in place of the ambient.

    The neighbours are those of the layout of `[farm]`, or else are given here.
    """

    spacing_diameters: Diameters | None = None
    """Eight neighbours at this distance in rotor diameters, each upwind 6% of the time."""
    distances_diameters: list[Diameters] | None = Field(None, min_length=1, max_length=16)
    """Instead: the distance of each neighbour, such as four at 5 and four at 7.07 in a square grid."""
    turbine: Name | None = None
    """The only turbine of the farm's layout to assess. The others then only shed their wakes on it."""
    derated_thrust_curve: Curve | None = None
    """Thrust coefficient of the neighbours when derated."""
    derated_thrust_factor: float | None = Field(None, gt=0, le=1)
    """Instead: derated thrust over normal thrust, at every wind speed."""
    compare_spacings_diameters: list[Diameters] = Field([4.0, 7.0], max_length=4)
    """Spacings of eight neighbours to show beside this farm."""
    wohler_exponent: float = Field(4.0, ge=1, le=30)
    """The S-N slope of this section's own figures. Loads use the slope of each channel."""

    @property
    def has_neighbours(self) -> bool:
        return self.spacing_diameters is not None or self.distances_diameters is not None

    @model_validator(mode="after")
    def _consistent(self) -> "Wakes":
        if self.has_neighbours:
            self.require_one_of("spacing_diameters", "distances_diameters")
        if self.derated_thrust_curve or self.derated_thrust_factor:
            self.require_one_of("derated_thrust_curve", "derated_thrust_factor")
        if self.turbine and self.has_neighbours:
            raise InputError(
                "this applies only to a layout", "Give the layout in [farm], or remove it.", at="turbine"
            )
        return self
