"""The result folder: written whole or not at all, and read back."""

import json
import secrets
import shutil
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from uq.errors import InputError
from uq.io.export import write_csv
from uq.io.parquet import bytes_in_memory
from uq.io.windows import move
from uq.results.result import Quantity, Result
from uq.sampling.statistics import STATISTICS

FORMAT = 1
_PLAIN_FIELDS = (
    "title", "values", "value_errors", "warnings", "alerts", "assumptions", "facts", "provenance", "given",
    "warning_codes",
)  # fmt: skip
DESKTOP_LITTER = (".DS_Store", "Thumbs.db", "desktop.ini")
MOST_FILE_BYTES = {"result.json": 50_000_000, "report.html": 200_000_000}
MOST_DRAWS_OF_A_QUANTITY = 2_000_000
MOST_BYTES_READ = 4_000_000_000  # of the draws, the tables and the attachments together
_KINDS = dict.fromkeys(("quantities", "values", "value_errors", "provenance"), dict) | {"tables": list}


def check_destination(folder: Path) -> None:
    """Only nothing, an empty folder, or a result folder that holds nothing of the user's may be replaced."""
    if not folder.exists():
        blocker = next(parent for parent in folder.resolve().parents if parent.exists())
        if not blocker.is_dir():
            cause = f"{blocker} is a file, so no folder fits below it"
            raise InputError(cause, "Choose another --out.", folder)
        return
    if not folder.is_dir():
        raise InputError("this is a file, not a result folder", "Choose another --out.", folder)
    if folder.resolve() in (Path.cwd(), *Path.cwd().parents):
        raise InputError("the working directory cannot be replaced", "Name a new folder with --out.", folder)
    if not any(folder.iterdir()):
        return
    try:
        ours = set(read_manifest(folder)["files"])
    except InputError:
        cause = "this folder is not a result folder of this wind-uq, so it is left as it is"
        raise InputError(cause, "Choose a new or empty folder for --out.", folder) from None
    for path in folder.rglob("*"):
        name = path.relative_to(folder).as_posix()
        if not path.is_dir() and name not in ours and path.name not in DESKTOP_LITTER:
            cause = f"this result folder also holds {name}, which replacing it would delete"
            raise InputError(cause, "Move that file, or choose another --out.", folder)


def save(result: Result, report_html: str, folder: Path) -> None:
    check_destination(folder)
    target = folder.resolve()
    token = secrets.token_hex(4)
    fresh, earlier = (target.with_name(f".{target.name}.{role}-{token}") for role in ("new", "old"))
    try:
        fresh.mkdir(parents=True)
        _write(result, report_html, fresh)
        try:
            if target.exists():
                move(target, earlier)
            move(fresh, target)
        finally:
            if earlier.exists() and not target.exists():
                move(earlier, target)
        shutil.rmtree(earlier, ignore_errors=True)
    except OSError as error:
        remedy = "Close programs that hold its files open, free some space, or choose another --out."
        cause = f"the result could not be written: {error.strerror or error}"
        raise InputError(cause, remedy, folder) from None
    finally:
        shutil.rmtree(fresh, ignore_errors=True)


def _write(result: Result, report_html: str, folder: Path) -> None:
    (folder / "tables").mkdir()
    (folder / "data").mkdir()
    (folder / "report.html").write_text(report_html, encoding="utf-8")
    # The CSV is for people and may be re-saved by a spreadsheet; the Parquet copy is what is read back.
    for name, frame in result.tables.items():
        write_csv(frame, folder / "tables" / f"{name}.csv")
        frame.to_parquet(folder / "data" / f"{name}.parquet", index=False)
    for name, content in result.attachments.items():
        (folder / name).write_bytes(content)
    _write_draws(result.quantities, folder / "draws.parquet")
    files = sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())
    manifest = {
        "format": FORMAT,
        "quantities": {
            name: {key: getattr(quantity, key) for key in ("unit", "label", *STATISTICS, "mc_error")}
            for name, quantity in result.quantities.items()
        },
        **{key: getattr(result, key) for key in _PLAIN_FIELDS},
        "tables": list(result.tables),
        "attachments": list(result.attachments),
        "files": [*files, "result.json"],
    }
    text = json.dumps(manifest, indent=1, allow_nan=False, ensure_ascii=False)
    (folder / "result.json").write_text(text, encoding="utf-8")


def _write_draws(quantities: dict[str, Quantity], path: Path) -> None:
    schema = pa.schema([("quantity", pa.string()), ("value", pa.float64())])
    with pq.ParquetWriter(path, schema, use_dictionary=["quantity"]) as writer:
        for name, quantity in quantities.items():
            writer.write_table(
                pa.table([pa.repeat(name, len(quantity.draws)), quantity.draws], schema=schema)
            )


