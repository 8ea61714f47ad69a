"""Finds the long series that carries the SCADA to the long term, and drafts [scada.reference]."""

from collections.abc import Sequence
from dataclasses import dataclass

from uq.constants import DAYS_PER_YEAR
from uq.life.usual_year import FEWEST_DAYS
from uq.starter.columns import time_columns, wind_columns
from uq.starter.draft import Draft
from uq.starter.farm.signals import direction_of
from uq.starter.farm.skim import Skimmed, days_in, days_shared, in_words, skim, whole_span
from uq.starter.look import Look
from uq.starter.paths import written
from uq.starter.sources import Span, recognise, write_format
from uq.starter.survey import Group
from uq.starter.wind import write_columns

_FEWEST_YEARS = 2


@dataclass(frozen=True)
class Series:
    """Wind records of one place. A mast and a reanalysis may share their headings, but not their step."""

    look: Look
    files: list[Skimmed]

    def why_no_reference(self, scada: Span) -> str:
        """Empty if it can be one."""
        span = whole_span(self.files)
        if not self.files[0].span:
            return "have no times"
        if round(days_in(span) / DAYS_PER_YEAR, 2) < _FEWEST_YEARS or days_in(span) < days_in(scada) + 30:
            return f"run from {in_words(span)}, which is too short for a long-term reference"
        if days_shared(span, scada) < FEWEST_DAYS:
            return f"run from {in_words(span)}, and so miss the SCADA of {in_words(scada)}"
        return ""


def series_among(groups: Sequence[Group]) -> list[Series]:
    """The longest first."""
    found = []
    for group in groups:
        if not time_columns(group.look):
            files = [Skimmed(path, None, None, set(), None, set()) for path in group.paths]
            found.append(Series(group.look, files))
            continue
        look, files = skim(group)
        sets: list[list[Skimmed]] = []
        for file in files:
            if own := next((own for own in sets if all(_continues(file, other) for other in own)), None):
                own.append(file)
            else:
                sets.append([file])
        for own in sets:
            is_seen = any(file.path == look.path for file in own)
            found.append(Series(look if is_seen else Look.at(own[0].path, look.options), own))
    return sorted(found, key=lambda series: -days_in(whole_span(series.files)))


def _continues(one: Skimmed, other: Skimmed) -> bool:
    return one.step == other.step and not (one.span and other.span and days_shared(one.span, other.span) > 31)


def write_reference(draft: Draft, series: Series) -> None:
    look, paths = series.look, [file.path for file in series.files]
    wind, direction = wind_columns(look), direction_of(look)
    columns = {"time": look.joined(time_columns(look)), "wind_speed": look.joined(wind)}
    if len(wind) == 1 and direction is not None:
        columns["direction"] = look.name(direction)
    recognise(draft, "Long-term reference", paths)
    draft.table("[scada.reference]", "The SCADA is weighed so that its winds stand for these years.")
    draft.guess(
        f"{look.path.name} is a long-term reference near the site, {in_words(whole_span(series.files))}."
    )
    draft.key("table", written(paths, draft.folder))
    write_columns(draft, look, columns)
    write_format(draft, look, [look.name(at) for at in wind])
