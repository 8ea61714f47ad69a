"""The site's wind climate."""

from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from uq.engine.keys import Keys
from uq.engine.kinds import Bearing, Name, NonNegative, OneOrMany, Positive, Uncertain, UncertainPositive
from uq.engine.table_keys import TableSource
from uq.errors import InputError

Polynomial = Annotated[list[Uncertain], OneOrMany, Field(min_length=1, max_length=4)]

_ONLY_WITH_TABLE = (
    "columns", "spinner", "directions", "sectors", "measurement_height", "second_height", "shear_exponent",
    "long_term_factor", "block_days",
)  # fmt: skip


class SiteColumns(Keys):
    """The columns of a table of ten-minute wind records."""

    time: Name | None = None
    """Time stamps. Without them the rows are taken as consecutive ten-minute periods."""
    wind_speed: Name
    """Mean wind speed."""
    wind_std: Name | None = None
    """Its standard deviation within the ten minutes. Without it, turbulence comes from the class."""
    direction: Name | None = None
    """Where the wind comes from, degrees."""
    second_wind_speed: Name | None = None
    """Mean wind speed at `second_height`, from which the shear is fitted."""
    turbine: Name | None = None
    """The turbine of each row, when the table holds several. They are pooled."""


class TurbulenceCurves(Keys):
    """Sigma given wind speed V, in m/s. Each curve is a polynomial: `[a, b, c]` is a + b V + c V^2."""

    mean: Polynomial | None = None
    """Mean of a lognormal, with `std`."""
    std: Polynomial | None = None
    """Standard deviation of a lognormal."""
    scale: Polynomial | None = None
    """Scale of a Weibull, with `shape`."""
    shape: Polynomial | None = None
    """Shape of a Weibull."""

    @model_validator(mode="after")
    def _paired(self) -> "TurbulenceCurves":
        if {name for name, curve in self if curve} not in ({"mean", "std"}, {"scale", "shape"}):
            raise InputError("these curves fix no distribution", "Give mean and std, or scale and shape.")
        return self

    @property
    def family(self) -> Literal["lognormal", "weibull"]:
        return "lognormal" if self.mean else "weibull"


