"""Evidence has a date: records count as they happened, and hold the periods that they were made in."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from uq.arrays import Floats, Mask, ratio
from uq.constants import DAYS_PER_YEAR, SECONDS_PER_YEAR
from uq.fatigue.exposure import Exposure
from uq.fatigue.states import CURTAILED, DERATED, EVENT, STANDSTILL, index_of
from uq.life.operation import Draw, Operation, Uncertain
from uq.life.timeline import Period, Timeline, periods_by_start
from uq.sampling.bootstrap import Labels

_WEEK_DAYS = 7
_ENOUGH_YEARS, _ENOUGH_IN_A_BIN = 0.25, 0.001  # of records outside the periods, for them to show the states


@dataclass(frozen=True, eq=False)
class RecordedYears:
    """The time that one turbine's records show, week by week, from the days `starts` to `ends`.

    `years` is as (weeks, states, bins), and `usual_years` is each week's part outside outages and other
    episodes. With `holds_loads` the loads themselves were measured in these records.
    """

    turbine: str
    starts: Floats
    ends: Floats
    years: Floats
    usual_years: Floats
    shows_states: bool
    holds_loads: bool = False

    @classmethod
    def of(
        cls, turbine: str, days: Floats, seconds: Floats, cell: Labels, shape: tuple[int, int], usual: Mask
    ) -> "RecordedYears":
        """`days` are the records' starts, in order, and `cell` is state * bins + bin."""
        number = ((days - days[0]) / _WEEK_DAYS).astype(np.intp)
        firsts = np.flatnonzero(np.diff(number, prepend=-1))
        week, cells = np.cumsum(np.diff(number, prepend=number[0]) > 0), shape[0] * shape[1]
        lengths = np.broadcast_to(seconds, len(days))
        years = (
            np.bincount(week * cells + cell, lengths, len(firsts) * cells).reshape(-1, *shape)
            / SECONDS_PER_YEAR
        )
        lasts = np.append(firsts[1:], len(days)) - 1
        usual_years = np.bincount(week, lengths * usual) / SECONDS_PER_YEAR
        ends = days[lasts] + lengths[lasts] / 86400
        return cls(turbine, days[firsts], ends, years.astype(np.float32), usual_years, shows_states=True)

    def within(self, timeline: Timeline, start: float, end: float) -> Floats:
        """Return the share of each week that lies between two ages."""
        first, last = (ages_of(timeline, days, float(self.ends[-1])) for days in (self.starts, self.ends))
        return ratio(np.minimum(last, end) - np.maximum(first, start), last - first).clip(0, 1)


def ages_of(timeline: Timeline, days: Floats, last_day: float) -> Floats:
    """Return the ages on some days of records that end on `last_day`.

    Records cannot end after now, and without a day of age 0 they are taken to end now.
    """
    until_now = timeline.now + (days - last_day) / DAYS_PER_YEAR
    if timeline._day_zero is None:
        return until_now
    dated = (days - timeline._day_zero) / DAYS_PER_YEAR
    return dated if timeline.age_years is None else np.minimum(dated, until_now)


def periods_lived(timeline: Timeline, records: RecordedYears) -> list[tuple[float, Period]]:
    """Return each period in which records were made, with its share of their usual time."""
    periods = periods_by_start(timeline, records.turbine)
    starts, total = sorted(periods), records.usual_years.sum()
    shares = [
        float(ratio(records.within(timeline, start, end) @ records.usual_years, total))
        for start, end in zip(starts, [*starts[1:], np.inf], strict=False)
    ]
    return [(share, periods[start]) for share, start in zip(shares, starts, strict=True) if share > 1e-9]


def periods_held(timeline: Timeline, records: RecordedYears | None) -> list[tuple[float, Period]]:
    """Return the same, where the calendar shows that they were."""
    return [] if records is None or timeline._day_zero is None else periods_lived(timeline, records)


def own_part(timeline: Timeline, operation: Operation) -> Operation:
    """Return what records of a period show of its operation.

    The operation "as studied" is laid over the records by definition, and so is one that says itself how much
    of it they hold.
    """
    studied, none = timeline._studied or Operation(), Operation()
    stated = {
        "downtime_share": operation.recorded_downtime_share,
        "stops_per_year": operation.recorded_stops_per_year,
    }
    return replace(
        none,
        **{
            name: getattr(operation, name)
            for name in ("shares", "curtailment", "downtime_share", "stops_per_year")
            if getattr(operation, name) != getattr(studied, name) and not stated.get(name)
        },
    )


