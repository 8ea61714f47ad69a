"""The records of `[monitoring]`: each channel's DELs at every point, and their cycles where they are kept."""

from dataclasses import replace

import numpy as np

from uq.engine.run import Run
from uq.errors import InputError, suggest
from uq.fatigue.spectra import Ranges
from uq.io.units import conversion_factor, normalise
from uq.life.binned.rows import SlowCycles
from uq.sections.loads.channels import channels_of
from uq.sections.loads.del_table import Records
from uq.sections.loads.schema import Loads
from uq.sections.monitoring import MONITORING
from uq.sections.monitoring.points import RING
from uq.sections.monitoring.stage import MonitoringRecords
from uq.sections.monitoring.tower import MOMENTS

_NOTABLE = 1.01  # times the damage


def monitored_records(run: Run, loads: Loads) -> Records:
    source = run.output(MONITORING)
    windows, known = source.streamed.windows, source.points.measured
    channels, rows, factors = [], list[int](), list[float]()
    for channel in channels_of(loads, source.channels[0], source.wohler_exponent):
        own = source.points.derived[channel.name] if channel.hot_spot else known.get(str(channel.column))
        if own is None:
            remedy = suggest(str(channel.column), known, "channels")
            raise InputError(
                f"[monitoring] has no channel {channel.column!r}", remedy, at=f"loads.channels.{channel.name}"
            )
        if channel.m != source.wohler_exponent:
            cause = f"[monitoring] counts with m = {source.wohler_exponent:g}, not {channel.m:g}"
            raise InputError(cause, "Use the same slope in both.", at="loads.wohler_exponent")
        unit = normalise(channel.unit) or own.unit
        channels.append(replace(channel, unit=unit, hot_spot=own.hot_spot))
        rows += own.rows
        factors += [conversion_factor(own.unit or unit, unit)] * len(own.rows)
    if RING in known and not any(channel.hot_spot for channel in channels):
        _caution_about_turning(run, source, [str(channel.column) for channel in channels])
    roles = [f" {at}" for at in range(len(rows))]
    dels = windows.dels([source.wohler_exponent], source.n_eq)[:, rows, 0] * factors
    frame = source.frame.assign(**dict(zip(roles, dels.T, strict=True)))
    points = list(zip(rows, factors, strict=True))
    cycles = tuple(tuple(_stretched(window[row], by) for row, by in points) for window in windows.cycles)
    slow = tuple(_slow(source, row, by) for row, by in points)
    return Records(frame, tuple(channels), roles, source.n_eq, source.window_seconds, cycles, slow)


def _stretched(cycles: Ranges | None, factor: float) -> Ranges | None:
    return cycles if cycles is None or factor == 1 else Ranges(factor * cycles.ranges, cycles.counts)


def _slow(source: MonitoringRecords, row: int, factor: float) -> SlowCycles:
    windows = source.streamed.windows
    cycles, m = windows.slow.get(row), source.points.counting.rules[row].kept_slope
    if cycles is not None and m is not None:
        cycles = Ranges(factor * cycles.ranges, cycles.counts / factor**m)
    return SlowCycles(float(windows.low_frequency_factor[row, 0]), cycles)


def _caution_about_turning(run: Run, source: MonitoringRecords, columns: list[str]) -> None:
    whole, ring, m = source.streamed.windows.whole[:, 0], source.points.measured[RING], source.wohler_exponent
    assert ring.hot_spot is not None
    name = max(columns, key=lambda column: whole[MOMENTS.index(column)])
    fixed, seconds = whole[list(ring.rows)], source.streamed.windows.coverage.sum() * source.window_seconds
    times = fixed.max() / (whole[MOMENTS.index(name)] or np.inf)
    bearing, load = ring.hot_spot.angles[fixed.argmax()], (fixed.max() / seconds) ** (1 / m)
    if not 1 / _NOTABLE < times < _NOTABLE:
        run.out.warn(
            "channel-turns",
            f"{name} turns with the nacelle, and no weld does. The worst fixed point of the wall, "
            f"at a bearing of {bearing:g}°, takes {times:.3g} times its damage: "
            f"a 1 Hz DEL of {float(f'{load:.4g}'):,.10g} {ring.unit} as measured. "
            f'To assess that point, name the channel "{RING}" in loads.channels.',
            size=times,
        )
