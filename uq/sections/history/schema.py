"""How the turbines were and will be run, period by period."""

from datetime import datetime
from typing import Annotated, Any, Literal

from pydantic import Discriminator, Field, Tag, model_validator

from uq.constants import SECONDS_PER_YEAR
from uq.engine.keys import Keys, require_unique_names
from uq.engine.kinds import Name, UncertainNonNegative, UncertainPositive
from uq.engine.operation_keys import OperationKeys
from uq.engine.outline import gives_strength
from uq.engine.table_keys import Labels, Moment
from uq.errors import InputError

Factors = Annotated[
    Annotated[UncertainPositive, Tag("one")] | Annotated[list[UncertainPositive], Tag("several")],
    Discriminator(lambda raw: "several" if isinstance(raw, list) and raw else "one"),
]


class Period(OperationKeys):
    """It lasts until the turbine's next period. Its keys change the operation that the loads show.

    Before the first period the turbine runs as the loads show. No period inherits from another. The long-term
    DEL takes in an operation that all periods share from age 0, or else that of one named "as studied" there.
    """

    name: Name
    """Its name in the report."""
    from_age: Annotated[float, Field(ge=0, le=200)] | Literal["now"] | None = None
    """The age at which it starts, in years. `"now"` is `life_extension.age_years`."""
    from_date: Moment | None = None
    """Instead: the day on which it starts."""
    turbines: Labels | None = None
    """The turbines that it applies to. By default all. At one age it goes before a period of all turbines."""
    derating: bool | None = None
    """Whether `[derating]` applies. If no period says true, it applies from the present age on."""
    events: dict[str, UncertainNonNegative] = {}
    """Other yearly counts for items of `loads.events`, by name."""
    load_ratio: Factors = 1.0
    """A further factor on every range, for a change that the loads do not describe. A list is a product."""

    @model_validator(mode="after")
    def _one_start(self) -> "Period":
        self.require_one_of("from_age", "from_date")
        return self


class Replaced(Keys):
    """A part that was, or will be, replaced by a new one of the same design. Its damage starts again."""

    component: Name | None = None
    """The name of its channel. By default every component."""
    turbines: Labels | None = None
    """The turbines on which it is replaced. By default all."""
    age_years: Annotated[float, Field(ge=0, le=200)] | None = None
    """The age at which it is replaced. Like every age, it counts from the first day of the farm."""
    date: Moment | None = None
    """Instead: the day."""

    @model_validator(mode="after")
    def _one_time(self) -> "Replaced":
        self.require_one_of("age_years", "date")
        return self


class History(Keys):
    """The operation over the whole life: as built, then perhaps curtailed, then derated."""

    commissioned: Moment | None = None
    """The day of age 0. It dates the records, the periods and the years in which targets are lost."""
    periods: list[Period] = Field([], max_length=50)
    replacements: list[Replaced] = Field([], max_length=5000)

    def start_of(self, period: Period, now: float | None) -> float:
        at = f"history.periods.{period.name}"
        if period.from_date is None or self.commissioned is None:
            if period.from_age != "now":
                return period.from_age or 0.0
            if now is None:
                raise InputError(
                    "the present age is not known", "Give life_extension.age_years.", at=f"{at}.from_age"
                )
            return now
        return self.age_on(period.from_date, f"{at}.from_date")

    def age_on(self, day: datetime, at: str) -> float:
        assert self.commissioned is not None
        if day < self.commissioned:
            raise InputError("this is before history.commissioned", "Correct one of them.", at=at)
        return (day - self.commissioned).total_seconds() / SECONDS_PER_YEAR

    @model_validator(mode="after")
    def _dated(self) -> "History":
        require_unique_names(self.periods, "periods")
        if self.commissioned is None and any(period.from_date for period in self.periods):
            raise InputError(
                "a period starts on a date, so the day of age 0 is needed", "Give it.", at="commissioned"
            )
        if self.commissioned is None and any(one.date for one in self.replacements):
            cause = "a replacement has a date, so the day of age 0 is needed"
            raise InputError(cause, "Give it.", at="commissioned")
        return self


def has_a_life(study: dict[str, Any]) -> bool:
    return any(study.get(name) is not None for name in ("loads", "reliability")) or gives_strength(study)
