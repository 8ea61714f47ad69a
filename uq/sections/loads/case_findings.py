"""The damage of each load case, and what the cases rest on."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from uq.arrays import ratio
from uq.constants import HOURS_PER_YEAR, SECONDS_PER_YEAR
from uq.engine.run import Run
from uq.sections.loads.schema import Loads
from uq.sections.loads.state import LoadState, Member
from uq.sections.loads.support import damage_by_bin

WITHOUT_RUNS = "winds without runs"
_FEW_SEEDS = 6


def record_cases(run: Run, loads: Loads, state: LoadState) -> None:
    rows = [row for member in state.members for row in _split(state, member)]
    run.out.table("load_cases", pd.DataFrame(rows), compare=True)
    for member in (member for member in state.members if member.turbine is state.main.turbine):
        run.out.value(f"del_1hz_all_files:{member.channel.name}", _on_all_files(state, member), None)
    if loads.case_table is not None:
        hours = HOURS_PER_YEAR * state.main.turbine.mean_exposure().time.sum()
        run.out.value("case_hours_per_year", hours if state.main.turbine.rows.damage.any() else 0.0)
    if any(group.hours_per_year for group in loads.cases):
        run.out.assume(
            "A fault takes its hours from the other cases of its state, at the winds where it has runs. "
            "Downtime and derating act on it as on them."
        )
    if any(group.scatter for group in loads.cases):
        run.out.assume(
            "Each row of a scatter table goes to the nearest run of its wind bin: "
            "by misalignment, mirrored where that is nearer, then wave height, then period. The bins "
            "themselves weigh as the site says."
        )


def _on_all_files(state: LoadState, member: Member) -> float:
    """With no resampling, and every uncertain input at its mean."""
    fit, point = member.fit, state.point_of(member.fit)
    rate = np.sum(damage_by_bin(member) * member.turbine.binned.counted) * np.mean(
        state.slow_cycles[point].factor
    )
    for event in state.events:
        one = event.each[point].mean() if event.usual is None else event.usual[point]
        rate += event.per_year.mean() * one / SECONDS_PER_YEAR
    return float(rate ** (1 / fit.channel.m))


def _split(state: LoadState, member: Member) -> Iterator[dict[str, Any]]:
    """A bin's time and damage go to its cases as they do on all files."""
    rows, cases, loading = member.turbine.binned, member.turbine.rows.cases, member.loading
    assert cases is not None
    total, label = loading.rate.mean(), {"turbine": member.turbine.name, "channel": member.channel.name}
    damage = (damage_by_bin(member) * rows.counted).ravel()
    damage = damage * ratio(loading.by_state.sum(axis=1).mean(), damage.sum() * total)
    hours = HOURS_PER_YEAR * (member.time * rows.counted).ravel()

    def by_case(of_cells: np.ndarray, of_rows: np.ndarray) -> np.ndarray:
        within = ratio(of_rows, np.bincount(rows.cell, of_rows)[rows.cell])
        return np.bincount(cases.case, of_cells[rows.cell] * within)

    parts = zip(
        cases.names, by_case(hours, rows.seconds), by_case(damage, member.fit.model.damage), strict=True
    )
    for at, (name, own_hours, share) in enumerate(parts):
        if name:
            own = {"case": name, "files": int(np.sum(cases.case == at)), "hours_per_year": own_hours}
            yield label | own | {"per_year": np.nan, "damage_share": share}
    empty = rows.counts.ravel() == 0
    if damage[empty].any():
        own = {"case": WITHOUT_RUNS, "files": 0, "hours_per_year": hours[empty].sum(), "per_year": np.nan}
        yield label | own | {"damage_share": damage[empty].sum()}
    for event in state.events:
        own = {"case": event.name, "files": event.files, "hours_per_year": np.nan}
        share = float(ratio(loading.by_event[event.name].mean(), total))
        yield label | own | {"per_year": event.per_year.mean(), "damage_share": share}


def caution_about_seeds(run: Run, loads: Loads, state: LoadState) -> None:
    main = state.main
    blocks, damage = main.turbine.binned.blocks, damage_by_bin(main).ravel()[main.turbine.binned.cell]
    of_cell = np.bincount(main.turbine.binned.cell, main.fit.model.damage)[main.turbine.binned.cell]
    seeds = [np.repeat(blocks.per_stratum, blocks.per_stratum)[blocks.of_row]]
    weights = [damage * ratio(main.fit.model.damage, of_cell)]
    for event in state.events:
        if event.counted is not None:
            seeds.append(np.bincount(event.counted.seeds)[event.counted.seeds])
            weights.append(main.loading.by_event[event.name].mean() * event.counted.shares)
    sizes, weight = np.concatenate(seeds), np.concatenate(weights)
    rule = (
        "Files are seeds of each other if they have the same case, weight and wind; "
        "with neither a case nor a wind, if their names differ only in the number of a seed, as in _s1."
        if loads.case_table
        else "Runs of one case are seeds if they have the same wind bin, yaw error and sea state."
    )
    run.out.assume(f"{rule} Seeds are resampled.")
    if (alone := ratio(weight[sizes == 1].sum(), weight.sum())) > 0:
        run.out.warn(
            "single-seed",
            f"Files without another seed do about {alone:.1%} of the damage of {main.channel.name}, "
            f"so the interval leaves out their seed-to-seed scatter. {rule}",
        )
    if (few := ratio(weight[(sizes > 1) & (sizes < _FEW_SEEDS)].sum(), weight.sum())) > 0:
        run.out.warn(
            "few-seeds",
            f"Cases with fewer than {_FEW_SEEDS} seeds do about {few:.0%} of the damage "
            f"of {main.channel.name}, so its scatter is roughly known.",
        )
