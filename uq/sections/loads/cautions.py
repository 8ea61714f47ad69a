"""Warnings about what the loads rest on."""

from functools import partial

import numpy as np
import pandas as pd

from uq.arrays import ratio
from uq.constants import DAYS_PER_YEAR
from uq.engine.findings import one_of_a_kind
from uq.engine.run import Run
from uq.errors import InputError, suggest
from uq.fatigue.bins import bin_of
from uq.fatigue.states import DERATED, OPERATING, kind_of, producing
from uq.life.binned.rows import Evidence, TurbineRows
from uq.sampling.time_blocks import ENOUGH_BLOCKS, SEASONS, days_of, recorded_days, season_of
from uq.sampling.years import FEWEST_YEARS
from uq.sections.availability import AVAILABILITY
from uq.sections.loads.case_findings import caution_about_seeds
from uq.sections.loads.schema import Loads
from uq.sections.loads.state import LoadState
from uq.sections.loads.support import (
    bin_table,
    bins_in_words,
    caution_about_support,
    caution_about_turbulence,
)
from uq.sections.monitoring import MONITORING
from uq.sections.scada import SCADA
from uq.sections.shutdowns import SHUTDOWNS
from uq.sections.site import SITE

_WITHOUT_A_SITE = (
    " On six simulated months, such a 90% interval held the truth only six times in ten."
    " A [site] with the long-term wind mends that."
)
_NEARLY_A_YEAR = 355
_UNEVEN_SEASONS = 0.8  # the least recorded season over the most
_DOMINANT_RECORD = 0.1
_FEW_SEEDS = 6
_ROUNDED_SHARE = 0.005


def caution_about_rows(run: Run, loads: Loads, evidence: Evidence) -> None:
    """What can be said before anything is computed."""
    by_turbine = []
    for turbine in evidence.turbines:
        of = f" of turbine {turbine.name}" if turbine.name else ""
        with run.out.collecting_warnings() as warnings:
            if evidence.by_wind and loads.case_table is None:
                _outside_bins(run, loads, turbine, evidence.edges, of)
            if turbine.time is not None:
                _coverage(run, loads, turbine, of)
                _dominant_record(run, turbine, of)
        by_turbine += [(turbine.name, notice) for notice in warnings]
    run.out.repeat(one_of_a_kind(by_turbine, "on turbine"))


def _outside_bins(run: Run, loads: Loads, turbine: TurbineRows, edges: np.ndarray, of: str) -> None:
    assert turbine.wind is not None
    outside = bin_of(turbine.wind, edges) == len(edges) - 1
    counts = producing(turbine.states)[turbine.state] if loads.is_simulated else np.ones(len(outside), bool)
    if not np.any(counts & ~outside):
        winds = f"{turbine.wind.min():.3g} to {turbine.wind.max():.3g} m/s"
        cause = f"no row of normal operation{of} lies inside the bins; the mean winds run from {winds}"
        remedy = "Check the edges, and that the wind is the along-wind speed."
        raise InputError(cause, remedy, at="loads.wind_bins")
    if loads.is_simulated:
        outside &= counts  # parked runs get bins of their own
    if outside.any():
        share = ratio(turbine.damage[0][outside].sum(), turbine.damage[0].sum())
        run.out.warn(
            "rows-outside-bins",
            f"{outside.sum():,} of {len(outside):,} {'simulations' if loads.is_simulated else 'records'}{of} "
            f"lie outside the wind bins, and their damage ({share:.1%} of all) is not counted.",
        )


def _coverage(run: Run, loads: Loads, turbine: TurbineRows, of: str) -> None:
    assert turbine.time is not None
    days = days_of(turbine.time)
    recorded = recorded_days(days)
    season = season_of(days) % 4
    counts = np.bincount(season, minlength=4)
    if recorded < _NEARLY_A_YEAR:
        remedy = "" if run.keys_if_any(SITE) or run.has("farm") else _WITHOUT_A_SITE
        run.out.warn(
            "records-short-without-site" if remedy else "records-short",
            f"The records{of} cover {recorded} day{'s' * (recorded > 1)}, less than a year. "
            f"The seasons they miss are in neither the DEL nor its interval.{remedy}",
        )
    if counts.all() and counts.min() < _UNEVEN_SEASONS * counts.max() and not loads.balance_seasons:
        balanced = np.mean(np.bincount(season, turbine.damage[0]) / counts)
        run.out.warn(
            "uneven-seasons",
            f"The records{of} cover the seasons unevenly: {SEASONS[counts.argmin()]} "
            f"has {counts.min() / counts.max():.0%} as many as {SEASONS[counts.argmax()]}. "
            "Equal seasons (balance_seasons) would "
            f"change the recorded damage by {ratio(balanced, turbine.damage[0].mean(), 1) - 1:+.1%}.",
        )