def require_small(name: str, size: int, place: Path) -> None:
    """`name` is that of a file of a result folder."""
    if size > (most := MOST_FILE_BYTES.get(name.rpartition("/")[2], MOST_BYTES_READ)):
        cause = f"its {name} has {size / 1e6:,.0f} MB, more than the limit of {most / 1e6:,.0f} MB"
        raise InputError(cause, "Ask for the result as `uq run` wrote it.", place)


def read_report(folder: Path) -> str:
    require_small("report.html", (folder / "report.html").stat().st_size, folder)
    return (folder / "report.html").read_text(encoding="utf-8", errors="replace")


def _is_whole(manifest: dict[str, Any]) -> bool:
    """Whether it has the parts that every release wrote, and names no file outside its folder."""
    provenance, names = manifest["provenance"], [*manifest["tables"], *manifest["attachments"]]
    parts = ("inputs", "study", "study_as_written", "overrides", "versions")
    numbers = [*manifest["values"].values()]
    numbers += [entry[key] for entry in manifest["quantities"].values() for key in STATISTICS]
    return bool(
        manifest["files"]
        and all(isinstance(manifest[key], kind) for key, kind in _KINDS.items())
        and all(isinstance(provenance[key], dict) for key in parts)
        and all(isinstance(provenance[key], str) for key in ("created", "study_folder"))
        and all(isinstance(number, int | float) for number in numbers)
        and not any(set(name) & set("/\\") for name in names)
    )


def _require_room(folder: Path, manifest: dict[str, Any]) -> None:
    most = MOST_DRAWS_OF_A_QUANTITY * len(manifest["quantities"])
    if (count := pq.read_metadata(folder / "draws.parquet").num_rows) > most:
        cause = (
            f"it holds {count:,} draws, more than the limit of {MOST_DRAWS_OF_A_QUANTITY:,} for each quantity"
        )
        raise InputError(cause, "Ask for the result as `uq run` wrote it.", folder / "draws.parquet")
    left = MOST_BYTES_READ - sum((folder / name).stat().st_size for name in manifest["attachments"])
    for name in ("draws", *(f"data/{name}" for name in manifest["tables"])):
        # The draws' names are read as codes, so only their values count.
        left -= bytes_in_memory(folder / f"{name}.parquet", ["value"] if name == "draws" else None, left)
        if left < 0:
            cause = (
                f"with {name}.parquet it unpacks to more than the limit of {MOST_BYTES_READ / 1e6:,.0f} MB"
            )
            raise InputError(cause, "Ask for a result with fewer draws.", folder)


def read_manifest(folder: Path) -> dict[str, Any]:
    path = folder / "result.json"
    if path.is_file():
        require_small(path.name, path.stat().st_size, folder)
    try:
        manifest = json.loads(path.read_text(encoding="utf-8-sig"))
        version = int(manifest["format"])
        known = "wind-uq" in manifest["provenance"]["versions"] and (version > FORMAT or _is_whole(manifest))
    except (OSError, ValueError, KeyError, TypeError, AttributeError, RecursionError, OverflowError):
        known = False
    if not known:
        cause = "this is missing or is not a wind-uq result"
        raise InputError(cause, "Give a folder that `uq run` wrote.", path)
    if version > FORMAT:
        raise InputError(f"result format {version} is newer than this wind-uq", "Upgrade wind-uq.", path)
    return manifest


def load(folder: Path) -> Result:
    manifest = read_manifest(folder)
    try:
        _require_room(folder, manifest)
        rows = pq.read_table(folder / "draws.parquet", read_dictionary=["quantity"]).to_pandas()
        draws = {name: np.asarray(part) for name, part in rows.groupby("quantity", observed=True)["value"]}
        return Result(
            quantities={
                name: Quantity(**entry, draws=draws[name]) for name, entry in manifest["quantities"].items()
            },
            tables={
                name: pd.read_parquet(folder / "data" / f"{name}.parquet") for name in manifest["tables"]
            },
            attachments={name: (folder / name).read_bytes() for name in manifest["attachments"]},
            **{key: manifest[key] for key in _PLAIN_FIELDS if key in manifest},
        )
    except InputError:
        raise
    except (OSError, ValueError, KeyError, TypeError, pa.ArrowException) as error:
        cause = f"this result folder is incomplete or damaged ({error})"
        raise InputError(cause, "Restore it from a copy, or run the study again.", folder) from None
