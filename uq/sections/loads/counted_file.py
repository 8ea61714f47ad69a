"""Counts the cycles of one file at every point of every channel, stretch by stretch."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate, chain, pairwise
from pathlib import Path

import numpy as np

from uq.arrays import Floats
from uq.engine.hot_spots import settled as settled_hot_spot
from uq.fatigue.damage import damage_equivalent_load, range_power_sums
from uq.fatigue.rainflow import Cycles, RainflowCounter, Residue
from uq.fatigue.spectra import Ranges, compacted, repeated
from uq.io.series import Series
from uq.io.units import conversion_factor, normalise
from uq.life.binned.rows import LoadChannel
from uq.sections.loads.channels import with_defaults_in_their_units
from uq.streaming.profile import Examiner, Profile
from uq.streaming.reader import Reader


@dataclass(frozen=True)
class Plan:
    """The reader's channels are the columns of `channels`, and then the wind if it is wanted."""

    reader: Reader
    channels: tuple[LoadChannel, ...]
    residue: Residue
    kept: dict[int, float]  # the channels whose cycles are kept, with the slope of their detail
    compact: bool


@dataclass(frozen=True, eq=False)
class CountedFile:
    path: Path
    seconds: float
    damage: Floats  # sum n r^m for each point
    wind: float
    sigma: float
    cycles: tuple[Ranges | None, ...]  # for each point, if any are kept
    warnings: tuple[str, ...]
    stated: tuple[str, ...]  # the unit that the file gives to each column, and then to the wind
    seconds_assumed: bool
    profile: Profile


def _columns(channels: Sequence[LoadChannel]) -> list[slice]:
    return [slice(*ends) for ends in pairwise(accumulate((len(own.columns) for own in channels), initial=0))]


def settled_channels(channels: tuple[LoadChannel, ...], stated: Sequence[str]) -> tuple[LoadChannel, ...]:
    """With the units of a file wherever the study leaves them open."""
    settled = []
    for channel, own in zip(channels, _columns(channels), strict=True):
        spot = channel.hot_spot and settled_hot_spot(channel.hot_spot, stated[own], channel.unit)
        unit = spot.gives if spot else normalise(channel.unit) or stated[own.start]
        settled.append(replace(channel, unit=unit, hot_spot=spot, is_settled=True))
    return with_defaults_in_their_units(settled)


class _Tally:
    """Of one channel."""

    def __init__(self, channel: LoadChannel, residue: Residue, keep: bool) -> None:
        self._channel, self._residue, self._keep = channel, residue, keep
        self._counters = [RainflowCounter() for _ in range(channel.point_count)]
        self.damage = np.zeros(len(self._counters))
        self.parts: list[list[Cycles]] = [[] for _ in self._counters]

    def feed(self, columns: Floats, is_first: bool, is_last: bool) -> None:
        channel = self._channel
        signals = channel.hot_spot.loads(columns) if channel.hot_spot else columns
        plain = self._residue == "half" and not (self._keep or channel.gate or channel.ultimate)
        if plain and is_first and is_last and len(signals) <= signals.shape[1]:
            self.damage = damage_equivalent_load(signals, channel.m, 1, workers=1) ** channel.m
            return
        for at, (signal, counter) in enumerate(zip(signals, self._counters, strict=True)):
            cycles = counter.feed(signal)
            cycles = cycles + counter.finish(self._residue) if is_last else cycles
            cycles = cycles.corrected(gate=channel.gate, ultimate=channel.ultimate)
            self.damage[at] += range_power_sums(cycles, channel.m)[0]
            self.parts[at] += [cycles] * self._keep


def count_file(plan: Plan, path: Path) -> CountedFile:
    return plan.reader.stretches(partial(_count_stretches, plan, path), path)


def _count_stretches(plan: Plan, path: Path, stretches: Iterator[Series]) -> CountedFile:
    first = next(stretches)
    channels = settled_channels(plan.channels, first.units)
    units = [unit for own in channels for unit in (own.hot_spot.takes if own.hot_spot else (own.unit,))]
    targets = [*units, "m/s"][: len(first.units)]
    factors = np.array(
        [conversion_factor(found or unit, unit) for found, unit in zip(first.units, targets, strict=True)]
    )
    examiner = Examiner(path, [[own.m] for own in channels for _ in own.columns], plan.reader.options)
    tallies = [_Tally(own, plan.residue, place in plan.kept) for place, own in enumerate(channels)]
    winds = []  # the count, the mean and the variance in each stretch
    for series in chain([first], stretches):
        values = examiner.values_of(series)
        values = values if np.all(factors == 1) else values * factors[:, None]
        for tally, own in zip(tallies, _columns(channels), strict=True):
            tally.feed(values[own], series is first, series.is_last)
        wind = values[-1] if len(values) > len(units) else np.full(1, np.nan)
        winds.append((len(wind), wind.mean(), wind.var()))
    sizes, means, variances = np.array(winds).T
    mean = (sizes / sizes.sum()) @ means
    damage = np.concatenate([tally.damage for tally in tallies])
    profile = examiner.profile(damage[0] ** (1 / channels[0].m))
    return CountedFile(
        path=path,
        seconds=examiner.seconds,
        damage=damage,
        wind=float(mean),
        sigma=float(np.sqrt((sizes / sizes.sum()) @ (variances + (means - mean) ** 2))),
        cycles=tuple(_kept(plan, tallies)) if plan.kept else (),
        warnings=tuple(examiner.warnings),
        stated=first.units,
        seconds_assumed=first.seconds_assumed,
        profile=replace(
            profile,
            units=tuple(targets),
            probes=profile.probes * factors[:, None],
            spans=profile.spans * factors[: len(units)],
        ),
    )


def _kept(plan: Plan, tallies: list[_Tally]) -> Iterator[Ranges | None]:
    for place, tally in enumerate(tallies):
        for parts in tally.parts:
            if not parts:
                yield None
            else:
                cycles = Cycles.joined(parts)
                yield compacted(cycles, plan.kept[place]) if plan.compact else repeated(cycles)
