"""The life that damage is summed over: the present age, the planned end, and the periods of each turbine."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from numbers import Real

from uq.errors import InputError, suggest
from uq.life.operation import Change, Mix, Operation, Uncertain

AS_STUDIED = "as studied"
OLDEST_YEARS = 200


def require_number(value: object, at: str, low: float, high: float = math.inf) -> None:
    """Refuse an argument that is not a finite number from `low` to `high`."""
    number = float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan
    if not (math.isfinite(number) and low <= number <= high):
        span = f"from {low:g} to {high:g}" if math.isfinite(high) else f"of {low:g} or more"
        raise InputError(f"{value!r} is not accepted", f"Give a number {span}.", at=at)


@dataclass(frozen=True)
class Period:
    """A stretch of a turbine's life in which it is run in one way. It lasts until the turbine's next period.

    Args:
        from_age: The age at which it starts, in years.
        load_ratio: A factor on every load range: a number, or a distribution such as
            `{"dist": "lognormal", "mean": 1.1, "cov": 0.05}`. A tuple is the product of its factors.
        name: Its name in messages.
        turbines: The turbines that it applies to; by default all. At one age, a period that names a turbine
            goes before a period of all turbines.
    """

    from_age: float
    _: KW_ONLY
    load_ratio: Uncertain = 1.0
    name: str = AS_STUDIED
    turbines: Sequence[str] | None = None
    _operation: Operation = field(default_factory=Operation, repr=False)
    _derated: bool | None = field(default=None, repr=False)  # None leaves it to the timeline

    def __post_init__(self) -> None:
        require_number(self.from_age, "from_age", 0)
        if isinstance(self.turbines, str):
            object.__setattr__(self, "turbines", (self.turbines,))


@dataclass(frozen=True)
class Replacement:
    """A component is replaced by a new one of the same design, whose damage starts again from 0.

    Args:
        component: The component's name; None for every component.
        age_years: The age on the timeline at which it was, or will be, replaced.
        turbines: The turbines on which it is; by default all.
    """

    component: str | None
    age_years: float
    _: KW_ONLY
    turbines: Sequence[str] | None = None

    def __post_init__(self) -> None:
        require_number(self.age_years, "age_years", 0, 2 * OLDEST_YEARS)
        if isinstance(self.turbines, str):
            object.__setattr__(self, "turbines", (self.turbines,))


@dataclass(frozen=True)
class Span:
    """One period of one turbine, or the part of it before or after the present age."""

    name: str
    start: float
    is_past: bool
    operations: Mix
    derated: bool
    load_ratios: tuple[Uncertain, ...]


@dataclass(frozen=True)
class Timeline:
    """The present age, the planned end, and the periods of the turbines.

    Args:
        age_years: The age now. The structure has survived until then. None for a design that is not built.
        end_age_years: The planned end. By default the end of the design life, or else of the coming year.
        periods: How the loads change over the life. Before the first period they are as given.
        replacements: The components that were or will be replaced.

    >>> Timeline(age_years=22).planned_end(design_life_years=20)
    23
    """

    age_years: float | None = None
    end_age_years: float | None = None
    periods: Sequence[Period] = ()
    replacements: Sequence[Replacement] = field(default=(), kw_only=True)
    _day_zero: float | None = field(default=None, repr=False, kw_only=True)  # in days of the calendar
    _change: Change = field(default_factory=Change, repr=False, kw_only=True)
    _studied: Operation | None = field(default=None, repr=False, kw_only=True)

    def __post_init__(self) -> None:
        require_number(self.now, "age_years", 0, OLDEST_YEARS)
        if self.end_age_years is not None:
            require_number(self.end_age_years, "end_age_years", 0, 2 * OLDEST_YEARS)
            if self.end_age_years <= self.now:
                cause = "the end is not after the present age"
                raise InputError(cause, "Give a later one.", at="end_age_years")
        if not all(isinstance(period, Period) for period in self.periods):
            raise InputError("this is no list of periods", "Give [Period(from_age=...), ...].", at="periods")
        if not all(isinstance(one, Replacement) for one in self.replacements):
            cause, remedy = "this is no list of replacements", "Give [Replacement(name, age_years), ...]."
            raise InputError(cause, remedy, at="replacements")

    @property
    def now(self) -> float:
        """The present age in years; 0 for a design that is not built."""
        return 0.0 if self.age_years is None else self.age_years

    def planned_end(self, design_life_years: float) -> float:
        """Return the age in years until which every check must hold."""
        return self.end_age_years or max(design_life_years, self.now + 1)


def changed_from_now(timeline: Timeline, change: Change) -> Timeline:
    return replace(timeline, _change=change)


def periods_by_start(timeline: Timeline, turbine: str | None) -> dict[float, Period]:
    """Return the periods of one turbine; with None, those of all turbines."""
    general: dict[float, Period] = {}
    own: dict[float, Period] = {}
    for period in timeline.periods:
        if period.turbines is None or turbine in period.turbines:
            other = (general if period.turbines is None else own).setdefault(period.from_age, period)
            if other is not period:
                cause = f"{other.name!r} and {period.name!r} start at the same age"
                raise InputError(cause, "Join them, or give each its own turbines.", at="periods")
    return general | own


def replacement_ages(timeline: Timeline, turbine: str, component: str) -> list[float]:
    ages = {
        one.age_years
        for one in timeline.replacements
        if one.component in (None, component) and (one.turbines is None or turbine in one.turbines)
    }
    return sorted(ages)


def first_days(
    timeline: Timeline, turbine: str, component: str, built: float, end: float
) -> tuple[float, ...]:
    """Return the ages at which a component's present part, and each later one before `end`, is new."""
    ages = replacement_ages(timeline, turbine, component)
    present = max([built, *(age for age in ages if age <= timeline.now)])
    return present, *(age for age in ages if max(present, timeline.now) < age < end)


