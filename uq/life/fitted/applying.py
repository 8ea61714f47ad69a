"""Applies the fitted responses to one turbine's conditions. This slow part runs on the workers."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from uq.arrays import Floats, ratio
from uq.errors import InputError
from uq.fatigue.bins import bin_of, centres
from uq.fatigue.response_surface import Means, Surface
from uq.fatigue.states import OPERATING, STANDSTILL
from uq.life.dated import RecordedYears
from uq.life.farm import FarmTurbine
from uq.life.fitted.nodes import FARM, GIVEN, RECORDS, SIGMA, WIND, Nodes, Surroundings
from uq.life.fitted.states import response_of, state_for
from uq.life.usual_year import wind_by_sector
from uq.wind.sectors import Inflows, SectorWind

INTENSITIES = np.linspace(0, 0.6, 121)
TURBULENCE_STEP = 0.15  # in its logarithm
_ROWS_AT_ONCE = 20_000


@dataclass(frozen=True, eq=False)
class Plan:
    """What all turbines share. `states` are those of the exposure, and `surfaces` those that were fitted."""

    surroundings: Surroundings
    surfaces: dict[str, Surface]
    states: tuple[str, ...]
    blocks: int
    turbulence_factor: float
    turbulence_varies: bool
    at_characteristic_turbulence: bool = False


@dataclass(frozen=True, eq=False)
class InState:
    """One state's response in each wind bin. Arrays are (channels, bins, ...) unless they say otherwise."""

    means: Means
    log_del: Floats  # the forms' weighted mean
    lifts: Floats | None  # of ln DEL, for a step down and a step up in turbulence
    beyond: Floats  # the share of damage outside the fitted rows: by each input, and last by any
    influence: Floats  # of each block of SCADA on ln damage, as (blocks, channels)
    above: np.ndarray | None  # the share above each of INTENSITIES: of time, then of each channel's damage


@dataclass(frozen=True, eq=False)
class Applied:
    """`annual` is each year's share of time as (years, states, bins), and `recorded` the raw SCADA's."""

    wind: SectorWind
    annual: Floats
    recorded: Floats
    influence: Floats  # of each block of SCADA on the time, as (blocks, states * bins)
    states: list[InState | None]
    sources: dict[str, str]
    recorded_years: float
    years: RecordedYears | None = None
    explained: float = 1.0  # the share of the wind's variance that the reference's classes explain


def apply_to(plan: Plan, turbine: FarmTurbine) -> Applied:
    if plan.at_characteristic_turbulence and turbine.turbulence:
        turbine = replace(turbine, turbulence=replace(turbine.turbulence, spread="characteristic"))
    around, recorded = plan.surroundings, turbine.recorded
    records, wind = None if recorded is None else recorded.frame, turbine.wind
    if wind is None:
        assert around.site is not None
        wind = SectorWind.recorded(around.site[WIND].to_numpy(), np.ones(len(around.site)))
        if turbine.turbulence is None and np.isinf(turbine.inflows.distance).all():
            records = around.site
    sources = around.sources(turbine, records)
    by_records = records is not None and sources.get(SIGMA, RECORDS) == RECORDS
    shape = len(plan.states), len(around.edges) - 1
    if recorded is None:
        state, block, influence, dated = None, None, np.zeros((0, shape[0] * shape[1])), None
        annual = raw = by_the_wind(plan, -np.diff(wind.exceedance(around.edges)))[None]
    else:
        time = recorded.time(
            lambda label: plan.states.index(state_for(label, plan.surfaces)),
            shape[0],
            around.edges,
            plan.blocks,
        )
        state, block, dated = time.state, recorded.block, time.years
        annual, raw, influence = time.annual, time.raw, time.influence
    if by_records and records is not None:
        weights = recorded.weighing.weights if recorded else np.ones(len(records))
        nodes = around.of_records(turbine, records, weights, sources)
        if not len(nodes.row):
            raise InputError(
                f"no record of turbine {turbine.name!r} has every input", "Check the SCADA's columns."
            )
    else:
        nodes = around.of_climate(turbine, wind, records, sources)
    found: list[InState | None] = []
    for at, name in enumerate(plan.states):
        own = nodes.take(state[nodes.row] == at) if by_records and state is not None else nodes
        if plan.at_characteristic_turbulence and sources.get(SIGMA) not in (None, FARM, GIVEN):
            own = own.at_characteristic_turbulence()
        blocks = block if by_records and len(own.row) else None
        surface = plan.surfaces.get(response_of(name))
        found.append(
            _in_state(plan, surface, around.in_every_bin(own if len(own.row) else nodes), blocks, name)
            if surface
            else None
        )
    years, explained = (
        (recorded.summary[key] for key in ("recorded_years", "explained")) if recorded else (0.0, 1.0)
    )
    return Applied(
        wind,
        annual.reshape(-1, *shape),
        raw.reshape(shape),
        influence,
        found,
        sources,
        years,
        dated,
        explained,
    )


def by_the_wind(plan: Plan, time: Floats) -> Floats:
    """Time by bin, (..., bins), as (..., states, bins) for a turbine that runs whenever the wind allows."""
    thrust, middles = plan.surroundings.thrust, centres(plan.surroundings.edges)
    runs = (middles > thrust.cut_in) & (middles < thrust.cut_out)
    shares = [runs if state == OPERATING else ~runs * (state == STANDSTILL) for state in plan.states]
    return time[..., None, :] * np.array(shares)


