"""The sum of exposure times response: what a year of each period does to every component of a turbine."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Protocol

import numpy as np

from uq.arrays import Floats, ratio
from uq.errors import InputError
from uq.fatigue.derating import Cost
from uq.fatigue.exposure import Exposure
from uq.fatigue.response import Loading, Response
from uq.fatigue.states import DERATED, index_of
from uq.life.climate import TurbineClimate, Year, YearTotals, mean_time
from uq.life.dated import as_built
from uq.life.operation import Draw, Mix
from uq.life.responses import ResponseModel, loading_of
from uq.life.timeline import Span, Timeline, spans_of
from uq.reliability.limit_state import years_lived
from uq.reliability.sn_curves import CountedSpectrum, WeibullSpectrum


@dataclass(frozen=True, eq=False)
class LoadedPeriod:
    """A span of one turbine's life with its loads. It lasts from `start` until the next.

    `loadings` are by component, before `load_ratio`. A detail that gives its own stress ranges has them in
    `spectrum` instead. `energy` and `cost` are a year's, where they are known. The period's operation
    leaves `energy_kept` of what the turbine would make with only its simulated faults and servicing.
    """

    name: str
    start: float
    is_past: bool
    derated: bool
    load_ratio: Floats
    loadings: dict[str, Loading] = field(default_factory=dict)
    totals: YearTotals = field(default_factory=YearTotals)
    spectrum: CountedSpectrum | WeibullSpectrum | None = None
    energy: Floats | None = None
    cost: Floats | None = None
    energy_kept: Floats | float = 1.0

    @classmethod
    def of(cls, span: Span, draw: Draw, derated: bool = False) -> "LoadedPeriod":
        ratio = np.prod([draw(factor) for factor in span.load_ratios], axis=0)
        return cls(span.name, span.start, span.is_past, derated, ratio)


class Derating(Protocol):
    """A derating policy on one turbine."""

    def year(self, year: Year) -> tuple[Year, Cost]: ...

    def response(self, component: str, response: Response) -> Response: ...


@dataclass(frozen=True, eq=False)
class KnownYear:
    """A year that has been worked out already, so that a large farm need not hold it twice."""

    operations: Mix
    totals: YearTotals
    loadings: Mapping[str, Loading]


def loaded_periods(
    timeline: Timeline,
    climate: TurbineClimate,
    responses: Mapping[str, ResponseModel],
    draw: Draw,
    derating: Derating | None = None,
    known: KnownYear | None = None,
    first_age: float = 0.0,
) -> list[LoadedPeriod]:
    """Put each period's exposure to each component's response. Recorded time counts as it happened.

    `first_age` is the age on the turbine's first day.
    """
    usual, periods = cache(climate.exposure), []
    built = cache(lambda: as_built(usual(), timeline, climate.recorded, climate.event_seconds, draw))
    due: dict[str, list[tuple[LoadedPeriod, Year]]] = {name: [] for name in responses}
    # A part that is new has met only the records since.
    new = [one.age_years for one in timeline.replacements if climate.name in (one.turbines or [climate.name])]
    cuts = [age for age in (first_age, *new) if age < timeline.now] if climate.recorded else []
    spans = spans_of(timeline, climate.name, cuts)
    for span, end in zip(spans, [*(later.start for later in spans[1:]), np.inf], strict=True):
        derated = span.derated and derating is not None
        covered, happened = climate.as_happened(timeline, span, end, draw)
        same = known if known and not (derated or covered) and span.operations == known.operations else None
        period = LoadedPeriod.of(span, draw, derated)
        if same and same.loadings.keys() >= responses.keys():
            periods.append(replace(period, loadings=dict(same.loadings), totals=same.totals))
            continue
        year, totals = climate.year(built(), span.operations, draw)
        if derating and derated:
            year, cost = derating.year(year)
            share, left = (
                own * (1 - cost.energy_loss) for own in (totals.energy_share, totals.after_downtime)
            )
            totals = YearTotals(mean_time(year), totals.room_for_stops, share, left)
            if covered and not (timeline._day_zero is not None and _shows_derating(happened[0][1])):
                happened = derating.year(happened)[0]
        if covered:
            year = [*((share * (1 - covered), own) for share, own in year), (covered, happened[0][1])]
        periods.append(replace(period, loadings=dict(same.loadings) if same else {}, totals=totals))
        for name in responses.keys() - periods[-1].loadings.keys():
            due[name].append((periods[-1], year))
    # One component at a time, since the rates of all of them would not fit in memory.
    for name, years in due.items():
        response = responses[name].on(usual()) if years else None
        if response and derating and any(period.derated for period, _ in years):
            response = derating.response(name, response)
        for period, year in years if response else ():
            period.loadings[name] = loading_of(response, year)  # type: ignore[arg-type]
    return [replace(one, loadings={name: one.loadings[name] for name in responses}) for one in periods]


def _shows_derating(exposure: Exposure) -> bool:
    place = index_of(exposure.known, DERATED)
    return place is not None and bool(exposure.time[:, place].any())


def years_in(periods: list[LoadedPeriod], age: Floats | float) -> list[Floats]:
    """Return the years lived in each period by `age`."""
    return years_lived([period.start for period in periods], np.asarray(age, dtype=float))


@dataclass(frozen=True, eq=False)
class LoadHistory:
    """The loaded periods of every turbine. A single turbine may have an empty name.

    `first_ages` are the ages on the first day of turbines that were built later than the farm's first.
    """

    periods: dict[str, list[LoadedPeriod]]
    first_ages: Mapping[str, float] = field(default_factory=dict)

    def now(self, turbine: str) -> LoadedPeriod:
        return next(period for period in self.periods[turbine] if not period.is_past)

    def damage_now(self) -> dict[tuple[str, str], Floats]:
        """Return the rate of each turbine and component at the present age."""
        return {
            (turbine, name): loading.rate * self.now(turbine).load_ratio ** loading.m
            for turbine in self.periods
            for name, loading in self.now(turbine).loadings.items()
        }

    def most_loaded_now(self) -> dict[str, tuple[float, Floats]]:
        """Return each component's slope, and its present rate on the turbine where that is highest."""
        rates = self.damage_now()
        slopes = {name: own for turbine in self.periods for name, own in self.now(turbine).loadings.items()}
        return {
            name: (
                loading.m,
                max(
                    (rate for (_, own), rate in rates.items() if own == name),
                    key=lambda rate, m=loading.m: (rate ** (1 / m)).mean(),  # type: ignore[misc]
                ),
            )
            for name, loading in slopes.items()
        }

    def energy_kept_between(self, ages: Floats, yields: Mapping[str, Floats]) -> Floats:
        """Return the farm's mean `energy_kept` from each of the (draws, edges) `ages` to the next.

        Turbines weigh as their `yields`, from their first days on.
        """
        kept, total = np.zeros(np.diff(ages).shape), np.zeros(np.diff(ages).shape)
        for name, periods in self.periods.items():
            weight, built = (
                np.reshape(yields.get(name, 1.0), (-1, 1)),
                ages.clip(self.first_ages.get(name, 0.0)),
            )
            ends = [*(period.start for period in periods[1:]), np.inf]
            for period, end in zip(periods, ends, strict=True):
                if np.any(period.energy_kept != 1):
                    lost = weight * (1 - np.reshape(period.energy_kept, (-1, 1)))
                    kept -= lost * np.diff(built.clip(period.start, end))
            total += weight * np.diff(built)
        return 1 + ratio(kept, total)

    def after(self, past: "LoadHistory") -> "LoadHistory":
        """Return this history with the years already served taken from `past`: the past is fixed."""
        joined = {}
        for turbine, own in self.periods.items():
            served = [period for period in past.periods.get(turbine, []) if period.is_past]
            if served and len(served[0].loadings) == len(own[0].loadings) == 1:
                # The only channel is the same component, whichever column its loads come from.
                served = [
                    replace(one, loadings=dict(zip(own[0].loadings, one.loadings.values(), strict=True)))
                    for one in served
                ]
            if own[0].is_past and (not served or served[0].loadings.keys() != own[0].loadings.keys()):
                cause = "the years already served have other turbines or channels than this scenario's loads"
                raise InputError(cause, "Keep their names, or run it as a study of its own.")
            joined[turbine] = [*served, *(one for one in own if not one.is_past)] if own[0].is_past else own
        return replace(self, periods=joined)

    def can_share_with(self, other: "LoadHistory") -> bool:
        """Whether both have the same turbines, and the same components on the same slopes."""

        def kinds(history: LoadHistory) -> dict[tuple[str, str], object]:
            return {
                (turbine, name): (
                    one.m,
                    one.by_state.shape,
                    sorted(one.by_event),
                    bool(one.conditions),
                    bool(one.around),
                )
                for turbine in history.periods
                for name, one in history.now(turbine).loadings.items()
            }

        return kinds(self) == kinds(other)

    def shared_with(self, other: "LoadHistory", share: float) -> "LoadHistory":
        """Return the history in which `share` of each coming year is spent as in `other`."""
        periods = {name: _shared(own, other.periods[name], share) for name, own in self.periods.items()}
        return replace(self, periods=periods)


def _shared(own: list[LoadedPeriod], other: list[LoadedPeriod], share: float) -> list[LoadedPeriod]:
    periods = [period for period in own if period.is_past]
    for start in sorted({period.start for period in (*own, *other) if not period.is_past}):
        first, second = ([one for one in side if one.start <= start][-1] for side in (own, other))
        loadings = {
            name: Loading.mixed(
                [
                    (1 - share, loading),
                    (share, second.loadings[name].scaled(second.load_ratio / first.load_ratio)),
                ]
            )
            for name, loading in first.loadings.items()
        }
        periods.append(replace(first, start=start, loadings=loadings))
    return periods
