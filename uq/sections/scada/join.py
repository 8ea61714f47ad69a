"""Joins SCADA to load records on time."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from uq.engine.run import Run
from uq.errors import InputError
from uq.io.timeline import duration
from uq.sections.scada import SCADA
from uq.sections.scada.records import ScadaRecords, sample

_FEWEST_TO_COMPARE = 100
_ROUNDING = 0.004  # of a ratio; two instruments differ by more


class _Joined(NamedTuple):
    """The SCADA of the turbines that have load records, and the names of all."""

    frame: pd.DataFrame
    step_seconds: float
    turbines: list[str]


def scada_of(run: Run) -> ScadaRecords:
    """Also while a study is only checked, when no stage has run."""
    return run.output_if_any(SCADA) or sample(run.at(SCADA), run.keys(SCADA))


def join_scada(
    run: Run,
    records: pd.DataFrame,
    seconds: float = np.inf,
    *,
    with_stops: bool = False,
    weighs: bool = False,
) -> pd.DataFrame:
    """`records` in their own order, with the SCADA columns they lack: NaN where no SCADA record matches.

    Both sides are stamped at the start of their interval, which `time_stamps = "end"` sees to on reading.
    Records that last fewer `seconds` than the SCADA's step join the interval that they lie in. Their own wind
    gives way to the SCADA's if it is a copy of that, or if the SCADA's `weighs` the bins.
    """
    every = scada_of(run)
    keys = _keys(run, records, every)
    names = set(map(str, records["turbine"].unique())) if keys else None
    scada = _Joined(every.frame(names, with_stops=with_stops), every.step_seconds, list(every.turbines))
    slack = max(scada.step_seconds - seconds, 0) / 2
    centred = records.assign(time=records["time"] - pd.Timedelta(slack, "s"))
    places = _match(centred, scada, keys)
    _report_matches(run, centred, scada, places, slack)
    _warn_of_shift(run, records, scada, places)
    lacking = [name for name in scada.frame if name not in records and name != "turbine"]
    both = [name for name in ("wind_speed", "wind_std") if name in records and name in scada.frame]
    added = scada.frame[lacking + both].reindex(places).set_axis(records.index)
    replaced = [name for name in both if weighs or _is_a_copy(records[name], added[name])]
    if replaced:
        run.out.assume(
            f"The load records take the SCADA's {' and '.join(replaced)}, as corrected, for their own."
        )
    own = {name: added[name].where(places >= 0, records[name]) for name in replaced}
    return records.assign(**{name: added[name].array for name in lacking}, **own)


def _is_a_copy(own: pd.Series, scada: pd.Series) -> bool:
    """Whether two signals are one sensor's: from record to record their ratio stays the same."""
    both = (own > 0) & (scada > 0)
    logs = np.log(own[both].to_numpy(float) / scada[both].to_numpy(float))
    is_lively = both.sum() >= _FEWEST_TO_COMPARE and own[both].diff().abs().median() > 0
    return bool(is_lively and np.median(np.abs(np.diff(logs))) < _ROUNDING)


def _keys(run: Run, records: pd.DataFrame, scada: ScadaRecords) -> list[str]:
    if "turbine" in records and scada.has_names:
        return ["turbine"]
    if len(scada.turbines) > 1:
        cause = f"the SCADA holds {len(scada.turbines)} turbines, and the load records do not name theirs"
        raise InputError(cause, f'Choose it, as in only_turbines = "{min(scada.turbines)}".', at="scada")
    if "turbine" in records and records["turbine"].nunique() > 1:
        run.out.warn(
            "scada-names-no-turbine",
            "The SCADA has no turbine column, so every turbine's load records get the same SCADA.",
        )
    return []


