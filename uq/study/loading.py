"""From a path, a bundled name or a dict to a checked study."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from uq.engine.library import Model, bundled_studies
from uq.engine.outline import Outline
from uq.errors import InputError, located, suggest
from uq.nested import dotted_keys, flatten
from uq.results.provenance import FRAME_MARK
from uq.results.rerun import study_folder
from uq.study.outline import outline_of
from uq.study.overrides import apply_overrides, expand_models
from uq.study.schema import Study, StudyFile
from uq.study.spellings import translate
from uq.study.spellings.overrides import as_the_study_spells, waits_for_translation
from uq.study.spellings.translation import Names, Translation
from uq.study.validation import explain

StudySource = str | PathLike[str] | Mapping[str, Any]
_LARGEST_STUDY_BYTES = 5_000_000


@dataclass(frozen=True)
class LoadedStudy:
    study: Study
    written: dict[str, Any]  # before overrides and library models
    overrides: dict[str, Any]
    models: dict[str, Model]
    folder: Path
    label: str
    outline: Outline
    translation: Translation

    @property
    def names(self) -> Names:
        return self.translation.names

    @property
    def given_keys(self) -> frozenset[str]:
        """The dotted keys that the user gave, in the current spelling too."""
        return frozenset(
            self.names.in_current_spelling(dotted_keys(self.written) | dotted_keys(self.overrides))
        )

    def varied(self, overrides: Mapping[str, Any]) -> "LoadedStudy":
        return check_study(self.written, self.folder, self.label, self.overrides | flatten(overrides))


def load_study(source: StudySource, overrides: Mapping[str, Any] | None = None) -> LoadedStudy:
    if isinstance(source, Mapping):
        return check_study(dict(source), Path.cwd(), "study", overrides or {})
    path = find_study(source)
    return check_study(read_toml(path), path.resolve().parent, str(source), overrides or {})


def load_again(folder: Path, provenance: dict[str, Any], overrides: Mapping[str, Any] | None) -> LoadedStudy:
    """The study behind a result folder."""
    label, changes = str(folder / "result.json"), provenance["overrides"] | flatten(overrides or {})
    for key, value in (flatten(provenance["study"]) | changes).items():
        listed = value if isinstance(value, list) else [value]
        if any(isinstance(one, str) and one == FRAME_MARK for one in listed):
            cause = "this table was a DataFrame, which is not stored"
            raise InputError(cause, "Give it again as an override.", label, key)
    home = study_folder(provenance, folder, bundled_studies())
    return check_study(provenance["study_as_written"], home, label, changes)


def check_study(
    written: dict[str, Any], folder: Path, label: str, overrides: Mapping[str, Any]
) -> LoadedStudy:
    with located(label):
        _check_format(written.get("format"))
        models: dict[str, Model] = {}
        flat = flatten(overrides)
        spelt, given = as_the_study_spells(flat, written)
        with Names(given).in_errors():
            resolved, later = _resolved(written, spelt, models)
            translation = translate(resolved)
        translation.names.moved.update(
            {key: own for key, own in given.items() if key not in translation.taken}
        )
        with translation.names.in_errors():
            current = (
                expand_models(apply_overrides(translation.study, later), models)
                if later
                else translation.study
            )
            try:
                study = StudyFile.model_validate(current)
            except ValidationError as error:
                raise explain(error, current) from None
            return LoadedStudy(study, written, flat, models, folder, label, outline_of(study), translation)


def _resolved(
    written: dict[str, Any], overrides: dict[str, Any], models: dict[str, Model]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the study with its overrides and library models, and the overrides that must wait for
    translation.

    A change of model comes first; other overrides may then reach into what a model supplies.
    """
    study, later = written, {}
    for of_a_model in (True, False):
        for key, value in overrides.items():
            if key.endswith(".model") == of_a_model:
                if waits_for_translation(key, study):
                    later[key] = value
                else:
                    study = apply_overrides(study, {key: value})
        study = expand_models(study, models)
    return study, later


def _check_format(version: Any) -> None:
    if version is None:
        raise InputError("the study does not say its format", "Put `format = 1` at the top.", at="format")
    if isinstance(version, int) and version > 1:
        raise InputError(f"format {version} is newer than this wind-uq", "Upgrade wind-uq.", at="format")


def find_study(source: str | PathLike[str]) -> Path:
    path = Path(source)
    for candidate in (path, path / "study.toml"):
        if candidate.is_file():
            return candidate
    bundled = bundled_studies()
    if str(source) in bundled:
        return bundled[str(source)]
    remedy = f"Give the path of a study file or a bundled name. {suggest(str(source), bundled, 'studies')}"
    raise InputError("there is no such study", remedy, source)


def read_toml(path: Path) -> dict[str, Any]:
    if path.stat().st_size > _LARGEST_STUDY_BYTES:
        raise InputError("this is too large for a study file (over 5 MB)", "Give the .toml study.", path)
    text = _decode(path).replace("\r\n", "\n").replace("\r", "\n")
    _refuse_escaped_paths(text, path)
    try:
        return tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        remedy = "Put text in straight quotes, write decimals with a point, and give each key once."
        raise InputError(f"this is not valid TOML: {error}", remedy, path) from None


def _decode(path: Path) -> str:
    try:
        raw = path.read_bytes()
        return raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}", "Check its permissions.", path) from None
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        raise InputError("the text is not UTF-8", "Save the study as UTF-8.", path, f"line {line}") from None


def _refuse_escaped_paths(text: str, path: Path) -> None:
    r"""In double quotes TOML reads "data\new.csv" as a line break, and most other backslashes as errors."""
    for number, line in enumerate(text.split("\n"), 1):
        if not re.match(r"""\s*(\w*(table|files?|posterior)\s*=[\s\[]*)?"[^"]*\.[\w*]+"\s*[,\]#]?""", line):
            continue
        for quoted in re.findall(r'"([^"]*)"', line.split("#")[0]):
            if "\\" in re.sub(r"\\\\|\\u[0-9a-fA-F]{4}", "", quoted):
                cause = "in double quotes a backslash starts an escape, so this Windows path would be misread"
                remedy = f"Write it in single quotes, '{quoted}', or with forward slashes."
                raise InputError(cause, remedy, path, f"line {number}")
