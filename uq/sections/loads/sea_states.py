"""Shares each wind bin's time among the runs of a group: by yaw error, and by a table of the waves."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from uq.arrays import Floats, ratio
from uq.engine.run import Run
from uq.engine.tables import load_table
from uq.errors import InputError
from uq.fatigue.bins import bin_of
from uq.fatigue.cases import by_symmetry, nearest_runs, signed_angle
from uq.io.table import Column
from uq.life.binned.rows import LoadChannel
from uq.sections.loads.case_keys import CaseGroup
from uq.sections.loads.case_runs import UNITS, require_complete
from uq.sections.loads.case_table import columns_found
from uq.sections.loads.mirroring import mirror_of, with_mirror_image
from uq.sections.loads.schema import Loads
from uq.sections.loads.sea_state_cautions import Matches, caution_about_matches

_SEA = ("misalignment", "wave_height", "wave_period")  # in the order in which the nearest run is sought
_ANGLES = ["yaw_error", "misalignment"]


def shared_within_winds(
    run: Run, loads: Loads, group: CaseGroup, files: pd.DataFrame, edges: Floats | None,
    channels: Sequence[LoadChannel],
) -> pd.DataFrame:  # fmt: skip
    """Return the files with a column `share`, which sums to 1 for each value of the column `bin`.

    `edges` are those of the bins, if they have any.
    """
    sea = [name for name in _SEA if files[name].notna().all()]
    scatter, matches = _scatter(run, group, sea), []
    shares, mirrored = pd.Series(0.0, files.index), pd.Series(0.0, files.index)
    if sea and scatter is None:
        run.out.warn(
            "no-scatter-table",
            f"{group.name} has no scatter table, so its sea states at each wind weigh the same.",
        )
    for index, in_bin in files.groupby("bin"):
        conditions = in_bin[["yaw_error", *sea]].astype(float).fillna(0.0)
        unique, state = np.unique(conditions.to_numpy(), axis=0, return_inverse=True)
        states, state = pd.DataFrame(unique, columns=conditions.columns), state.ravel()
        waves = None if scatter is None else _at_this_wind(run, group, scatter, in_bin, edges, int(index))  # type: ignore[arg-type]
        seen = pd.concat(
            _at_yaw_error(states, waves, *own) for own in _yaw_error_shares(group, in_bin).items()
        )
        found = _matched(states, seen)
        matches.append(
            found.assign(time=found["time"] * (1 if waves is None else waves["probability"].sum()))
        )
        for total, own in ((shares, found["time"]), (mirrored, found["time"] * found["mirrored"])):
            total[in_bin.index] = (np.bincount(found["run"], own, len(states)) / np.bincount(state))[state]
    rows, mirror = pd.concat(matches, ignore_index=True), mirror_of(loads, channels)
    rows = rows.assign(time=rows["time"] / rows["time"].sum())
    caution_about_matches(run, Matches(group.name, rows), _steel_slope(channels), mirror)
    if unused := int((shares == 0).sum()):
        run.out.warn(
            "runs-without-weight", f"{unused:,} runs of {group.name} stand for no time, and are left out."
        )
    pairs = zip(files["counted"], ratio(mirrored.to_numpy(), shares.to_numpy()), strict=True)
    return files.assign(share=shares, counted=[with_mirror_image(*pair, mirror.images) for pair in pairs])


def _steel_slope(channels: Sequence[LoadChannel]) -> float:
    """Waves load the support structure, whose slope is the lowest."""
    return min(channel.m for channel in channels)


def _at_yaw_error(
    states: pd.DataFrame, waves: pd.DataFrame | None, error: float, share: float
) -> pd.DataFrame:
    """Return the sea states of one yaw error, with their shares of the wind bin as `time`.

    Without a scatter table they are those of its own runs, or of the nearest or the mirrored ones.
    """
    if waves is None:
        simulated = np.unique(states["yaw_error"])
        nearest = by_symmetry(np.outer(simulated, [1, 0]), np.array([[error, 0.0]]))
        waves = states[states["yaw_error"] == nearest.angles[0, 0]].assign(probability=1.0)
        if nearest.mirrored[0] and "misalignment" in waves:
            waves = waves.assign(misalignment=-waves["misalignment"])
    return waves.assign(yaw_error=error, time=share * waves["probability"] / waves["probability"].sum())


def _matched(states: pd.DataFrame, seen: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each row of `seen`, as `Matches` has them, with the number of its `run`."""
    names, time = list(states.columns), seen["time"].to_numpy()
    simulated, wanted = (
        own[names].reindex(columns=_ANGLES, fill_value=0.0).to_numpy(float) for own in (states, seen)
    )
    found = by_symmetry(simulated, wanted)
    taken = seen.assign(**dict(zip(_ANGLES, found.angles.T, strict=True)))[names]
    nearest = nearest_runs(states.to_numpy(), taken.to_numpy(float), [name in _ANGLES for name in names])
    height = seen["wave_height"].to_numpy() if "wave_height" in seen else np.nan * time
    mean_height = ratio(np.bincount(nearest, time * height), np.bincount(nearest, time))[nearest]
    has_heights = "wave_height" in names
    return pd.DataFrame(
        {
            "run": nearest,
            "time": time,
            "yaw_gap": found.gaps[:, 0],
            "gap": found.gaps[:, 1],
            "mirror_gap": np.abs(signed_angle(found.angles - wanted)).max(axis=1),
            "mirrored": found.mirrored,
            "reversed": found.reversed,
            "wave_height": height,
            "run_height": states["wave_height"].to_numpy()[nearest] if has_heights else mean_height,
            "highest": states["wave_height"].max() if has_heights else np.nan,
        }
    )


