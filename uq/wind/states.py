"""Labels ten-minute SCADA records by what the turbine was doing."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from uq.arrays import Floats, Mask

STATES = ("operating", "derated", "standstill", "event", "curtailed standstill", "curtailed event")
_BIN_WIDTH, _FEWEST_IN_BIN = 0.5, 3
_NOISE = 0.03  # of rated power: smaller differences tell nothing
_WIND_DOUBT = 1.0  # m/s


@dataclass(frozen=True)
class Rules:
    """The thresholds. `[scada.rules]` describes each."""

    standstill_power_share: float = 0.005
    running_rpm_share: float = 0.5
    running_pitch_deg: float = 10.0
    power_deficit_share: float = 0.1
    derated_pitch_deg: float = 2.0
    derated_records: int = 3
    event_pitch_deg: float = 10.0
    event_rpm_share: float = 0.9
    curtailed_set_point_share: float = 0.1


@dataclass(frozen=True)
class Ratings:
    """What is None is taken from the records."""

    power_kw: float | None = None
    rpm: float | None = None
    cut_in: float = 3.0
    cut_out: float = 25.0
    power_curve: tuple[tuple[float, float], ...] | None = None


@dataclass(frozen=True)
class Labelled:
    codes: NDArray[np.intp]  # places in STATES; -1 where unlabelled
    rated_power_kw: float
    wind_speeds: Floats  # with `powers`, the curve that counted as normal
    powers: Floats


@dataclass(frozen=True)
class _Records:
    """One turbine's signals, in order of time. One that is not measured is all NaN."""

    wind_speed: Floats
    power: Floats
    rpm: Floats
    pitch: Floats
    set_point: Floats
    follows: Mask  # whether each record comes straight after the one before

    def previous(self, values: NDArray[Any], otherwise: Any = False) -> NDArray[Any]:
        return np.where(self.follows, np.roll(values, 1), otherwise)

    def next(self, values: NDArray[Any], otherwise: Any = False) -> NDArray[Any]:
        return np.where(np.roll(self.follows, -1), np.roll(values, -1), otherwise)

    def beside(self, flags: Mask) -> Mask:
        return self.previous(flags) | self.next(flags)

    def run_lengths(self, flags: Mask) -> NDArray[np.intp]:
        runs = np.cumsum(~(flags & self.previous(flags)))
        return np.where(flags, np.bincount(runs)[runs], 0)


def label_states(frame: pd.DataFrame, step_seconds: float, ratings: Ratings, rules: Rules) -> Labelled:
    """Labels one turbine's records, which are in order of time.

    `frame` has `time` and `power`, and any of `wind_speed`, `rpm`, `pitch` and `set_point`.

    >>> times = pd.date_range("2024-01-01", periods=5, freq="10min")
    >>> frame = pd.DataFrame({"time": times, "power": [900, 950, 400, 0, -5]})
    >>> [STATES[code] for code in label_states(frame, 600, Ratings(2000), Rules()).codes]
    ['operating', 'operating', 'event', 'standstill', 'standstill']
    """
    records = _records_of(frame, step_seconds)
    rated = ratings.power_kw or _highest(records.power)
    stopped = _stopped(records, rated, ratings.rpm or _highest(records.rpm), rules)
    running = ~np.isnan(records.power) & ~stopped
    limited = records.set_point < (1 - _NOISE) * rated
    normal = _Normal(records, running & ~(limited & (records.power > 0.9 * records.set_point)), ratings)

    available = normal.power(records.wind_speed)
    short = running & _falls_short(records.power, available, rated, rules)
    capped = limited & np.where(
        np.isnan(available),
        records.power > 0.9 * records.set_point,
        (records.set_point < available - _NOISE * rated)
        & (records.power < records.set_point + _NOISE * rated),
    )
    transitions = _transitions(records, normal, running, stopped, rules)
    event = transitions | _brief_stops(records, normal, short, rated, rules)
    held_back = short & _deliberate(records, normal, rated, rules) & ~event
    derated = running & (capped | (records.run_lengths(held_back) >= rules.derated_records))

    becalmed = (records.wind_speed < ratings.cut_in) | (records.wind_speed > ratings.cut_out)
    curtailed = stopped & (records.set_point <= rules.curtailed_set_point_share * rated) & ~becalmed
    # Without its wind, a running record could be either operating or derated.
    known = running & (~np.isnan(records.wind_speed) | ("wind_speed" not in frame))
    conditions = {
        "curtailed event": event & (curtailed | records.beside(curtailed) | (capped & ~transitions)),
        "event": event,
        "curtailed standstill": curtailed,
        "standstill": stopped,
        "derated": derated,
        "operating": known,
    }
    codes = np.select(list(conditions.values()), [STATES.index(state) for state in conditions], -1)
    return Labelled(codes, rated, *normal.power_curve)


