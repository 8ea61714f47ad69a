"""Runs a study again from the provenance in its result folder, and names what has changed since."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from uq.errors import InputError
from uq.results.agreement import SLIGHT, gaps_between, only_in_rerun
from uq.results.archive import Opened
from uq.results.differences import input_changes, version_changes
from uq.results.result import Result

_MOST_CHANGES, _MOST_GAPS = 20, 4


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
    if str(provenance["study_folder"]).startswith("../inputs/"):  # of a pack, which has no other place
        return (result_folder / provenance["study_folder"]).resolve()
    shipped, moved = bundled.get(provenance.get("bundled", "")), provenance.get("study_folder_from_result")
    places = [shipped and shipped.parent, moved and result_folder / moved, Path(provenance["study_folder"])]
    if provenance.get("pack"):
        cause = f"this result's inputs lie in the pack {provenance['pack']}"
        raise InputError(cause, "Use that pack, or unzip it and run its folder `result`.", result_folder)
    files = [name for name in provenance["inputs"] if not name.startswith("DataFrame at ")]
    return max(filter(None, places), key=lambda at: sum((at / name).is_file() for name in files)).resolve()


def note_changes(earlier: Opened, result: Result) -> None:
    """Say what differs since the earlier result. It heads the report unless it is slight."""
    before, now = earlier.manifest["provenance"], result.provenance
    changes, versions = input_changes(before, now), version_changes(before, now)
    gaps, added = gaps_between(earlier, result), only_in_rerun(earlier.manifest, result)
    marked = [gap.text for gap in gaps if not gap.slight]
    now["rerun_of"] = {
        "created": before["created"],
        "changes": changes + versions,
        "same_numbers": not gaps,
        "differences": [gap.text for gap in gaps],
    }
    inputs = _first([*(changes or ["no input has changed"]), *versions], _MOST_CHANGES)
    numbers = "The numbers are the same."
    if marked:
        numbers = f"The numbers differ: {_first([gap.text for gap in gaps], _MOST_GAPS)}."
    elif gaps:
        numbers = (
            f"The numbers agree to {SLIGHT:.1%} or within Monte Carlo error: "
            f"{_first([gap.text for gap in gaps], _MOST_GAPS)}."
        )
    elif earlier.contents and earlier.contents.edits:
        numbers = "The rerun gives the numbers that the edited pack holds."
    text = f"Since the result of {before['created']}: {inputs}. {numbers}"
    text += f" The earlier result lacks {_first(added, _MOST_GAPS, ', ')}." * bool(added)
    result.facts["rerun"] = text
    if changes or marked:
        result.lead_with("rerun-differs", text)
    earlier.note_contents(result)


def _first(texts: list[str], most: int, between: str = "; ") -> str:
    return between.join([*texts[:most], *[f"and {len(texts) - most:,} more"] * (len(texts) > most)])
