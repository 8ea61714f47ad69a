"""Tests the chosen columns against the data. A choice that fails is asked; one with rivals names them."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

from uq.errors import InputError
from uq.io.columns import JOIN
from uq.io.raw import reading
from uq.io.words import INTENSITY, says
from uq.starter.answers import question
from uq.starter.columns import all_for, speeds_of, time_columns, wind_columns, wind_rivals
from uq.starter.draft import Draft, some
from uq.starter.look import Look
from uq.wind.column_faults import deviation_fault, power_fault, profile_fault

_WITH_RIVALS = {"power": "power", "turbine": "turbine", "category": "label", "state": "state"}
_FLAGS = r"flag\w*|quality|qc|qn|valid\w*|ic(e|ed|ing)|excluded?|curtail\w*|derat\w*|availab\w*"
_MAY_MATTER = ("wind_std", "state", "set_point", "turbine", "downtime", "type")
_MOST_FILES_COMPARED = 12


def vet(draft: Draft, look: Look, columns: Mapping[str, str], read: Iterable[str] = ()) -> None:
    if look.raw is None:
        return
    if "wind_speed" in columns:
        _vet_wind(draft, look, columns)
    taken = {look.position(part) for name in (*columns.values(), *read) for part in (name, *name.split(JOIN))}
    for role, what in _WITH_RIVALS.items():
        rivals = [at for at in all_for(look, role) if at not in taken] if role in columns else []
        if rivals and look.answer(role) is None:
            named = some([repr(look.names[at]) for at in rivals], 8)
            draft.guess(f"The {what} is {columns[role]!r}, and not {named}.", noted=role == "power")
            taken |= set(rivals)
    roles = [
        role for role in _MAY_MATTER if role not in columns and not (role == "downtime" and "end" in columns)
    ]
    others = [at for role in roles for at in all_for(look, role)]
    others += [at for at, words in enumerate(look.words) if says(words, f"{_FLAGS}|{INTENSITY}")]
    if unread := [repr(look.names[at]) for at in sorted(set(others) - taken)]:
        draft.guess(
            f"These columns of {look.path.name} are not read, though they could change the answer: "
            f"{some(unread, 30)}.",
            "only_rows keeps the rows with a certain entry.",
        )


def _vet_wind(draft: Draft, look: Look, columns: Mapping[str, str]) -> None:
    wind = wind_columns(look)
    speeds, rivals = speeds_of(look, wind), [own for own in wind_rivals(look) if own != wind]
    if look.answer("wind_speed") is None and rivals:
        height = look.height(wind[0])
        for other in rivals:
            is_lower = height and (look.height(other[0]) or np.inf) < height
            if is_lower and (fault := profile_fault(speeds, speeds_of(look, other))):
                doubt = f"{look.joined(wind)!r}, at {height:g} m, {fault}, {look.joined(other)!r}"
                raise question(doubt, "wind_speed", [look.joined(own) for own in (other, wind)], look.path)
        means = [f"{look.joined(own)!r} ({_mean(speeds_of(look, own))})" for own in (wind, *rivals)]
        draft.guess(f"The wind, with its mean, is {means[0]}, and not {some(means[1:], 16)}.")
    for role, test in (("power", power_fault), ("wind_std", deviation_fault)):
        at = look.position(columns[role]) if role in columns and look.answer(role) is None else None
        if at is not None and (
            fault := test(speeds, speeds_of(look, [at], wind[0]) if role == "wind_std" else look.values(at))
        ):
            names = [look.name(own) for own in all_for(look, role)]
            raise question(
                f"{columns[role]!r} is headed as the {role}, but it {fault}",
                role,
                names,
                look.path,
                optional=True,
            )


def _mean(speeds: np.ndarray) -> str:
    usable = speeds[(speeds >= 0) & (speeds < 200)]
    return f"{usable.mean():.2f}" if len(usable) else "none"


def require_one_set(look: Look, paths: Sequence[Path], name: str) -> None:
    """Ask before pooling two sites' winds, or two tables of the same runs. The column `name` shows it."""
    if not 1 < len(paths) <= _MOST_FILES_COMPARED:
        return
    tables, is_timed = {}, bool(time_columns(look))
    for path in paths:
        with reading(path):
            own = look if path == look.path else Look.at(path, look.options)
            values = pd.Series(own.values(own.position(name) or 0))
            times = own.times(time_columns(own)) if is_timed else None
        keyed = values.set_axis(values) if times is None else values[times.index].set_axis(times)
        tables[path] = keyed[~keyed.index.duplicated()].dropna()
    for (first, one), (second, other) in combinations(tables.items(), 2):
        shared, fewest = one.index.intersection(other.index), min(len(one), len(other))
        if is_timed and (count := np.sum(~np.isclose(one[shared], other[shared], 0.02, 0.1))) > max(
            0.02 * fewest, 24
        ):
            cause = (
                f"{first.name} and {second.name} have other winds at {count:,} of the same times, "
                "so they are two places"
            )
        elif not is_timed and len(shared) > max(0.9 * fewest, 10) and np.any(shared.to_numpy() * 10 % 1):
            cause = f"{first.name} and {second.name} share {len(shared):,} rows, which would count twice"
        else:
            continue
        raise InputError(cause, "Which is meant? Give only that one.")
