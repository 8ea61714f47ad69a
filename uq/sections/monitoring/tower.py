"""From the gauge channels of one file to fore-aft and side-side moments."""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from uq.arrays import Floats
from uq.engine.run import Run
from uq.errors import InputError, suggest
from uq.fatigue import gauges
from uq.fatigue.windows import window_edges
from uq.io.series import Series
from uq.io.units import conversion_factor, convert
from uq.sections.monitoring.schema import Monitoring
from uq.sections.scada import SCADA
from uq.sections.scada.join import scada_of
from uq.streaming.clock import seconds_since_1970

MOMENTS = ("fore_aft", "side_side")
FIXED = (" north", " east")  # the same bending, in the frame of the tower
DEFAULT_UNIT = "kN m"
_FEWEST_TO_DIAGNOSE = 50  # samples
_YIELD_MICROSTRAIN = 5000  # no tower bends this far


@dataclass(frozen=True)
class ScadaYaw:
    """The heading in each SCADA interval."""

    starts: Floats
    step: float
    headings: Floats

    def at(self, time: Floats) -> Floats:
        interval = np.searchsorted(self.starts, time + 1e-3, side="right") - 1
        covered = (interval >= 0) & (time + 1e-3 < self.starts[interval] + self.step)
        return np.where(covered, self.headings[interval], np.nan)


def channels_of(section: Monitoring) -> tuple[str, ...]:
    """The gauges first, then the temperatures and the yaw."""
    assert section.gauges is not None
    others = [*(section.compensation(gauge)[0] for gauge in section.gauges), section.yaw]
    return tuple(dict.fromkeys([*(gauge.channel for gauge in section.gauges), *filter(None, others)]))


def tower_of(run: Run, section: Monitoring) -> "Tower":
    assert section.gauges and section.outer_diameter_m and section.wall_thickness_m
    if not gauges.can_resolve([gauge.angle_deg for gauge in section.gauges]):
        remedy = "Give three or more places around the tower, in degrees."
        raise InputError("these angles cannot tell bending from axial strain", remedy, at="monitoring.gauges")
    per_strain = gauges.moment_per_strain(
        section.outer_diameter_m,
        section.wall_thickness_m,
        1e9 * section.youngs_modulus_gpa,
        inside=section.gauge_surface == "inner",
    )
    per_microstrain = 1e-6 * per_strain * conversion_factor("N m", section.unit or DEFAULT_UNIT)
    from_scada = section.yaw is None and section.yaw_deg is None
    return Tower(section, per_microstrain, _scada_yaw(run, section) if from_scada else None)


def _scada_yaw(run: Run, section: Monitoring) -> ScadaYaw:
    if (keys := run.keys_if_any(SCADA)) is None or keys.columns.yaw is None:
        remedy = "Name its channel as yaw, give a fixed yaw_deg, or add [scada] with columns.yaw."
        raise InputError("fore-aft and side-side need the nacelle's heading", remedy, at="monitoring.yaw")
    scada = scada_of(run)
    names = list(scada.turbines)
    name = (scada.has_names and section.turbine) or (names[0] if len(names) == 1 else "")
    if name not in names:
        cause = f"the SCADA has no turbine {name!r}" if name else "the SCADA holds several turbines"
        remedy = f"Name the monitored one. {suggest(name, names, 'turbines')}"
        raise InputError(cause, remedy, at="monitoring.turbine")
    columns = scada.turbines[name].columns
    return ScadaYaw(seconds_since_1970(columns["time"]), scada.step_seconds, columns["yaw"])


@dataclass(frozen=True)
class Tower:
    section: Monitoring
    moment_per_microstrain: float
    scada_yaw: ScadaYaw | None

    def __call__(self, series: Series, time: Floats, step: float, tally: Counter[str]) -> Floats:
        """The moments, and then the fixed ones.

        The tally counts samples: all, those without each gauge, and those without a moment, by cause.
        """
        readings, strains = self.microstrains(series)
        yaw = self._yaw(series, time) + self.section.yaw_offset_deg
        angles = np.array([gauge.angle_deg for gauge in self.section.gauges or []])
        bending = np.full((2, len(time)), np.nan)
        for first, end in pairwise(_stretches(time, step, self.section.window_seconds)):
            part = slice(first, end)
            health = gauges.diagnose(readings[:, part], strains[:, part], angles)
            tally.update({f"dead:{at}": end - first for at in np.flatnonzero(~health.live)})
            tally["disagree"] += (end - first) * health.disagree
            if gauges.can_resolve(angles[health.live]):
                bending[:, part] = gauges.bending_strains(
                    strains[health.live, part], angles[health.live], yaw[part]
                )
            else:
                tally["too few gauges"] += end - first
        tally.update({"samples": len(time), "no yaw": int(np.isnan(yaw).sum())})
        tally["beyond yield"] += int(np.sum(np.hypot(*bending) > _YIELD_MICROSTRAIN))
        return self.moment_per_microstrain * np.vstack([bending, gauges.turned(bending, -yaw)])

    def microstrains(self, series: Series) -> tuple[Floats, Floats]:
        """As logged, and then without the zero and the thermal output."""
        section = self.section
        assert section.gauges is not None
        readings = np.array([self._channel(series, gauge.channel, "microstrain") for gauge in section.gauges])
        strains = readings - np.array([gauge.zero_microstrain for gauge in section.gauges])[:, None]
        for strain, gauge in zip(strains, section.gauges, strict=True):
            channel, output = section.compensation(gauge)
            if channel is not None and output is not None:
                strain -= output * (self._channel(series, channel, "degC") - section.reference_temperature_c)
        return readings, strains

    def _yaw(self, series: Series, time: Floats) -> Floats:
        if self.section.yaw is not None:
            return self._channel(series, self.section.yaw, "deg")
        return self.scada_yaw.at(time) if self.scada_yaw else np.full(len(time), self.section.yaw_deg)

    def _channel(self, series: Series, channel: str, target: str) -> Floats:
        at = channels_of(self.section).index(channel)
        if not series.units[at] and target == "microstrain":
            raise InputError(f"gauge {channel!r} has no unit", 'Give strain_unit = "microstrain" or "m/m".')
        try:
            return convert(series.values[at], series.units[at] or target, target)
        except InputError as error:
            raise InputError(f"channel {channel!r}: {error.cause}", error.remedy) from None


def _stretches(time: Floats, step: float, window_seconds: float) -> list[int]:
    """Gauges are judged window by window, so that a change of gauges puts no step inside one."""
    edges = [0]
    for edge in window_edges(time, step, window_seconds)[1][1:-1].tolist():
        if min(edge - edges[-1], len(time) - edge) >= _FEWEST_TO_DIAGNOSE:
            edges.append(edge)
    return [*edges, len(time)]
