"""The keys that make one load out of several channels."""

from typing import Annotated, Literal

from pydantic import Field, model_validator

from uq.engine.keys import Keys
from uq.engine.kinds import NonNegative, OneOrMany, Positive
from uq.errors import InputError

USUAL_ANGLES, _FEWEST_TO_TURN, _MOST_TO_TURN = 24, 12, 72
_WITH_MOMENTS = ("angles", "angle_deg", "cross_section", "axial_force", "wind_rose")
Shares = Annotated[list[NonNegative], Field(min_length=4, max_length=360)]


class CrossSection(Keys):
    """Turns the moments and the axial force into stress: a tube's outer surface, or any other section."""

    outer_diameter_m: Positive | None = Field(None, le=50)
    """Of a tube."""
    wall_thickness_m: Positive | None = None
    """Of a tube. Half the diameter makes a solid shaft."""
    modulus_m3: Annotated[list[Positive], OneOrMany, Field(min_length=1, max_length=2)] | None = None
    """Instead: the section modulus, or one for each moment."""
    area_m2: Positive | None = None
    """With `modulus_m3`, for the axial force."""

    @model_validator(mode="after")
    def _complete(self) -> "CrossSection":
        self.require_one_of("outer_diameter_m", "modulus_m3")
        self.require_together("outer_diameter_m", "wall_thickness_m")
        if self.outer_diameter_m and self.area_m2:
            raise InputError("a tube's area follows from its size", "Leave it out.", at="area_m2")
        if 2 * (self.wall_thickness_m or 0) > (self.outer_diameter_m or 0):
            raise InputError(
                "the wall is thicker than the radius", "Give both in metres.", at="wall_thickness_m"
            )
        return self


class HotSpotKeys(Keys):
    """How a load is made from the channels of time series."""

    combination: dict[str, float] | None = Field(None, min_length=1, max_length=50)
    """Instead of `column`: a sum of channels, each times its factor, as in `{ Mx = 0.6, My = -0.8 }`. If the
    channel's `unit` is of another kind than theirs, the factors hold for the units of the files."""
    moments: tuple[str, str] | None = None
    """Instead: two bending moments. At angle a the load is first cos a + second sin a."""
    angles: int | None = Field(None, ge=1, le=360)
    """The number of points around the section, evenly from 0 degrees; 24 by default. The worst governs."""
    angle_deg: float | None = Field(None, ge=-360, le=360)
    """Instead of `angles`: one point."""
    cross_section: CrossSection | None = None
    axial_force: str | None = None
    """The channel of the axial force, whose stress adds to that of bending."""
    wind_rose: Literal["site"] | Shares | None = None
    """For a tower: turns simulated loads with the wind, so that the points are fixed bearings. `"site"` takes
    the directions of `[site]`; or give each sector's share, clockwise from the one centred on north."""
    fore_aft: str | None = None
    """For `wind_rose` and mirrored runs: which of `moments` is fore-aft. By default the second, as in
    OpenFAST and Bladed."""

    @model_validator(mode="after")
    def _one_hot_spot(self) -> "HotSpotKeys":
        if self.is_derived:
            self.require_one_of(*(["column"] * hasattr(self, "column")), "combination", "moments")
        if self.combination is not None and not any(self.combination.values()):
            raise InputError("every factor is 0", "Give the factors of the channels.", at="combination")
        for key in _WITH_MOMENTS if self.moments is None else ():
            if getattr(self, key) is not None:
                raise InputError("this needs two moments", 'Add moments = ["Mx", "My"].', at=key)
        if self.moments and self.moments[0] == self.moments[1]:
            raise InputError("both moments are one channel", "Name two at right angles.", at="moments")
        if self.angles is not None:
            self.require_one_of("angles", "angle_deg")
        section = self.cross_section
        if self.axial_force and not (section and (section.area_m2 or section.outer_diameter_m)):
            remedy = "Give a cross_section that is a tube or has area_m2."
            raise InputError("an axial force needs an area", remedy, at="axial_force")
        self._check_rose()
        return self

    def _check_rose(self) -> None:
        if self.fore_aft not in (None, *(self.moments or ())):
            raise InputError(
                "this says which of two moments is fore-aft", "Name one of `moments`.", at="fore_aft"
            )
        if self.wind_rose is None:
            return
        if not _FEWEST_TO_TURN <= self.ring <= _MOST_TO_TURN:
            cause = f"turning the loads needs a ring of {_FEWEST_TO_TURN} to {_MOST_TO_TURN} points"
            raise InputError(cause, "Give angles = 24.", at="wind_rose")
        total = sum(self.wind_rose) if isinstance(self.wind_rose, list) else 1.0
        if min(abs(total - 1), abs(total / 100 - 1)) > 0.02:
            raise InputError(f"these shares sum to {total:.4g}", "Make them sum to 1 or 100.", at="wind_rose")

    @property
    def is_derived(self) -> bool:
        return self.combination is not None or self.moments is not None

    @property
    def ring(self) -> int:
        """The number of points around the section; 0 for a single load."""
        return (self.angles or USUAL_ANGLES) if self.moments and self.angle_deg is None else 0
