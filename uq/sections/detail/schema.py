"""A structural detail: its S-N curve, and how loads become its stress ranges."""

from typing import Annotated, Literal

from pydantic import Field, model_validator

from uq.engine.keys import Keys
from uq.engine.kinds import NonNegative, Positive, Slope, UncertainPositive
from uq.engine.table_keys import TableSource
from uq.errors import InputError

LogA = Annotated[float, Field(gt=0, lt=100)]


class Curve(Keys):
    """log10 N = log_a - m log10(range in MPa). Give your own, or a model such as `"dnv-d-air"`."""

    from_tests: bool = False
    """Takes `m`, `log_a` and the scatter from `[sn_tests]`, with what the tests leave uncertain."""
    m: Slope | None = None
    """The slope at high ranges."""
    log_a: LogA | None = None
    """Its intercept."""
    m2: Slope | None = None
    """The slope at low ranges, with `log_a2` or `knee_cycles`."""
    log_a2: LogA | None = None
    """Its intercept. The slope changes where the two lines meet."""
    knee_cycles: Positive | None = None
    """Instead: the number of cycles at which the slope changes."""
    cut_off_cycles: Positive | None = None
    """Ranges that are endured more often than this do no damage."""
    basis: Literal["characteristic", "mean"] = "characteristic"
    """Which curve these numbers describe."""
    scatter: Annotated[float, Field(ge=0, le=1)] = 0.0
    """The standard deviation of log10 N. Both slopes move together."""
    thickness_exponent: NonNegative = 0.0
    """Ranges grow by (thickness / reference) to this power, above the reference."""
    reference_thickness_mm: Positive = 25.0
    """The thickness that the curve holds for."""
    welded: bool = True
    """False for plain steel and bolts, which `[crack]` then leaves out unless it names them."""

    @model_validator(mode="after")
    def _given_or_tested(self) -> "Curve":
        for key in ("m", "log_a", "log_a2", "basis", "scatter"):
            if self.from_tests and key in self.model_fields_set:
                raise InputError("the tests give this", "Leave it out; sn_tests.m fixes a slope.", at=key)
        for key in ("m", "log_a"):
            if not self.from_tests and getattr(self, key) is None:
                raise InputError("this is required but missing", "Add it, a model, or from_tests.", at=key)
        return self

    @model_validator(mode="after")
    def _second_slope(self) -> "Curve":
        if self.m2 is not None:
            self.require_one_of("log_a2", "knee_cycles")
            if self.m2 <= (self.m or 0):
                raise InputError("the second slope is not above the first", "Give m2 above m.", at="m2")
        elif self.log_a2 is not None or self.knee_cycles is not None:
            raise InputError("the second slope is missing", "Give it.", at="m2")
        return self


class WeibullRanges(Keys):
    """A Weibull law of stress ranges."""

    shape: Annotated[float, Field(ge=0.3, le=10)]
    """Its shape."""
    scale_mpa: UncertainPositive
    """Its scale."""
    cycles_per_year: UncertainPositive
    """The number of cycles a year."""


class SpectrumColumns(Keys):
    """The table's own names for its columns."""

    range: str = "range"
    """The range: a stress, or a moment if `section_modulus_m3` is given. Without a unit, MPa."""
    cycles: str = "cycles"
    """How many cycles have it. A column `count` serves too."""
    mean: str = "mean"
    """Their mean, for `ultimate`."""
    from_level: str = Field("from", alias="from")
    """In a table without ranges: one of the two levels between which a whole cycle runs."""
    to_level: str = Field("to", alias="to")
    """The other level."""


class SpectrumTable(TableSource):
    r"""Counted cycles: a list, or a matrix whose corner cell is `range\mean`, `mean\range` or `from\to`."""

    columns: SpectrumColumns = SpectrumColumns()
    years: Positive
    """The time that the counts cover."""
    ultimate: Positive | None = None
    """The ultimate load in the table's unit, for Goodman's mean correction."""


class Detail(Keys):
    """A detail on its S-N curve. `[detail]` gives its ranges by `weibull` or `spectrum`; a channel's takes
    the channel's.
    """

    curve: Curve
    later_curve: Curve | None = None
    change_age_years: Positive | None = None
    """The age from which `later_curve` holds, as when corrosion protection ends."""
    thickness_mm: Positive | None = None
    """For the thickness correction."""
    section_modulus_m3: UncertainPositive | None = None
    """Turns a moment into stress."""
    stress_concentration: UncertainPositive = 1.0
    """The factor from nominal to hot-spot stress."""
    weibull: WeibullRanges | None = None
    spectrum: SpectrumTable | None = None

    @model_validator(mode="after")
    def _coherent(self) -> "Detail":
        self.require_together("later_curve", "change_age_years")
        if self.later_curve and self.later_curve.from_tests:
            raise InputError(
                "only the first curve can come from tests", "Give its numbers.", at="later_curve"
            )
        if self.weibull is not None:
            self.require_one_of("weibull", "spectrum", "section_modulus_m3")
        return self
