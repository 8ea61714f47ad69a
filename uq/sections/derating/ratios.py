"""The DEL ratio of derated to normal operation in each wind bin."""

import numpy as np

from uq.arrays import Floats
from uq.engine.run import Run
from uq.engine.tables import load_table
from uq.errors import InputError, suggest
from uq.io.table import Column, Table
from uq.life.derating.rule import EVERY_WIND, DelRatios
from uq.sections.derating.schema import Derating

_LARGEST_RATIO = 3.0


def given_ratios(run: Run, section: Derating, channels: list[str]) -> dict[str, DelRatios]:
    """By channel. Ratios that name none are the first's."""
    if section.table is not None:
        found = _from_table(run, section, channels[0])
    else:
        listed = (
            section.del_ratios if isinstance(section.del_ratios, dict) else {channels[0]: section.del_ratios}
        )
        edges = np.array(section.wind_bins or EVERY_WIND)
        found = {
            name: (edges, np.column_stack(list(map(run.draw, own)))) for name, own in listed.items() if own
        }
    for name, (_, values) in found.items():
        if name not in channels:
            raise InputError(f"there is no load channel {name!r}", suggest(name, channels, "channels"))
        if (largest := np.median(values, axis=0).max()) > _LARGEST_RATIO:
            remedy = "Give derated over normal DEL, such as 0.8 for a cut of 20%."
            raise InputError(f"a DEL ratio of {largest:g} is no effect of derating", remedy)
    return {
        name: DelRatios(
            edges, np.broadcast_to(values, (run.size, len(edges) - 1)), np.ones(len(edges) - 1, bool)
        )
        for name, (edges, values) in found.items()
    }


def read_ratios(run: Run, section: Derating) -> Table:
    kinds = {"wind_low": "m/s", "wind_high": "m/s"}
    columns = {
        role: Column(name, "text") if role == "channel" else Column(name, unit=kinds.get(role))
        for role, name in section.columns or ()
        if name is not None
    }
    return load_table(run, section, columns, "derating", series=False)


def _from_table(run: Run, section: Derating, first: str) -> dict[str, tuple[Floats, Floats]]:
    table, found = read_ratios(run, section), {}
    frame = table.frame.sort_values("wind_low")
    for name, rows in frame.groupby("channel", observed=True) if "channel" in frame else [(first, frame)]:
        low, high, values = (rows[role].to_numpy() for role in ("wind_low", "wind_high", "del_ratio"))
        faults = (high <= low) | (low < 0) | (values <= 0) | np.append(False, low[1:] != high[:-1])
        if faults.any():
            cause = "this bin does not start where the one before it ends, or its ratio is not above 0"
            remedy = "Give adjoining bins, each with a positive ratio."
            raise InputError(cause, remedy, table.label, f"row {rows.index[faults][0]}")
        found[str(name)] = np.append(low, high[-1]), values[None]
    return found
