"""Drafts a study, tries it, and only then writes it."""

import tomllib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from uq.engine.cache import Cache, default_folder
from uq.engine.run import Machine
from uq.errors import InputError
from uq.sampling.progress import Progress
from uq.starter.answers import Answers, as_options, spelt_as_options
from uq.starter.compose import compose
from uq.starter.draft import SCHEMA_FILE, Draft
from uq.starter.farm.trial import with_first_rows
from uq.starter.json_schema import schema_text
from uq.starter.parts import is_large
from uq.starter.paths import files_named
from uq.study import execute
from uq.study.loading import check_study

_TRIAL_DRAWS = 100
_MOST_BYTES_TO_TRY = 200e6
_UNCHECKED = "Nothing is written; with --no-check the study is written as it is, for you to mend."


def start_study(
    arguments: Sequence[str], folder: Path, options: Answers, progress: Progress, check: bool = True
) -> Draft:
    """Writes `study.toml` into the folder, with any table that the draft brings, and the schema."""
    study = folder / "study.toml"
    if study.exists() or study.is_symlink() or (folder.exists() and not folder.is_dir()):
        taken = study if folder.is_dir() else folder
        raise InputError(
            "this already exists, and is left as it is", "Give another folder with --out.", taken
        )
    paths, no_data = files_named(arguments)
    with as_options(), _all_or_nothing(folder) as made:
        draft, text = compose(paths, no_data, folder.resolve(), options, progress)
        for name, source in draft.copies.items():
            _copy(source, folder / name, made)
        if check and is_large(draft.scada):
            with TemporaryDirectory() as scratch:
                lighter = with_first_rows(tomllib.loads(text), draft.scada[0], Path(scratch))
                _try(lighter, folder.resolve(), progress, run=False)
            draft.remarks.append(
                "The SCADA is large, so only its first rows were checked. `uq check` reads it all."
            )
        elif check:
            is_small = sum(path.stat().st_size for path in paths) < _MOST_BYTES_TO_TRY
            _try(tomllib.loads(text), folder.resolve(), progress, is_small)
        files = {} if (folder / SCHEMA_FILE).exists() else {folder / SCHEMA_FILE: schema_text()}
        for path, content in (files | {study: text}).items():
            with path.open("x", encoding="utf-8") as file:
                made.append(path)
                file.write(content)
    draft.remedies = list(map(spelt_as_options, draft.remedies))
    return draft


def _copy(source: Path, target: Path, made: list[Path]) -> None:
    content = source.read_bytes()
    if target.is_file() and target.read_bytes() == content:
        return
    if target.exists() or target.is_symlink():
        raise InputError(
            "this already exists, and is left as it is", "Give another folder with --out.", target
        )
    with target.open("xb") as file:
        made.append(target)
        file.write(content)


def _try(study: dict[str, Any], folder: Path, progress: Progress, run: bool) -> None:
    """Some faults show only in a fit, so small inputs are also run: on few draws, and without a sampler."""
    quick = {"draws": _TRIAL_DRAWS} | (
        {"failures.method": "maximum_likelihood"} if "failures" in study else {}
    )
    machine = Machine(cache=Cache(default_folder()), progress=progress)
    try:
        execute.check(check_study(study, folder, "the drafted study", {}), machine)
        if run:
            execute.execute(check_study(study, folder, "the drafted study", quick), machine)
    except InputError as error:
        raise InputError(error.cause, f"{error.remedy} {_UNCHECKED}", error.file, error.at) from None


@contextmanager
def _all_or_nothing(folder: Path) -> Iterator[list[Path]]:
    """Makes the folder, from which patterns are matched. A failure removes it again, and the files listed."""
    new = [path for path in (folder.resolve(), *folder.resolve().parents) if not path.exists()]
    files: list[Path] = []
    try:
        folder.mkdir(parents=True, exist_ok=True)
        yield files
    except BaseException as error:
        for path in [*files, *new]:
            with suppress(OSError):
                path.rmdir() if path in new else path.unlink()
        if isinstance(error, OSError):
            raise InputError(
                f"cannot be written: {error.strerror}", "Choose another folder.", folder
            ) from None
        raise