def _match(records: pd.DataFrame, scada: _Joined, keys: list[str]) -> np.ndarray:
    """For each record, the place of the SCADA record that overlaps it most, or -1."""

    def numbered(frame: pd.DataFrame, name: str) -> pd.DataFrame:
        columns = {key: frame[key].to_numpy(object) for key in keys}
        times = frame["time"].to_numpy("datetime64[ns]")
        table = pd.DataFrame({"time": times, name: np.arange(len(frame)), **columns})
        return table.astype(dict.fromkeys(keys, object)).sort_values("time", kind="stable")

    pairs = pd.merge_asof(
        numbered(records, "record"),
        numbered(scada.frame, "place"),
        on="time",
        by=keys or None,
        direction="nearest",
        tolerance=pd.Timedelta(scada.step_seconds / 2, "s"),
    )
    return pairs.sort_values("record")["place"].fillna(-1).to_numpy(np.intp)


def _report_matches(
    run: Run, records: pd.DataFrame, scada: _Joined, places: np.ndarray, slack: float
) -> None:
    matched = places >= 0
    if not matched.any():
        cause = (
            f"no load record ({_extent(records)}) has a SCADA record ({_extent(scada.frame, scada.turbines)})"
        )
        raise InputError(cause, "Check the periods, time zones and turbine names of both.", at="scada")
    if not matched.all():
        text = f"{np.sum(~matched):,} of {len(records):,} load records have no SCADA record at their time."
        run.out.warn("records-without-scada", text)
    offsets = np.abs(records["time"].to_numpy()[matched] - scada.frame["time"].to_numpy()[places[matched]])
    if late := np.count_nonzero(offsets / np.timedelta64(1, "s") > slack + 1):
        largest = duration(offsets.max() / np.timedelta64(1, "s"))
        run.out.warn(
            "joined-to-nearest",
            f"{late:,} load records are joined to the nearest SCADA record, up to {largest} away.",
        )
    steps = np.diff(np.unique(records["time"].to_numpy())) / np.timedelta64(1, "s")
    if len(steps) > 10 and np.quantile(steps, 0.1) > 1.5 * scada.step_seconds:
        run.out.warn(
            "joined-to-nearest",
            f"The SCADA's step of {duration(scada.step_seconds)} is shorter than that of the load records; "
            "each gets the SCADA record at its start, not a mean.",
        )


def _extent(frame: pd.DataFrame, turbines: list[str] | None = None) -> str:
    period = f"{frame['time'].min():%Y-%m-%d %H:%M} to {frame['time'].max():%Y-%m-%d %H:%M}"
    if "turbine" not in frame:
        return period
    return f"{period}, turbines {', '.join(map(str, (turbines or frame['turbine'].unique())[:4]))}"


def _warn_of_shift(run: Run, records: pd.DataFrame, scada: _Joined, places: np.ndarray) -> None:
    """Loads rise and fall with the wind. If they do so a step or an hour apart, the clocks disagree."""
    load = next((name for name in ("del", "fore_aft") if name in records), None)
    signals = [name for name in ("wind_std", "wind_speed") if name in scada.frame]
    if load is None or not signals:
        return
    changes = np.append(np.nan, np.diff(records[load].to_numpy(float)))
    wind_changes = scada.frame[signals[0]].diff().to_numpy()
    hour = round(3600 / scada.step_seconds)
    likeness = {}
    for shift in dict.fromkeys((0, -1, 1, -hour, hour, -2 * hour, 2 * hour)):
        shifted = wind_changes[np.clip(places + shift, 0, len(wind_changes) - 1)]
        known = (places >= 0) & ~np.isnan(changes + shifted)
        if known.sum() < _FEWEST_TO_COMPARE:
            return
        likeness[shift] = float(np.mean(np.sign(changes[known]) * np.sign(shifted[known])))
    best = max(likeness, key=lambda shift: likeness[shift])
    if likeness[best] > max(likeness[0], 0) + max(0.1, 5 / np.sqrt(known.sum())):
        run.out.warn(
            "clock-shift",
            f"The loads follow the SCADA wind of {duration(abs(best) * scada.step_seconds)} "
            f"{'later' if best > 0 else 'earlier'} better than that of their own time. "
            "Check time_stamps (start or end) and time_zone of both tables.",
        )
