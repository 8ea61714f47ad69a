"""Tells what happened once from a turbine's habits: long outages, and long stretches of derating."""

from collections.abc import Collection

import numpy as np

from uq.arrays import Floats, Mask
from uq.sampling.bootstrap import Labels
from uq.wind.sensors.faults import Kind, stretches

SHORTEST_DAYS = 7
_FEWEST_USUAL_DAYS = 30  # to show the habit that derating departs from
_SURELY_RUNS = (1.0, 2.0)  # m/s inside cut-in and cut-out
_NEAREST_DONORS = 40


def _episodes(odd: Mask, usual: Mask) -> list[tuple[int, int]]:
    """Return the first day and the day after each stretch of odd days that no usual day interrupts."""
    found = [start + np.flatnonzero(odd[start:end]) for start, end in stretches(~usual)]
    return [(int(days[0]), int(days[-1]) + 1) for days in found if len(days) >= SHORTEST_DAYS]


def find_episodes(
    day: Labels,
    hours: Floats,
    wind: Floats,
    running: Mask,
    still: Mask,
    derated: Mask,
    winds: tuple[float, float],
    as_recorded: Collection[str],
) -> tuple[list[tuple[Kind, int, int]], Mask, Mask]:
    """Return each episode's kind, first day and day after; the records in outages; and those in deratings.

    `hours` is the length of each record, and `winds` are cut-in and cut-out. The kinds `as_recorded` are left
    out.
    """
    by_kind: dict[Kind, list[tuple[int, int]]] = {
        "outage": _outages(day, hours, wind, running, still, winds),
        "derating": _long_deratings(day, hours, wind, running & ~derated, derated),
    }
    by_kind = {kind: [] if kind in as_recorded else own for kind, own in by_kind.items()}
    found = [(kind, start, end) for kind, own in by_kind.items() for start, end in own]
    return found, _within(day, by_kind["outage"]), derated & _within(day, by_kind["derating"])


def _outages(
    day: Labels, hours: Floats, wind: Floats, running: Mask, still: Mask, winds: tuple[float, float]
) -> list[tuple[int, int]]:
    """Return the stretches of days in which a turbine stood still though it could have run.

    An unknown wind counts as usable.
    """
    unable = (wind < winds[0] + _SURELY_RUNS[0]) | (wind > winds[1] - _SURELY_RUNS[1])
    ran, idle = (np.bincount(day, hours * rows) for rows in (running, still & ~unable))
    return _episodes((idle >= 3) & (ran < 1), ran >= 1)


def _long_deratings(
    day: Labels, hours: Floats, wind: Floats, operating: Mask, derated: Mask
) -> list[tuple[int, int]]:
    """Return the stretches of days on which a turbine was derated whenever the wind could show it."""
    if not derated.any():
        return []
    shown = wind[derated & ~np.isnan(wind)]
    could_show = ~(wind < np.median(shown)) if len(shown) else operating
    odd = np.bincount(day, hours * derated) >= 1
    usual = (np.bincount(day, hours * (operating & could_show)) >= 3) & ~odd
    return _episodes(odd, usual) if usual.sum() >= _FEWEST_USUAL_DAYS else []


def _within(day: Labels, episodes: list[tuple[int, int]]) -> Mask:
    flags = np.zeros(day.max(initial=0) + 1, bool)
    for start, end in episodes:
        flags[start:end] = True
    return flags[day]


def usual_states(state: Labels, wind: Floats, odd: Mask, by_the_wind: Labels) -> Labels:
    """Return the states with those of the `odd` records replaced by what the others show at the same wind.

    `by_the_wind` is the state of a turbine that runs whenever it can, for winds that no other record is near.
    """
    donors = np.flatnonzero(~odd)
    donors, rows, found = donors[np.argsort(wind[donors], kind="stable")], np.flatnonzero(odd), state.copy()
    found[rows] = by_the_wind[rows]
    if len(donors):
        low, high = (np.searchsorted(wind[donors], wind[rows], side) for side in ("left", "right"))
        reach = np.maximum(high - low, _NEAREST_DONORS) * (np.arange(len(rows)) * 0.6180339887 % 1 - 0.5)
        picks = donors[((low + high) / 2 + reach).astype(np.intp).clip(0, len(donors) - 1)]
        near = np.abs(wind[picks] - wind[rows]) < 1
        found[rows[near]] = state[picks[near]]
    return found


def with_stops(running: Mask, still: Mask, follows: Mask) -> Mask:
    """Return the running records beside a standstill, in which the stop or the start is taken to lie."""
    return running & ((np.roll(still, 1) & follows) | np.roll(still & follows, -1))
