"""The list of a pack's files with their SHA-256, and what differs from it."""

import hashlib
import posixpath
import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from uq.results.store import DESKTOP_LITTER

LIST = "SHA256SUMS"
LISTED = "pack_has_list"  # in the provenance, so that a pack which has lost its list is no old one
_LINE = re.compile(r"([0-9a-f]{64})  (.+)")
_MOST_LIST_BYTES = 100_000_000
_MOST_NAMED = 20


@dataclass(frozen=True)
class Contents:
    """`digest` is of the files as they are. It is the SHA-256 of the list for as long as none is edited."""

    digest: str
    edits: list[str]
    has_list: bool

    @property
    def in_words(self) -> str:
        more = len(self.edits) - _MOST_NAMED
        edits = "; ".join([*self.edits[:_MOST_NAMED], *[f"and {more:,} more"] * (more > 0)])
        basis = f"its list {LIST}" if self.has_list else "its result"
        said = [f"The pack has been edited since it was made. Held against {basis}: {edits}."] * bool(edits)
        if not self.has_list:
            said.append("The pack carries no list of hashes, so an edit of its result may go unnoticed.")
        return " ".join(said) or "The pack agrees with its list of hashes."


def write_list(root: Path) -> str:
    """Write the list as `sha256sum` does, and return its digest."""
    listed = _as_list(_hashes(root, is_unzipped=False))
    (root / LIST).write_bytes(listed)
    return hashlib.sha256(listed).hexdigest()


def check_contents(root: Path, provenance: Mapping[str, Any], home: str, is_unzipped: bool) -> Contents:
    """`home` is the study's folder within the pack. Beside an unzipped pack may lie files of the user's."""
    found, path = _hashes(root, is_unzipped), root / LIST
    digest = hashlib.sha256(_as_list(found)).hexdigest()
    if not path.is_file():
        lost = [f"the list {LIST} has been removed"] * bool(provenance.get(LISTED))
        return Contents(digest, lost + _edited_inputs(found, provenance, home), has_list=False)
    with path.open("rb") as file:
        written = file.read(_MOST_LIST_BYTES)
    lines = map(_LINE.fullmatch, written.decode(errors="replace").split("\n", len(found) + 1000))
    listed = {line[2]: line[1] for line in lines if line}
    edits = ["the list itself is not as it was written"] * (_as_list(listed) != written)
    for name in sorted(listed.keys() | found.keys()):
        if listed.get(name) != found.get(name):
            edits.append(f"{name} {_fate(name in listed, name in found)}")
    return Contents(digest, list(dict.fromkeys(edits + _edited_inputs(found, provenance, home))), True)


def _edited_inputs(found: Mapping[str, str], provenance: Mapping[str, Any], home: str) -> list[str]:
    """Every result holds the hashes of its inputs, so even an old pack shows these."""
    places = {posixpath.normpath(f"{home}/{name}"): own for name, own in provenance["inputs"].items()}
    return [f"{name} {_fate(True, name in found)}" for name, own in places.items() if found.get(name) != own]


def _fate(was_there: bool, is_there: bool) -> str:
    return "has changed" if was_there and is_there else "has been removed" if was_there else "has been added"


def _hashes(root: Path, is_unzipped: bool) -> dict[str, str]:
    paths = (
        [root / "README.txt", *(root / "result").rglob("*"), *(root / "inputs").rglob("*")]
        if is_unzipped
        else root.rglob("*")
    )
    found = {}
    for path in paths:
        if path.is_file() and path != root / LIST and not (is_unzipped and path.name in DESKTOP_LITTER):
            with path.open("rb") as file:
                found[path.relative_to(root).as_posix()] = hashlib.file_digest(file, "sha256").hexdigest()
    return found


def _as_list(hashes: Mapping[str, str]) -> bytes:
    return "".join(f"{hashes[name]}  {name}\n" for name in sorted(hashes)).encode(errors="replace")
