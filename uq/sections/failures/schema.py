"""Failure statistics and reliability growth."""

from datetime import datetime
from pathlib import Path
from typing import Annotated, Literal

from pydantic import Field, model_validator

from uq.engine.keys import Keys, require_unique_names
from uq.engine.kinds import Name, OneOrMany
from uq.engine.table_keys import Labels, Moment, TableSource
from uq.errors import InputError

Spread = Annotated[float, Field(ge=0.001, le=3)]


class CountColumns(Keys):
    """The columns of yearly counts. At least one of `age` and `year` is needed."""

    category: str = "category"
    """The subassembly, or the reason for an external stop."""
    failures: str = "failures"
    """The number of failures on all the row's turbines together."""
    turbines: str = "turbines"
    """The number of turbines observed, with or without failures."""
    age: str | None = None
    """Their mean age at the end of the period, in years unless `units` says otherwise."""
    start_age: str | None = None
    """Their age at its start. By default one year less, or 0."""
    year: str | None = None
    """The calendar year. Without `age`, only constant rates are fitted."""
    type: str | None = None
    """The turbine type. Without it, there is one type named `fleet`."""
    cohort: str | None = None
    """Tells apart farms or commissioning years of one type."""
    downtime: str | None = None
    """The downtime summed over the row's turbines, in hours unless `units` says otherwise."""

    @model_validator(mode="after")
    def _has_a_clock(self) -> "CountColumns":
        if self.age is None and (self.year is None or self.start_age is not None):
            raise InputError("no column of ages is named", 'Name it, as in columns = { age = "age" }.')
        return self


class Counts(TableSource):
    """Yearly counts: one row for each period, fleet and category."""

    columns: CountColumns
    """The names of its columns."""


class LogColumns(Keys):
    """The columns of an event log."""

    turbine: str = "turbine"
    """The turbine's name."""
    time: str = "time"
    """When the stop began."""
    category: str = "category"
    """The subassembly, status message or code."""
    end: str | None = None
    """When the stop ended."""
    downtime: str | None = None
    """Instead of `end`: how long it lasted, in hours unless `units` says otherwise."""

    @model_validator(mode="after")
    def _one_duration(self) -> "LogColumns":
        if self.end is not None:
            self.require_one_of("end", "downtime")
        return self


class Log(TableSource):
    """An event log: one row for each stop. It needs `[failures.turbines]`."""

    columns: LogColumns = LogColumns()
    """The names of its columns."""
    merge_overlaps: bool = False
    """Count the alarms of one stop as one failure, under the label of the first. Without it, overlapping rows
    count apart, and those of one subassembly are refused."""

    @model_validator(mode="after")
    def _keeps_its_exposure(self) -> "Log":
        if self.only_period is not None:
            cause = "cutting the log alone would leave observed time without its failures"
            remedy = "Set observed_from and observed_to in [failures.turbines]."
            raise InputError(cause, remedy, at="only_period")
        return self


class TurbineColumns(Keys):
    """The columns of the table of turbines."""

    turbine: str = "turbine"
    """The name, as in the log. A turbine has one row for each period in which it was observed."""
    type: str | None = None
    """The turbine type."""
    commissioned: str | None = None
    """The date from which its age counts."""
    observed_from: str | None = None
    """The start of the period that the log covers."""
    observed_to: str | None = None
    """Its end."""


class Turbines(TableSource):
    """Every turbine that the log covers, also those that never failed: a `table`, or their `names`."""

    columns: TurbineColumns = TurbineColumns()
    """The names of the table's columns. What has no column comes from the key of the same name."""
    names: Labels | None = None
    """The turbines, if they share their type and dates."""
    type: Name | None = None
    """The type of all of them; by default `fleet`."""
    commissioned: Moment | None = None
    """When all were commissioned. Without any such date, only constant rates are fitted."""
    observed_from: Moment | None = None
    """The start of the period that the log covers; by default the commissioning."""
    observed_to: Moment | None = None
    """Its end. A date stands for the start of that day, so a log of all 2024 ends at `2025-01-01`."""

    @property
    def constants(self) -> dict[str, str | datetime]:
        given = {key: getattr(self, key) for key in ("type", "commissioned", "observed_from", "observed_to")}
        return {key: value for key, value in given.items() if value is not None}

    @model_validator(mode="after")
    def _complete(self) -> "Turbines":
        self.require_one_of("table", "names")
        named = {key for key, column in self.columns if column and self.table is not None}
        for key in sorted(named & set(self.constants)):
            raise InputError("this is also a column", "Give one or the other.", at=key)
        known = named | set(self.constants)
        if "observed_to" not in known or not known & {"commissioned", "observed_from"}:
            remedy = "Give observed_to, and commissioned or observed_from, as keys or in `columns`."
            raise InputError("the observed period is not given", remedy)
        return self


