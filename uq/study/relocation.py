"""Gives each input of a study a place in a pack, under no name of the author's folders."""

import glob
import os
import posixpath
import re
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath
from typing import Any

from uq.io.formats import files_of
from uq.io.windows import is_portable
from uq.nested import texts_in

_WILD = re.compile(r"[*?\[{]")
_NAMES_FILES = "case_table"  # the one input that names others, relative to itself or to the study


@dataclass
class Relocation:
    """`places` are relative to the study's new folder, and may climb out of it."""

    places: dict[str, Path] = field(default_factory=dict)
    rewritten: dict[str, str] = field(default_factory=dict)  # paths and patterns, as the study writes them
    folders: dict[str, str] = field(default_factory=dict)  # as they may stand in a text

    @property
    def climb(self) -> int:
        return max(map(_climb, self.places), default=0)


def relocate(written: Any, home: Path, inputs: set[Path]) -> Relocation:
    """What lies within the study's folder stays. Each other folder that it names becomes `../elsewhere-N`."""
    found, named = Relocation(), [_Named.of(key, text, home, inputs) for key, text in texts_in(written)]
    direct = [one for one in named if one.files]
    indirect = inputs - {source for one in direct for source in one.files.values()}
    moved: dict[str, str] = {}
    for one in direct:
        # As the platform compares them: on Windows, c:/study lies within C:/Study.
        within = one.folder.relative_to(home).as_posix() if one.folder.is_relative_to(home) else ""
        within = within if is_portable(within) else ""
        files = dict(one.files)
        if _NAMES_FILES in one.key:
            files |= {_relative(path, one.folder.resolve()): path for path in indirect}
        rest = one.rest
        if list(files) == [rest] and not is_portable(rest):
            rest = "_" + re.sub(r"[^\w.-]", "_", rest).rstrip(".")
            files = {rest: files[one.rest]}
        depth = max(map(_climb, files))
        start = within or moved.setdefault(
            f"{one.folder} {depth}", f"../elsewhere-{len(moved) + 1}" + "/_" * depth
        )
        found.places |= {posixpath.normpath(f"{start}/{name}"): path for name, path in files.items()}
        if (
            not within
            or rest != one.rest
            or PureWindowsPath(one.start).anchor
            or one.start.startswith(("~", ".."))
        ):
            new = "" if start == "." else f"{start}/"
            found.rewritten[one.text] = new + rest
            found.folders |= {one.start: new} if one.start.strip("./") else {}
    found.places |= {_relative(path, home): path for path in indirect if path.is_relative_to(home)}
    for place, path in found.places.items():
        new = f"{posixpath.dirname(place)}/".lstrip("/")
        found.folders.setdefault(f"{path.parent.as_posix()}/", new)
        if not path.is_relative_to(home):
            found.folders.setdefault(f"{_relative(path.parent, home)}/", new)
    found.folders = {f"{home.as_posix()}/": "", f"{Path.home().as_posix()}/": "~/"} | found.folders
    found.folders = {old: new for old, new in found.folders.items() if old.strip("./")}
    return found


@dataclass(frozen=True)
class _Named:
    """A text of the study, split before its first wildcard, and the inputs that it matches."""

    key: str
    text: str
    start: str
    rest: str
    folder: Path
    files: dict[str, Path]

    @classmethod
    def of(cls, key: str, text: str, home: Path, inputs: set[Path]) -> "_Named":
        portable = text.replace("\\", "/")
        literal = os.path.isfile(home / os.path.expanduser(portable))  # noqa: PTH111, PTH113
        wild = None if literal else _WILD.search(portable)
        start = portable[: portable.rfind("/", 0, wild.start() if wild else None) + 1]
        rest, folder = portable[len(start) :], Path(os.path.normpath(home / os.path.expanduser(start)))  # noqa: PTH111
        pattern = glob.escape(rest) if literal else re.sub(r"\*?\{\w*\}\*?", "*", rest)
        files = {}
        for name in glob.glob(pattern, root_dir=folder, recursive=True) if literal or wild else []:  # noqa: PTH207
            if (path := (folder / name).resolve()) in inputs:
                files[Path(name).as_posix()] = path
                for other in files_of(path):
                    if other != path:
                        files[(Path(name).parent / _relative(other, path.parent)).as_posix()] = other
        return cls(key, text, start, rest, folder, files)


def _relative(path: Path, folder: Path) -> str:
    return Path(os.path.relpath(path, folder)).as_posix() if path.drive == folder.drive else path.name


def _climb(place: str) -> int:
    return posixpath.normpath(place).split("/").count("..")