def _records_of(frame: pd.DataFrame, step_seconds: float) -> _Records:
    signals = frame.reindex(columns=["wind_speed", "power", "rpm", "pitch", "set_point"]).to_numpy(float).T
    follows = (frame["time"].diff().dt.total_seconds() < 1.5 * step_seconds).to_numpy()
    wind_speed, power, rpm, pitch, set_point = signals
    return _Records(wind_speed, power, rpm, pitch, set_point, follows)


def _highest(values: Floats) -> float:
    """The top of the range, clear of spikes."""
    return np.nan if np.isnan(values).all() else max(float(np.nanquantile(values, 0.998)), 0.0)


def _stopped(records: _Records, rated: float, rated_rpm: float, rules: Rules) -> Mask:
    """Near cut-in a turbine can run and yield next to nothing; its rpm, or else its pitch, shows that."""
    turning = np.where(
        np.isnan(records.rpm),
        (records.power > 0) & (np.abs(records.pitch) < rules.running_pitch_deg),
        records.rpm > rules.running_rpm_share * rated_rpm,
    )
    return (records.power <= rules.standstill_power_share * rated) & ~turning


class _Normal:
    """The turbine's usual power, pitch and rpm by wind speed: medians of its unrestricted records."""

    def __init__(self, records: _Records, usual: Mask, ratings: Ratings) -> None:
        def curve(values: Floats) -> tuple[Floats, Floats]:
            known = usual & ~np.isnan(records.wind_speed + values)
            pairs = pd.DataFrame({"wind": records.wind_speed[known], "value": values[known]})
            bins = pairs.groupby(np.round(pairs["wind"].to_numpy() / _BIN_WIDTH))
            medians = bins.median()[bins.size() >= _FEWEST_IN_BIN]
            return medians["wind"].to_numpy(), medians["value"].to_numpy()

        self._pitch, self._rpm = curve(records.pitch), curve(records.rpm)
        if ratings.power_curve is None:
            speeds, powers = curve(records.power)
            self.power_curve = speeds, np.maximum.accumulate(powers)
        else:
            speeds, powers = np.array(ratings.power_curve, dtype=float).T
            self.power_curve = speeds, powers

    def power(self, wind_speed: Floats) -> Floats:
        return _along(wind_speed, *self.power_curve, left=0.0)

    def pitch(self, wind_speed: Floats) -> Floats:
        return _along(wind_speed, *self._pitch)

    def rpm(self, wind_speed: Floats) -> Floats:
        return _along(wind_speed, *self._rpm)

    def wind_for(self, power: Floats) -> Floats:
        powers, first = np.unique(np.maximum.accumulate(self.power_curve[1]), return_index=True)
        return _along(power, powers, self.power_curve[0][first])


def _along(x: Floats, xs: Floats, ys: Floats, left: float | None = None) -> Floats:
    return np.interp(x, xs, ys, left) if len(xs) > 1 else np.full(len(x), np.nan)


def _falls_short(power: Floats, available: Floats, rated: float, rules: Rules) -> Mask:
    return power < available - np.maximum(rules.power_deficit_share * available, _NOISE * rated)


def _transitions(records: _Records, normal: _Normal, running: Mask, stopped: Mask, rules: Rules) -> Mask:
    """Of two neighbours, one running and one stopped, the one in which the start or stop took place.

    That is the running one, unless its pitch shows nothing and the other still has a trace of power.
    """
    undisturbed = running & (
        np.abs(records.pitch - normal.pitch(records.wind_speed)) < rules.derated_pitch_deg
    )
    trace = stopped & (records.power > 0)
    in_stopped = trace & records.beside(undisturbed)
    return in_stopped | (
        running & np.where(undisturbed, records.beside(stopped & ~trace), records.beside(stopped))
    )


def _brief_stops(records: _Records, normal: _Normal, short: Mask, rated: float, rules: Rules) -> Mask:
    """A stop and restart that leaves no whole record at standstill. Unlike derating, it is not steady."""
    slow = records.rpm < rules.event_rpm_share * normal.rpm(records.wind_speed)
    feathered = records.pitch > normal.pitch(records.wind_speed) + rules.event_pitch_deg
    halved = records.power < 0.5 * normal.power(records.wind_speed - _WIND_DOUBT)
    no_rpm, no_pitch = np.isnan(records.rpm), np.isnan(records.pitch)
    signs = (slow | no_rpm) & (feathered | no_pitch) & (halved | ~(no_rpm & no_pitch))
    level = np.where(short, records.power, np.nan)
    changes = [np.abs(level - neighbour(level, np.nan)) for neighbour in (records.previous, records.next)]
    return short & signs & ~(np.fmin(*changes) < _NOISE * rated)


def _deliberate(records: _Records, normal: _Normal, rated: float, rules: Rules) -> Mask:
    """Tells a power limit from scatter: the blades are pitched, or no error in wind explains it."""
    pitched = np.abs(records.pitch - normal.pitch(normal.wind_for(records.power))) > rules.derated_pitch_deg
    clear = _falls_short(records.power, normal.power(records.wind_speed - _WIND_DOUBT), rated, rules)
    return np.where(np.isnan(records.pitch), clear, pitched)
