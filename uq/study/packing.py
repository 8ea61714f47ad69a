"""Packs a result with its inputs, so that it reruns on another machine."""

import shutil
import tempfile
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from uq.engine.bounds import Bounds
from uq.engine.cache import file_sha256
from uq.engine.run import Machine
from uq.errors import InputError
from uq.io.windows import is_portable
from uq.nested import texts_in
from uq.results import archive, contents, store
from uq.results.scrubbing import Scrubber, stray_folders
from uq.study.execute import check
from uq.study.loading import load_again
from uq.study.relocation import relocate

_README = """A result of wind-uq {version}, with every file that it read.

Read it:   result/report.html
Rerun it:  uq run THIS-FILE.zip --out again
           or, once unpacked: uq run result --out again

The rerun names each file that was edited, and each input, key, version or number that differs.
result/result.json holds the study, the seed and the versions.
SHA256SUMS lists the SHA-256 of every other file.

Whoever edits a pack can also write a new list. So ask the sender for the pack's digest by another
way, and compare it with the one that the rerun prints. Equal digests show that this is the pack that
was sent. They do not show who made it, or that its inputs are true.
"""


@dataclass(frozen=True)
class Packed:
    inputs: int
    digest: str
    unportable: list[str]  # the files that Windows could not unpack


def pack(folder: Path, target: Path, machine: Machine) -> Packed:
    if target.suffix.lower() != ".zip":
        raise InputError("a pack is a zip file", "Give --out a name that ends in .zip.", target)
    if target.exists():
        raise InputError("this already exists, and is left as it is", "Choose another --out.", target)
    with archive.opened(folder) as earlier:
        if earlier.contents and earlier.contents.edits:
            remedy = "Run it again, and pack the new result."
            raise InputError(earlier.contents.in_words, remedy, folder)
    result = store.load(folder)
    provenance = result.provenance
    if frames := [name for name in provenance["inputs"] if name.startswith("DataFrame at ")]:
        remedy = "Save it as a file, and run the study on that."
        raise InputError(f"the study read a {frames[0]}, which is not stored", remedy, folder)
    home = load_again(folder, provenance, None).folder
    written = [provenance["study_as_written"], provenance["overrides"]]
    moves = relocate(written, home, _unchanged_inputs(provenance, home))
    scrubber = Scrubber(moves.rewritten, moves.folders)
    packed, new_home = scrubber.result(result), "inputs/" + "_/" * (moves.climb - 1) + "study"
    for key in ("bundled", "pack", "pack_contents"):
        packed.provenance.pop(key, None)
    packed.provenance.update(dict.fromkeys(("study_folder", "study_folder_from_result"), f"../{new_home}"))
    packed.provenance[contents.LISTED] = True
    needed = [text for key, text in texts_in(packed.provenance["study"]) if not key.endswith(".reference")]
    strays = Scrubber({}, stray_folders(packed, [*needed, *moves.places]))
    packed = strays.result(packed)
    with tempfile.TemporaryDirectory(prefix="wind-uq-") as name:
        root = Path(name).resolve()
        (root / new_home).mkdir(parents=True)
        (root / archive.RESULT).mkdir()
        for place, source in moves.places.items():
            copy = (root / new_home / place).resolve()
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(source, copy)
        packed.provenance["inputs"] = {place: file_sha256(source) for place, source in moves.places.items()}
        packed.provenance["inputs"] = _read_within(root, packed.provenance, folder, machine)
        report = strays.page(scrubber.page(store.read_report(folder)))
        store.save(packed, report, root / archive.RESULT)
        (root / "README.txt").write_text(_README.format(version=provenance["versions"]["wind-uq"]), "utf-8")
        digest = contents.write_list(root)
        archive.write(root, target)
    folded = Counter(place.casefold() for place in moves.places)
    unportable = [place for place in moves.places if not is_portable(place) or folded[place.casefold()] > 1]
    return Packed(len(packed.provenance["inputs"]), digest, unportable)


def _unchanged_inputs(provenance: dict[str, Any], home: Path) -> set[Path]:
    for name, digest in provenance["inputs"].items():
        path = home / name
        if not path.is_file() or file_sha256(path) != digest:
            cause = (
                f"this input {'has changed' if path.is_file() else 'is missing'} since the result was made"
            )
            raise InputError(cause, "Restore it, or run the study again.", path)
    return {(home / name).resolve() for name in provenance["inputs"]}


def _read_within(root: Path, provenance: dict[str, Any], folder: Path, machine: Machine) -> dict[str, str]:
    """Proves that the packed study finds its inputs, and none outside. Returns them by their new names."""
    remedy = "Where a table names files, name them relative to the table; then run and pack again."
    try:
        loaded = load_again(root / archive.RESULT, provenance, None)
        files = check(loaded, replace(machine, bounds=Bounds((root,)))).run.files
    except InputError as error:
        raise InputError(f"the study does not run from its pack: {error.cause}", remedy, folder) from None
    seen = set(files.hashes.values())
    return files.hashes | {
        name: digest for name, digest in provenance["inputs"].items() if digest not in seen
    }