def not_held(timeline: Timeline, operation: Operation) -> Operation:
    """Return the rest of that operation, which still comes on top of its records."""
    held, none = own_part(timeline, operation), Operation()
    return replace(operation, **{name: own for name, own in vars(none).items() if getattr(held, name) != own})


def held_ratios(timeline: Timeline, period: Period, turbine: str) -> list[Uncertain]:
    """Return the load ratios that loads measured in a period hold.

    Those that apply from the first day say how the life differs from the measured loads, and are not among
    them.
    """

    def factors(own: Period) -> list[Uncertain]:
        return list(own.load_ratio) if isinstance(own.load_ratio, tuple) else [own.load_ratio]

    first = factors(periods_by_start(timeline, turbine).get(0.0) or Period(0.0))
    return [factor for factor in factors(period) if factor not in first and factor != 1]


def as_built(
    exposure: Exposure, timeline: Timeline, records: RecordedYears | None, event_seconds: float, draw: Draw
) -> Exposure:
    """Return the year that the records would show without the operation of the periods that they lie in.

    Records from outside those periods show that best. Failing them, the operation is given back, and no more
    of it than the records show.
    """
    if records is None or not records.shows_states or not (lived := periods_held(timeline, records)):
        return exposure
    given, outside = exposure, _outside_the_periods(timeline, records)
    for share, period in lived:
        held = own_part(timeline, period._operation)
        if period._derated and index_of(exposure.known, DERATED) is not None:
            exposure = exposure.without(DERATED)
        if np.any(stops := share * draw(held.stops_per_year)):
            exposure = exposure.given_back(EVENT, 2 * stops * event_seconds / SECONDS_PER_YEAR)
        if np.any(down := np.minimum(share * draw(held.downtime_share), 0.999)):
            exposure = exposure.given_back(STANDSTILL, exposure.producing_time * down / (1 - down))
        if held.curtailment is not None:
            exposure = _uncurtailed(
                exposure, share, *map(draw, held.curtailment), event_seconds=event_seconds
            )
    if exposure is given or outside.sum() < _ENOUGH_YEARS:
        return exposure
    shown = exposure.time.sum(axis=1, keepdims=True) * ratio(outside, outside.sum(axis=0))
    return replace(exposure, time=np.where(outside.sum(axis=0) >= _ENOUGH_IN_A_BIN, shown, exposure.time))


def _outside_the_periods(timeline: Timeline, records: RecordedYears) -> Floats:
    """Return the years, by state and bin, of the usual weeks in which no period changed the operation."""
    periods = periods_by_start(timeline, records.turbine)
    starts, weeks = sorted(periods), records.usual_years > 0.99 * records.years.sum(axis=(1, 2))
    for start, end in zip(starts, [*starts[1:], np.inf], strict=False):
        if periods[start]._derated or own_part(timeline, periods[start]._operation) != Operation():
            weeks &= records.within(timeline, start, end) == 0
    return records.years[weeks].sum(axis=0, dtype=float)


def _uncurtailed(exposure: Exposure, share: float, *curtailment: Floats, event_seconds: float) -> Exposure:
    labelled = [state.casefold().startswith(CURTAILED) for state in exposure.states]
    if exposure.time[:, labelled].any():
        return exposure.uncurtailed()
    curtailed, minutes = curtailment
    events = 2 * share * curtailed * event_seconds / (60 * minutes)
    has_events = index_of(exposure.known, EVENT) is not None
    standing = np.maximum(share * curtailed - events / 2, 0)
    return (exposure.given_back(EVENT, events) if has_events else exposure).given_back(STANDSTILL, standing)


def ratios_at(timeline: Timeline, turbine: str, days: Floats, mean: Callable[[Uncertain], float]) -> Floats:
    """Return the load ratio that a turbine's loads hold on each of some days."""
    found, periods = np.ones(len(days)), periods_by_start(timeline, turbine)
    ages = ages_of(timeline, days, float(days.max()))
    for start in sorted(periods) if timeline._day_zero is not None else ():
        found[ages >= start] = np.prod([mean(one) for one in held_ratios(timeline, periods[start], turbine)])
    return found