def _yaw_error_shares(group: CaseGroup, files: pd.DataFrame) -> dict[float, float]:
    key, given = f"loads.cases.{group.name}.yaw_error_shares", group.yaw_error_shares
    if files["yaw_error"].isna().all():
        if given:
            raise InputError("the runs have no yaw error", "Put {yaw_error} in the pattern of files.", at=key)
        return {0.0: 1.0}
    parts = {round(float(error), 6): own for error, own in files.groupby("yaw_error")}  # type: ignore[arg-type]
    wanted = {round(float(signed_angle(np.array(error))), 6): share for error, share in (given or {}).items()}
    wanted = wanted or dict.fromkeys(parts, 1.0)
    for error in (error for error in parts if error not in wanted and -error not in wanted):
        cause = f"{parts[error]['path'].iloc[0].name} has a yaw error of {error:g}, which has no share"
        raise InputError(cause, "Give it one, or narrow the pattern.", at=key)
    return {error: share / sum(wanted.values()) for error, share in wanted.items() if share}


def _scatter(run: Run, group: CaseGroup, sea: list[str]) -> pd.DataFrame | None:
    if (keys := group.scatter) is None:
        return None
    key, names = f"loads.cases.{group.name}.scatter", dict(keys.columns)
    if not sea:
        remedy = "Put {wave_height}, {wave_period} or {misalignment} in the pattern of files, or in `runs`."
        raise InputError("the runs have no sea states", remedy, at=key)
    names |= (present := columns_found(run, keys, key, names))
    roles = dict.fromkeys(["wind_speed", *sea, *["wave_height"] * ("wave_height" in present)])
    columns = {role: Column(names[role], unit=UNITS[role], required=False) for role in roles}
    if "probability" in present or "probability" in keys.columns.model_fields_set:
        columns["probability"] = Column(names["probability"], required=False)
    else:
        run.out.warn(
            "scatter-without-probability",
            f"The scatter table of {group.name} has no column `probability`, so each row counts once.",
        )
    table = load_table(run, keys, columns, key, series=False)
    require_complete(table, [role for role in columns if role != "wave_height" or role in sea])
    weight = table.frame.get("probability", pd.Series(1.0, table.frame.index))
    if not weight.any():
        raise InputError("every probability is 0", "Check that column.", table.label)
    return table.frame.assign(probability=weight / weight.sum())[weight > 0]


def _at_this_wind(
    run: Run, group: CaseGroup, scatter: pd.DataFrame, files: pd.DataFrame, edges: Floats | None, index: int
) -> pd.DataFrame:
    wind = scatter["wind_speed"].to_numpy()
    if edges is not None and (inside := bin_of(wind, edges) == index).any():
        return scatter[inside]
    if edges is not None:
        run.out.warn(
            "scatter-lacks-winds",
            f"The scatter table lacks some wind bins of {group.name}, which take its nearest wind.",
        )
    gap = np.abs(wind - files["wind_speed"].mean())
    return scatter[gap <= gap.min() + 0.5]
