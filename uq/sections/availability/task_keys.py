"""The work a farm needs."""

from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from uq.engine.keys import Keys
from uq.engine.kinds import Name, OneOrMany, UncertainNonNegative, UncertainPositive, UncertainShare
from uq.errors import InputError

MOST_SPARES = 10_000
Names = Annotated[list[Name], OneOrMany, Field(min_length=1, max_length=20)]


class Work(Keys):
    """The keys that a failure class and a servicing task share."""

    name: Name
    """Its name in results and overrides. It also picks its random numbers."""
    hours: UncertainNonNegative
    """The mean working time on the turbine, without travel or waiting."""
    hours_cov: UncertainNonNegative = 0.0
    """The scatter of that time from job to job, as deviation over mean; 0 makes all jobs alike."""
    hours_dist: Literal["lognormal", "exponential"] = "lognormal"
    """The distribution of that scatter. An exponential takes no `hours_cov`."""
    technicians: int = Field(2, ge=1)
    """The size of the team."""
    vessel: Names | None = None
    """The vessel it needs; of several, the first that can go does. Without one, the team goes by road."""
    part_cost: UncertainNonNegative = 0.0
    """Parts and consumables for one job."""
    interruptible: bool = True
    """Whether a job may be split over several visits. If not, it waits for a window of `hours`."""
    min_work_hours: UncertainPositive = 1.0
    """The least work that is worth a visit, unless it finishes the job."""
    max_wave_height: UncertainPositive | None = None
    """Significant wave height, m, up to which this work is done, if that is stricter than its vessel's."""
    max_wind_speed: UncertainPositive | None = None
    """The same for the wind at hub height, m/s."""
    applies_to: Names | None = None
    """Turbine types; or `"array cables"`, `"substations"`, `"export cables"`. By default all turbines."""
    urgency: int | None = Field(None, ge=0, le=100)
    """Higher goes first. By default servicing has 0, a fault that costs no output 1, a derating 2, a stopped
    turbine 3, and a fault of the plant 4."""
    stop_for_work: bool = True
    """With false, output goes on while the team works, as in an inspection."""

    @model_validator(mode="after")
    def _one_scatter(self) -> "Work":
        if self.hours_dist == "exponential" and self.hours_cov != 0:
            raise InputError("an exponential time has a fixed scatter", "Remove this key.", at="hours_cov")
        return self


class SerialKeys(Keys):
    """A defect that strikes a batch of turbines together, each of them once."""

    share: UncertainShare
    """The share of the turbines, or of those that the class `applies_to`, that are in the batch."""
    after_years: UncertainNonNegative
    """When it begins to strike, in years from the start of the simulation."""
    spread_days: UncertainNonNegative = 0.0
    """The batch fails at random within this time. With 0 it fails at once."""
    chance: UncertainShare = 1.0
    """The probability that a farm has the defect at all."""


