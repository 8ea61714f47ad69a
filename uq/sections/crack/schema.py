"""A crack model, and the inspections of its welds."""

from itertools import pairwise
from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from uq.engine.keys import Keys, require_unique_names
from uq.engine.kinds import Name, NonNegative, Positive, Share, UncertainNonNegative, UncertainPositive
from uq.engine.table_keys import Labels, TableSource
from uq.errors import InputError

Age = Annotated[float, Field(ge=0, le=200)]
MOST_WELDS = 500
SHARED_BY_DEFAULT = ("stress_range_mpa", "cycles_per_year", "load_factor", "load_factors.global_stress")


class DetectionCurve(Keys):
    """The chance of finding a crack of depth a. Give your own, or a model such as `"dnv-normal"`."""

    mean_mm: Positive | None = None
    """For 1 - exp(-a / mean)."""
    x0_mm: Positive | None = None
    """Instead, with `b`: for 1 - 1 / (1 + (a / x0)^b)."""
    b: Annotated[float, Field(gt=0, le=100)] | None = None
    """Its exponent."""

    @model_validator(mode="after")
    def _one_curve(self) -> "DetectionCurve":
        self.require_one_of("mean_mm", "x0_mm")
        self.require_together("x0_mm", "b")
        return self


class Inspected(Keys):
    """One inspection and its outcome. Every outcome also says that the weld had not failed."""

    age_years: Age
    """The age of the structure then."""
    found: bool
    """Whether a crack was found."""
    detection: DetectionCurve | None = None
    depth_mm: Positive | None = None
    """The measured depth. With it `detection` may be left out, as for a known crack that is sized again."""
    sizing_error_mm: Positive | None = None
    """The standard deviation of that measurement."""
    repaired: bool = False
    """The crack was then removed, which leaves a new flaw from `initial_depth_mm`."""
    weld: Labels | None = None
    """The names in `welds` that had this outcome. Needed if there are several."""
    channel: Labels | None = None
    """The channels whose welds had it, where the weld's name does not say so."""
    turbine: Labels | None = None
    """The turbines that had it. Needed if the loads have several."""

    @model_validator(mode="after")
    def _coherent(self) -> "Inspected":
        self.require_together("depth_mm", "sizing_error_mm")
        if self.depth_mm is not None and not self.found:
            raise InputError("a depth is given, but nothing was found", "Set found = true.", at="depth_mm")
        if self.detection is None and self.depth_mm is None:
            remedy = 'Give it, as in { model = "dnv-normal" } or { mean_mm = 8 }.'
            raise InputError("the outcome says nothing without a detection curve", remedy, at="detection")
        return self


class InspectionMethod(Keys):
    """A way to inspect, which gets a plan of its own."""

    name: Name
    """Its name in the report."""
    detection: DetectionCurve
    sizing_error_mm: Positive | None = None
    """The standard deviation of the depths that it measures, to monitor a known crack. By default that of the
    crack's last measurement. With neither, the crack is repaired."""


class Toe(Keys):
    """A semi-elliptical surface crack at a weld toe, which grows in depth and in length."""

    thickness_mm: Annotated[float, Field(ge=1, le=1000)]
    """Of the plate."""
    attachment_length_mm: Annotated[float, Field(ge=1)]
    """From toe to toe, across the weld or the attachment."""
    bending_share: Share = 0.0
    """The share of the stress range that is bending through the thickness."""


class PathColumns(Keys):
    """The table's own names for its columns."""

    specimen: str = "specimen"
    """Which specimen a reading is of."""
    cycles: str = "cycles"
    """The cycles until that reading."""
    depth: str = "depth"
    """The crack's size then; of a centre crack, half its length. Without a unit, mm."""


class GrowthTests(TableSource):
    """Crack paths under one stress range, which give `paris_c` and, unless it is given, `paris_m`."""

    columns: PathColumns = PathColumns()
    cycles_unit: Positive | None = None
    """The cycles that 1 in the table stands for. By default 1, or what a heading such as kilocycles says."""
    stress_range_mpa: Positive
    """That of the tests."""
    geometry_factor: Positive = 1.0
    """That of the specimens."""
    width_mm: Positive | None = None
    """Of a centre-cracked panel. It multiplies the geometry factor by sqrt(sec(pi a / width))."""


