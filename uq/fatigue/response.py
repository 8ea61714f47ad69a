"""Response: what a second in each condition, and each event, does to one hot spot.

Damage is a rate throughout: sum n r^m a second, which is the 1 Hz DEL to the power m. `Response.under` is
the one place where exposure and response meet.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from uq.arrays import Floats, ratio
from uq.constants import SECONDS_PER_YEAR
from uq.fatigue.exposure import Exposure, undivided
from uq.fatigue.spectra import Ranges
from uq.sampling.bootstrap import Labels


class Repeated(NamedTuple):
    """The cycles of one condition: how often a year holds them, and the factor on their ranges, by draw."""

    cycles: Ranges
    per_year: Floats
    stretch: Floats


@dataclass(frozen=True, eq=False)
class Loading:
    """A year's load on one hot spot. `conditions` is None unless the cycles of every one are known.

    For a point of a ring, `around` gives the same year at every point, by angle.
    """

    m: float
    by_state: Floats  # (draws, states)
    by_event: Mapping[str, Floats]
    conditions: tuple[Repeated, ...] | None = None
    around: Callable[[], dict[float, "Loading"]] | None = None
    angle: float | None = None

    @property
    def rate(self) -> Floats:
        return self.by_state.sum(axis=1) + sum(self.by_event.values())

    @property
    def del_1hz(self) -> Floats:
        return self.rate ** (1 / self.m)

    def scaled(self, factor: Floats) -> "Loading":
        """Return the same year with every range multiplied by each draw's `factor`."""
        more, ring = factor**self.m, self.around
        return Loading(
            self.m,
            self.by_state * more[:, None],
            {name: damage * more for name, damage in self.by_event.items()},
            self.conditions and tuple(own._replace(stretch=own.stretch * factor) for own in self.conditions),
            (lambda: {angle: point.scaled(factor) for angle, point in ring().items()}) if ring else None,
            self.angle,
        )

    @staticmethod
    def mixed(parts: Sequence[tuple[float, "Loading"]]) -> "Loading":
        """Of a year that is shared among several operations."""
        first = parts[0][1]
        if len(parts) == 1:
            return first
        by_state = np.sum([share * part.by_state for share, part in parts], axis=0)
        by_event = {name: np.sum([s * p.by_event[name] for s, p in parts], axis=0) for name in first.by_event}
        shared = tuple(
            found._replace(per_year=share * found.per_year)
            for share, part in parts
            for found in part.conditions or ()
        )

        def around() -> dict[float, Loading]:
            rings = [(share, part.around()) for share, part in parts if part.around]
            return {angle: Loading.mixed([(s, ring[angle]) for s, ring in rings]) for angle in rings[0][1]}

        return Loading(first.m, by_state, by_event, shared or None, first.around and around, first.angle)


@dataclass(frozen=True, eq=False)
class Response:
    """`rate` is as the data shows it, as (draws, states, bins).

    That holds for the `recorded` time. Further time takes `filled`, which differs where a bin is thin.
    """

    m: float
    rate: Floats
    filled: Floats
    recorded: Floats
    factor: Floats | float = 1.0  # more cycles of the same kind: those of other years, or slow ones
    events: Mapping[str, Floats] = field(default_factory=dict)  # sum n r^m of one
    of_parts: Mapping[tuple[str, int], Floats] = field(default_factory=dict)  # their rate over their bin's
    cycles: Mapping[tuple[int, int] | str, Ranges] | None = None  # of a second in a bin, or of an event
    around: Callable[[], dict[float, "Response"]] | None = None  # of every point of its ring
    slow: Ranges | None = None  # what `factor` adds for slow cycles, for each unit of the records' damage

    def rate_under(self, exposure: Exposure) -> Floats:
        if self.filled is self.rate or exposure.time is self.recorded:
            return self.rate
        # In place, since each pass over the draws of all bins costs more than its arithmetic.
        rate = np.maximum(exposure.time, self.recorded)
        np.divide(self.recorded, np.maximum(rate, 1e-300, out=rate), out=rate)
        np.subtract(1, rate, out=rate)
        rate *= self.filled - self.rate
        rate += self.rate
        return rate

    def _conditions(self, exposure: Exposure) -> Iterator[tuple[int, Labels, Floats, Floats]]:
        """For one state at a time: the bin, the share of the year and the rate of each condition."""
        rate, whole = self.rate_under(exposure), undivided(exposure)
        for state, kept in enumerate(whole):
            bins = slice(None) if kept.all() else np.flatnonzero(kept)
            yield state, np.flatnonzero(kept), exposure.time[:, state, bins], rate[:, state, bins]
        for part in exposure.parts:
            own = rate[:, part.state, part.bins] * self.of_parts[part.name, part.state]
            yield part.state, part.bins, part.time, own

    def under(self, exposure: Exposure) -> Loading:
        if (ring := self.around) is None:
            return self._under(exposure)

        def around() -> dict[float, Loading]:
            return {
                at: replace(replace(own, of_parts=self.of_parts)._under(exposure), angle=at)
                for at, own in ring().items()
            }

        return replace(self._under(exposure), around=around)

    def _under(self, exposure: Exposure) -> Loading:
        by_state, counted = np.zeros(exposure.time.shape[:2], order="F"), []
        with_slow = 1 + (self.slow.power_sum(self.m) if self.slow else 0.0)
        for state, bins, time, rate in self._conditions(exposure):
            by_state[:, state] += self.factor * np.einsum("rv,rv->r", time, rate)
            for at in np.flatnonzero((time * rate).any(axis=0)) if self.cycles else ():
                seconds = self.factor / with_slow * SECONDS_PER_YEAR * time[:, at]
                counted.append(self._repeated((state, int(bins[at])), seconds, rate[:, at]))
        by_event = {name: exposure.events[name] * one / SECONDS_PER_YEAR for name, one in self.events.items()}
        if self.cycles is None:
            return Loading(self.m, by_state, by_event)
        counted += [self._repeated(name, exposure.events[name], one) for name, one in self.events.items()]
        if self.slow is not None:
            recorded = SECONDS_PER_YEAR * by_state.sum(axis=1) / with_slow
            counted.append(Repeated(self.slow, recorded, np.ones(len(recorded))))
        return Loading(self.m, by_state, by_event, tuple(counted))

    def _repeated(self, condition: tuple[int, int] | str, per_year: Floats, damage: Floats) -> Repeated:
        cycles = (self.cycles or {})[condition]
        return Repeated(cycles, per_year, ratio(damage, cycles.power_sum(self.m), 1.0) ** (1 / self.m))
