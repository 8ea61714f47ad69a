"""Shares each wind bin's time among the runs of a group: by yaw error, and by a table of the waves."""

from collections.abc import Sequence
from typing import NamedTuple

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
from uq.sections.loads.mirroring import mirrored_points, with_mirror_image
from uq.sections.loads.schema import Loads
from uq.sections.loads.sea_state_cautions import Matches, caution_about_matches

_SEA = ("misalignment", "wave_height", "wave_period")  # in the order in which the nearest run is sought


class YawShare(NamedTuple):
    """The share of one yaw error, and the runs that it takes: `gap` degrees away, after any mirroring."""

    share: float
    runs: pd.DataFrame
    is_mirrored: bool = False
    gap: float = 0.0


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
        for yaw in _by_yaw_error(group, in_bin):
            states, state = np.unique(yaw.runs[sea].to_numpy(float), axis=0, return_inverse=True)
            seen, state = pd.DataFrame(states, columns=sea).assign(probability=1.0), state.ravel()
            if scatter is not None:
                seen = _at_this_wind(run, group, scatter, yaw.runs, edges, int(index))  # type: ignore[arg-type]
            matches.append(found := _matched(pd.DataFrame(states, columns=sea), seen, yaw))
            chance = yaw.share * seen["probability"].to_numpy() / seen["probability"].sum()
            for total, own in ((shares, chance), (mirrored, chance * found["mirrored"].to_numpy())):
                total[yaw.runs.index] += (np.bincount(found["run"], own, len(states)) / np.bincount(state))[
                    state
                ]
    rows, (images, without_image) = pd.concat(matches, ignore_index=True), mirrored_points(loads, channels)
    rows = rows.assign(time=rows["time"] / rows["time"].sum())
    caution_about_matches(run, Matches(group.name, rows), _steel_slope(channels), without_image)
    if unused := int((shares == 0).sum()):
        run.out.warn(
            "runs-without-weight", f"{unused:,} runs of {group.name} stand for no time, and are left out."
        )
    pairs = zip(files["counted"], ratio(mirrored.to_numpy(), shares.to_numpy()), strict=True)
    return files.assign(share=shares, counted=[with_mirror_image(*pair, images) for pair in pairs])


def _steel_slope(channels: Sequence[LoadChannel]) -> float:
    """Waves load the support structure, whose slope is the lowest."""
    return min(channel.m for channel in channels)


def _matched(states: pd.DataFrame, seen: pd.DataFrame, yaw: YawShare) -> pd.DataFrame:
    """Return a row for each row of `seen`, as `Matches` has them, with the number of its `run`."""
    sea, nothing = list(states.columns), np.zeros(len(seen))
    wanted, mirrored, turned = seen[sea].astype(float), nothing + yaw.is_mirrored > 0, nothing > 0
    if "misalignment" in sea:
        # In the mirror image of a run, the waves too come from the other side.
        angles = wanted["misalignment"].to_numpy() * (-1 if yaw.is_mirrored else 1)
        wanted["misalignment"], again, turned = by_symmetry(states["misalignment"].to_numpy(), angles)
        mirrored ^= again
    nearest = nearest_runs(states.to_numpy(), wanted.to_numpy(), [UNITS[name] == "deg" for name in sea])
    taken, time = states.iloc[nearest], yaw.share * seen["probability"].to_numpy()
    gap, mirror_gap = (
        np.abs(signed_angle(taken["misalignment"].to_numpy() - own["misalignment"].to_numpy()))
        if "misalignment" in sea
        else nothing
        for own in (wanted, seen)
    )
    height = seen["wave_height"].to_numpy() if "wave_height" in seen else nothing + np.nan
    of_run = ratio(np.bincount(nearest, time * height), np.bincount(nearest, time))[nearest]
    return pd.DataFrame(
        {
            "run": nearest,
            "time": time,
            "gap": gap,
            "yaw_gap": yaw.gap,
            "mirror_gap": np.maximum(
                mirror_gap, 2 * abs(yaw.runs["yaw_error"].iloc[0]) if yaw.is_mirrored else 0
            ),
            "mirrored": mirrored,
            "reversed": turned,
            "wave_height": height,
            "run_height": taken["wave_height"].to_numpy() if "wave_height" in sea else of_run,
            "highest": states["wave_height"].max() if "wave_height" in sea else np.nan,
        }
    )


def _by_yaw_error(group: CaseGroup, files: pd.DataFrame) -> list[YawShare]:
    key, given = f"loads.cases.{group.name}.yaw_error_shares", group.yaw_error_shares
    if files["yaw_error"].isna().all():
        if given:
            raise InputError("the runs have no yaw error", "Put {yaw_error} in the pattern of files.", at=key)
        return [YawShare(1.0, files)]
    parts = {round(float(error), 6): own for error, own in files.groupby("yaw_error")}  # type: ignore[arg-type]
    wanted = {round(float(signed_angle(np.array(error))), 6): share for error, share in (given or {}).items()}
    wanted = wanted or dict.fromkeys(parts, 1 / len(parts))
    for error in (error for error in parts if error not in wanted and -error not in wanted):
        cause = f"{parts[error]['path'].iloc[0].name} has a yaw error of {error:g}, which has no share"
        raise InputError(cause, "Give it one, or narrow the pattern.", at=key)
    found = []
    for error, share in wanted.items():
        # A tie goes to the run itself before its mirror image, and then to the larger yaw error.
        gap, is_mirrored, _, taken = min(
            (abs(sign * own - error), sign < 0, -abs(own), own) for own in parts for sign in (1, -1)
        )
        found += [YawShare(share / sum(wanted.values()), parts[taken], is_mirrored, gap)] * bool(share)
    return found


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
