"""Finds a study's input files, and remembers each for the provenance."""

import glob
import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from uq.engine.bounds import Bounds, portable
from uq.engine.cache import content_key, file_sha256
from uq.errors import InputError, suggest
from uq.io.formats import files_of, without_partners

_TURBINE = "{turbine}"


@dataclass
class InputFiles:
    folder: Path
    hashes: dict[str, str] = field(default_factory=dict)
    readings: dict[str, dict[str, str]] = field(default_factory=dict)
    bounds: Bounds | None = None

    def path(self, written: str | os.PathLike[str], key: str) -> Path:
        """One file, relative to the study."""
        path = self._locate(written, key)
        if not path.is_file():
            neighbours = [entry.name for entry in path.parent.glob("*")] if path.parent.is_dir() else []
            hint = suggest(path.name, neighbours, "files there") if neighbours else "Correct the path."
            raise InputError(f"there is no file {path}", f"Paths are relative to the study. {hint}", at=key)
        return self.record(path)

    def matching(self, patterns: Iterable[str], key: str) -> list[Path]:
        """The files that match each pattern, sorted, and each once."""
        found: dict[Path, None] = {}
        for pattern in patterns:
            literal = self._locate(pattern, key)
            names = glob.glob(portable(pattern), root_dir=self.folder, recursive=True)  # noqa: PTH207
            paths = [literal] if literal.is_file() else [self._locate(name) for name in sorted(names)]
            if not any(path.is_file() for path in paths):
                remedy = f"Correct the pattern; it is relative to {self.folder}."
                raise InputError(f"no file matches {pattern!r}", remedy, at=key)
            found |= dict.fromkeys(path for path in paths if path.is_file())
        return [self.record(path) for path in found]

    def series(self, patterns: Iterable[str], key: str) -> list[Path]:
        """One path for each time series, however many files it takes."""
        return without_partners(self.matching(patterns, key))

    def tables(self, written: str | os.PathLike[str], key: str) -> dict[Path, str | None]:
        """The files of a path or a pattern, each with the turbine that {turbine} stands for in its name."""
        pattern = portable(written)
        if self._locate(written, key).is_file() or not re.search(r"[*?\[]|\{turbine\}", pattern):
            return {self.path(written, key): None}
        if _TURBINE not in pattern:
            return dict.fromkeys(self.matching([pattern], key))
        plain = pattern.replace(_TURBINE, "*")
        self.matching([plain], key)
        names = sorted(glob.glob(plain, root_dir=self.folder, recursive=True))  # noqa: PTH207
        return {
            self._locate(name): _turbine_in(name, pattern, key)
            for name in names
            if self._locate(name).is_file()
        }

    def record(self, path: Path) -> Path:
        """With every other file that is read along with it."""
        for file in files_of(self._locate(path) if self.bounds else path):
            try:
                self.hashes[self.name(file)] = file_sha256(file)
            except OSError as error:
                raise InputError(
                    f"cannot be read: {error.strerror}", "Check its permissions.", file
                ) from None
        return path

    def record_frame(self, frame: pd.DataFrame, key: str) -> None:
        self.hashes[f"DataFrame at {key}"] = content_key(frame)

    def understood(self, what: str, facts: Mapping[str, str]) -> None:
        """How an input was read. `uq check` prints it and the report lists it."""
        self.readings[what] = self.readings.get(what, {}) | dict(facts)

    def name(self, path: Path) -> str:
        try:
            return Path(os.path.relpath(path, self.folder)).as_posix()
        except ValueError:  # on another Windows drive
            return path.as_posix()

    def allowed(self, written: str | os.PathLike[str], key: str | None = None) -> Path:
        """The path or pattern from the study's folder. That of a pack must stay within the pack."""
        path = self.folder / portable(written)
        if self.bounds:
            self.bounds.require(path, os.fspath(written), key)
        return path

    def _locate(self, written: str | os.PathLike[str], key: str | None = None) -> Path:
        return self.allowed(written, key).resolve()


def _turbine_in(name: str, pattern: str, key: str) -> str:
    """The shortest text that fits, with each * before it as short as it can be.

    >>> _turbine_in("logs/Status_WTG 2_2021_01.csv", "logs/Status_{turbine}_*.csv", "")
    'WTG 2'
    """
    wildcards = {"**/": "(?:.*/)?", "**": ".*?", "*": "[^/]*?", "?": "[^/]", _TURBINE: "([^/]+?)"}
    parts = re.split(r"(\*\*/?|\*|\?|\{turbine\}|\[[^\]]+\])", re.sub("/+", "/", pattern))
    spelt = [wildcards.get(part, "[^/]") if at % 2 else re.escape(part) for at, part in enumerate(parts)]
    match = re.fullmatch("".join(spelt), re.sub("/+", "/", name.replace("\\", "/")), re.IGNORECASE)
    if match is None or len(set(match.groups())) > 1:
        raise InputError(
            f"{name} does not name one turbine as {pattern!r} says", "Narrow the pattern.", at=key
        )
    return match[1]