def _in_state(plan: Plan, surface: Surface, nodes: Nodes, block: np.ndarray | None, name: str) -> InState:
    starts = np.searchsorted(nodes.bin, np.arange(len(plan.surroundings.edges)))
    means, logs, beyond = _evaluated(surface, nodes, starts, plan.turbulence_factor)
    log_del = np.einsum("fc,fcv->cv", surface.weights, means.logs)
    lifts = None
    if plan.turbulence_varies and SIGMA in surface.inputs:
        factors = plan.turbulence_factor * np.exp([-TURBULENCE_STEP, TURBULENCE_STEP])
        moved = np.array([_evaluated(surface, nodes, starts, factor)[0].logs for factor in factors])
        lifts = np.einsum("fc,kfcv->kcv", surface.weights, moved - means.logs)
    time = nodes.weight / np.bincount(nodes.bin, nodes.weight)[nodes.bin]
    damage = time[:, None] * np.exp(surface.m * (logs - log_del.T[nodes.bin]))
    damage /= np.add.reduceat(damage, starts[:-1])[nodes.bin]
    flags = np.column_stack([beyond, beyond.any(axis=1)])
    outside = np.stack([damage[a:b].T @ flags[a:b] for a, b in pairwise(starts)], axis=1)
    influence = np.zeros((plan.blocks, len(surface.m)))
    if block is not None:
        own = nodes.row >= 0
        of_bin = np.bincount(nodes.bin, nodes.weight * own) * np.exp(
            surface.m[:, None] * (log_del - log_del.max(axis=1, keepdims=True))
        )
        shares = ratio(of_bin, of_bin.sum(axis=1, keepdims=True)).T[nodes.bin]
        np.add.at(influence, block[nodes.row[own]], (shares * (damage - time[:, None]))[own])
    above = None
    if name == OPERATING and SIGMA in nodes.values:
        intensity = nodes.sigma(plan.turbulence_factor) / nodes.values[WIND].clip(0.1)
        step = np.searchsorted(INTENSITIES, intensity, "right") - 1
        cell, cells = nodes.bin * len(INTENSITIES) + step, (len(starts) - 1) * len(INTENSITIES)
        sums = np.array([np.bincount(cell, own, cells) for own in (time, *damage.T)])
        above = (
            sums.reshape(len(sums), -1, len(INTENSITIES))[..., ::-1]
            .cumsum(axis=2)[..., ::-1]
            .astype(np.float32)
        )
    return InState(means, log_del, lifts, outside, influence, above)


def _evaluated(
    surface: Surface, nodes: Nodes, starts: np.ndarray, factor: float
) -> tuple[Means, Floats, np.ndarray]:
    """A few bins at a time, since the terms of a long record would not fit in memory."""
    batch, parts = starts[:-1] // _ROWS_AT_ONCE, []
    for number in np.unique(batch):
        bins = np.flatnonzero(batch == number)
        edges = starts[bins[0] : bins[-1] + 2]
        own = nodes.take(slice(edges[0], edges[-1]))
        placed = surface.place(own.rows(surface.inputs, factor))
        cells = [slice(a, b) for a, b in pairwise(edges - edges[0])]
        parts.append((*surface.mean_over(placed, own.weight, cells), placed.beyond))
    means, logs, beyond = zip(*parts, strict=True)
    return Means.joined(list(means)), np.vstack(logs), np.vstack(beyond)


def predicted_logs(plan: Plan, turbine: FarmTurbine, applied: Applied, records: pd.DataFrame) -> Floats:
    """ln DEL of measured records by the fitted responses; minus infinity in a state that has none.

    Records without the turbulence take their wind bin's DEL, in the wakes that their own directions bring.
    """
    around = plan.surroundings
    if (
        turbine.wakes is not None
        and "direction" in records
        and around.sources(turbine, records).get(SIGMA) == FARM
    ):
        wind, direction = (records[name].to_numpy(float) for name in (WIND, "direction"))
        turn = turbine.recorded.turn if turbine.recorded else 0
        rose = wind_by_sector(wind, direction + turn, np.ones(len(wind)))
        if len(rose.above) > 1:
            inflows = Inflows.of(
                rose, int(turbine.inflows.sector.max()) + 1, turbine.first_sector, turbine.wakes
            )
            applied = apply_to(plan, replace(turbine, inflows=inflows))
    labels = records["state"].map(lambda label: response_of(state_for(label, plan.surfaces))).to_numpy()
    bins = bin_of(records[WIND].to_numpy(float), around.edges)
    logs = np.full((len(records), len(plan.surfaces[OPERATING].m)), -np.inf)
    sources = around.sources(turbine, records)
    for name, surface in plan.surfaces.items():
        own, in_state = np.flatnonzero(labels == name), applied.states[plan.states.index(name)]
        assert in_state is not None
        logs[own] = in_state.log_del.T[bins[own]]
        if len(own) and (SIGMA not in around.inputs or sources[SIGMA] == RECORDS):
            nodes = around.of_records(turbine, records.iloc[own], np.ones(len(own)), sources)
            for start in range(0, len(nodes.row), _ROWS_AT_ONCE):
                part = nodes.take(slice(start, start + _ROWS_AT_ONCE))
                logs[own[part.row]] = surface.log_del(surface.place(part.rows(surface.inputs, 1.0)))
    return logs