class Categories(Keys):
    """From the data's labels to subassemblies. Start from `model = "lwk"` or `"wmep"`, or from nothing."""

    subassemblies: dict[Name, Annotated[list[str], OneOrMany]] = {}
    """The labels that count under each subassembly, in any case. Without it, each label is a subassembly."""
    external: Annotated[list[str], OneOrMany] = []
    """Labels of stops that are no failures, such as grid loss or servicing. They still lower availability."""
    unlisted: Literal["refuse", "keep", "other"] = "refuse"
    """Whether a label outside `subassemblies` is refused, kept as a subassembly, or counted as Other."""


class Comparison(Keys):
    """One group of turbine types against another, as ratios."""

    name: Name
    """Such as `"direct drive against geared"`."""
    types: Labels
    """The types above the line."""
    against: Labels
    """The types below it."""
    subassemblies: Labels | None = None
    """The subassemblies to sum; by default all."""

    @model_validator(mode="after")
    def _apart(self) -> "Comparison":
        named = [*self.types, *self.against]
        if len(set(named)) < len(named):
            raise InputError("a type is named twice", "Put each type in one group, once.")
        return self


class PooledPrior(Keys):
    """The prior of a parameter that is pooled on a log scale. What is not given comes from the library."""

    median: float | None = Field(None, ge=1e-6, le=1e5)
    """The median of its overall level."""
    log_std: Spread | None = None
    """The standard deviation of the log of that level."""
    between_subassemblies: Spread | None = None
    """The half-normal scale of the standard deviation of its log between subassemblies."""
    between_types: Spread | None = None
    """The same between turbine types."""
    interaction: Spread | None = None
    """The same for what one subassembly does on one type, beyond those two."""


class Priors(Keys):
    """Priors of the hierarchical model. They start from the library's `weak-failure-priors`."""

    rate: PooledPrior = PooledPrior()
    """Failures of one subassembly per turbine-year, averaged over the observed ages."""
    beta: PooledPrior = PooledPrior()
    """The shape of the power law."""
    downtime: PooledPrior = PooledPrior()
    """Mean hours per failure."""
    overdispersion: Spread | None = None
    """The prior mean of the coefficient of variation that a negative binomial count has beyond Poisson."""


class Sampler(Keys):
    """The No-U-Turn sampler."""

    chains: int = Field(4, ge=2, le=16)
    """Independent chains."""
    tune: int = Field(400, ge=50, le=20_000)
    """Warm-up steps of each."""
    draws: int = Field(1000, ge=50, le=20_000)
    """Draws kept from each."""
    target_accept: float = Field(0.95, ge=0.5, lt=1)
    """Raise it towards 1 if there are divergences."""


class Failures(Keys):
    """Failure rates, downtime and their trend with age, from `counts`, a `log` or a saved `posterior`."""

    counts: Counts | None = None
    log: Log | None = None
    turbines: Turbines | None = None
    posterior: Path | None = None
    """The `posterior.nc` of an earlier run, to use without sampling. Data given with it must be the same."""
    categories: Categories = Categories()
    absent: dict[Name, Labels] = {}
    """Subassemblies that a type does not have, such as `{ "E-40" = ["Gearbox"] }`."""
    method: Literal["hierarchical", "maximum_likelihood"] = "hierarchical"
    """Whether forecasts come from the pooled Bayesian model, or from separate fits without any sampling."""
    axis: Literal["age", "time_to_test"] = "age"
    """The separate fits' clock. `time_to_test` (summed turbine-years) is biased in a changing fleet."""
    likelihood: Literal["negative_binomial", "poisson"] = "negative_binomial"
    """The distribution of a count in the hierarchical model. The first allows for good and bad years."""
    priors: Priors = Priors()
    sampler: Sampler = Sampler()
    comparisons: list[Comparison] = Field([], max_length=50)
    forecast_years: int = Field(5, ge=1, le=40)
    """How many coming years to predict."""
    max_beta: float | None = Field(None, ge=1, le=50)
    """The steepest trend that forecasts carry on. By default a rate may grow twentyfold by age 25, or more
    where the record itself shows that."""

    @model_validator(mode="after")
    def _consistent(self) -> "Failures":
        if self.posterior is None or self.counts or self.log:
            self.require_one_of("counts", "log")
        if (self.log is None) != (self.turbines is None):
            remedy = "Give both [failures.log] and [failures.turbines], or neither."
            raise InputError("a log and the turbines it covers go together", remedy)
        if self.posterior is not None and self.method != "hierarchical":
            raise InputError("a posterior is of no use to this method", "Remove one of the two.", at="method")
        require_unique_names(self.comparisons, "comparisons")
        return self
