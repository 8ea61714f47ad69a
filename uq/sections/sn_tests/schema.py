"""Fatigue tests at constant amplitude, some of which may be run-outs."""

from typing import Annotated, Literal

from pydantic import Field, model_validator

from uq.engine.keys import Keys
from uq.engine.kinds import Positive, Slope
from uq.engine.table_keys import Labels, TableSource
from uq.errors import InputError


class SpecimenColumns(Keys):
    """The table's own names for its columns."""

    range: str = "range"
    """The stress: a range, unless its heading or `stress` says otherwise. Without a unit, MPa."""
    ratio: str | None = None
    """The stress ratio R. By default a column such as `R`, or what a minimum or a mean stress gives."""
    cycles: str = "cycles"
    """The cycles until the specimen failed, or until its test was stopped. `>5000000` is a run-out."""
    run_out: str | None = None
    """Whether it was stopped unbroken. By default a column such as `run_out`, `status` or `remarks`."""
    series: str | None = None
    """Its batch or laboratory. By default the column `series`, if there is one."""


class SnTests(TableSource):
    """One row for each specimen. `curve = { from_tests = true }` gives the fit to a detail."""

    columns: SpecimenColumns = SpecimenColumns()
    stress: Literal["range", "amplitude", "maximum"] | None = None
    """What `columns.range` holds. By default what its heading says, and else a range."""
    stress_ratio: Annotated[float, Field(allow_inf_nan=False)] | None = None
    """The ratio R of the curve, and of all tests if the table gives none. Of several that are fitted apart,
    by default the one that bears the smallest range; with Goodman's correction, -1."""
    mean_stress: Literal["apart", "goodman", "ignored"] = "apart"
    """Whether tests at several ratios are fitted apart, corrected to one ratio, or pooled as they are."""
    ultimate_mpa: Positive | None = None
    """The tensile strength, for Goodman's correction."""
    cycles_unit: Positive | None = None
    """The cycles that 1 in the table stands for. By default 1, or what a heading such as kilocycles says."""
    run_out_labels: Labels | None = None
    """The entries that mark a run-out; all others are failures. Needed only if they are not plain words."""
    run_out_cycles: Positive | None = None
    """Instead of a column: every specimen that reached this many cycles is a run-out."""
    curve: Literal["straight", "fatigue limit"] = "straight"
    """One slope, or the random fatigue-limit model of Pascual and Meeker."""
    m: Slope | None = None
    """Fixes the slope of a straight curve."""
    method: Literal["auto", "likelihood", "mcmc"] = "auto"
    """Where the intervals come from. `"auto"` samples with PyMC for several series or a fatigue limit."""
    confidence: Annotated[float, Field(ge=0.5, le=0.99)] = 0.75
    """That the true characteristic curve lies above the lower bound that is reported."""
    samples: int = Field(1000, ge=100, le=20_000)
    """Of each of four Markov chains."""

    @model_validator(mode="after")
    def _coherent(self) -> "SnTests":
        if self.m is not None and self.curve != "straight":
            raise InputError("only a straight curve has one slope", "Leave it out.", at="m")
        if (self.mean_stress == "goodman") != (self.ultimate_mpa is not None):
            raise InputError('this and mean_stress = "goodman" go together', "Give both.", at="ultimate_mpa")
        if self.stress_ratio == 1:
            raise InputError(
                "a ratio of 1 has no range", "Give the minimum over the maximum.", at="stress_ratio"
            )
        if self.run_out_cycles and (self.run_out_labels or self.columns.run_out):
            cause = "the run-outs are given both by their cycles and by a column"
            raise InputError(cause, "Keep one of the two.", at="run_out_cycles")
        return self
