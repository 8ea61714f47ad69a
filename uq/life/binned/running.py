"""What a turbine's rows say of how it runs: between which winds, and how long a stop lasts."""

import numpy as np

from uq.constants import CUT_IN, CUT_OUT
from uq.fatigue.bins import BinnedRows
from uq.fatigue.states import kind_of, producing
from uq.life.binned.rows import TurbineRows

_LONGEST_EVENT_SECONDS = 600.0
_SEED_SCATTER = 0.5  # m/s by which a run's mean wind may miss its setting


def running_winds(given: dict[str, float], rows: BinnedRows, simulated: bool) -> tuple[float, float]:
    """Cut-in and cut-out. Where the study gives none, the default never discards a simulated bin.

    With parked runs to take the time over, it gives way only to a run of production beyond it.
    """
    low, high = CUT_IN, CUT_OUT
    running = producing(rows.states)[rows.state]
    if simulated and (used := running & rows.counted[rows.state, rows.wind_bin]).any():
        winds, bins, alone = rows.wind[used], rows.wind_bin[used], bool(running.all())
        low = min(low, rows.edges[bins.min()]) if alone or winds.min() < low - _SEED_SCATTER else low
        high = max(high, rows.edges[bins.max() + 1]) if alone or winds.max() > high + _SEED_SCATTER else high
    return given.get("cut_in", low), given.get("cut_out", high)


def event_seconds(rows: TurbineRows, record_seconds: float, label_seconds: float) -> float:
    """How long one stop or start lasts: a record, or the longer stretch that its label covers."""
    is_event = np.array([kind_of(state) == "events" for state in rows.states])[rows.state]
    if label_seconds or rows.time is None or record_seconds >= _LONGEST_EVENT_SECONDS or not is_event.any():
        return max(record_seconds, label_seconds)
    changes = np.flatnonzero(np.diff(is_event, prepend=False, append=False))
    usual = np.quantile(changes[1::2] - changes[::2], 0.5, method="lower") * record_seconds
    return float(min(usual, _LONGEST_EVENT_SECONDS))
