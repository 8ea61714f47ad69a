"""Which turbine the loads were measured on, where their file does not say."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np
import pandas as pd

from uq.errors import InputError
from uq.io.words import words_of
from uq.starter.columns import first_for, time_columns
from uq.starter.draft import Draft, some
from uq.starter.farm.records import Records
from uq.starter.farm.signals import wind_with_deviation
from uq.starter.look import Look
from uq.starter.parts import is_large, parts_of

_FEWEST_RECORDS = 200
_CLEAR_LEAD = 5.0  # standard errors of a correlation


def write_whose(
    draft: Draft, leader: Records, load: int, turbines: Sequence[str], scada: Records | None
) -> None:
    """`load` is the place of a column of DELs."""
    turbines = [name for name in turbines if not scada or name in scada.turbines] or turbines
    path = words_of("/".join(leader.paths[0].parts[-2:]))
    own = [name for name in turbines if f" {words_of(name)} " in f" {path} "]
    # A short name, such as A or 1, is in many paths by chance.
    followed = _followed(leader.look, load, scada) if scada and len(turbines) > 1 else None
    name = turbines[0]
    if len(own) == 1 and (len(own[0]) > 1 or followed is None):
        draft.guess(f"The loads were measured on turbine {(name := own[0])}, as their path suggests.")
    elif followed is not None and followed in turbines:
        draft.guess(f"The loads were measured on turbine {(name := followed)}, whose wind they follow best.")
    elif len(turbines) > 1:
        advice = "Their file names none, and the answer depends on which it was."
        draft.placeholder(
            f"The loads were measured on turbine {name}, the first of {some(turbines)}.", advice
        )
    draft.key("turbine", name)


def _followed(look: Look, load: int, scada: Records) -> str | None:
    """From one record to the next, a DEL changes with the gusts at its own turbine more than with others'."""
    if not scada.turbines or is_large(scada.paths):
        return None
    likeness = []
    with suppress(InputError):  # the check of the draft names the fault
        dels = _timed(look, time_columns(look), load).drop_duplicates("time")
        both = pd.concat(part.merge(dels, on="time") for part in _gusts(scada))
        for name, rows in both.groupby("turbine"):
            changes = rows.sort_values("time")[["value_x", "value_y"]].diff().dropna()
            if len(changes) >= _FEWEST_RECORDS and changes.nunique().min() > 1:
                ranked = np.clip(changes.corr("spearman").to_numpy()[0, 1], -0.999, 0.999)
                likeness.append((float(np.arctanh(ranked)), len(changes), str(name)))
    if len(likeness) < len(scada.turbines):
        return None
    best, second = sorted(likeness, reverse=True)[:2]
    return best[2] if best[0] - max(second[0], 0) > _CLEAR_LEAD / np.sqrt(min(best[1], second[1])) else None


def _gusts(scada: Records) -> Iterator[pd.DataFrame]:
    """Each record's deviation of the wind, or else its mean."""
    wind, time = wind_with_deviation(scada.look), scada.look.joined(time_columns(scada.look)).split(" + ")
    signal, turbine = (
        wind.get("wind_std") or wind["wind_speed"].split(" + ")[0],
        scada.turbine_column["turbine"],
    )
    for path in scada.paths:
        look = Look.at(path, scada.look.options)
        assert look.raw is not None
        for part in map(look.through, parts_of(path, look.raw)):
            rows = _timed(part, [look.raw.find(name) for name in time], look.raw.find(signal))
            is_listed = first_for(scada.look, "turbine") is not None
            yield rows.assign(
                turbine=part.labels(look.raw.find(turbine)) if is_listed else scada.naming.names[path]
            )


def _timed(look: Look, time: Sequence[int], at: int) -> pd.DataFrame:
    values = pd.to_numeric(look.labels(at).astype(str).str.replace(",", "."), errors="coerce")
    return pd.DataFrame({"time": look.times(time).astype("datetime64[us]"), "value": values}).dropna()
