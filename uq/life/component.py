"""One place that can fail on one turbine: its loads, its strength, their scatter, and its target."""

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, Any

from uq.errors import InputError, suggest
from uq.life.strengths import Strength
from uq.life.timeline import OLDEST_YEARS, require_number
from uq.life.uncertainty import StochasticModel
from uq.reliability.calibration import Basis
from uq.reliability.sn_curves import SNCurve

if TYPE_CHECKING:
    from uq.fatigue.rainflow import Cycles
    from uq.wind.climate import WindClimate

_UNCERTAIN = ("miner_sum", "sn_constant", "load_factor")


@dataclass(frozen=True, eq=False)
class Resistance:
    """A component's strength with its random variables, drawn. Several turbines may share one.

    `has_index` says whether it is held to a reliability target.
    """

    strength: Strength
    model: StochasticModel
    has_index: bool


@dataclass(frozen=True, eq=False)
class Component:
    """One place that can fail on one turbine.

    Its loads are `del_1hz` or `cycles`: one for the long term, or one for each of `wind_bins` with a
    `climate`. Its strength is `design_del_1hz` or a `curve`. An uncertain argument is a number or a
    distribution, written as in a study: `{"dist": "lognormal", "mean": 1, "cov": 0.25}`.

    Args:
        name: Its name in the results.
        del_1hz: The 1 Hz DEL, as a range, in any unit. It may be uncertain.
        wohler_exponent: The S-N slope of the DELs. By default that of `curve`.
        cycles: Counted cycles, as `uq.fatigue.count_cycles` gives them.
        cycles_seconds: The time in s in which `cycles` were counted: one, or one for each bin.
        wind_bins: The edges of the wind bins, in m/s. Time outside them does no damage, with a warning.
        climate: The `uq.wind.WindClimate` at the hub, which weighs the bins.
        design_del_1hz: The 1 Hz DEL that uses up the characteristic curve in the design life, in the unit of
            the loads. It may be uncertain.
        curve: Instead: the characteristic `uq.reliability.SNCurve`.
        stress_per_load: The factor from the loads to the stress ranges of `curve`.
        design_life_years: The design life.
        uncertainty: By name: `miner_sum`, the damage at failure; `sn_constant`, of which only the scatter
            counts, with the characteristic curve two deviations below its mean; and `load_factor`, a factor
            on every range. More such factors are named `load_factors.NAME`.
        target_beta: The reliability index to keep in every year until the planned end.
        target_basis: "annual", given survival until that year, or "cumulative", from the present age.
        partial_factor: Asks for the design check, with this factor on every range.
        turbine: The turbine's name, by which a `Period` can choose it.
        from_age: The age on the timeline on its first day, for a turbine that was built later than others.
    """

    name: str
    _: KW_ONLY
    del_1hz: Any = None
    wohler_exponent: float | None = None
    cycles: "Cycles | Sequence[Cycles] | None" = field(default=None, repr=False)
    cycles_seconds: float | Sequence[float] | None = None
    wind_bins: Sequence[float] | None = None
    climate: "WindClimate | None" = field(default=None, repr=False)
    design_del_1hz: Any = None
    curve: SNCurve | None = None
    stress_per_load: float = 1.0
    design_life_years: float = 20.0
    uncertainty: Mapping[str, Any] = field(default_factory=dict)
    target_beta: float = 3.3
    target_basis: Basis = "annual"
    partial_factor: float | None = None
    turbine: str = ""
    from_age: float = 0.0
    _resistance: Resistance | None = field(default=None, repr=False)  # a study has drawn it already

    def __post_init__(self) -> None:
        require_number(self.design_life_years, "design_life_years", 1, OLDEST_YEARS)
        require_number(self.from_age, "from_age", 0, OLDEST_YEARS)
        require_number(self.target_beta, "target_beta", -3, 8)
        if self.target_basis not in ("annual", "cumulative"):
            raise InputError(
                f"{self.target_basis!r} is no basis", 'Give "annual" or "cumulative".', at="target_basis"
            )
        if self._resistance is None:
            self._check_loads()
            self._check_strength()

    def _check_loads(self) -> None:
        self._require_one_of("del_1hz", "cycles")
        for first, second in (("cycles", "cycles_seconds"), ("wind_bins", "climate")):
            if (getattr(self, first) is None) != (getattr(self, second) is None):
                raise InputError(f"{first} and {second} go together", "Give both, or neither.", at=self.name)
        if self.wohler_exponent is None and self.curve is None:
            remedy = "Give the S-N slope m, such as 4 for welded steel or 10 for glass fibre."
            raise InputError("this is required but missing", remedy, at="wohler_exponent")
        if self.wohler_exponent is not None:
            require_number(self.wohler_exponent, "wohler_exponent", 1, 25)

    def _check_strength(self) -> None:
        self._require_one_of("design_del_1hz", "curve")
        if self.curve is not None and not isinstance(self.curve, SNCurve):
            raise InputError("this is no S-N curve", "Give a uq.reliability.SNCurve.", at="curve")
        require_number(self.stress_per_load, "stress_per_load", 1e-30)
        if self.curve is None and self.stress_per_load != 1:
            cause = "a design DEL is in the unit of the loads, so this has no effect"
            raise InputError(cause, "Leave it out, or give a curve.", at="stress_per_load")
        if self.partial_factor is not None:
            require_number(self.partial_factor, "partial_factor", 0.1, 10)
        for name in self.uncertainty:
            if name not in _UNCERTAIN and not str(name).startswith("load_factors."):
                remedy = suggest(str(name), [*_UNCERTAIN, "load_factors.NAME"], "variables")
                raise InputError(f"the limit state has no variable {name!r}", remedy, at="uncertainty")

    def _require_one_of(self, first: str, second: str) -> None:
        if (getattr(self, first) is None) == (getattr(self, second) is None):
            cause = "an argument is missing" if getattr(self, first) is None else "these exclude each other"
            raise InputError(cause, f"Give exactly one of {first} and {second}.", at=self.name)