def _dominant_record(run: Run, turbine: TurbineRows, of: str) -> None:
    damage = turbine.damage[0]
    if turbine.time is not None and len(damage) > 1000 and damage.max() > _DOMINANT_RECORD * damage.sum():
        run.out.warn(
            "dominant-record",
            f"One record{of}, at {pd.Timestamp(turbine.time[damage.argmax()]):%Y-%m-%d %H:%M}, "
            f"does {damage.max() / damage.sum():.0%} of the damage. Check that it is not a sensor fault.",
        )


def caution_about_results(run: Run, loads: Loads, state: LoadState) -> None:
    moves = any(own.moves_time for _, own in state.operations)
    caution_about_support(run, state.members, moves=moves)
    caution_about_turbulence(run, loads, state.members)
    if loads.bootstrap == "none":
        run.out.warn(
            "no-resampling",
            "Resampling is switched off, so the interval leaves out the scatter of the loads.",
        )
    elif loads.has_cases:
        caution_about_seeds(run, loads, state)
    elif loads.is_simulated:
        _few_seeds(run, state)
    elif not state.evidence.fitted:
        _resampled_records(run, loads, state)
    elif loads.year_to_year_cov is None and state.main.fit.year_deviation is None:
        remedy = "Give [scada.reference] or loads.year_to_year_cov."
        run.out.warn("no-year-to-year", f"The interval leaves out year-to-year variation. {remedy}")
    unweighed = [one.name for one in state.turbines if one.occupancy.site is None]
    if loads.case_table is not None and unweighed and run.has("farm") and state.evidence.by_wind:
        run.out.warn(
            "farm-without-effect",
            "The hours are those of the case table on every turbine that has no wind of its own, "
            "whatever its wakes. "
            "Give the winds in [farm] or [scada], or give the runs as loads.cases.",
        )
    if loads.case_table is not None and unweighed and run.keys_if_any(SITE) is not None:
        run.out.warn(
            "section-without-effect",
            "[site] does not weigh the loads, whose hours are those of the case table.",
        )
    if loads.is_simulated and loads.case_table is None and unweighed:
        run.out.warn("no-site", "There is no [site], so each wind bin weighs as much as was simulated in it.")
    if loads.percentile is not None:
        run.out.warn(
            "percentile-bins",
            f"Each bin stands for its P{loads.percentile:g} DEL, which does not preserve its damage.",
        )
    _operation(run, loads, state)
    _names_that_match_nothing(run, loads, state)


def _few_seeds(run: Run, state: LoadState) -> None:
    bins = bin_table(state.main)
    bins = bins[bins["time_share"] > 0]
    if len(single := bins[bins["rows"] == 1]):
        run.out.warn(
            "single-seed",
            f"{len(single)} of the wind bins have only one seed ({bins_in_words(single)}), "
            "so the interval leaves out their seed-to-seed scatter.",
        )
    if len(few := bins[bins["rows"].between(2, _FEW_SEEDS - 1)]):
        run.out.warn(
            "few-seeds",
            f"{len(few)} of the wind bins have fewer than {_FEW_SEEDS} seeds, "
            "so their scatter is roughly known.",
        )
    for event in state.events:
        if event.files == 1:
            run.out.warn(
                "single-seed",
                f"The event {event.name!r} rests on a single file, so the interval leaves out its scatter.",
            )


