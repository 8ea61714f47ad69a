"""Bins the rows of each turbine and fits each channel's response. This slow part runs on the workers."""

from collections.abc import Callable, Iterator, Sequence
from copy import deepcopy
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from uq.arrays import Floats, ratio
from uq.errors import InputError
from uq.fatigue.bins import BinnedRows, bin_of, over_all_winds
from uq.fatigue.cases import with_faults
from uq.fatigue.long_term import LongTermDamage
from uq.fatigue.occupancy import Occupancy
from uq.fatigue.ring import Rose
from uq.fatigue.spectra import Ranges, repeated
from uq.fatigue.states import OPERATING, STANDSTILL, index_of, kind_of, producing, with_standstill
from uq.fatigue.turbulence import TurbulenceBins, TurbulenceSurface
from uq.fatigue.years import between_year_deviation
from uq.life.binned.recorded import dated_rows
from uq.life.binned.rows import CaseRows, Evidence, LoadChannel, TurbineRows
from uq.life.binned.running import event_seconds, running_winds
from uq.life.binned.turbine import Fit, TurbineLoads
from uq.life.binned.turning import Turning
from uq.life.binned.winds import Winds
from uq.life.dated import RecordedYears
from uq.sampling.bootstrap import Blocks, studentising_factors
from uq.sampling.time_blocks import TimeBlocks, days_of, recorded_days, season_of, time_blocks

_MOST_WEIGHTS = 2e10  # blocks times draws
_MOST_STUDENTISED_BLOCKS = 3000  # beyond this the correction is slight and its cost is not
_MOST_KEPT = 7e7  # numbers
_TEN_MINUTES = 600.0


@dataclass(frozen=True)
class Binning:
    """How rows are binned and resampled. With `as_listed`, each row has its hours of a year already."""

    is_simulated: bool
    as_listed: bool
    bootstrap: str
    block_days: float | None
    least_records: int
    balance_seasons: bool
    percentile: float | None
    turbulence: str | None
    turbulence_bins: list[float] | None


@dataclass(frozen=True, eq=False)
class Setting:
    """What is known of the turbines besides their rows."""

    ratings: dict[str, float]  # cut_in and cut_out, as far as they are given
    label_seconds: float  # the step of the SCADA, if that labels the records
    detail_slopes: dict[int, float | None]  # by place; None for a curve from tests
    roses: dict[int, Rose] = field(default_factory=dict)  # of the channels that the wind turns, by place
    as_recorded: frozenset[str] = frozenset()  # kinds of episode that are taken to recur


@dataclass(frozen=True, eq=False)
class Plan:
    """What the analysis of every turbine shares."""

    binning: Binning
    evidence: Evidence
    setting: Setting
    size: int
    rng: np.random.Generator
    keep: bool
    block_days: float | None
    too_short: frozenset[str] = frozenset()  # turbines with too few records for their own memory


Mapper = Callable[[Callable[[Any], Any], Sequence[Any], str], Iterator[Any]]  # a function, its tasks, a label


def analyse(
    turbines: Sequence[tuple[TurbineRows, Winds | None]],
    evidence: Evidence,
    binning: Binning,
    setting: Setting,
    size: int,
    rng: np.random.Generator,
    each: Mapper,
) -> list[TurbineLoads]:
    """Return the loads of each turbine, from its rows and the winds that weigh them."""
    cells = sum(len(rows.states) for rows, _ in turbines) * len(evidence.edges)
    keep = size * cells * (1 + 2 * len(evidence.points)) <= _MOST_KEPT
    plan = Plan(binning, replace(evidence, turbines=()), setting, size, rng, keep, binning.block_days)
    if len(evidence.turbines) > 1 and not binning.is_simulated and binning.block_days is None:
        # One length and one stream for all, so turbines that saw the same storms resample them together.
        timings = list(each(partial(_timing, plan), evidence.turbines, "Finding the records' memory"))
        short = frozenset(
            one.name for one, own in zip(evidence.turbines, timings, strict=True) if own.too_short
        )
        plan = replace(
            plan, block_days=float(np.median([own.block_days for own in timings])), too_short=short
        )
    return list(each(partial(_analyse_turbine, plan), turbines, "Resampling loads"))


def _timing(plan: Plan, turbine: TurbineRows) -> TimeBlocks:
    assert turbine.time is not None
    # A few great records can hide the memory of the damage; the DELs themselves still show it.
    dels = [damage ** (1 / own.m) for damage, own in zip(turbine.damage, plan.evidence.points, strict=True)]
    found = time_blocks(turbine.time, *turbine.damage, *dels, block_days=plan.block_days)
    return replace(found, too_short=True) if turbine.name in plan.too_short else found


