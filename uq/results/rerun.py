"""Runs a study again from the provenance in its result folder, and names what has changed since."""

import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from uq.errors import InputError
from uq.results.differences import input_changes
from uq.results.result import Result

_MOST_NAMED = 20


def earlier_result(source: object) -> Path | None:
    """The result folder that `source` names, if it names one."""
    if not isinstance(source, str | os.PathLike):
        return None
    path = Path(source)
    folder = path.parent if path.name == "result.json" else path
    return folder if (folder / "result.json").is_file() and not (path / "study.toml").is_file() else None


def whereabouts(home: Path, bundled: Mapping[str, Path], out: Path | None) -> dict[str, str]:
    """Two more ways to find the study's files, for when it has moved."""
    places = {"bundled": home.name} if home / "study.toml" in bundled.values() else {}
    if out is not None and out.resolve().drive == home.drive:
        places["study_folder_from_result"] = Path(os.path.relpath(home, out.resolve())).as_posix()
    return places


def study_folder(provenance: dict[str, Any], result_folder: Path, bundled: Mapping[str, Path]) -> Path:
    """Of the places that `whereabouts` recorded, the one that holds the most of the study's files."""
    shipped, moved = bundled.get(provenance.get("bundled", "")), provenance.get("study_folder_from_result")
    places = [shipped and shipped.parent, moved and result_folder / moved, Path(provenance["study_folder"])]
    if provenance.get("pack"):
        cause = f"this result's inputs lie in the pack {provenance['pack']}"
        raise InputError(cause, "Use that pack, or unzip it and run its folder `result`.", result_folder)
    files = [name for name in provenance["inputs"] if not name.startswith("DataFrame at ")]
    return max(filter(None, places), key=lambda at: sum((at / name).is_file() for name in files)).resolve()


def changes_since(manifest: dict[str, Any], result: Result) -> tuple[list[str], bool]:
    """What differs in the inputs, the study and the versions; and whether the numbers are the same."""
    changes = input_changes(manifest["provenance"], result.provenance)
    if len(changes) > _MOST_NAMED:
        changes[_MOST_NAMED:] = [f"{len(changes) - _MOST_NAMED} more, which the two result.json files show"]
    earlier = manifest["values"] | {
        f"mean of {name}": found["mean"] for name, found in manifest["quantities"].items()
    }
    later = result.values | {f"mean of {name}": found.mean for name, found in result.quantities.items()}
    return changes, all(
        math.isclose(old, later.get(name, math.nan), rel_tol=1e-9, abs_tol=1e-300)
        for name, old in earlier.items()
    )


def note_changes(manifest: dict[str, Any], result: Result) -> None:
    changes, same = changes_since(manifest, result)
    created = manifest["provenance"]["created"]
    result.provenance["rerun_of"] = {"created": created, "changes": changes, "same_numbers": same}
    text = f"Since the result of {created}: {'; '.join(changes) or 'no input has changed'}."
    result.facts["rerun"] = f"{text} The numbers {'are the same' if same else 'differ'}."
    if changes or not same:
        result.warnings.insert(0, result.facts["rerun"])
        result.warning_codes.insert(0, "rerun-differs")
        result.alerts.append(result.facts["rerun"])
