"""The engine's assets and the jobs on each."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from uq.arrays import Floats
from uq.availability.engine import state
from uq.availability.engine.state import NONE, Table
from uq.availability.farm import Farm
from uq.availability.numbers import Number, column, side_by_side
from uq.availability.packing.tables import from_columns, stream
from uq.availability.plant import PLANT_PARTS, Plant
from uq.availability.tasks import Task, as_names
from uq.constants import HOURS_PER_YEAR


def asset_table(farm: Farm, rated: Floats, start_hour: Number) -> Table:
    """`rated` is the highest power of each type in each life. The plant is as old as the oldest turbines."""
    turbines, plant, lives = farm.turbines, farm.plant, len(rated)
    counts = [turbines, *(plant.count(part) if plant else 0 for part in PLANT_PARTS)]
    ages = side_by_side([farm.age_of(kind) for kind in farm.types], lives)
    assets = from_columns(
        state.ASSET,
        lives,
        sum(counts),
        kind=np.repeat(np.arange(len(counts)), counts),
        born=-ages.max(axis=1, keepdims=True) * HOURS_PER_YEAR,
        settled=column(start_hour),
        remoteness=1.0,
        share=1.0,
        limit=1.0,
        substation=NONE,
        cause=NONE,
        blamed=NONE,
        in_hand=NONE,
    )
    own, types = assets[:, :turbines], np.repeat(np.arange(len(farm.types)), [t.count for t in farm.types])
    own["type"], own["rated"] = types, rated[:, types]
    own["born"] = ((farm.built_later or 0.0) - ages[:, types]) * HOURS_PER_YEAR
    own["remoteness"] = farm.remoteness or 1.0
    if plant is not None:
        _connect(plant, assets)
        _rate(plant, own, assets[:, turbines:])
    return assets


def _connect(plant: Plant, assets: Table) -> None:
    turbines, each = sum(plant.strings), plant.export_cables
    firsts = np.cumsum([turbines, turbines, plant.substations])
    own, sections, substations, cables = np.split(assets, firsts, axis=1)
    ends, station = np.cumsum(plant.strings), np.repeat(plant.substation_of, plant.strings)
    sections["first_turbine"], sections["turbines_end"] = np.arange(turbines), np.repeat(ends, plant.strings)
    sections["heads_string"][:, ends - plant.strings] = True
    sections["remoteness"] = own["remoteness"]
    own["substation"] = sections["substation"] = 2 * turbines + station
    numbers = np.arange(plant.substations)
    substations["first_turbine"] = np.searchsorted(station, numbers)
    substations["turbines_end"] = np.searchsorted(station, numbers, "right")
    substations["substation"] = 2 * turbines + numbers
    substations["first_cable"] = 2 * turbines + plant.substations + each * numbers
    substations["cables_end"], substations["cables_up"] = substations["first_cable"] + each, each
    for name in ("first_turbine", "turbines_end", "substation"):
        cables[name] = np.repeat(substations[name], each, axis=1)


def _rate(plant: Plant, turbines: Table, parts: Table) -> None:
    """A part of the plant is rated for the turbines behind it."""
    so_far = np.pad(turbines["rated"].cumsum(axis=1), ((0, 0), (1, 0)))
    parts["rated"] = so_far[:, parts["turbines_end"][0]] - so_far[:, parts["first_turbine"][0]]
    share = 1 / plant.export_cables if plant.export_capacity is None else plant.export_capacity
    parts["rated"][:, parts["kind"][0] == state.EXPORT_CABLE] *= column(share)


def _applies(farm: Farm, task: Task, assets: Table) -> NDArray[np.bool_]:
    names = as_names(task.applies_to)
    if task.on_plant:
        return assets["kind"] == state.ARRAY_CABLE + PLANT_PARTS.index(names[0])
    chosen = np.array([not names or kind.name in names for kind in farm.types])
    return (assets["kind"] == state.TURBINE) & chosen[assets["type"]]


def job_table(farm: Farm, assets: Table) -> Table:
    """Also tells each asset its rows. A job's `number` picks its random numbers."""
    applies, kinds = np.zeros((assets.shape[1], len(farm.tasks)), bool), assets["kind"][0]
    for index, given in enumerate(farm.tasks):
        applies[:, index] = _applies(farm, given, assets[0])
    asset, task = np.nonzero(applies)
    assets["jobs_end"] = applies.sum(axis=1).cumsum()
    assets["first_job"][:, 1:] = assets["jobs_end"][:, :-1]
    return from_columns(
        state.JOB,
        len(assets),
        len(asset),
        asset=asset,
        task=task,
        number=asset - np.searchsorted(kinds, kinds[asset]),
        phase=(applies.cumsum(axis=0)[asset, task] - 1) / applies.sum(axis=0)[task],
        cause=NONE,
        hold=NONE,
    )


def set_known_ages(farm: Farm, jobs: Table, assets: Table) -> None:
    """No part is older than its turbine."""
    asset, task = jobs["asset"][0], jobs["task"][0]
    for known in farm.part_ages:
        ages = np.full(assets.shape[1], np.nan)
        ages[list(known.turbines)] = known.years
        own = np.array([one.part_name == known.part for one in farm.tasks])[task] & ~np.isnan(ages[asset])
        jobs["known"][:, own] = True
        jobs["born"][:, own] = np.maximum(-ages[asset[own]] * HOURS_PER_YEAR, assets["born"][:, asset[own]])


def set_defects(farm: Farm, jobs: Table, assets: Table, seeds: Sequence[int], start_hour: Number) -> None:
    """A larger share or chance strikes the same units and lives, and more."""
    for index, task in enumerate(farm.failures):
        if (defect := task.serial) is None:
            continue
        own = np.flatnonzero(jobs["task"][0] == index)
        rngs = (np.random.default_rng(stream(seed, f"defect {task.name}")) for seed in seeds)
        drawn = np.array([rng.random(2 + 2 * len(own)) for rng in rngs])
        happens, rounding, order, when = drawn[:, :1], drawn[:, 1:2], drawn[:, 2::2], drawn[:, 3::2]
        count = np.floor(column(defect.share) * len(own) + rounding)
        struck = (happens < column(defect.chance)) & (order.argsort(axis=1).argsort(axis=1) < count)
        hours = column(defect.after_years) * HOURS_PER_YEAR + 24 * column(defect.spread_days) * when
        since = np.maximum(column(start_hour), assets["born"][:, jobs["asset"][0, own]])
        jobs["defect_at"][:, own] = np.where(struck & (hours >= since), hours, np.inf)