def _analyse_turbine(plan: Plan, task: tuple[TurbineRows, Winds | None]) -> TurbineLoads:
    rows, winds = task
    binning, evidence, setting = plan.binning, plan.evidence, plan.setting
    timing = None if binning.is_simulated else _timing(plan, rows)
    weight = _weights(plan, rows, winds)
    binned = _binned(plan, rows, timing, weight * rows.seconds)
    running = running_winds(setting.ratings, binned, binning.is_simulated)
    occupancy, can_run, recorded = _occupancy(plan, binned, winds, rows.states, *running)
    episodes = None
    if rows.time is not None:
        recorded, episodes = dated_rows(rows, binned, running, setting.as_recorded)
    turbine = TurbineLoads(
        rows=rows,
        occupancy=occupancy,
        inflow=winds.inflow if winds and evidence.by_wind else None,
        timing=timing,
        recorded_days=0 if rows.time is None else recorded_days(days_of(rows.time)),
        event_seconds=event_seconds(rows, evidence.record_seconds, setting.label_seconds),
        winds=running,
        can_run=can_run,
        size=plan.size,
        rng=None if binning.bootstrap == "none" else plan.rng,
        recorded=recorded,
        episodes=episodes,
    )
    pairs = [_fits_of(plan, turbine, place, weight) for place in range(len(evidence.channels))]
    fits, assessed = (tuple(own[0][side] for own in pairs) for side in (0, 1))
    rings = {place: own for place, own in enumerate(pairs) if evidence.channels[place].ring}
    turbine = replace(turbine, fits=fits, assessed=assessed, rings=rings)
    return turbine.keeping_draws() if plan.keep else turbine


def _weights(plan: Plan, rows: TurbineRows, winds: Winds | None) -> Floats:
    """How much each row counts."""
    if rows.cases is None:
        return _season_weights(rows) if plan.binning.balance_seasons else np.ones(len(rows.seconds))
    # How often each run repeats: in a year if it has hours, and else in an hour of its bin.
    weight = 3600 * rows.cases.weight / rows.seconds
    if not rows.cases.fault_hours:
        return weight
    binned = _binned(plan, rows, None, weight * rows.seconds)
    running = running_winds(plan.setting.ratings, binned, simulated=True)
    occupancy = _occupancy(plan, binned, winds, rows.states, *running)[0]
    time = occupancy.shares(occupancy.seconds(np.ones((1, binned.blocks.count))))[0]
    return weight * _after_faults(rows.cases, binned, time * binned.counted)


def _after_faults(cases: CaseRows, rows: BinnedRows, time: Floats) -> Floats:
    """Return the factor on each run's weight. `time` is the share of the year in each state and bin."""
    shares = with_faults(cases.weight, cases.case, rows.cell, cases.fault_hours, time.ravel())
    return np.maximum(shares, 1e-300) / cases.weight


def _fits_of(plan: Plan, turbine: TurbineLoads, place: int, weight: Floats) -> tuple[tuple[Fit, Fit], ...]:
    """For each point of a channel: on its own slope, and on that of its detail."""
    channel, span, rows = plan.evidence.channels[place], plan.evidence.span(place), turbine.rows
    turning = Turning(plan.setting.roses.get(place), channel, turbine.binned)

    def on_slope(m: float, damage: Floats) -> list[Fit]:
        weighed = damage if np.all(weight == 1) else weight * damage  # a farm's records are large
        return [
            replace(_fit(plan, turbine, place, replace(point, m=m), own), step=step)
            for step, (point, own) in enumerate(zip(channel.points, turning.damage(weighed), strict=True))
        ]

    def cycles_at(point: int, times: Floats) -> list[Ranges]:
        return [repeated(row[point], own) for row, own in zip(rows.cycles, times, strict=True)]

    fits, points = on_slope(channel.m, rows.damage[span]), range(span.start, span.stop)
    if place not in plan.setting.detail_slopes or not rows.cycles or rows.cycles[0][span.start] is None:
        return tuple(zip(fits, fits, strict=True))
    assessed, m = fits, plan.setting.detail_slopes[place] or channel.m
    if m != channel.m:
        damage = [[repeated(row[point]).power_sum(m) for row in rows.cycles] for point in points]
        assessed = on_slope(m, np.array(damage))
    spectra = [
        fit.model.spectra(cycles_at(point, weight)) for fit, point in zip(assessed, points, strict=True)
    ]
    assessed = [
        replace(fit, spectra=own) for fit, own in zip(assessed, turning.spectra(spectra, m), strict=True)
    ]
    return tuple(zip(assessed if m == channel.m else fits, assessed, strict=True))


def _binned(plan: Plan, rows: TurbineRows, timing: TimeBlocks | None, seconds: Floats) -> BinnedRows:
    binning, given, states = plan.binning, plan.evidence.edges, with_standstill(rows.states)
    wind = (
        np.maximum(rows.wind, 0)
        if plan.evidence.by_wind and rows.wind is not None
        else np.zeros(len(seconds))
    )
    wind[wind == given[-1]] = np.nextafter(given[-1], 0)  # the last bin holds its upper edge
    idles = np.array([binning.is_simulated and kind_of(state) == STANDSTILL for state in states])
    edges = over_all_winds(given, wind[idles[rows.state]])
    idles[len(rows.states) :] = False
    counted = ((edges[:-1] >= given[0]) & (edges[1:] <= given[-1])) | idles[:, None]
    if timing is None:
        blocks = Blocks.of_single_rows(_seed_groups(binning, rows, bin_of(wind, edges), len(edges)))
    else:
        blocks = Blocks.of_single_rows(np.zeros(len(wind))) if binning.bootstrap == "rows" else timing.blocks
    if blocks.count * plan.size > _MOST_WEIGHTS:
        cause = f"{plan.size:,} draws of {blocks.count:,} blocks or rows would take too long"
        raise InputError(cause, "Lower draws, or resample longer blocks.", at="draws")
    if binning.is_simulated:
        return BinnedRows(states, rows.state, edges, wind, seconds, blocks, 1, counted)
    short = min(plan.evidence.record_seconds / _TEN_MINUTES, 1.0)
    return BinnedRows(states, rows.state, edges, wind, seconds, blocks, binning.least_records, counted, short)


