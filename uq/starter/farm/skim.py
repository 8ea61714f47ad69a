"""One pass over a file of records, which keeps its labels, its period and a sample of its rows."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import pandas as pd

from uq.io.raw import RawTable, reading
from uq.io.turbines import turbine_in_title
from uq.starter.columns import first_for, time_columns
from uq.starter.look import Look, usual_step
from uq.starter.parts import as_one, parts_of, spread_over
from uq.starter.sources import Span
from uq.starter.survey import Group

_MOST_LABELS = 2000


@dataclass(frozen=True)
class Skimmed:
    """The labels are those of all rows. The period is that of the sample, which holds both ends."""

    path: Path
    span: Span | None
    step: float | None
    turbines: set[str]
    titled: str | None  # the turbine that a title row names
    states: set[str]
    days: float = 0.0  # that its rows cover, without the gaps


def skim(group: Group) -> tuple[Look, list[Skimmed]]:
    """A look at rows from all over the group's largest file, and what each file holds."""
    found, main = [], max(group.paths, key=lambda path: path.stat().st_size)
    for path in group.paths:
        with reading(path):
            look = group.look if path == group.look.path else Look.at(path, group.look.options)
            sample, skimmed = _skim(replace(look, guessed=dict(group.look.guessed)), group.look)
        found.append(skimmed)
        if path == main:
            shown = sample
    return shown, found


def _skim(look: Look, first: Look) -> tuple[Look, Skimmed]:
    """The columns are those that `first`, a file with the same headings, was found to have."""
    assert look.raw is not None
    raw, places = look.raw, {role: first_for(first, role) for role in ("turbine", "state")}
    labels: dict[str, set[str]] = {role: set() for role in places}

    count = 0

    def labelled() -> Iterator[RawTable]:
        nonlocal count
        for part in parts_of(look.path, raw):
            count += 1
            for role, at in places.items():
                if at is not None and len(labels[role]) < _MOST_LABELS:
                    labels[role].update(look.through(part).distinct(at))
            yield part

    kept = spread_over(labelled()) or [raw]
    sample = look.through(as_one(kept))
    times = sample.times(time_columns(first))
    span, step = ((times.min(), times.max()), usual_step(times)) if len(times) else (None, None)
    days = times.nunique() * (step or 0) / 86400 * count / len(kept)
    titled = turbine_in_title(raw.title)
    return sample, Skimmed(look.path, span, step, labels["turbine"], titled, labels["state"], days)


def whole_span(files: Sequence[Skimmed]) -> Span:
    """Of no length if no file has a time."""
    spans = [file.span for file in files if file.span] or [(pd.Timestamp(0), pd.Timestamp(0))]
    return min(span[0] for span in spans), max(span[1] for span in spans)


def days_in(span: Span) -> float:
    return (span[1] - span[0]) / pd.Timedelta(days=1)


def days_shared(one: Span, other: Span) -> float:
    return days_in((max(one[0], other[0]), min(one[1], other[1])))


def in_words(span: Span) -> str:
    return f"{span[0]:%Y-%m-%d} to {span[1]:%Y-%m-%d}"
