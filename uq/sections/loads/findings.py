"""The values and tables of the loads."""

from dataclasses import replace

import numpy as np
import pandas as pd

from uq.arrays import Floats, ratio
from uq.constants import SECONDS_PER_YEAR
from uq.engine.run import Run
from uq.fatigue.exposure import Exposure
from uq.fatigue.response import Response
from uq.fatigue.states import KINDS, kind_of
from uq.sampling.statistics import interval_columns, with_error
from uq.sections.loads.assumptions import describe
from uq.sections.loads.case_findings import record_cases
from uq.sections.loads.cautions import caution_about_results
from uq.sections.loads.design_class import describe_class
from uq.sections.loads.farm_cautions import caution_about_farm
from uq.sections.loads.hot_spot_findings import record_hot_spots
from uq.sections.loads.schema import Loads
from uq.sections.loads.state import LoadState, Member
from uq.sections.loads.support import bin_table

PERCENTILES = [25.0, 50.0, 75.0, 90.0]
REPRESENTATIVES = ["damage", *(f"p{percentile:g}" for percentile in PERCENTILES)]


def report(run: Run, loads: Loads, state: LoadState) -> None:
    caution_about_farm(run, loads, state)
    main = state.main
    caution_about_results(run, loads, state)
    if state.events:
        without = main.loading.by_state.sum(axis=1) ** (1 / main.channel.m)
        run.out.quantity("del_1hz_without_events", without, main.channel.unit, "1 Hz DEL without the events")
    for kind in KINDS:
        if main.damage_of(kind).any():
            share = ratio(main.damage_of(kind), main.loading.rate)
            run.out.quantity(f"damage_share:{kind}", share, "share", f"Share of damage done by {kind}")
    run.out.table("load_members", _members(run, loads, state), compare=True)
    run.out.table("load_states", _states(state, main), compare=True)
    if not (loads.is_simulated or loads.turbulence or state.evidence.fitted):
        run.out.table("load_representatives", _representatives(state, main), compare=True)
    if loads.has_cases:
        record_cases(run, loads, state)
    record_hot_spots(run, loads, state)
    if run.is_base:
        recorded = main.turbine.exposure()
        outside = np.einsum("rsv,sv->r", recorded.time, 1.0 - main.turbine.binned.counted)
        run.out.value("time_outside_bins", *with_error(np.mean, outside))
        run.out.table("load_bins", bin_table(main))
        run.out.table("load_damage_by_wind", _damage_by_wind(state, main, recorded))
        run.out.facts |= {"load_channel": main.channel.name, "load_turbine": main.turbine.name}
        describe(run, loads, state)
        describe_class(run, loads)


def _cov(draws: Floats) -> float:
    return float(ratio((draws - draws[0]).std(ddof=1), draws.mean())) if len(draws) > 1 else 0.0


def _members(run: Run, loads: Loads, state: LoadState) -> pd.DataFrame:
    """With the CoVs of Table 2 in the paper on shutdowns: with the events, and without."""
    rows, counted_events = [], sum(event.per_year.mean() for event in state.events)
    for member in state.members:
        channel, turbine, damage, dels = (
            member.channel,
            member.turbine,
            member.loading.rate,
            member.loading.del_1hz,
        )
        row = {"turbine": turbine.name, "channel": channel.name, "m": channel.m, "unit": channel.unit}
        row |= interval_columns(dels, "del_1hz_")
        row["cov"], row["cov_mc_error"] = with_error(_cov, dels) if run.is_base else (_cov(dels), np.nan)
        if state.events:
            row["cov_without_events"] = _cov(member.loading.by_state.sum(axis=1) ** (1 / channel.m))
        row |= {f"{kind}_damage_share": float(ratio(member.damage_of(kind), damage).mean()) for kind in KINDS}
        event_time = member.time[[kind_of(name) == "events" for name in turbine.binned.states]].sum()
        row["events_per_year"] = event_time * SECONDS_PER_YEAR / turbine.event_seconds + counted_events
        design = loads.design_del(member.fit.place, turbine.name)
        if design is not None and damage.min() > 0:
            row |= interval_columns(run.draw(design) ** channel.m / damage, "design_factor_")
        rows.append(row)
    table = pd.DataFrame(rows)
    table["rank"] = table.groupby("channel")["del_1hz_p50"].rank(ascending=False, method="min").astype(int)
    return table


def _states(state: LoadState, main: Member) -> pd.DataFrame:
    time, loading = main.time.sum(axis=1), main.loading
    states = pd.DataFrame(
        {
            "state": main.turbine.binned.states,
            "time_share": time,
            "del_1hz": ratio(loading.by_state.mean(axis=0), time, np.nan) ** (1 / main.channel.m),
            "per_year": np.nan,
            **interval_columns(ratio(loading.by_state, loading.rate[:, None]), "damage_share_"),
        }
    )[(np.arange(len(time)) < len(main.turbine.rows.states)) | (time > 0)]
    events = [
        {"state": event.name, "time_share": 0.0, "del_1hz": np.nan, "per_year": event.per_year.mean()}
        | interval_columns(ratio(loading.by_event[event.name], loading.rate), "damage_share_")
        for event in state.events
    ]
    return pd.concat([states, pd.DataFrame(events)]) if events else states


def _damage_by_wind(state: LoadState, main: Member, recorded: Exposure) -> pd.DataFrame:
    """As recorded, with the events in the total."""
    response, rows, events = (
        state.response(main.turbine, main.fit).on(recorded),
        main.turbine.binned,
        main.loading.by_event,
    )
    shown = rows.counted.any(axis=0)
    by_wind = np.einsum("rsv,rsv->vr", recorded.time, response.rate)[shown] * response.factor
    parts = np.column_stack([*by_wind, *events.values()])
    return pd.DataFrame(
        {
            "wind_low": np.append(rows.edges[:-1][shown], np.full(len(events), np.nan)),
            "wind_high": np.append(rows.edges[1:][shown], np.full(len(events), np.nan)),
            "event": [""] * len(by_wind) + list(events),
            **interval_columns(ratio(parts, parts.sum(axis=1, keepdims=True)), "damage_share_"),
        }
    )


def _representatives(state: LoadState, main: Member) -> pd.DataFrame:
    """On all records, with every input at its mean."""
    count, turbine = len(REPRESENTATIVES), main.turbine
    recorded, time = (np.repeat(x, count, axis=0) for x in (turbine.mean_exposure().time, main.time[None]))
    factor = np.median(
        state.slow_cycles[state.point_of(main.fit)].factor * state.other_years.factor(turbine, main.fit)
    )
    response = Response(main.channel.m, *main.fit.model.by_representative(PERCENTILES), recorded, factor)
    damage = response.under(replace(turbine.mean_exposure(), time=time)).rate
    damage = damage + sum(map(np.mean, main.loading.by_event.values()))
    return pd.DataFrame(
        {
            "representative": REPRESENTATIVES,
            "del_1hz": np.maximum(damage, 0) ** (1 / main.channel.m),
            "damage_bias": ratio(damage, damage[0], 1.0) - 1,
        }
    )
