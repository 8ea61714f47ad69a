"""A farm's availability and the cost of its operation and maintenance."""

from typing import Annotated, Literal

from pydantic import Field, model_validator

from uq.engine.keys import Keys, Limits, Value, require_unique_names
from uq.engine.kinds import Name, Positive, UncertainNonNegative, UncertainPositive, UncertainShare
from uq.errors import InputError, suggest
from uq.sections.availability.finance_keys import FinanceTerms
from uq.sections.availability.plant_keys import PartAges, PlantLayout, TurbineKind
from uq.sections.availability.resource_keys import CrewPlan, VesselType
from uq.sections.availability.rules import with_realistic_rules
from uq.sections.availability.task_keys import MOST_SPARES, FailureClass, ServicingTask
from uq.sections.availability.weather_keys import Weather


class Availability(Keys):
    """Simulates the farm's operation and maintenance. Each draw is one life of the farm."""

    turbines: int = Field(ge=1, le=5000)
    """The number of turbines."""
    turbine_types: list[TurbineKind] = Field([], max_length=20)
    """If they are not all alike. Turbines are numbered through the types, in order."""
    plant: PlantLayout | None = None
    """The cables and substations. Tasks reach them through `applies_to`."""
    years: float | None = Field(None, ge=0.1, le=100)
    """The simulated time, from 1 January. By default until the planned end, or else 20."""
    start_age_years: UncertainNonNegative | None = None
    """The turbines' age at the start. By default `life_extension.age_years`; but 0 without one, or if `years`
    is the whole life until the planned end."""
    part_ages: PartAges | None = None
    """The known ages of parts at the start. Other parts live through a simulated past."""
    warm_up_years: float | None = Field(None, ge=0, le=50)
    """An old farm is run this long before the start, to fill its queues, orders and charters. By default 2 to
    10, by its longest waits; never more than its age."""
    distance_km: UncertainNonNegative | None = None
    """From port to the farm, for vessels with `speed_kmh`. By default the mean of `turbine_distances_km`."""
    turbine_distances_km: list[Positive] | None = None
    """One for each turbine. Each travel time is scaled by the turbine's distance over their mean."""
    failures: list[FailureClass] = Field([], max_length=200)
    """The classes of failure."""
    failure_rate_factor: UncertainNonNegative = 1.0
    """A factor on the rates of all classes, at each age. A part that wears out and is renewed then fails
    younger, so its failures rise by less: in the long run by this factor to the power of 1 / `beta`."""
    recorded_availability: Annotated[Value, Limits(0.1, 1)] | None = None
    """Of the fleet behind `fitted` laws, which count calendar years. By default from its record's downtime,
    or else that of this farm."""
    servicing: list[ServicingTask] = Field([], max_length=20)
    """The scheduled tasks."""
    priority: Literal["repairs first", "first come"] = "repairs first"
    """The order of waiting jobs. Among equals the oldest goes first."""
    realistic_rules: bool = False
    """Gives these keys other defaults, which were chosen in view of four published simulators:
    `finish_begun_work`, `crew.plans_each_shift`, the forecast, and each vessel's times at a turbine,
    `returns_to_port` and `own_crew`. Without it, the run says what they would cost."""
    finish_begun_work: bool = False
    """A job that has begun keeps its team from visit to visit, even while other turbines stand still."""
    crew: CrewPlan
    """The technicians."""
    vessels: list[VesselType] = Field([], max_length=20)
    """The types of vessel."""
    weather: Weather | None = None
    """Without it, work is possible in every hour and power is steady."""
    weather_limits: bool = True
    """With false, vessels ignore the weather; the wind still sets the power."""
    spare_stock: int = Field(0, ge=0, le=MOST_SPARES)
    """Parts on the shelf for each class that has a lead time and no `stock` of its own."""
    holding_share: UncertainNonNegative = 0.0
    """The yearly cost of a part on the shelf, as a share of its price."""
    resale_share: UncertainShare = 1.0
    """Spares in stock are bought at the start, and are worth this share of their price at the end."""
    gross_energy_mwh: UncertainPositive | None = None
    """The mean yearly yield of a turbine that never stops. It scales the power curve, or replaces one."""
    other_losses: UncertainShare = 0.0
    """The share of that yield lost to wakes, cables and the like."""
    price_per_kwh: UncertainNonNegative | None = None
    """What energy sells for. It gives the lost revenue."""
    fixed_cost_per_year: UncertainNonNegative = 0.0
    """Further costs of the whole farm, such as insurance and the base."""
    currency: Name = "EUR"
    """A label for all costs. Nothing is converted."""
    finance: FinanceTerms | None = None
    """Gives the net present value and the levelised cost."""
    event_log: bool = False
    """Write every event of the first life to `tables/event_log.csv`."""

    @model_validator(mode="after")
    def _consistent(self) -> "Availability":
        if not (self.failures or self.servicing):
            raise InputError("there is no work to simulate", "Add [[availability.failures]].", at="failures")
        require_unique_names([*self.failures, *self.servicing], "failures")
        require_unique_names(self.vessels, "vessels")
        require_unique_names(self.turbine_types, "turbine_types")
        parts = [task.part or task.name for task in self.failures]
        for task in self.servicing:
            if task.part is not None and task.part not in parts:
                remedy, at = suggest(task.part, parts, "parts"), f"servicing.{task.name}.part"
                raise InputError(f"no failure class is or has the part {task.part!r}", remedy, at=at)
        if self.finance and self.finance.price_by_year and self.price_per_kwh is not None:
            cause = "the price is given twice"
            raise InputError(cause, "Give this or price_per_kwh.", at="finance.price_by_year")
        distances = self.turbine_distances_km
        if distances is not None and len(distances) != self.turbines:
            cause = f"there are {len(distances)} distances for {self.turbines} turbines"
            raise InputError(cause, "Give one for each.", at="turbine_distances_km")
        by_speed = [
            vessel.name
            for vessel in self.vessels
            if vessel.travel_hours is None or (vessel.tow and vessel.tow.hours is None)
        ]
        if by_speed and self.distance_km is None and distances is None:
            cause = f"{by_speed[0]!r} has a speed, but the farm has no distance"
            raise InputError(cause, "Add it, or give the vessel travel_hours.", at="distance_km")
        # The rules are filled in here, so that a sweep which sets a key to its plain default is a change.
        return with_realistic_rules(self) if self.realistic_rules else self
