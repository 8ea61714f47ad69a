"""Warnings with their codes. The code and the size decide whether one heads the report."""

import math
import tomllib
from dataclasses import dataclass
from functools import cache
from pathlib import Path


@dataclass(frozen=True)
class WarningKind:
    """A warning of this kind is a caution, and heads the report, if its size is above `caution_above`."""

    meaning: str
    caution_above: float


@cache
def warning_kinds() -> dict[str, WarningKind]:
    """Return every kind of warning, by its code."""
    listed = tomllib.loads(Path(__file__).with_name("warning_codes.toml").read_text(encoding="utf-8"))
    return (
        {code: WarningKind(meaning, -math.inf) for code, meaning in listed["cautions"].items()}
        | {code: WarningKind(kind["meaning"], kind["above"]) for code, kind in listed["by_size"].items()}
        | {code: WarningKind(meaning, math.inf) for code, meaning in listed["warnings"].items()}
    )


@dataclass(frozen=True)
class Notice:
    """One warning of a run. What `size` measures is part of the meaning of its code."""

    code: str
    text: str
    size: float = 0.0

    def __post_init__(self) -> None:
        if self.code not in warning_kinds():
            raise LookupError(f"warning_codes.toml has no code {self.code!r}")

    @property
    def is_caution(self) -> bool:
        return self.size > warning_kinds()[self.code].caution_above
