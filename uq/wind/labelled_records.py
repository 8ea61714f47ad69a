"""One turbine's SCADA on its way from the log to labelled records. Each step is a task for a worker."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from uq.arrays import Mask
from uq.sampling.shelf import Shelved
from uq.wind import episodes, pooling
from uq.wind.anemometer import Calibration
from uq.wind.sensors.borrowing import borrowed
from uq.wind.sensors.farm_checks import Cleaned, Setting, cleaned
from uq.wind.sensors.faults import SIGMA, WIND, Corrections, Fault
from uq.wind.sensors.summaries import ANY_WIND, means_by
from uq.wind.states import STATES, Ratings, Rules, label_states

EPISODE, OUTAGE, DERATING = "episode", 1, 2  # a column, and its values beside 0
POINTS_A_STATE = 4000
_STILL, _EVENTS = ("standstill", "curtailed standstill"), ("event", "curtailed event")


@dataclass(frozen=True, eq=False)
class Labelling:
    """What all turbines share. Without `rules`, records keep their own labels, as `renames` calls them."""

    setting: Setting
    ratings: Ratings
    rules: Rules | None
    renames: dict[str, str]
    calibration: Calibration | None
    pooled_step: float | None
    turbines: int


@dataclass(frozen=True, eq=False)
class Task:
    name: str
    columns: Shelved
    labels: tuple[str, ...]
    corrections: Corrections
    donors: dict[str, "Task"] = field(default_factory=dict)  # by the signal that they lend


@dataclass(frozen=True, eq=False)
class TurbineRecords:
    """The columns are `time` and the signals; with labels, also `state` and `episode`.

    A state is a place among `labels`, or -1. `errors` are those that the corrections leave, by signal.
    """

    columns: Shelved
    hourly: Shelved
    labels: tuple[str, ...]
    counts: dict[str, int]
    rows: int
    last: np.datetime64
    step_seconds: float
    rated_power_kw: float | None  # that the rules took; None without rules
    points: pd.DataFrame
    faults: list[Fault]
    errors: dict[str, float]
    donors: dict[str, str]  # the neighbour that lent it each signal that it lacked
    wind_of: str  # the turbine at whose hub its wind holds

    def with_stops(self, state: np.ndarray, time: np.ndarray) -> tuple[np.ndarray, tuple[str, ...]]:
        """Return the states and their labels, with ten minutes of `event` for each stop and each start.

        Own labels that have events stay as they are.
        """
        by_rules, rows = self.rated_power_kw is not None, round(pooling.TEN_MINUTES / self.step_seconds)
        if rows <= 1 if by_rules else _among(self.labels, _EVENTS).any():
            return state, self.labels
        still, events = (_among(self.labels, own)[state] for own in (_STILL, _EVENTS))
        follows = np.diff(time, prepend=time[:1]) < np.timedelta64(int(1500 * self.step_seconds), "ms")
        follows[:1] = False
        running, added = ~still & ~events & (state >= 0), np.zeros(len(state), bool)
        for _ in range(max(rows, 1) - by_rules):
            added |= episodes.with_stops(running, added | (events if by_rules else still), follows)
        labels = tuple(dict.fromkeys((*self.labels, _EVENTS[0])))
        return np.where(added, labels.index(_EVENTS[0]), state), labels

    def frame(self, with_stops: bool = False) -> pd.DataFrame:
        columns = {name: self.columns[name] for name in self.columns if name != EPISODE}
        if "state" in columns:
            state, labels = columns["state"], self.labels
            if with_stops:
                state, labels = self.with_stops(state, columns["time"])
            columns["state"] = np.array([*labels, np.nan], dtype=object)[state]
        return pd.DataFrame(columns, copy=False)


def _among(labels: tuple[str, ...], wanted: tuple[str, ...]) -> Mask:
    """Return a flag for each label, and a last one for records without any."""
    return np.array([*(label.casefold() in wanted for label in labels), False])


def cleaned_records(labelling: Labelling, task: tuple[str, Shelved, tuple[str, ...]]) -> Cleaned:
    name, columns, labels = task
    running = None
    if "state" in columns:
        running = ~_among(tuple(labelling.renames[label] for label in labels), _STILL)[columns["state"]]
    return cleaned(labelling.setting, name, columns, running)


def labelled_records(labelling: Labelling, task: Task) -> TurbineRecords:
    setting, logged = labelling.setting, dict(task.columns)
    records = logged | task.corrections.applied(logged, setting.calendar)
    faults, errors, wind_of = [], dict(task.corrections.errors), task.name
    for signal, donor in task.donors.items():
        lent = dict(donor.columns)
        lent |= donor.corrections.applied(lent, setting.calendar)
        if found := borrowed(
            task.name, records, signal, donor.name, lent, setting.step_seconds, setting.calendar
        ):
            records[signal] = found[0]
            errors[signal] = float(np.hypot(found[1].error, donor.corrections.errors.get(signal, 0.0)))
            faults.append(found[1])
            wind_of = donor.name if signal == WIND and not found[2] else wind_of
    if labelling.pooled_step:
        records[SIGMA] = pooling.ten_minute_deviation(pd.DataFrame(records), labelling.pooled_step)
    if labelling.calibration:
        records[WIND] = labelling.calibration.correct(records[WIND])
    labels, rated = _label(labelling, records, task.labels)
    if "state" in records:
        records[EPISODE], long = _episodes(labelling, task.name, records, labels)
        faults += long
    changed = {name: values for name, values in records.items() if values is not logged.get(name)}
    wind = records.get(WIND, np.full(len(records["time"]), np.nan))
    by_hour = means_by(setting.calendar.hour_of(records["time"]), wind, 24 * setting.calendar.days)
    counts = np.bincount(records.get("state", np.zeros(0, np.int8)) + 1, minlength=len(labels) + 1)[1:]
    return TurbineRecords(
        columns=task.columns.updated(setting.shelf.put(changed)),
        hourly=setting.shelf.put({ANY_WIND: by_hour}),
        labels=labels,
        counts={label: int(count) for label, count in zip(labels, counts, strict=True) if count},
        rows=len(wind),
        last=records["time"][-1],
        step_seconds=setting.step_seconds,
        rated_power_kw=rated,
        points=_points(records, labels, max(POINTS_A_STATE // labelling.turbines, 1)),
        faults=faults,
        errors=errors,
        wind_of=wind_of,
        donors={one.signal: one.evidence for one in faults if one.kind == "missing_wind"},
    )


def _label(
    labelling: Labelling, records: dict[str, np.ndarray], own: tuple[str, ...]
) -> tuple[tuple[str, ...], float | None]:
    """Give the records their `state`. Return its labels, and the rated power that the rules took."""
    if labelling.rules:
        found = label_states(
            pd.DataFrame(records, copy=False),
            labelling.setting.step_seconds,
            labelling.ratings,
            labelling.rules,
        )
        records["state"] = found.codes.astype(np.int8)
        return STATES, found.rated_power_kw
    labels = tuple(dict.fromkeys(labelling.renames[label] for label in own))
    if "state" in records:
        places = [*(labels.index(labelling.renames[label]) for label in own), -1]
        records["state"] = np.array(places, records["state"].dtype)[records["state"]]
    return labels, None


def _episodes(
    labelling: Labelling, name: str, records: dict[str, np.ndarray], labels: tuple[str, ...]
) -> tuple[np.ndarray, list[Fault]]:
    setting, ratings, state = labelling.setting, labelling.ratings, records["state"]
    calendar, wind = setting.calendar, records.get(WIND, np.full(len(state), np.nan))
    day, hours = calendar.day_of(records["time"]), np.array(setting.step_seconds / 3600)
    still, derated = _among(labels, _STILL)[state], _among(labels, ("derated",))[state]
    running = (state >= 0) & ~still & ~_among(labels, _EVENTS)[state]
    if "power" in records:  # a running record without its wind has no label
        running |= (state < 0) & (records["power"] > 0.02 * np.nanmax(records["power"], initial=0.0))
    found, out, lowered = episodes.find_episodes(
        day, hours, wind, running, still, derated, (ratings.cut_in, ratings.cut_out), setting.as_recorded
    )
    episode = np.zeros(len(state), np.int8)
    episode[lowered], episode[out] = DERATING, OUTAGE
    return episode, [
        Fault(name, kind, kind, "state", calendar.date(start), calendar.date(end - 1), end - start, "days")
        for kind, start, end in found
    ]


def _points(records: dict[str, np.ndarray], labels: tuple[str, ...], most: int) -> pd.DataFrame:
    """Return some records to draw, evenly thinned state by state, so that rare states stay whole."""
    if not {WIND, "power", "state"} <= records.keys():
        return pd.DataFrame()
    shown, parts = ~np.isnan(records[WIND] + records["power"]), [np.zeros(0, np.intp)]
    for place in range(len(labels)):
        rows = np.flatnonzero(shown & (records["state"] == place))
        parts.append(rows[:: -(-len(rows) // most) or 1])
    rows = np.concatenate(parts)
    signals = {name: records[name][rows] for name in (WIND, "power", "pitch", "rpm") if name in records}
    return pd.DataFrame({"state": np.array(labels, dtype=object)[records["state"][rows]]} | signals)
