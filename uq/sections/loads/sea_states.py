"""Shares each wind bin's time among the runs of a group: by yaw error, and by a table of the waves."""

import numpy as np
import pandas as pd

from uq.arrays import Floats
from uq.engine.run import Run
from uq.engine.tables import load_table
from uq.errors import InputError
from uq.fatigue.bins import bin_of
from uq.fatigue.cases import nearest_runs, signed_angle
from uq.io.table import Column
from uq.sections.loads.case_keys import CaseGroup
from uq.sections.loads.case_runs import UNITS, require_complete
from uq.sections.loads.case_table import columns_found

_SEA = ("misalignment", "wave_height", "wave_period")  # in the order in which the nearest run is sought
_HIGHER, _NOTABLE = 1.25, 0.005


def shares_within_winds(run: Run, group: CaseGroup, files: pd.DataFrame, edges: Floats | None) -> Floats:
    """They sum to 1 for each value of the column `bin`. `edges` are those of the bins, if they have any."""
    sea = [name for name in _SEA if files[name].notna().all()]
    scatter, shares = _scatter(run, group, sea), pd.Series(0.0, files.index)
    if sea and scatter is None:
        run.out.warn(
            "no-scatter-table",
            f"{group.name} has no scatter table, so its sea states at each wind weigh the same.",
        )
    too_high = 0.0
    for index, in_bin in files.groupby("bin"):
        for part, own in _by_yaw_error(run, group, in_bin):
            states, state = np.unique(own[sea].to_numpy(float), axis=0, return_inverse=True)
            chance, state = np.full(len(states), 1 / len(states)), state.ravel()
            if scatter is not None:
                seen = _at_this_wind(run, group, scatter, own, edges, int(index))  # type: ignore[arg-type]
                nearest = nearest_runs(states, seen[sea].to_numpy(), [UNITS[name] == "deg" for name in sea])
                chance = np.bincount(nearest, seen["probability"], len(states)) / seen["probability"].sum()
                if "wave_height" in sea:
                    higher = seen["wave_height"] > _HIGHER * own["wave_height"].max()
                    too_high += part * seen["probability"][higher].sum()
            shares[own.index] = part * (chance / np.bincount(state))[state]
    if too_high > _NOTABLE:
        run.out.warn(
            "waves-above-runs",
            f"In {too_high:.1%} of the scatter table, the waves are over a quarter higher than any run of "
            f"{group.name} at that wind. They take the loads of the nearest run, which are too low.",
            size=too_high,
        )
    if unused := int((shares == 0).sum()):
        run.out.warn(
            "runs-without-weight", f"{unused:,} runs of {group.name} stand for no time, and are left out."
        )
    return shares.to_numpy()


def _by_yaw_error(run: Run, group: CaseGroup, files: pd.DataFrame) -> list[tuple[float, pd.DataFrame]]:
    key, given = f"loads.cases.{group.name}.yaw_error_shares", group.yaw_error_shares
    if files["yaw_error"].isna().all():
        if given:
            raise InputError("the runs have no yaw error", "Put {yaw_error} in the pattern of files.", at=key)
        return [(1.0, files)]
    parts = {round(float(error), 6): own for error, own in files.groupby("yaw_error")}  # type: ignore[arg-type]
    wanted = {round(float(signed_angle(np.array(error))), 6): share for error, share in (given or {}).items()}
    wanted = wanted or dict.fromkeys(parts, 1.0)
    for error in parts.keys() - wanted.keys():
        cause = f"{parts[error]['path'].iloc[0].name} has a yaw error of {error:g}, which has no share"
        raise InputError(cause, "Give it one, or narrow the pattern.", at=key)
    total = sum(wanted[error] for error in parts)
    if not total:
        raise InputError(f"every run like {files['path'].iloc[0].name} has a share of 0", "Add runs.", at=key)
    for error in sorted(wanted.keys() - parts.keys()):
        run.out.warn(
            "yaw-error-missing",
            f"{group.name} lacks a yaw error of {error:g} at some winds; the others take its share there.",
        )
    return [(wanted[error] / total, own) for error, own in parts.items()]


def _scatter(run: Run, group: CaseGroup, sea: list[str]) -> pd.DataFrame | None:
    if (keys := group.scatter) is None:
        return None
    key, names = f"loads.cases.{group.name}.scatter", dict(keys.columns)
    if not sea:
        remedy = "Put {wave_height}, {wave_period} or {misalignment} in the pattern of files, or in `runs`."
        raise InputError("the runs have no sea states", remedy, at=key)
    names |= (present := columns_found(run, keys, key, names))
    columns = {role: Column(names[role], unit=UNITS[role], required=False) for role in ("wind_speed", *sea)}
    if "probability" in present or "probability" in keys.columns.model_fields_set:
        columns["probability"] = Column(names["probability"], required=False)
    else:
        run.out.warn(
            "scatter-without-probability",
            f"The scatter table of {group.name} has no column `probability`, so each row counts once.",
        )
    table = load_table(run, keys, columns, key, series=False)
    require_complete(table, list(columns))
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