class Site(TableSource):
    """The long-term wind at hub height: given by its parameters, or fitted to a table of records.

    In a farm whose turbines have winds of their own, it may give the turbulence alone.
    """

    mean_wind_speed: UncertainPositive | None = None
    """Annual mean, m/s."""
    weibull_scale: UncertainPositive | None = None
    """Weibull scale A, m/s, instead of the mean."""
    default_mean_wind_speed: Positive | None = None
    """The mean of a library site, m/s. It gives way to `mean_wind_speed`, `weibull_scale` or `table`."""
    weibull_shape: UncertainPositive | None = None
    """Weibull shape k; 2 by default."""
    turbulence_class: Literal["A+", "A", "B", "C"] | None = None
    """IEC 61400-1 class. Where turbulence is measured or given by curves, it only sets the lines drawn."""
    reference_intensity: UncertainPositive | None = None
    """IEC reference turbulence intensity, such as 0.14. It replaces that of `turbulence_class`."""
    turbulence_distribution: Literal["lognormal", "weibull"] | None = None
    """The family of sigma given wind, for a class or a fit; lognormal by default."""
    turbulence: TurbulenceCurves | None = None
    """Your own turbulence model."""
    return_periods_years: (
        Annotated[list[Annotated[float, Field(ge=0.01, le=1e6)]], OneOrMany, Field(max_length=6)] | None
    ) = None
    """Draws a contour for each. By default 50 years when turbulence is measured, and otherwise none."""
    contour_methods: Annotated[list[Literal["iform", "isorm"]], OneOrMany, Field(min_length=1)] = ["iform"]
    """IFORM bounds the chance beyond any tangent of the contour; ISORM the chance anywhere outside it."""
    columns: SiteColumns | None = None
    """The columns of `table`."""
    spinner: bool | None = None
    """True if the table holds readings of the spinner anemometer, which `[anemometer]` then corrects."""
    calm_threshold: NonNegative = 0.0
    """Measured speeds up to this are calms, m/s. They count as time but do not shape the Weibull."""
    directions: tuple[Bearing, Bearing] | None = None
    """Fit only the wind from this arc, clockwise from the first bearing to the second, degrees."""
    sectors: int | None = Field(None, ge=2, le=72)
    """Direction sectors: 12 by default, or the points of the compass that the vane logs, if 16 or fewer."""
    measurement_height: Positive | None = None
    """Height of `columns.wind_speed`, m. The wind is then sheared to `turbine.hub_height`."""
    second_height: Positive | None = None
    """Height of `columns.second_wind_speed`, m."""
    shear_exponent: Uncertain | None = None
    """Exponent of the power law, where there is no second height to fit it to."""
    long_term_factor: UncertainPositive | None = None
    """Long-term mean wind over that of the records. Give it scatter for what the records cannot show."""
    block_days: Positive | None = None
    """Length of the bootstrap's blocks. By default it follows from the memory of the wind."""

    @model_validator(mode="before")
    @classmethod
    def _fall_back_on_default(cls, data: Any) -> Any:
        rivals = ("mean_wind_speed", "weibull_scale", "table")
        if isinstance(data, dict) and all(data.get(key) is None for key in rivals):
            return data | {"mean_wind_speed": data.get("default_mean_wind_speed")}
        return data

    @model_validator(mode="after")
    def _consistent(self) -> "Site":
        has_turbulence = self.turbulence or self.turbulence_class or self.reference_intensity
        if self.has_wind or not has_turbulence:
            self.require_one_of("mean_wind_speed", "weibull_scale", "table")
        if self.table is None:
            for key in _ONLY_WITH_TABLE:
                if getattr(self, key) is not None:
                    raise InputError("this applies only to a table", "Give table, or remove it.", at=key)
        else:
            self._check_table_keys()
        self._check_turbulence_keys()
        return self

    def _check_table_keys(self) -> None:
        if self.columns is None:
            remedy = 'Give at least columns = { time = "...", wind_speed = "..." }.'
            raise InputError("the table's columns are not named", remedy, at="columns")
        if self.weibull_shape is not None:
            raise InputError("the shape is fitted to the table", "Remove one of them.", at="weibull_shape")
        if (self.directions or self.sectors) and not self.columns.direction:
            raise InputError("sectors and directions need a direction", "Name it.", at="columns.direction")
        if (self.second_height is None) != (self.columns.second_wind_speed is None):
            raise InputError("second_height and columns.second_wind_speed go together", "Give both.")
        if self.measurement_height is not None:
            self.require_one_of("shear_exponent", "second_height")
            if self.second_height == self.measurement_height:
                raise InputError("both heights are the same", "Correct one.", at="second_height")
        elif self.shear_exponent is not None or self.second_height is not None:
            raise InputError("shear needs the height of the records", "Give it.", at="measurement_height")

    def _check_turbulence_keys(self) -> None:
        curves = self.turbulence
        if curves and self.measures_turbulence:
            cause = "turbulence is fitted to columns.wind_std"
            raise InputError(cause, "Remove one of them.", at="turbulence")
        if curves and self.turbulence_distribution not in (None, curves.family):
            cause = f"the curves of turbulence describe a {curves.family} distribution"
            raise InputError(cause, "Remove this key.", at="turbulence_distribution")
        given = curves or self.measures_turbulence or self.turbulence_class or self.reference_intensity
        if self.return_periods_years and not given:
            remedy = "Give turbulence_class, reference_intensity, turbulence or columns.wind_std."
            raise InputError("a contour needs turbulence", remedy, at="return_periods_years")

    @property
    def has_wind(self) -> bool:
        return any(getattr(self, key) is not None for key in ("mean_wind_speed", "weibull_scale", "table"))

    @property
    def measures_turbulence(self) -> bool:
        return self.columns is not None and self.columns.wind_std is not None