class GrowthLaw(Keys):
    """da/dn = C K^m, in N and mm."""

    paris_c: UncertainPositive | None = None
    """C in mm a cycle, for K in MPa sqrt(mm). Of two slopes, that at low K."""
    paris_m: UncertainPositive | None = None
    """Its slope. It can be uncertain only with one slope and a given `stress_range_mpa`."""
    paris_c2: UncertainPositive | None = None
    """C at high K, from where the two lines meet."""
    paris_m2: Annotated[float, Field(ge=0.5, le=10)] | None = None
    """Its slope, which is the lower one."""
    threshold: UncertainNonNegative = 0.0
    """A cycle whose K is below this, in MPa sqrt(mm), does not grow the crack."""

    def check_slopes(self, may_be_uncertain: bool) -> None:
        self.require_together("paris_c2", "paris_m2")
        if isinstance(self.paris_m, float | None):
            if self.paris_m2 and not self.paris_m2 < (self.paris_m or 0):
                cause = "the slope at high K is not below that at low K"
                raise InputError(cause, "Give the steeper line as paris_c and paris_m.", at="paris_m2")
        elif self.paris_m2 or not may_be_uncertain:
            cause = "an uncertain slope needs a given stress_range_mpa, and neither a second slope nor tests"
            raise InputError(cause, "Give a number.", at="paris_m")


class LaterLaw(GrowthLaw):
    """The growth law once the corrosion protection has ended, such as `{ model = "jcss-marine" }`.

    Without it, the crack grows as many times faster as the detail's `later_curve` does more damage.
    """

    change_age_years: Positive | None = None
    """The part's age from which it holds, if no detail says so."""

    @model_validator(mode="after")
    def _complete(self) -> "LaterLaw":
        for key in (key for key in ("paris_c", "paris_m") if getattr(self, key) is None):
            raise InputError("this is required but missing", "Add it, or a model.", at=key)
        return self


class FractureKeys(Keys):
    """The weld also fails when the year's largest stress takes the crack outside the failure assessment
    diagram."""

    toughness: UncertainPositive
    """The fracture toughness in MPa sqrt(mm), which is 31.6 times that in MPa sqrt(m)."""
    largest_stress_mpa: UncertainPositive
    """The largest tensile stress of one year, the mean stress included. Each year draws its own."""
    yield_strength_mpa: UncertainPositive
    """Of the steel at the crack."""
    tensile_strength_mpa: UncertainPositive | None = None
    """With it, the diagram goes on beyond yield to the mean of both strengths."""
    residual_stress_mpa: UncertainNonNegative | None = None
    """By default the yield strength, as in a weld that has not been stress-relieved."""


class WeldModel(GrowthLaw):
    """What a weld may have of its own."""

    initial_depth_mm: UncertainPositive | None = None
    """The flaw that welding leaves."""
    critical_depth_mm: UncertainPositive | None = None
    """The depth at which the weld has failed. By default the thickness of `weld_toe`."""
    geometry_factor: UncertainPositive = 1.0
    """Y. With `geometry_table` or `weld_toe` it is a further factor, for their uncertainty."""
    geometry_table: (
        Annotated[list[tuple[NonNegative, Positive]], Field(min_length=2, max_length=1000)] | None
    ) = None
    """Y by depth in mm, with straight lines between the points."""
    weld_toe: Toe | None = None
    aspect_ratio: UncertainPositive | None = None
    """The initial depth over half the length, for `weld_toe`."""
    later_law: LaterLaw | None = None
    fracture: FractureKeys | None = None


class NamedWeld(WeldModel):
    """A weld that every turbine has. The keys that it leaves out are the section's.

    Its own `paris_m` replaces the whole growth law, and its own `weld_toe` or `geometry_table` the shape.
    """

    name: Name
    """Its name in the report and in `inspections`."""
    channel: Name | None = None
    """The channel that loads it. By default each channel that has a crack has such a weld."""
    stress_ratio: Positive = 1.0
    """Its stress ranges, and its largest stress, over those of the channel or the section."""

    @property
    def own_keys(self) -> dict[str, Any]:
        """Those that replace the section's."""
        own = {key: getattr(self, key) for key in WeldModel.model_fields if key in self.model_fields_set}
        cleared: dict[str, Any] = {"growth_tests": None} if "paris_c" in own else {}
        if "paris_m" in own:
            cleared |= {key: field.default for key, field in GrowthLaw.model_fields.items()}
        if own.keys() & {"weld_toe", "geometry_table"}:
            cleared |= {"weld_toe": None, "geometry_table": None}
        return cleared | own


