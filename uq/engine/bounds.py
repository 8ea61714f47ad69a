"""Keeps the study of a pack from reading the files of whoever reruns it."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from uq.errors import InputError
from uq.nested import texts_in


@dataclass(frozen=True)
class Bounds:
    """The folders and files that may be read: the pack, and what its receiver names with `--set`."""

    places: tuple[Path, ...]

    @classmethod
    def of(cls, root: Path, home: Path, overrides: Mapping[str, Any]) -> "Bounds":
        places = [root]
        for key, text in texts_in(dict(overrides)):
            start, *wild = re.split(r"[^/]*[*?\[{]", portable(text), maxsplit=1)
            path = home / start
            # A table of load cases names further files beside it.
            path = path.parent if "case_table" in key and not wild else path
            if wild or os.path.isfile(home / start):  # noqa: PTH113
                places += [Path(os.path.normpath(path)), path.resolve()]
        return cls(tuple(places))

    def require(self, path: Path, shown: object, key: str | None = None) -> None:
        """The name is judged first: on Windows, a mere look at //host/share signs in to that host."""
        climbs = re.search(r"\*\*.*\.\.", str(path))  # ** may stand for no folder at all
        if climbs or not (self._holds(Path(os.path.normpath(path))) and self._holds(path.resolve())):
            cause = f"the study would read {shown}, outside its pack"
            raise InputError(
                cause, "Ask for a pack that holds it, or name a file of yours with --set.", at=key
            )

    def _holds(self, path: Path) -> bool:
        return any(map(path.is_relative_to, self.places))


def portable(written: str | os.PathLike[str]) -> str:
    """A path as a study writes it, with forward slashes and the home folder spelt out."""
    return os.path.expanduser(os.fspath(written).replace("\\", "/"))  # noqa: PTH111