class FailureClass(Work):
    """Failures of one kind. Give `rate`, `rate_per_km`, `rho`, a Weibull life, `fitted` or `serial`."""

    rate: UncertainNonNegative | None = None
    """Failures per turbine (or cable section, substation or export cable) and year of running."""
    rate_per_km: UncertainNonNegative | None = None
    """For cables: failures per km and year. The lengths are in `plant`."""
    scale_years: UncertainPositive | None = None
    """With `beta` as its shape, the Weibull life of a new part. It stands for `rho = scale_years**-beta`,
    and makes `renewal` 1 by default."""
    rho: UncertainNonNegative | None = None
    """Power law: one turbine expects `rho * age_years**beta` failures up to that age."""
    beta: UncertainPositive | None = None
    """Below 1 failures grow rarer with age; above 1 the part wears out."""
    fitted: str | None = None
    """`"TYPE.SUBASSEMBLY"`: takes `rho` and `beta`, draw by draw, from `[failures]`."""
    serial: SerialKeys | None = None
    """Makes the class a serial defect."""
    renewal: UncertainShare = 0.0
    """The share of the part's age that a repair takes away: 1 for a new part, 0 for as old as before."""
    part: Name | None = None
    """Classes that name the same part share its age. By default each class is a part of its own."""
    output_share: UncertainShare | None = None
    """The share of the output that is left until the repair; 1 runs on. By default the fault stops it."""
    power_limit: UncertainShare | None = None
    """Until the repair, output is capped at this share of the rated power, so light winds lose nothing."""
    restart_between_visits: bool = False
    """For a fault that does not stop the output: whether it resumes while the repair is half done."""
    remote_share: UncertainShare = 0.0
    """The share of these failures that a remote reset clears, without a team or a part. With 1, `hours` may
    be left out."""
    remote_hours: UncertainNonNegative = 0.0
    """The time that the reset takes. Failures that it does not clear wait this long too."""
    lead_hours: UncertainNonNegative = 0.0
    """The mean time from ordering a part to having it in port. With 0 it is always at hand."""
    lead_cov: UncertainNonNegative = 0.0
    """The lognormal scatter of that time from order to order."""
    stock: int | None = Field(None, ge=0, le=MOST_SPARES)
    """Parts on the shelf, bought at the start. By default, `spare_stock`."""
    order_quantity: int = Field(1, ge=1, le=MOST_SPARES)
    """Parts in one order."""
    reorder_at: int | None = Field(None, ge=0, le=MOST_SPARES)
    """Order when shelf plus orders, less waiting repairs, falls to this. By default orders refill `stock`."""

    @model_validator(mode="before")
    @classmethod
    def _implied(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        renews = {"renewal": 1.0} if data.get("scale_years") is not None else {}
        return renews | ({"hours": 0.0} if data.get("remote_share") == 1 else {}) | data

    @model_validator(mode="after")
    def _one_law(self) -> "FailureClass":
        self.require_one_of("rate", "rate_per_km", "rho", "scale_years", "fitted", "serial")
        scale = "rho" if self.scale_years is None else "scale_years"
        if (getattr(self, scale) is None) != (self.beta is None):
            raise InputError(f"{scale} and beta go together", "Give both, or a constant rate.", at="beta")
        if self.rate_per_km is not None and self.applies_to not in (["array cables"], ["export cables"]):
            remedy = 'Add applies_to = "array cables" or "export cables", or give a rate.'
            raise InputError("only cables have a length", remedy, at="rate_per_km")
        return self


class ServicingTask(Work):
    """Scheduled work, by the calendar or at a part's age. The turbine runs until the team arrives."""

    per_year: UncertainNonNegative = 1.0
    """Services of each turbine a year; 0.5 is every other year."""
    start_month: int = Field(1, ge=1, le=12)
    """The month in which the first round starts."""
    campaign_months: UncertainNonNegative | None = None
    """A round's turbines fall due evenly over this time. By default, and at most, until the next round."""
    first_year: int | None = Field(None, ge=1)
    """The first simulated year with this task. By default an old farm has always had it, unless a scenario
    adds it. With `last_year`, the interval can change over the life."""
    last_year: int | None = Field(None, ge=1)
    """The last such year."""
    restart_between_visits: bool = True
    """Whether the turbine runs while a half-done service waits for its next visit."""
    overdue_days: UncertainNonNegative | None = None
    """This long after it fell due, a service ranks with the repair of a stopped turbine."""
    part: Name | None = None
    """The failure class, or the `part` of several, that this work replaces or overhauls."""
    renewal: UncertainShare = 1.0
    """The share of that part's age that it takes away."""
    at_age_years: UncertainPositive | None = None
    """In place of the calendar: it falls due whenever the part is this old. A failure may renew it first."""

    @model_validator(mode="after")
    def _forwards(self) -> "ServicingTask":
        if self.last_year is not None and self.last_year < (self.first_year or 1):
            raise InputError("this is before first_year", "Correct one of them.", at="last_year")
        if self.at_age_years is not None and self.part is None:
            raise InputError("no part is named whose age this is", 'Add part = "CLASS".', at="at_age_years")
        return self
