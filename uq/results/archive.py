"""A pack as a zip file: written whole or not at all, and unpacked only into its own folder."""

import posixpath
import re
import secrets
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import asdict, dataclass
from pathlib import Path, PurePosixPath
from typing import Any

from uq.errors import InputError
from uq.io import windows
from uq.results import store
from uq.results.contents import LISTED, Contents, check_contents
from uq.results.result import Result

RESULT = "result"
MOST_FILES = 200_000
MOST_BYTES = 100_000_000_000
MOST_SWELLING, _ALWAYS_UNPACKED = (
    200,
    500_000_000,
)  # times the zip file's size, where that is above so many bytes
_HOME = re.compile(r"\.\./inputs/(_/)*study")
_AGAIN = "Ask for the file that `uq pack` wrote."


@dataclass(frozen=True)
class Opened:
    """A result folder. That of a pack, zipped or not, lies in the pack's `root` and has its `contents`."""

    folder: Path
    manifest: dict[str, Any]
    root: Path | None = None
    contents: Contents | None = None

    def load(self) -> Result:
        result = store.load(self.folder)
        self.note_contents(result)
        return result

    def note_contents(self, result: Result) -> None:
        if self.contents is None:
            return
        result.provenance["pack_contents"] = asdict(self.contents)
        if self.contents.edits or not self.contents.has_list:
            code = "pack-edited" if self.contents.edits else "pack-unlisted"
            result.lead_with(code, self.contents.in_words, first_caution=True)


def is_pack(source: Path) -> bool:
    return source.suffix.lower() == ".zip" and source.is_file()


def write(folder: Path, target: Path) -> None:
    partial = target.with_name(f".{target.name}.{secrets.token_hex(4)}")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with zipfile.ZipFile(partial, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
            for path in sorted(folder.rglob("*")):
                archive.write(path, path.relative_to(folder).as_posix())
        _check_sizes(archive.infolist(), partial.stat().st_size, "Hand the inputs over separately.", target)
        windows.move(partial, target)
    except OSError as error:
        remedy = "Free some space, or choose another --out."
        raise InputError(f"cannot be written: {error.strerror or error}", remedy, target) from None
    finally:
        if partial.is_file():
            partial.unlink()


@contextmanager
def opened(source: Path) -> Iterator[Opened]:
    """A result folder as it is, or a pack in a temporary place."""
    if not is_pack(source):
        manifest = store.read_manifest(source)
        is_unzipped = source.resolve().name == RESULT and (
            _home(manifest) or LISTED in manifest["provenance"]
        )
        with (
            _checked(source, manifest, True)
            if is_unzipped
            else nullcontext(Opened(source, manifest)) as found
        ):
            yield found
        return
    with tempfile.TemporaryDirectory(prefix="wind-uq-", ignore_cleanup_errors=True) as name:
        root = Path(name).resolve()
        _unpack(source, root)
        try:
            with _checked(root / RESULT, None, False) as found:
                yield found
        except InputError as error:
            if error.file and Path(error.file).is_relative_to(root):
                error.file = source / Path(error.file).relative_to(root)
            error.cause = error.cause.replace(str(root), str(source))
            error.remedy = error.remedy.replace(str(root), str(source))
            raise


@contextmanager
def _checked(folder: Path, manifest: dict[str, Any] | None, is_unzipped: bool) -> Iterator[Opened]:
    """An edit may be why the pack fails, so every error names the edits too."""
    root, contents = folder.resolve().parent, None
    try:
        manifest = manifest or store.read_manifest(folder)
        if (home := _home(manifest)) is None:
            raise InputError("its study lies outside the pack", _AGAIN, folder / "result.json")
        contents = check_contents(root, manifest["provenance"], home, is_unzipped)
        yield Opened(folder, manifest, root, contents)
    except Exception as error:
        contents = contents or check_contents(root, {"inputs": {}}, "", is_unzipped)
        if isinstance(error, InputError):
            error.remedy += f" {contents.in_words}" * bool(contents.edits)
        elif contents.edits:
            raise InputError(f"this pack cannot be used. {contents.in_words}", _AGAIN, folder) from None
        raise


def _home(manifest: dict[str, Any]) -> str | None:
    """The study's folder from the root of a pack, if the result says that it lies in one."""
    provenance = manifest["provenance"]
    home = provenance.get("study_folder")
    is_packed = isinstance(home, str) and _HOME.fullmatch(home) and not provenance.get("bundled")
    if not is_packed or provenance.get("study_folder_from_result") != home:
        return None
    return posixpath.normpath(f"{RESULT}/{home}")


def _unpack(source: Path, folder: Path) -> None:
    """Every entry becomes a plain file or folder, so a link in the archive leads nowhere."""
    try:
        with zipfile.ZipFile(source) as archive:
            entries = archive.infolist()
            _check_sizes(entries, source.stat().st_size, _AGAIN, source)
            _check_entries(entries, source, shutil.disk_usage(folder).free)
            for entry in entries:
                path = folder / entry.filename
                (path if entry.is_dir() else path.parent).mkdir(parents=True, exist_ok=True)
                if not entry.is_dir():
                    with archive.open(entry) as packed, path.open("xb") as plain:
                        shutil.copyfileobj(packed, plain)
    except FileExistsError:
        raise InputError(f"it holds {entry.filename} twice", _AGAIN, source) from None
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, UnicodeError) as error:
        raise InputError(f"this pack cannot be unpacked ({error})", _AGAIN, source) from None


def _check_sizes(entries: list[zipfile.ZipInfo], packed_bytes: int, remedy: str, pack: Path) -> None:
    if len(entries) > MOST_FILES:
        raise InputError(f"it holds more than the limit of {MOST_FILES:,} files", remedy, pack)
    for entry in entries:
        if entry.filename.startswith(f"{RESULT}/"):
            store.require_small(entry.filename, entry.file_size, pack)
    size = sum(entry.file_size for entry in entries)
    if size > (most := min(max(MOST_SWELLING * packed_bytes, _ALWAYS_UNPACKED), MOST_BYTES)):
        cause = f"it unpacks to {size / 1e6:,.0f} MB, and the limit for its size is {most / 1e6:,.0f} MB"
        raise InputError(cause, remedy, pack)


def _check_entries(entries: list[zipfile.ZipInfo], source: Path, free_bytes: int) -> None:
    for entry in entries:
        name, path = entry.filename, PurePosixPath(entry.filename)
        on_a_drive = any(Path(part).drive for part in path.parts) or name[1:2] == ":"
        if path.is_absolute() or on_a_drive or ".." in path.parts or "\\" in name:
            raise InputError(f"its entry {name!r} leads outside its folder", _AGAIN, source)
        if windows.IS_WINDOWS and not windows.is_portable(name):
            remedy = "Ask the sender to rename it and pack again, or open the pack on Linux."
            raise InputError(f"Windows cannot give a file the name {name!r}", remedy, source)
        # Python unpacks other methods without a bound on memory.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(
                f"its entry {name!r} is compressed by another method than deflate", _AGAIN, source
            )
    if f"{RESULT}/result.json" not in (entry.filename for entry in entries):
        raise InputError(
            "this zip file holds no packed result, since it lacks result/result.json", _AGAIN, source
        )
    if (size := sum(entry.file_size for entry in entries)) > free_bytes:
        cause = f"it unpacks to {size / 1e9:,.1f} GB, and the temporary folder has less room"
        raise InputError(cause, "Free some space, or set TMPDIR to a larger disk.", source)
