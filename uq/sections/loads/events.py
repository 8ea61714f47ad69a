"""The damage that events add."""

from dataclasses import replace

import numpy as np

from uq.engine.keys import Value
from uq.engine.run import Run
from uq.errors import InputError, suggest
from uq.fatigue.ring import Rose
from uq.life.binned.events import EventDamage, resampled_event
from uq.life.binned.rows import CountedEvent, Evidence, LoadChannel
from uq.sections.loads.counting import count_files, series_paths
from uq.sections.loads.part_keys import Event
from uq.sections.loads.schema import Loads
from uq.sections.loads.simulations import describe_files, require_same_units
from uq.sections.turbine import TURBINE
from uq.wind.climate import WindClimate


def counted_event(
    run: Run, loads: Loads, event: Event, channels: tuple[LoadChannel, ...]
) -> CountedEvent | None:
    """None for an event that gives its DELs, once those are found complete."""
    key, names = f"loads.events.{event.name}", [channel.name for channel in channels]
    if event.files is None:
        for name in sorted(set(names) ^ set(event.dels or {})):
            cause = f"the DEL of {name!r} is missing" if name in names else f"there is no channel {name!r}"
            raise InputError(cause, suggest("", names, "channels"), at=f"{key}.dels")
        return None
    paths = series_paths(run, event.files, f"{key}.files")
    counted, found = count_files(run, loads, paths, channels, event.skip_seconds, wind=False)
    require_same_units(
        tuple(replace(channel, is_settled=True) for channel in channels), found, f"{key}.files"
    )
    describe_files(run, f"{key}.files", counted, channels)
    damage, cycles = np.array([file.damage for file in counted]), tuple(f.cycles for f in counted if f.cycles)
    each = np.ones(len(counted))
    return CountedEvent(
        event.name, 0.0, damage, cycles, each / len(each), np.zeros(len(each), np.intp), np.nan * each
    )


def events_of(
    run: Run, loads: Loads, evidence: Evidence, roses: dict[int, Rose], site: WindClimate | None
) -> list[EventDamage]:
    """Those of `loads.events`, and then those among the load cases."""
    ratings = run.keys(TURBINE)

    def resampled(event: CountedEvent, count: Value) -> EventDamage:
        varies = len(event.shares) > 1 and loads.bootstrap != "none"
        rng = run.rng(f"loads.events.{event.name}", "records") if varies else None
        weighing = (site, ratings.cut_in, ratings.cut_out) if site else None
        return resampled_event(event, run.draw(count), evidence, roses, rng, weighing)

    found = []
    for event in loads.events:
        if counted := counted_event(run, loads, event, evidence.channels):
            found.append(resampled(counted, event.per_year))
        elif event.dels is not None and event.n_eq is not None:
            each = [event.n_eq * run.draw(event.dels[point.name]) ** point.m for point in evidence.points]
            found.append(EventDamage(event.name, run.draw(event.per_year), np.empty((run.size, 0)), each))
    given = {group.name: group.per_year for group in loads.cases if group.per_year is not None}
    return found + [resampled(own, given.get(own.name, own.per_year)) for own in evidence.events]
