"""Groups of load cases as rows of evidence, each with its share of its state and wind bin."""

from dataclasses import replace

import numpy as np
import pandas as pd

from uq.arrays import Floats
from uq.engine.run import Run
from uq.errors import InputError
from uq.fatigue.bins import bin_of, over_all_winds
from uq.fatigue.cases import wind_settings
from uq.fatigue.states import OPERATING, STANDSTILL
from uq.life.binned.rows import CountedEvent, Evidence, LoadChannel
from uq.sections.loads.case_keys import CaseGroup
from uq.sections.loads.case_rows import count_cases, event_of, rows_of
from uq.sections.loads.case_runs import CONDITIONS, runs_of
from uq.sections.loads.channels import channels_of
from uq.sections.loads.schema import Loads
from uq.sections.loads.sea_states import shared_within_winds

_ROUNDING = 1e-3
_NEAR = 2.0  # m/s; the mean wind of a transient may miss its setting by this much


def listed_runs(run: Run, loads: Loads) -> list[pd.DataFrame]:
    listed, owner = [runs_of(run, group) for group in loads.cases], {}  # type: ignore[var-annotated]
    for group, files in zip(loads.cases, listed, strict=True):
        for path in files["path"]:
            if owner.setdefault(path, group.name) != group.name:
                cause = f"{path.name} is listed twice, here and in {owner[path]}"
                raise InputError(cause, "Narrow the patterns.", at=f"loads.cases.{group.name}")
    return listed


def read_grouped_cases(run: Run, loads: Loads) -> Evidence:
    channels, timed, events = channels_of(loads), [], []
    for group, listed in zip(loads.cases, listed_runs(run, loads), strict=True):
        key, unstated = f"loads.cases.{group.name}", bool(listed["wind_speed"].isna().any())
        if unstated and loads.wind_channel is None and (group.per_year_by_wind or not group.is_event):
            remedy = "Give loads.wind_channel, or put {wind_speed} in the pattern of files."
            raise InputError("the wind of these runs is not known", remedy, at=key)
        files, channels = count_cases(
            run,
            loads,
            listed,
            channels,
            key,
            timed=not group.is_event,
            skip=group.skip_seconds,
            needs_wind=unstated,
        )
        if group.is_event:
            events.append(_event(run, loads, group, files, channels))
        else:
            timed.append(files)
    given = np.array(loads.wind_bins)
    files = _weighed(run, loads, pd.concat(timed, ignore_index=True), given, channels)
    faults = {group.name: group.hours_per_year for group in loads.cases if group.hours_per_year is not None}
    rows = rows_of(files, files["share"].to_numpy(), faults)
    return Evidence(channels, (rows,), given, by_wind=True, events=tuple(events))


def _seeds(files: pd.DataFrame) -> pd.DataFrame:
    return files.assign(seeds=files.groupby(["case", "bin", *CONDITIONS], dropna=False).ngroup())


def _weighed(
    run: Run, loads: Loads, files: pd.DataFrame, given: Floats, channels: tuple[LoadChannel, ...]
) -> pd.DataFrame:
    wind = np.maximum(files["wind_speed"].to_numpy(), 0)
    wind[wind == given[-1]] = np.nextafter(given[-1], 0)
    edges = over_all_winds(given, wind[files["state"] == STANDSTILL])
    files = _seeds(files.assign(bin=bin_of(wind, edges), share=0.0))
    groups = [group for group in loads.cases if not group.is_event]
    shared = (
        shared_within_winds(run, loads, group, files[files["case"] == group.name], edges, channels)
        for group in groups
    )
    files = pd.concat(shared).sort_index()
    for state in (OPERATING, STANDSTILL):
        sharing = [group for group in groups if group.state == state and group.hours_per_year is None]
        _share_the_state(run, files, state, _shares_of(sharing))
    no_hours = [group.name for group in groups if group.hours_per_year == 0]
    return files[(files["share"] > 0) & ~files["case"].isin(no_hours)]


def _shares_of(groups: list[CaseGroup]) -> dict[str, float]:
    given = sum(group.share or 0.0 for group in groups)
    others = sum(group.share is None for group in groups)
    if groups and (given > 1 - _ROUNDING if others else abs(given - 1) > _ROUNDING):
        cause = f"the shares of the {groups[0].state} cases sum to {given:.4g}"
        raise InputError(cause, "Make them sum to 1, or leave some for those without one.", at="loads.cases")
    return {group.name: (1 - given) / others if group.share is None else group.share for group in groups}


def _share_the_state(run: Run, files: pd.DataFrame, state: str, shares: dict[str, float]) -> None:
    """At a wind where a case has no runs, the others take its share."""
    for _, in_bin in files[files["state"] == state].groupby("bin"):
        sharing = in_bin[in_bin["case"].isin(shares)]
        if not (total := sum(shares[name] for name in sharing["case"].unique())):
            first = in_bin.iloc[0]
            cause = (
                f"{first['path'].name} is in a wind bin without any {state} case that has a share of the time"
            )
            raise InputError(cause, "Add such runs at its wind.", at=f"loads.cases.{first['case']}")
        files.loc[sharing.index, "share"] *= sharing["case"].map(shares) / total
        for name in sorted(name for name in shares.keys() - set(sharing["case"]) if shares[name]):
            run.out.warn(
                "case-lacks-winds",
                f"{name} has no runs in some wind bins, where the other {state} cases take its share.",
            )


def _event(
    run: Run, loads: Loads, group: CaseGroup, files: pd.DataFrame, channels: tuple[LoadChannel, ...]
) -> CountedEvent:
    wind, counts = files["wind_speed"].to_numpy(), np.ones(len(files))
    if group.per_year_by_wind is not None:
        wind, counts = _counts_by_wind(group, files)
    elif not np.isnan(wind).any():
        wind = wind_settings(wind)
    files = _seeds(files.assign(wind_speed=wind, bin=np.unique(wind, return_inverse=True)[1]))
    files = shared_within_winds(run, loads, group, files, None, channels)
    weight = counts * files["share"].to_numpy()
    event = event_of(group.name, files, float(weight.sum()), weight)
    return replace(event, follows_the_site=group.per_year_by_wind is None and files["bin"].nunique() > 1)


def _counts_by_wind(group: CaseGroup, files: pd.DataFrame) -> tuple[Floats, Floats]:
    """Each run's listed wind, and the count there."""
    (winds, counts), key = np.array(group.per_year_by_wind).T, f"loads.cases.{group.name}.per_year_by_wind"
    gaps = np.abs(files["wind_speed"].to_numpy()[:, None] - winds)
    nearest = gaps.argmin(axis=1)
    if gaps.min(axis=1).max() > _NEAR:
        far = files.iloc[int(gaps.min(axis=1).argmax())]
        cause = f"{far['path'].name} has a wind of {far['wind_speed']:.3g} m/s, for which there is no count"
        raise InputError(cause, "Give one, if only 0.", at=key)
    for at in sorted(set(np.flatnonzero(counts).tolist()) - set(nearest.tolist())):
        raise InputError(f"there is no run at {winds[at]:g} m/s", "Add one, or move its count.", at=key)
    return winds[nearest], counts[nearest]