def _seed_groups(binning: Binning, rows: TurbineRows, wind_bin: np.ndarray, bins: int) -> np.ndarray:
    """Simulations are seeds of each other if they share state and wind bin, and turbulence bin if any."""
    groups = (rows.state if rows.cases is None else rows.cases.seeds) * bins + wind_bin
    if binning.turbulence_bins is None or rows.sigma is None:
        return groups
    return groups * len(binning.turbulence_bins) + np.digitize(rows.sigma, binning.turbulence_bins[1:-1])


def _season_weights(turbine: TurbineRows) -> Floats:
    assert turbine.time is not None
    season = season_of(days_of(turbine.time)) % 4
    counts = np.bincount(season, minlength=4)
    if not counts.all():
        raise InputError("the records miss a whole season", "Leave this key out.", at="loads.balance_seasons")
    return (counts.mean() / counts)[season]


def _occupancy(
    plan: Plan, rows: BinnedRows, winds: Winds | None, known: tuple[str, ...], low: float, high: float
) -> tuple[Occupancy, Floats, RecordedYears | None]:
    """Return it with the share of each bin's time between cut-in and cut-out, and the years of any SCADA."""
    site, simulated, listed = (
        winds.inflow.site if winds else None,
        plan.binning.is_simulated,
        plan.binning.as_listed,
    )
    if listed and not (winds and winds.is_own and plan.evidence.by_wind):
        return Occupancy(rows, simulated, as_listed=True), np.ones((1, rows.shape[1])), None
    if not plan.evidence.by_wind or (simulated and site is None):
        return Occupancy(rows, simulated), np.ones((1, rows.shape[1])), None
    if site is None:
        able = (rows.wind >= low) & (rows.wind <= high) | producing(rows.states)[rows.state]
        can_run = ratio(np.bincount(rows.wind_bin, able, rows.shape[1]), rows.counts.sum(axis=0))
        return Occupancy(rows), can_run[None], None
    every, running = site.bin_probabilities(rows.edges), site.bin_probabilities(rows.edges.clip(low, high))
    of_scada = winds.time_by_state(rows.states, known, rows.edges) if winds and simulated else None
    given, years = of_scada or (None, None)
    # Listed hours keep their own states at each wind, as records do.
    return (
        Occupancy(rows, simulated and not listed, every, running, given=given),
        ratio(running, every),
        years,
    )


def _model(plan: Plan, turbine: TurbineLoads, damage: Floats, m: float) -> LongTermDamage:
    binning, rows, sigma = plan.binning, turbine.binned, turbine.rows.sigma
    model = LongTermDamage(turbine.occupancy, damage, m, binning.percentile)
    if not binning.turbulence or turbine.inflow is None or sigma is None:
        return model
    if (state := index_of(turbine.rows.states, OPERATING)) is None:
        remedy = 'Rename the label of normal operation with loads.states = { LABEL = "operating" }.'
        raise InputError('no row has the state "operating"', remedy, at="loads.turbulence")
    used = 1.0 * (rows.state == state) * rows.counted[state, rows.wind_bin]
    dependence = (
        TurbulenceBins(rows, used, damage, sigma, np.array(binning.turbulence_bins), m)
        if binning.turbulence == "bins"
        else TurbulenceSurface(rows, used, damage, sigma, m)
    )
    return replace(model, turbulence=(state, dependence, turbine.inflow))


def _fit(plan: Plan, turbine: TurbineLoads, place: int, channel: LoadChannel, damage: Floats) -> Fit:
    model, blocks, binning = _model(plan, turbine, damage, channel.m), turbine.binned.blocks, plan.binning
    factors, variance, deviation = None, 0.0, None
    if turbine.rows.time is not None and turbine.rng is not None:
        if (
            binning.bootstrap != "rows"
            and binning.percentile is None
            and blocks.count <= _MOST_STUDENTISED_BLOCKS
        ):
            on_rates, on_all = model.influence()
            factors = studentising_factors(blocks, on_rates, plan.size, deepcopy(turbine.rng))
            variance = blocks.variance(on_all)
        deviation = between_year_deviation(model, days_of(turbine.rows.time), variance)
    unsupported = model.turbulence[1].unsupported(model.turbulence[2]) if model.turbulence else 0.0
    return Fit(place, channel, model, model.rates(model.unit_weights), factors, deviation, unsupported, None)