def require_replaceable(timeline: Timeline, components: Sequence[tuple[str, str]], at: str) -> None:
    """Refuse a replacement of something that is not among these turbines' components."""
    turbines, names = ({key[side] for key in components} for side in (0, 1))
    for one in timeline.replacements:
        if one.component is not None and one.component not in names:
            remedy = (
                suggest(one.component, filter(None, names), "components") if any(names) else "Leave it out."
            )
            raise InputError(f"there is no component {one.component!r}", remedy, at=at)
        for name in set(one.turbines or ()) - turbines:
            raise InputError(
                f"there is no turbine {name!r}", suggest(name, filter(None, turbines), "turbines"), at=at
            )


def spans_of(timeline: Timeline, turbine: str | None, cuts: Iterable[float] = ()) -> list[Span]:
    """Cut a turbine's life at each period, at the present age and at any further `cuts`.

    Unless some period says when derating applies, it applies from the present age on.
    """
    now, periods = timeline.now, periods_by_start(timeline, turbine)
    derates_by_period = any(period._derated for period in timeline.periods)
    spans = []
    for start in sorted({0.0, now, *periods, *cuts}):
        period = periods.get(max((age for age in periods if age <= start), default=-1.0)) or Period(0.0)
        is_past = start < now
        operations = ((1.0, period._operation),) if is_past else timeline._change.laid_over(period._operation)
        derated = not (derates_by_period or is_past) if period._derated is None else period._derated
        ratios = period.load_ratio if isinstance(period.load_ratio, tuple) else (period.load_ratio,)
        spans.append(Span(period.name, start, is_past, operations, derated, ratios))
    return spans


def studied_operation(timeline: Timeline) -> Operation:
    """Return the operation that the long-term DEL is stated for.

    Unless the timeline names one, it is the operation that holds for all turbines over their whole lives, or
    else that of the loads themselves.
    """
    if timeline._studied is not None:
        return timeline._studied
    first = (periods_by_start(timeline, None).get(0.0) or Period(0.0))._operation
    lasts = all(period._operation == first for period in timeline.periods)
    return first if lasts else Operation()


def long_term_operations(timeline: Timeline) -> Mix:
    """Return that operation under any change from now."""
    return timeline._change.laid_over(studied_operation(timeline))
