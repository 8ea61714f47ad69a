"""From the labels of a log to subassemblies and external stops."""

import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import pandas as pd

from uq.errors import InputError, suggest
from uq.failures.checks import listing, refuse
from uq.failures.record import ALL, CELL

EXTERNAL = "(external)"


def _folded(label: str) -> str:
    plain = unicodedata.normalize("NFKC", label).casefold().rstrip(". ")
    return " ".join(plain.replace("_", " ").replace("/", " / ").split())


@dataclass(frozen=True)
class CategoryMap:
    """Labels match whatever their case and spacing. `absent` lists the subassemblies that a type lacks."""

    subassemblies: Mapping[str, Sequence[str]] = field(default_factory=dict)
    external: Sequence[str] = ()
    unlisted: Literal["refuse", "keep", "other"] = "keep"
    absent: Mapping[str, Sequence[str]] = field(default_factory=dict)

    def targets(self) -> dict[str, str]:
        """By folded label. `external` wins, so that a study can exclude a label of a library model."""
        targets: dict[str, str] = {}
        for name, labels in self.subassemblies.items():
            for label in labels:
                if targets.setdefault(_folded(label), name) != name:
                    cause = f"{label!r} is listed under both {targets[_folded(label)]!r} and {name!r}"
                    raise InputError(cause, "List each label once.", at="failures.categories.subassemblies")
        own_names = {_folded(name): name for name in self.subassemblies}
        return own_names | targets | dict.fromkeys(map(_folded, self.external), EXTERNAL)

    def target_of(self, labels: pd.Series) -> pd.Series:
        """Return each label's subassembly or EXTERNAL, and nothing for one that the map does not list."""
        targets = self.targets()
        return labels.map({label: targets.get(_folded(label)) for label in labels.dropna().unique()})

    def classify(self, frame: pd.DataFrame, warnings: list[str]) -> pd.DataFrame:
        """The frame with a `subassembly`, which may be EXTERNAL, for each row's `category`."""
        targets = self.targets()
        unlisted = [label for label in frame["category"].unique() if _folded(label) not in targets]
        if unlisted and self.unlisted == "refuse":
            hint = suggest(unlisted[0], targets, "labels")
            raise InputError(
                f"the category map does not list {listing(map(repr, unlisted))}",
                f'{hint} Add each under [failures.categories], or set unlisted = "keep" or "other" there.',
                at=f"row {frame.index[frame['category'] == unlisted[0]][0]}",
            )
        if unlisted and self.unlisted == "other":
            warnings.append(f"Labels outside the category map count as 'Other': {listing(unlisted)}.")
        for label in unlisted:
            targets.setdefault(_folded(label), "Other" if self.unlisted == "other" else label)
        names = {label: targets[_folded(label)] for label in frame["category"].unique()}
        classified = frame.assign(subassembly=frame["category"].map(names))
        refuse(classified[classified["subassembly"] == ALL], f"{ALL!r} names the totals", "Remove this row.")
        totals = classified[classified["subassembly"].map(_folded).isin(["total", "sum", "gesamt"])]
        if classified["subassembly"].nunique() > 1:
            refuse(totals, "a total would count each failure twice", "Remove the rows of totals.")
        return classified

    def is_absent(self, frame: pd.DataFrame) -> pd.Series:
        cells = [(kind, part) for kind, parts in self.absent.items() for part in parts]
        return pd.Series(pd.MultiIndex.from_frame(frame[CELL]).isin(cells), frame.index)

    def check_absent(self, failures: pd.DataFrame, types: Sequence[str], parts: Sequence[str]) -> None:
        for kind, lacking in self.absent.items():
            known_parts = [*parts, *self.subassemblies]
            for name, known in [(kind, types), *((part, known_parts) for part in lacking)]:
                if name not in known:
                    cause = f"failures.absent names {name!r}, which is not in the data"
                    raise InputError(cause, suggest(name, known))
        refuse(
            failures[self.is_absent(failures)],
            lambda row: f"{row['subassembly']!r} failed on {row['type']!r}, which is said to have none",
            "Correct the row, or take the subassembly out of failures.absent.",
        )