def _resampled_records(run: Run, loads: Loads, state: LoadState) -> None:
    main = state.main.turbine
    assert main.timing is not None
    if loads.bootstrap == "rows":
        run.out.warn(
            "resampled-by-row",
            "Records are resampled row by row, "
            f"which ignores their memory of {24 * main.timing.memory_days:.0f} hours. "
            "The interval is too narrow wherever records are correlated.",
        )
    elif (count := main.timing.blocks.count) < ENOUGH_BLOCKS:
        run.out.warn(
            "few-blocks",
            f"Resampling has only {count} block{'s' * (count > 1)} of records to draw from, so the medians "
            "can be far off as well as the intervals. Add records, shorten loads.block_days, or compare with "
            'loads.bootstrap = "none".',
        )
    elif main.timing.too_short or main.timing.block_days < 3 * main.timing.memory_days:
        run.out.warn(
            "short-blocks",
            f"{main.timing.blocks.count} blocks of {main.timing.block_days:.2g} days are too "
            "few or too short for the records' memory, so the interval is too narrow.",
        )
    if loads.year_to_year_cov is None and state.main.fit.year_deviation is None:
        run.out.warn(
            "no-year-to-year",
            "The interval leaves out year-to-year variation. Give loads.year_to_year_cov, or "
            f"{FEWEST_YEARS} or more years of records (these cover "
            f"{main.recorded_days / DAYS_PER_YEAR:.1f}).",
        )


def _names_that_match_nothing(run: Run, loads: Loads, state: LoadState) -> None:
    states = {name.casefold() for turbine in state.turbines for name in turbine.rows.states}
    for old, new in loads.states.items() if loads.columns.state or run.keys_if_any(SCADA) else ():
        if new.casefold() not in states:
            run.out.warn("key-without-effect", f"loads.states.{old} has no effect: no row has that label.")
    names = {turbine.name for turbine in state.turbines}
    for channel in loads.channels if loads.only_turbines is None else ():
        for name in sorted(channel.design_del_by_turbine.keys() - names):
            cause, at = (
                f"the loads have no turbine {name!r}",
                f"loads.channels.{channel.name}.design_del_by_turbine",
            )
            raise InputError(cause, suggest(name, filter(None, names), "turbines"), at=at)


def _operation(run: Run, loads: Loads, state: LoadState) -> None:
    main, states = state.main, state.main.turbine.rows.states
    moved = any(own.moves_time for _, own in state.operations)
    for _, own in state.operations:
        shares = own.shares or {}
        wanted = sum(share for name, share in shares.items() if kind_of(name) == "operation")
        allowed = main.turbine.mean_exposure().with_shares(shares).producing_time[0] if shares else 1.0
        if wanted > allowed + _ROUNDED_SHARE:
            run.out.warn(
                "shares-exceed-wind",
                f"{own.label}.shares asks for production {wanted:.1%} of the time, "
                f"but the wind allows only {allowed:.1%}. The rest stays idle.",
            )
    unknown = [
        name
        for name in states
        if kind_of(name) == "operation" and name.casefold() not in (OPERATING, DERATED)
    ]
    if unknown and len(states) > 1:
        (partial(run.out.warn, "unknown-states") if moved else run.out.assume)(
            f"These states count as production: {', '.join(unknown)}. "
            "If any is a standstill or an event, rename it with loads.states."
        )
    links = run.outline.links_of_operation
    if run.keys_if_any(SHUTDOWNS) and not any(origin.startswith("shutdowns.") for origin in links):
        run.out.warn(
            "section-without-effect",
            "[shutdowns] does not change the loads. "
            'To let it, give an event per_year = { from = "shutdowns.cut_out" }.',
        )
    if run.keys_if_any(SCADA) and loads.is_simulated and not run.has("farm"):
        run.out.warn(
            "section-without-effect", "[scada] does not change simulated loads without a wind_speed."
        )
    if run.keys_if_any(MONITORING) and (loads.has_series or loads.table is not None):
        run.out.warn(
            "section-without-effect",
            "[monitoring] does not change the loads, which have files or a table of their own.",
        )
    if run.keys_if_any(AVAILABILITY) and not any(origin.startswith("availability.") for origin in links):
        run.out.warn(
            "section-without-effect",
            "[availability] does not change the loads. To let it, "
            "give a period of [history] downtime_share = "
            '{ from = "availability.standstill_share" }, and stops_per_year likewise.',
        )
