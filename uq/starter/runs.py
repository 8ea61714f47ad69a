"""What the samples of simulations show: their wind, their state, and a transient at their start."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from uq.arrays import Floats
from uq.errors import InputError
from uq.io.series import read_series
from uq.io.units import conversion_factor, kind_of
from uq.io.words import says
from uq.starter.headings import columns_for
from uq.starter.look import Look, first_samples

_HUB_WIND = r"wind 1 vel x|wind vxi|hor wind v|hub wind speed|wind speed at hub|free wind speed"
_ROTOR = r"(rot|rotor|gen|generator) ?(speed|rpm)|omega"
_DLC = re.compile(r"dlc[ _-]?(\d)[._-]?\d", re.IGNORECASE)
_STILL = 0.3  # of the usual rotor speed
_TRANSIENT_SHOWS_WITHIN = 10.0  # s
_CUT_IN, _CUT_OUT = 3.0, 25.0


@dataclass(frozen=True)
class Simulation:
    path: Path
    start: float
    seconds: float
    wind: float
    rotor: tuple[float, float] | None  # the lower and the higher of its speeds at the two ends
    transient: float  # how long it lasts; 0 if none shows
    spread: float = 0.0  # the standard deviation of its first load


def varies(look: Look, at: int) -> bool:
    try:
        values = first_samples(look, [at]).values[0]
    except InputError:
        return not look.unit(at).upper().startswith("INVALID")  # any other fault is the check's to name
    return bool(np.fmax.reduce(values) > np.fmin.reduce(values))


def wind_channel(look: Look) -> int | None:
    """The likeliest by its name among those that blow: a cross-wind component has a mean near 0."""
    if answer := look.answer("wind_speed"):
        return answer[0]
    hub = [at for at, words in enumerate(look.words) if says(words, _HUB_WIND)]
    named = dict.fromkeys([*hub, *columns_for("wind_speed", look.words)])
    fitting = [at for at in named if kind_of(look.unit(at)) == "speed" or not look.unit(at)][:12]
    if not fitting:
        return None
    means = np.nan_to_num(first_samples(look, fitting).values).mean(axis=1)
    return next(
        (at for at, mean in zip(fitting, means, strict=True) if mean > max(means.max() / 2, 0.5)), None
    )


def rotor_channel(look: Look) -> str | None:
    fitting = (
        at for at, words in enumerate(look.words) if says(words, _ROTOR) and not says(words, "demanded")
    )
    return next((look.name(at) for at in fitting), None)


def examine(path: Path, look: Look, wind: str, rotor: str | None, loads: Sequence[str]) -> Simulation:
    series = read_series(path, [wind, *loads, *filter(None, [rotor])], options=look.options)
    time, speeds = series.time - series.time[0], None
    if rotor:
        tenth = max(len(time) // 10, 1)
        ends = sorted(
            abs(float(part.mean())) for part in (series.values[-1, :tenth], series.values[-1, -tenth:])
        )
        speeds = ends[0], ends[1]
    to_si = conversion_factor(series.units[0], "m/s") if series.units[0] else 1.0
    transient = max(_transient(time, values) for values in series.values[1 : 1 + len(loads)])
    mean = float(series.values[0].mean()) * to_si
    return Simulation(
        path,
        float(series.time[0]),
        float(time[-1]),
        mean,
        speeds,
        transient,
        float(series.values[1, len(time) // 3 :].std()),
    )


def _transient(time: Floats, load: Floats) -> float:
    """Until when the load, from its very start, leaves the range that it keeps to later."""
    early = time < time[-1] / 3
    low, high = load[~early].min(), load[~early].max()
    beyond = time[early & (np.abs(load - (low + high) / 2) > 0.7 * (high - low))]
    if not len(beyond) or beyond[0] > _TRANSIENT_SHOWS_WITHIN:
        return 0.0
    pauses = np.flatnonzero(np.diff(beyond) > _TRANSIENT_SHOWS_WITHIN)
    return max(float(beyond[pauses[0] if len(pauses) else -1]), float(time[1]))


def states_of(runs: Sequence[Simulation]) -> list[str]:
    """For each: "operating", "standstill", "event" or "short"; by the DLC in its path, or its rotor."""
    usual_speed = np.quantile([run.rotor[1] for run in runs if run.rotor] or [0], 0.75)
    usual_length = np.quantile([run.seconds for run in runs], 0.75)

    def state(run: Simulation) -> str:
        case = (_DLC.findall("/".join(run.path.parts[-3:])) or ["1"])[-1]
        low, high = run.rotor or (usual_speed, usual_speed)
        if case in "67" or high < _STILL * usual_speed or re.search("park|idl", run.path.name, re.IGNORECASE):
            return "standstill"
        if case != "1" or (low < _STILL * high and not run.transient):
            return "event"
        return "short" if run.seconds < usual_length / 2 else "operating"

    return [state(run) for run in runs]


def seconds_to_skip(runs: Sequence[Simulation]) -> tuple[float, str]:
    """And why."""
    shortest, seen = min(run.seconds for run in runs), [run.transient for run in runs if run.transient]
    if (
        all(run.start < 1 and 610 <= round(run.seconds) <= 900 for run in runs)
        and max(seen, default=0) < shortest - 599
    ):
        return round(shortest) - 600, "what the runs last beyond ten minutes"
    if len(seen) < len(runs) / 2:
        return 0, ""
    # It has not died out when it drops into the range of the turbulence.
    return min(10 * math.ceil(3 * max(seen) / 10), float(f"{shortest / 3:.2g}")), "as the loads show"


def cut_out_for(winds: Floats) -> float:
    return max(_CUT_OUT, math.ceil(winds.max() - 0.5))


def wind_edges(winds: Floats) -> list[float]:
    """Even bins with the runs at their centres, from cut-in to cut-out. The run reports empty ones."""
    ordered = np.sort(winds)
    clusters = np.split(ordered, np.flatnonzero(np.diff(ordered) > 0.6) + 1)
    centres = np.array([cluster.mean() for cluster in clusters])
    gaps = np.round(np.diff(centres))
    is_even = len(gaps) > 1 and np.ptp(gaps) == 0 and 1 <= gaps[0] <= 5
    width = float(gaps[0]) if is_even else 2.0
    offsets = np.arange(0, width, 0.5)
    shift = min(offsets, key=lambda at: round(float(np.abs((ordered - at) % width - width / 2).mean()), 1))
    low, high = min(_CUT_IN, math.floor(ordered[0])), max(_CUT_OUT, math.floor(ordered[-1]) + 1)
    if max(map(np.ptp, clusters)) > width:  # winds drawn at random
        shift = _CUT_IN % width
    inner = [edge for edge in np.arange(shift, high, width).tolist() if low + 0.5 < edge < high - 0.5]
    return [low, *inner, high]
