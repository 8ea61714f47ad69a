"""The model library and the bundled studies."""

import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any


@dataclass(frozen=True)
class Model:
    name: str
    section: str
    description: str
    source: str
    values: dict[str, Any]
    second_hand: bool = False
    scope: str = ""  # what it holds for, and what of it could not be checked


def data_folder(name: str) -> Path:
    """`models` or `studies`: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "data" / name if (package / "data").is_dir() else package.parent / name


@cache
def models() -> dict[str, Model]:
    return {
        name: Model(name, **entry)
        for path in sorted(data_folder("models").glob("*.toml"))
        for name, entry in tomllib.loads(path.read_text(encoding="utf-8")).items()
    }


def bundled_studies() -> dict[str, Path]:
    return {path.parent.name: path for path in sorted(data_folder("studies").glob("*/study.toml"))}
