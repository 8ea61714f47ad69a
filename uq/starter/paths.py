"""From the command's arguments to files, and from files to the paths and patterns of a study."""

import glob
import os
import re
from collections.abc import Sequence
from itertools import takewhile
from pathlib import Path
from string import digits

from uq.engine.files import InputFiles
from uq.errors import InputError
from uq.io.formats import without_partners

_NO_DATA = re.compile(
    r"(\.|~\$|licen[cs]e|readme|notice|copying|thumbs\.db|desktop\.ini).*|.*agreement.*|sensor|.*\.(md|toml|py|sensor|schema\.json)",
    re.IGNORECASE,
)
_RESULT_MARK = "result.json"


def files_named(arguments: Sequence[str]) -> tuple[list[Path], list[Path]]:
    """Files, folders, and patterns, which the shells of Windows leave to the program.

    Returns the files to look at, and those whose names say that they hold no data.
    """
    found: dict[Path, None] = {}
    for argument in arguments:
        literal = Path(os.path.expanduser(argument))  # noqa: PTH111
        names = [str(literal)] if literal.exists() else glob.glob(str(literal), recursive=True)  # noqa: PTH207
        matches = map(Path, sorted(names))
        files = [file for match in matches for file in (_within(match) if match.is_dir() else [match])]
        if not any(file.is_file() for file in files):
            raise InputError("no file matches this", "Correct the path or the pattern.", argument)
        found |= {file.parent.resolve() / file.name: None for file in files if file.is_file()}
    data = [path for path in found if not _NO_DATA.fullmatch(path.name)]
    return without_partners(data or list(found)), [
        path for path in found if data and _NO_DATA.fullmatch(path.name)
    ]


def _within(folder: Path) -> list[Path]:
    files: list[Path] = []
    for root, folders, names in os.walk(folder):
        folders[:] = sorted(
            name for name in folders if name[0] != "." and not Path(root, name, _RESULT_MARK).exists()
        )
        files += [Path(root, name) for name in sorted(names)]
    return files


def relative(path: Path, folder: Path) -> str:
    name = InputFiles(folder).name(path)
    if re.search("[\ud800-\udfff]", name):
        raise InputError(
            "this name is not valid Unicode, so a study cannot hold it", "Rename it.", ascii(name)
        )
    if "\\" in name:
        raise InputError("a study reads a backslash in a name as Windows does", "Rename it.", path)
    return f"./{name}" if name.startswith("~") else name


def written(paths: Sequence[Path], folder: Path) -> str | list[str]:
    """One pattern if it matches exactly these files, or one for each folder; else the paths themselves."""
    if pattern := _exact_pattern(paths, folder):
        return pattern
    entries = []
    for parent in dict.fromkeys(path.parent for path in paths):
        own = [path for path in paths if path.parent == parent]
        pattern = _exact_pattern(own, folder)
        entries += [pattern] if pattern else [relative(path, folder) for path in own]
    return entries[0] if len(entries) == 1 else entries


def _exact_pattern(paths: Sequence[Path], folder: Path) -> str | None:
    if len(paths) < 3:
        return None
    names = [relative(path, folder).split("/") for path in paths]
    if len(set(map(len, names))) > 1:
        return None
    pattern = "/".join(_starred(parts) for parts in zip(*names, strict=True))
    return pattern if matches_exactly([pattern], paths, folder) and "{turbine}" not in pattern else None


def _starred(names: Sequence[str]) -> str:
    """
    >>> _starred(["u10_s1.outb", "u12_s2.outb"])
    'u*.outb'
    """
    if len(set(names)) == 1:
        return glob.escape(names[0])
    start = _shared_start(names).rstrip(digits)
    end = _shared_start([name[len(start) :][::-1] for name in names])[::-1].lstrip(digits)
    return f"{glob.escape(start)}*{glob.escape(end)}"


def _shared_start(texts: Sequence[str]) -> str:
    return "".join(
        chars[0] for chars in takewhile(lambda chars: len(set(chars)) == 1, zip(*texts, strict=False))
    )


def matches_exactly(patterns: Sequence[str], paths: Sequence[Path], folder: Path) -> bool:
    names = [name for pattern in patterns for name in glob.glob(pattern, root_dir=folder)]  # noqa: PTH207
    return {(folder / name).resolve() for name in names} == {path.resolve() for path in paths}