class Crack(WeldModel):
    """da/dn = C K^m with K = Y S sqrt(pi a), in N and mm. Its models include `"jcss-air"`."""

    growth_tests: GrowthTests | None = None
    stress_range_mpa: UncertainPositive | None = None
    """One range for every cycle. By default the ranges are the study's own, with their load factors."""
    cycles_per_year: UncertainPositive | None = None
    """With `stress_range_mpa`."""
    channel: Labels | None = None
    """The channels of `[loads]` that have a crack, beside those that `welds` name. By default every welded
    detail, and every stress without a detail."""
    calibrate: Literal["geometry_factor", "initial_depth_mm", "paris_c"] | None = None
    """Replaces that input by the lognormal with which the crack has the S-N reliability of the detail."""
    welds: list[NamedWeld] = Field([], max_length=MOST_WELDS)
    shared: Labels | Annotated[list[str], Field(max_length=0)] | None = None
    """The uncertain inputs that have one value for all welds and turbines, so that each inspection informs
    them all. By default `stress_range_mpa`, `cycles_per_year`, `load_factor` and
    `load_factors.global_stress`."""
    inspections: list[Inspected] = Field([], max_length=2000)
    miss_correlation: Annotated[float, Field(ge=0, le=0.99)] = 0.0
    """The correlation between two inspections of one crack. Above 0, a crack that was missed once is likelier
    to be missed again."""
    methods: list[InspectionMethod] = Field([], max_length=8)
    target_beta: Annotated[float, Field(ge=0, le=5.5)] | None = None
    """The index that a plan keeps in every year. By default the channel's own target, or 3.3."""
    target_basis: Literal["annual", "cumulative"] | None = None
    """By default that of `[reliability]`, or annual. A cumulative one counts from the latest inspection."""

    def of_weld(self, name: str) -> "Crack":
        """Return these keys with a weld's own laid over them."""
        own = next((weld.own_keys for weld in self.welds if weld.name == name), {})
        return self.model_copy(update=own) if own else self

    @model_validator(mode="after")
    def _coherent(self) -> "Crack":
        require_unique_names(self.welds, "welds")
        require_unique_names(self.methods, "methods")
        for name in ("", *(weld.name for weld in self.welds if weld.own_keys)):
            try:
                self.of_weld(name)._check_law()
                self.of_weld(name)._check_shape()
            except InputError as error:
                error.at = ".".join(filter(None, [f"welds.{name}" * bool(name), error.at])) or None
                raise
        self.require_together("stress_range_mpa", "cycles_per_year")
        if self.calibrate and self.stress_range_mpa is not None:
            cause = "a calibration needs the crack and the S-N model to have the same stresses"
            raise InputError(cause, "Leave out stress_range_mpa, and give a detail.", at="calibrate")
        return self

    def _check_law(self) -> None:
        self.require_one_of("paris_c", "growth_tests")
        if self.growth_tests is None:
            self.require_together("paris_c", "paris_m")
        self.check_slopes(self.stress_range_mpa is not None and not self.growth_tests)
        try:
            if self.later_law:
                self.later_law.check_slopes(self.stress_range_mpa is not None)
        except InputError as error:
            error.at = f"later_law.{error.at or ''}".rstrip(".")
            raise

    def _check_shape(self) -> None:
        if self.initial_depth_mm is None:
            raise InputError("this is required but missing", "Add it, or a model.", at="initial_depth_mm")
        if self.weld_toe is None and self.critical_depth_mm is None:
            raise InputError("this is required but missing", "Add it, or a weld_toe.", at="critical_depth_mm")
        if self.weld_toe and self.aspect_ratio is None:
            raise InputError("a crack at a weld toe needs it", "Give it, such as 0.6.", at="aspect_ratio")
        if self.geometry_table:
            self.require_one_of("geometry_table", "weld_toe")
            if any(second[0] <= first[0] for first, second in pairwise(self.geometry_table)):
                raise InputError("the depths do not rise", "Sort the points by depth.", at="geometry_table")
