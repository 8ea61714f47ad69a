"""A study while it is translated, and the names by which messages then speak of its keys."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, TypeVar

from pydantic import ValidationError

from uq.engine.keys import Keys
from uq.errors import InputError
from uq.study.validation import explain

K = TypeVar("K", bound=Keys)


def copy_of(node: Any) -> Any:
    """Return a copy of the tables and lists. A DataFrame is not copied."""
    if isinstance(node, dict):
        return {key: copy_of(value) for key, value in node.items()}
    return [copy_of(item) for item in node] if isinstance(node, list) else node


def value_at(study: Any, key: str) -> Any:
    """Return None where the key, or a table on its way, is missing."""
    for name in key.split("."):
        study = study.get(name) if isinstance(study, dict) else None
    return study


def validated(keys: type[K], table: Any, at: str) -> K:
    try:
        return keys.model_validate(table)
    except ValidationError as error:
        raise explain(error, table, within=at) from None


@dataclass(frozen=True)
class Names:
    """By each current key that translation made, the key that the user wrote.

    `moved` also holds for the keys within. `tables` are only spoken of as a whole.
    """

    moved: dict[str, str] = field(default_factory=dict)
    tables: dict[str, str] = field(default_factory=dict)

    def __or__(self, other: "Names") -> "Names":
        return Names(self.moved | other.moved, self.tables | other.tables)

    def as_written(self, text: str) -> str:
        for names, ending in ((self.moved, r"(?!\w)"), (self.tables, r"(?!\.?\w)")):
            if present := sorted((key for key in names if key in text), key=len, reverse=True):
                pattern = rf"(?<![\w.])(?:{'|'.join(map(re.escape, present))}){ending}"
                text = re.sub(pattern, lambda match, own=names: own[match[0]], text)  # type: ignore[misc]
        return text

    def in_current_spelling(self, written: Iterable[str]) -> set[str]:
        """Return the keys, each also under every name that it has been given."""
        keys = set(written)
        return keys | {
            current + key.removeprefix(older)
            for current, older in self.moved.items()
            for key in keys
            if key == older or key.startswith(f"{older}.")
        }

    @contextmanager
    def in_errors(self) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            error.at = error.at and self.as_written(error.at)
            error.cause, error.remedy = self.as_written(error.cause), self.as_written(error.remedy)
            raise


@dataclass(frozen=True)
class Translation:
    """`taken` holds the older keys with their values, and `ignored` says why some have no effect."""

    study: dict[str, Any]
    names: Names = field(default_factory=Names)
    taken: dict[str, Any] = field(default_factory=dict)
    ignored: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, study: dict[str, Any]) -> "Translation":
        return cls(copy_of(study))

    def take(self, key: str) -> Any:
        """Remove an older key, and return its value; None if it is not there."""
        above, _, name = key.rpartition(".")
        table = value_at(self.study, above) if above else self.study
        if not isinstance(table, dict) or (value := table.pop(name, None)) is None:
            return None
        self.taken[key] = copy_of(value)
        return value

    def ignore(self, key: str, why: str) -> None:
        self.ignored[key] = why

    def table(self, name: str) -> dict[str, Any]:
        """Return a section, which is added if it is missing."""
        if self.study.get(name) is None:
            self.study[name] = {}
        if not isinstance(self.study[name], dict):
            raise InputError("this must be a table", f"Write it as [{name}].", at=name)
        return self.study[name]

    def rename_correlations(self) -> None:
        current = {older: key for key, older in self.names.moved.items()}
        listed = self.study.get("correlations")
        for correlation in listed if isinstance(listed, list) else ():
            if isinstance(pair := value_at(correlation, "between"), list | tuple):
                correlation["between"] = [
                    Names(current).as_written(key) if isinstance(key, str) else key for key in pair
                ]
