"""Exposure: how a turbine spends a year. Operation only moves time between states, and leaves its wind."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from uq.arrays import Floats, Mask, ratio
from uq.constants import SECONDS_PER_YEAR
from uq.errors import InputError, suggest
from uq.fatigue.states import CURTAILED, EVENT, OPERATING, STANDSTILL, index_of, producing
from uq.sampling.bootstrap import Labels

_ROUNDING = 1e-12
_RETURN_ROUNDS = 6
_LIGHT_WINDS = 0.25  # of the producing time


@dataclass(frozen=True, eq=False)
class Part:
    """Some of a state's time, as (draws, cells), whose loads differ from the mean of each cell's bin."""

    name: str
    state: int
    bins: Labels
    time: Floats


@dataclass(frozen=True, eq=False)
class Exposure:
    """`time` is each state's share of the year in each wind bin, as (draws, states, bins), and sums to 1.

    `known` are the states that have loads. `can_run` is the share of each bin's time in which the wind lets
    the turbine produce. `parts` divide the time of the bins that they name, and add none.
    """

    states: tuple[str, ...]
    time: Floats
    known: tuple[str, ...]
    can_run: Floats | float = 1.0
    events: Mapping[str, Floats] = field(default_factory=dict)  # a year; they take no time
    parts: tuple[Part, ...] = ()

    @cached_property
    def production(self) -> Floats:
        """As (draws, bins)."""
        running = np.flatnonzero(producing(self.states))
        return self.time[:, running[0]] if len(running) == 1 else self.time[:, running].sum(axis=1)

    @cached_property
    def producing_time(self) -> Floats:
        return self.production.sum(axis=1)

    def require(self, *wanted: str) -> int:
        index = index_of(self.known, *wanted)
        if index is None:
            remedy = f"{suggest(wanted[-1], self.known, 'states')} loads.states renames labels."
            raise InputError(f"the state {wanted[-1]!r} is given time but has no records", remedy)
        return index

    @property
    def _standstill(self) -> int:
        return index_of(self.states, STANDSTILL) or 0

    def with_shares(self, shares: Mapping[str, float]) -> "Exposure":
        """States with too much time give it up at their own winds, and the others take it there.

        Time in which the turbine cannot run stays as it is, even if the shares ask for it.
        """
        wanted, running = np.zeros(len(self.states)), producing(self.states)
        for state, share in shares.items():
            if share > 0:
                wanted[self._standstill if state.casefold() == STANDSTILL else self.require(state)] += share
        idle = self.time * ~running[:, None]
        unable = self.time.sum(axis=1) * (1 - self.can_run)
        fixed = idle * np.minimum(ratio(unable, idle.sum(axis=1)), 1)[:, None]
        free, target = self.time - fixed, np.maximum(wanted - fixed.sum(axis=2), 0)
        held = free.sum(axis=2)
        target *= ratio(held.sum(axis=1), target.sum(axis=1))[:, None]
        kept = free * np.minimum(ratio(target, held), 1)[:, :, None]
        lacking = np.maximum(target - held, 0)
        takes = ratio(lacking, lacking.sum(axis=1, keepdims=True))
        return replace(self, time=fixed + kept + takes[:, :, None] * (free - kept).sum(axis=1, keepdims=True))

    def uncurtailed(self) -> "Exposure":
        """With the time of curtailed states given back to production."""
        curtailed = np.array([state.casefold().startswith(CURTAILED) for state in self.states])
        curtailed &= ~producing(self.states)
        if not curtailed.any():
            return self
        time = self._production_changed_by(self.time[:, curtailed].sum(axis=1))
        time[:, curtailed] = 0
        return replace(self, time=time)

    def with_curtailment(self, share: Floats, set_point_seconds: Floats, event_seconds: float) -> "Exposure":
        """Each curtailment lasts one set-point time, and adds a stop and a start.

        Half of those two events falls within the curtailed time, and the rest of it is standstill.
        """
        events = 2 * share * event_seconds / set_point_seconds
        standing = np.maximum(share - events / 2, 0)
        moves = [
            (self.require(CURTAILED + state, state), own)
            for state, own in ((EVENT, events), (STANDSTILL, standing))
            if np.any(own)
        ]
        winds = self._winds_of_production(events + standing)
        time = self._production_changed_by(winds * -(events + standing)[:, None])
        for state, own in moves:
            time[:, state] += winds * own[:, None]
        return replace(self, time=time) if moves else self

    def with_stops(self, per_year: Floats, event_seconds: float) -> "Exposure":
        """Each stop adds two events: the stop and the start after it."""
        share = 2 * per_year * event_seconds / SECONDS_PER_YEAR
        return self._moved_to(self.require(EVENT), share) if np.any(share) else self

    def with_downtime(self, share: Floats) -> "Exposure":
        """Downtime strikes at any wind, so `share` of the producing time becomes standstill."""
        return self._moved_to(self._standstill, share * self.producing_time)

    def given_back(self, state: str, share: Floats) -> "Exposure":
        """With `share` of the year returned to production at its winds, as far as `state` has time there."""
        if (place := index_of(self.states, state)) is None:
            return self
        unable = self.time.sum(axis=1) * (1 - self.can_run) * (place == self._standstill)
        wanted = self.production * ratio(share, self.producing_time)[:, None]
        held = np.maximum(self.time[:, place] - unable, 0)
        # In light winds a turbine also stops for lack of wind. Stronger ones give back one part of what they
        # hold, since a bin with few records may hold more or less than its share.
        strong = self.production.cumsum(axis=1) > _LIGHT_WINDS * self.producing_time[:, None]
        part = np.minimum(ratio((wanted * strong).sum(axis=1), (held * strong).sum(axis=1)), 1)
        return self._returned(place, np.where(strong, part[:, None] * held, np.minimum(wanted, held)))

    def without(self, state: str) -> "Exposure":
        """With all the time of `state` spent in normal operation."""
        time, place = self.time.copy(order="K"), self.require(state)
        time[:, self.require(OPERATING)] += time[:, place]
        time[:, place] = 0
        return replace(self, time=time)

    def _returned(self, state: int, time: Floats) -> "Exposure":
        changed = self._production_changed_by(time)
        changed[:, state] -= time
        return replace(self, time=changed)

    def _winds_of_production(self, taken: Floats) -> Floats:
        """Each bin's share of the producing time, which must hold what is to be `taken` from it."""
        if np.any(taken > self.producing_time + _ROUNDING):
            raise _no_time_left(self.states[int(producing(self.states).argmax())])
        return self.production * ratio(1.0, self.producing_time)[:, None]

    def _moved_to(self, state: int, share: Floats) -> "Exposure":
        """With `share` of the year taken from production at its winds, or given back if it is negative."""
        if not np.any(share):
            return self
        moved = self._winds_of_production(share) * share[:, None]
        if np.any(share < 0) and state < len(self.known):
            moved = np.maximum(moved, 0) - self._given_back(state, np.maximum(-share, 0))
        time = self._production_changed_by(-moved)
        time[:, state] += moved
        return replace(self, time=time)

    def _given_back(self, state: int, share: Floats) -> Floats:
        """At the winds of production, as far as the state has time there."""
        left = self.time[:, state].copy()
        if np.any(share > left.sum(axis=1) + _ROUNDING):
            raise _no_time_left(self.states[state])
        for last in [False] * _RETURN_ROUNDS + [True]:
            winds = left if last else self.production * (left > 0)
            taken = np.minimum(winds * ratio(share, winds.sum(axis=1))[:, None], left)
            left, share = left - taken, share - taken.sum(axis=1)
        return self.time[:, state] - left

    def _production_changed_by(self, change: Floats) -> Floats:
        time, running = self.time.copy(order="K"), np.flatnonzero(producing(self.states))
        if len(running) == 1:
            time[:, running[0]] += change
            return time
        normal = index_of(self.states, OPERATING)
        for state in running:
            takes_all = float(state == (running[0] if normal is None else normal))
            time[:, state] += change * ratio(self.time[:, state], self.production, takes_all)
        return time


def _no_time_left(state: str) -> InputError:
    remedy = "Lower the curtailed share, the downtime or the number of stops."
    return InputError(f"this leaves the state {state!r} with less than no time", remedy)


def undivided(exposure: Exposure) -> Mask:
    """The states and bins that no part divides."""
    whole = np.ones(exposure.time.shape[1:], dtype=bool)
    for part in exposure.parts:
        whole[part.state, part.bins] = False
    return whole
