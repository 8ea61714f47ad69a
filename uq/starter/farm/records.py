"""Files of ten-minute records that are read as one table, and the turbines that they belong to."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from uq.starter.columns import first_for
from uq.starter.draft import Draft
from uq.starter.farm.skim import Skimmed, skim, whole_span
from uq.starter.look import Look
from uq.starter.sources import Naming, Span, naming_of, write_naming
from uq.starter.survey import Group


@dataclass(frozen=True)
class Records:
    look: Look
    files: list[Skimmed]
    naming: Naming

    @classmethod
    def of(cls, look: Look, files: list[Skimmed], folder: Path) -> "Records":
        paths = [file.path for file in files]
        if first_for(look, "turbine") is not None:
            return cls(look, files, naming_of(paths, {}, {}, folder))
        titled = {file.path: file.titled for file in files if file.titled}
        spans = {file.path: file.span for file in files if file.span}
        return cls(look, files, naming_of(paths, titled, spans, folder))

    @property
    def paths(self) -> list[Path]:
        return [file.path for file in self.files]

    @property
    def turbines(self) -> list[str]:
        return sorted({*self.naming.names.values(), *(name for file in self.files for name in file.turbines)})

    @property
    def states(self) -> list[str]:
        return sorted({label for file in self.files for label in file.states})

    @property
    def days(self) -> float:
        """Of the turbine that has most."""
        days: dict[str, float] = {}
        for file in self.files:
            for name in file.turbines or [self.naming.names.get(file.path, "")]:
                days[name] = days.get(name, 0) + file.days
        return max(days.values())

    @property
    def span(self) -> Span:
        return whole_span(self.files)

    @property
    def turbine_column(self) -> dict[str, str]:
        """A name from a file's path or title row stands in a column `turbine`."""
        at = first_for(self.look, "turbine")
        return {"turbine": "turbine" if at is None else self.look.name(at)} if self.turbines else {}

    def write_table(self, draft: Draft) -> None:
        write_naming(draft, self.naming)


def with_columns(main: Group, groups: Sequence[Group], columns: Sequence[str]) -> list[Skimmed]:
    """The files of the other groups that have these columns too."""
    alike = [group for group in groups if group is not main and all(map(group.look.has, columns))]
    return [file for group in alike for file in skim(group)[1]]
