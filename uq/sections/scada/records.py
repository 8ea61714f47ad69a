"""Checks, corrects and labels each turbine's SCADA, on the workers."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from uq.arrays import Floats
from uq.engine.run import Run
from uq.sampling.shelf import Shelf
from uq.sections.anemometer import ANEMOMETER
from uq.sections.scada import SCADA, Scada
from uq.sections.scada.reading import Log, rated_power, read_reference, read_scada
from uq.sections.turbine import TURBINE, Turbine
from uq.wind.labelled_records import Labelling, Task, TurbineRecords, cleaned_records, labelled_records
from uq.wind.sensors.dead import SIGNALS
from uq.wind.sensors.farm_checks import Checked, Cleaned, Setting, check_farm, fleet_wind
from uq.wind.sensors.faults import DAY_SECONDS, Calendar, Fault
from uq.wind.sensors.north import North
from uq.wind.states import STATES, Ratings, Rules

_FEWEST_DAYS = 7  # of a signal, for a turbine to lend it


@dataclass(frozen=True, eq=False)
class ScadaRecords:
    """`turbines` are in the order of their names; a table that names none is one turbine with no name.

    `fleet_wind` is their mean in each hour of `calendar`. The reference's stamps are `reference_late` hours
    late.
    """

    turbines: dict[str, TurbineRecords]
    step_seconds: float
    shelf: Shelf
    calendar: Calendar
    fleet_wind: Floats
    faults: list[Fault]
    north: North
    reference_late: int
    repeated_winds: int

    @property
    def has_names(self) -> bool:
        return "" not in self.turbines

    def has(self, signal: str) -> bool:
        return signal in next(iter(self.turbines.values())).columns

    def frame(self, names: Collection[str] | None = None, *, with_stops: bool = False) -> pd.DataFrame:
        """Return `time`, the signals and `state` of some turbines, by turbine and then by time."""
        chosen = [name for name in self.turbines if names is None or name in names] or list(self.turbines)[:1]
        frames = [self.turbines[name].frame(with_stops) for name in chosen]
        if self.has_names:
            frames = [own.assign(turbine=name) for name, own in zip(chosen, frames, strict=True)]
        return pd.concat(frames, ignore_index=True)


@SCADA.gives
def sample(run: Run, section: Scada) -> ScadaRecords:
    log, reference, anemometer = read_scada(run), read_reference(run), run.output_if_any(ANEMOMETER)
    calibration = anemometer.calibration if anemometer and section.columns.wind_speed else None
    if calibration:
        run.out.assume("The SCADA's mean wind speed is corrected as [anemometer] says; its deviation is not.")
    every = log.turbines.values()
    calendar = Calendar.spanning(min(own.first for own in every), max(own.last for own in every))
    lively = {signal: max(own.liveliness.get(signal, 0.0) for own in every) for signal in SIGNALS}
    setting = Setting(calendar, log.step_seconds, lively, frozenset(section.as_recorded), log.shelf)
    rules = (
        Rules(**section.rules.model_dump()) if section.columns.power and not section.columns.state else None
    )
    labelling = Labelling(
        setting,
        _ratings(run.keys(TURBINE)),
        rules,
        _own_labels(run, log, section),
        calibration,
        log.pooled_step,
        len(every),
    )
    series = (
        None if reference is None else {str(name): own.to_numpy() for name, own in reference.frame.items()}
    )
    given, in_memory = (log, labelling, series), log.shelf.folder is None
    return run.cached("states", given, partial(_checked_and_labelled, run, *given), between_runs=in_memory)


def _checked_and_labelled(
    run: Run, log: Log, labelling: Labelling, reference: dict[str, np.ndarray] | None
) -> ScadaRecords:
    setting, logged = (
        labelling.setting,
        [(name, own.columns, own.labels) for name, own in log.turbines.items()],
    )
    found = run.map(partial(cleaned_records, labelling), logged, "Looking for dead sensors")
    cleaned: dict[str, Cleaned] = dict(zip(log.turbines, found, strict=True))
    checked = check_farm(setting, cleaned, reference, run.map)
    tasks = {
        name: Task(name, own.columns, log.turbines[name].labels, checked.corrections[name])
        for name, own in cleaned.items()
    }
    for name, task in tasks.items() if "missing_wind" not in setting.as_recorded else ():
        donors = _donors(name, cleaned, checked, log.step_seconds)
        tasks[name] = replace(
            task, donors={signal: replace(tasks[donor], donors={}) for signal, donor in donors.items()}
        )
    labelled = run.map(partial(labelled_records, labelling), list(tasks.values()), "Labelling the SCADA")
    turbines: dict[str, TurbineRecords] = dict(zip(tasks, labelled, strict=True))
    faults = [*checked.faults, *(fault for own in turbines.values() for fault in own.faults)]
    return ScadaRecords(
        turbines,
        log.step_seconds,
        log.shelf,
        setting.calendar,
        fleet_wind([own.hourly for own in turbines.values()]),
        sorted(faults, key=lambda one: (one.turbine, one.start, one.kind, one.signal)),
        replace(checked.north, turns={}, faults=[]),
        checked.reference_late,
        sum(own.repeated_winds for own in cleaned.values()),
    )


def _donors(name: str, cleaned: dict[str, Cleaned], checked: Checked, step: float) -> dict[str, str]:
    """Return, for each signal that a turbine mostly lacks, the neighbour that its records follow best."""

    def lacks(own: Cleaned, signal: str) -> bool:
        return own.usable[signal] <= own.rows / 2

    donors, likeness = {}, checked.likeness[name]
    for signal in (signal for signal in cleaned[name].usable if lacks(cleaned[name], signal)):
        able = [
            other
            for other, own in cleaned.items()
            if not lacks(own, signal) and own.usable[signal] * step >= _FEWEST_DAYS * DAY_SECONDS
        ]
        if able:
            donors[signal] = max(able, key=lambda other: round(likeness.get(other, -1.0), 6))
    return donors


def _ratings(turbine: Turbine) -> Ratings:
    curve = None if turbine.power_curve is None else tuple(turbine.power_curve)
    return Ratings(rated_power(turbine), turbine.rated_rpm, turbine.cut_in, turbine.cut_out, curve)


def _own_labels(run: Run, log: Log, section: Scada) -> dict[str, str]:
    """Return what each of the table's labels is to be called."""
    found = sorted({label for own in log.turbines.values() for label in own.labels})
    if absent := [repr(label) for label in section.states if label not in found]:
        run.out.warn("key-without-effect", f"scada.states renames {', '.join(absent)}, which no record has.")
    return {label: label.lower() if label.lower() in STATES else label for label in found} | section.states
