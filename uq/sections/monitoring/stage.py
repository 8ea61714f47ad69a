"""Raw monitoring becomes records: one DEL for each window and load."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from uq.engine.run import Run
from uq.engine.tables import note_remarks, read_options
from uq.errors import InputError
from uq.fatigue.windows import usual_step
from uq.io.raw import counted, reading
from uq.io.series import Series
from uq.io.timeline import duration
from uq.io.units import normalise
from uq.sections.monitoring import MONITORING, Monitoring
from uq.sections.monitoring.points import RING, Points, plan_points
from uq.sections.monitoring.tower import DEFAULT_UNIT, MOMENTS, channels_of, tower_of
from uq.streaming.batch import Batch
from uq.streaming.reader import Reader
from uq.streaming.windowed import InUnits, Loads, Streamed, Windowing, probe, stream_windows


@dataclass(frozen=True)
class MonitoringRecords:
    frame: pd.DataFrame  # `time` at each window's start, `turbine` if it is named, and a DEL for each channel
    channels: tuple[str, ...]
    unit: str
    n_eq: float
    wohler_exponent: float
    window_seconds: float
    low_frequency_factor: dict[str, float]  # whole-series damage over windowed damage
    streamed: Streamed
    points: Points


@dataclass(frozen=True)
class _Plan:
    section: Monitoring
    paths: list[Path]
    first: tuple[Path, Series]
    reader: Reader
    loads: Loads
    channels: tuple[str, ...]
    unit: str


def _batch(run: Run, section: Monitoring) -> Batch:
    return Batch(run.map, section.bad_files)


def _plan(run: Run) -> _Plan:
    section = run.keys(MONITORING)
    paths = run.files.series(section.files, "monitoring.files")
    strain_units = {
        gauge.channel: section.strain_unit for gauge in section.gauges or [] if section.strain_unit
    }
    reader = Reader(
        tuple(section.channels or channels_of(section)), strain_units | section.units, read_options(section)
    )
    first = probe(paths, reader, _batch(run, section))
    if section.gauges is not None:
        unit = normalise(section.unit or DEFAULT_UNIT)
        return _Plan(section, paths, first, reader, tower_of(run, section), MOMENTS, unit)
    labels = reader.labels(first[1])
    if len({"time", "turbine", *labels}) < len(labels) + 2:
        cause = "two channels are the same, or one is called time or turbine"
        raise InputError(cause, "List each load once.", at="monitoring.channels")
    unit = normalise(section.unit or first[1].units[0])
    return _Plan(section, paths, first, reader, InUnits((unit,) * len(labels)), labels, unit)


def check(run: Run, section: Monitoring) -> None:
    """Reads the first file only; the others are checked as they are counted."""
    plan = _plan(run)
    plan_points(run, section, plan.loads, plan.channels, plan.unit)
    path, series = plan.first
    step = usual_step(series.time)
    with reading(path):
        plan.loads(series, series.time, step, Counter())
    units = zip(plan.reader.labels(series), series.units, strict=True)
    facts = {
        "files": f"{len(plan.paths):,}; the first readable one, {path.name}, is described here",
        **series.facts,
        "channels": ", ".join(f"{name!r} ({unit or 'no unit'})" for name, unit in units),
        "samples": f"{len(series.time):,} at {1 / step:.6g} Hz, {duration(len(series.time) * step)}"
        + ("" if series.is_last else ", and more"),
    }
    run.files.understood("monitoring.files", facts)


@MONITORING.gives
def sample(run: Run, section: Monitoring) -> MonitoringRecords:
    plan = _plan(run)
    section, slope = plan.section, plan.section.wohler_exponent
    points = plan_points(run, section, plan.loads, plan.channels, plan.unit)
    windowing = Windowing(
        section.window_seconds, points.counting, section.min_coverage, section.start, keep_flat=False
    )
    streamed = run.cached(
        "monitoring",
        (plan.paths, section, points.loads, points.counting),
        lambda: stream_windows(
            plan.paths, plan.first, plan.reader, points.loads, plan.channels, windowing, _batch(run, section)
        ),
    )
    note_remarks(run, streamed.remarks)
    _warn_of_assumed_units(run, plan)
    if section.gauges is not None:
        _warn_of_gauges(run, section, streamed.tally)
    n_eq = section.n_eq or section.window_seconds
    dels = streamed.windows.dels([slope], n_eq)[:, : len(plan.channels), 0]
    frame = pd.DataFrame({"time": streamed.times.astype("datetime64[ns]")})
    if section.turbine is not None:
        frame["turbine"] = section.turbine
    frame[list(plan.channels)] = dels
    factors = dict(zip(plan.channels, streamed.windows.low_frequency_factor[:, 0].tolist(), strict=False))
    return MonitoringRecords(
        frame, plan.channels, plan.unit, n_eq, slope, section.window_seconds, factors, streamed, points
    )


def _warn_of_assumed_units(run: Run, plan: _Plan) -> None:
    """Of the first file. A load or a gauge without a unit is never given one."""
    path, series = plan.first
    taken = [
        f"{name!r} as {'deg' if name == plan.section.yaw else 'degC'}"
        for name, unit in zip(plan.reader.channels, series.units, strict=True)
        if plan.section.gauges and not unit
    ] + ["the time as s"] * series.seconds_assumed
    if taken:
        run.out.warn(
            "series-reading",
            f"{path.name}: no unit is stated, so one is assumed: {', '.join(taken)}. "
            "Put it in the heading, or declare it in monitoring.units.",
        )


def _warn_of_gauges(run: Run, section: Monitoring, tally: Counter[str]) -> None:
    def share(name: str) -> str:
        return f"{100 * tally[name] / tally['samples']:.3g}% of the samples"

    for at, gauge in enumerate(section.gauges or []):
        if tally[f"dead:{at}"]:
            run.out.warn(
                "gauge-left-out",
                f"Gauge {gauge.channel!r} is missing, frozen or at odds with "
                f"the others in {share(f'dead:{at}')}, and is left out there. If it is dead for good, "
                "remove it from gauges: where it passes by chance, it adds false slow cycles.",
            )
    if tally["too few gauges"]:
        run.out.warn(
            "no-moments", f"Too few gauges work in {share('too few gauges')}, which give no moments."
        )
    if tally["no yaw"]:
        run.out.warn(
            "no-moments", f"The nacelle's heading is missing for {share('no yaw')}, which give no moments."
        )
    if tally["disagree"]:
        run.out.warn(
            "gauges-disagree",
            f"In {share('disagree')} the gauges disagree and none can be blamed, so all are used. "
            "That is harmless where the tower hardly moves; otherwise check their angles and calibration.",
        )
    if tally["beyond yield"]:
        text = f"The bending strain is far beyond yield in {share('beyond yield')}. Check the gauges' unit."
        run.out.warn("strain-beyond-yield", text)


def report(run: Run, section: Monitoring, state: MonitoringRecords) -> None:
    windows = state.streamed.windows
    run.out.value("monitoring_records", len(state.frame))
    run.out.value("monitoring_files_skipped", state.streamed.files_skipped)
    slope = state.wohler_exponent
    one_hertz = (windows.power_sums[:, : len(state.channels), 0].mean(axis=0) / state.window_seconds) ** (
        1 / slope
    )
    factors = np.array(list(state.low_frequency_factor.values()))
    summary = {
        "channel": state.channels,
        "unit": state.unit,
        "del_1hz": one_hertz,
        "low_frequency_factor": factors,
    }
    summary |= {"del_1hz_whole_series": one_hertz * factors ** (1 / slope), "missed_share": 1 - 1 / factors}
    run.out.table("monitoring_channels", pd.DataFrame(summary))
    for channel, factor in state.low_frequency_factor.items():
        run.out.value(f"low_frequency_factor:{channel}", factor)
    stated = {"m": slope, "n_eq": state.n_eq, "unit": state.unit, "coverage": windows.coverage}
    run.out.table(
        "monitoring_records", state.frame.assign(**{k: v for k, v in stated.items() if k not in state.frame})
    )
    run.out.assume(
        f"Monitoring records are {counted(len(state.frame), 'window')} of {duration(state.window_seconds)}, "
        f"with m = {slope:g} and n_eq = {state.n_eq:g}. Their clock is {state.streamed.clock}."
    )
    if section.gauges is not None:
        _report_gauges(run, section, state.streamed.tally)
        worst = windows.whole[list(state.points.measured[RING].rows), 0].max()
        run.out.value(
            "monitoring_worst_point_del_1hz",
            (worst / windows.coverage.sum() / state.window_seconds) ** (1 / slope),
        )


def _report_gauges(run: Run, section: Monitoring, tally: Counter[str]) -> None:
    rows = [
        (
            gauge.channel,
            gauge.angle_deg,
            section.compensation(gauge)[0] is not None,
            tally[f"dead:{at}"] / tally["samples"],
        )
        for at, gauge in enumerate(section.gauges or [])
    ]
    table = pd.DataFrame(rows, columns=["gauge", "angle_deg", "compensated", "left_out_share"])
    run.out.table("monitoring_gauges", table)
    heading = (
        f"channel {section.yaw!r}" if section.yaw else "[scada]" if section.yaw_deg is None else "yaw_deg"
    )
    run.out.assume(
        "Tower moments come from a plane of strain fitted to the gauges, "
        f"turned by the heading from {heading}. The section and the gauges' calibration are taken as exact. "
        "Ovalisation and stress concentrations near them are not modelled, "
        "and a wrong zero adds false slow cycles as the nacelle turns."
    )
    if not table["compensated"].all():
        run.out.assume("Gauges without a temperature channel are taken as compensated already.")
