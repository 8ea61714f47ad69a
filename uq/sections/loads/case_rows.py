"""What both kinds of load case share: a frame of files is counted, and becomes rows or events."""

import numpy as np
import pandas as pd

from uq.arrays import Floats
from uq.engine.run import Run
from uq.fatigue.states import OPERATING, STANDSTILL
from uq.life.binned.rows import CaseRows, CountedEvent, LoadChannel, TurbineRows
from uq.sections.loads.counting import count_files
from uq.sections.loads.schema import Loads
from uq.sections.loads.simulations import describe_files, require_same_units


def count_cases(
    run: Run,
    loads: Loads,
    files: pd.DataFrame,
    channels: tuple[LoadChannel, ...],
    key: str,
    *,
    timed: bool,
    skip: float | None = None,
    needs_wind: bool = False,
) -> tuple[pd.DataFrame, tuple[LoadChannel, ...]]:
    """The files that are `counted`, with the wind of their channel where none is stated."""
    wind = loads.wind_channel is not None and (timed or needs_wind)
    fellows = dict(zip(files["path"], pd.factorize(files["fellows"])[0].tolist(), strict=True))
    skip = loads.skip_seconds if skip is None else skip
    counted, settled = count_files(
        run, loads, list(files["path"]), channels, skip, wind, fellows=fellows, steady=timed
    )
    require_same_units(channels, settled, key)
    describe_files(run, key, counted, settled)
    by_path = {file.path: file for file in counted}
    kept = files[[path in by_path for path in files["path"]]]
    kept = kept.assign(counted=[by_path[path] for path in kept["path"]])
    measured = pd.Series([file.wind for file in kept["counted"]], kept.index)
    return kept.assign(wind_speed=kept["wind_speed"].astype(float).fillna(measured)), settled


def rows_of(files: pd.DataFrame, weight: Floats, fault_hours: dict[str, float] | None = None) -> TurbineRows:
    counted, wind = list(files["counted"]), files["wind_speed"].to_numpy()
    case, names = pd.factorize(files["case"])
    state = (files["state"] == STANDSTILL).to_numpy(np.intp)
    sigma = np.array([file.sigma for file in counted])
    faults = {at: (fault_hours or {})[name] for at, name in enumerate(names) if name in (fault_hours or {})}
    return TurbineRows(
        name="",
        states=(OPERATING, STANDSTILL)[: state.max() + 1],
        state=state,
        seconds=np.array([file.seconds for file in counted]),
        damage=np.column_stack([file.damage for file in counted]),
        wind=None if np.isnan(wind).any() else wind,
        sigma=None if np.isnan(sigma).any() else sigma,
        cycles=tuple(file.cycles for file in counted if file.cycles),
        cases=CaseRows(tuple(names), case, pd.factorize(files["seeds"])[0], weight, faults),
    )


def event_of(name: str, files: pd.DataFrame, per_year: float, weight: Floats) -> CountedEvent:
    return CountedEvent(
        name=name,
        per_year=per_year,
        damage=np.array([file.damage for file in files["counted"]]),
        cycles=tuple(file.cycles for file in files["counted"] if file.cycles),
        shares=weight / weight.sum(),
        seeds=pd.factorize(files["seeds"])[0],
        wind=files["wind_speed"].to_numpy(float),
    )
