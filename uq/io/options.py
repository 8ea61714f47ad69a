"""What a user may say about a file that the file does not say itself."""

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime


@dataclass(frozen=True)
class ReadOptions:
    """None means: find it out from the file."""

    sheet: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    time_zone: str | None = None
    missing: tuple[str | float, ...] = ()
    time_column: str | None = None  # of a time series
    time_unit: str | None = None  # of that column
    sample_rate_hz: float | None = None  # of a time series; it overrules the file's own clock
    on_command_line: bool = False
    rows: tuple[tuple[str, tuple[str, ...]], ...] = ()  # of `only_rows`, which a grid's reader applies itself

    def spelt(self, option: str, value: str) -> str:
        """An option as the user would write it, for a remedy."""
        if self.on_command_line:
            return f"--{option.replace('_', '-')} " + (value if option == "bad_files" else f'"{value}"')
        return f"{option} = {json.dumps(value, ensure_ascii=False)}"

    def spelt_rows(self, rows: Mapping[str, object]) -> str:
        if self.on_command_line:
            return " ".join(f'--only-rows "{name}={value}"' for name, value in rows.items())
        pairs = (f"{_as_key(name)} = {_as_value(str(value))}" for name, value in rows.items())
        return f"only_rows = {{ {', '.join(pairs)} }}"

    def spelt_unit(self, name: str, unit: str) -> str:
        return f'--unit "{name}={unit}"' if self.on_command_line else f'units = {{ {name} = "{unit}" }}'

    @property
    def spelt_rate(self) -> str:
        return "--sample-rate" if self.on_command_line else "sample_rate_hz"


def _as_key(name: str) -> str:
    return name if re.fullmatch(r"\w+", name, re.ASCII) else json.dumps(name, ensure_ascii=False)


def _as_value(text: str) -> str:
    return text if re.fullmatch(r"-?(0|[1-9]\d*)(\.\d+)?", text) else json.dumps(text, ensure_ascii=False)


@dataclass(frozen=True)
class Selection:
    """Which rows of a table are wanted, and what they mean."""

    units: Mapping[str, str] = field(default_factory=dict)  # by role
    turbines: tuple[str, ...] | None = None
    period: tuple[datetime, datetime] | None = None  # naive UTC; the end is not included
    rows: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # the values to keep, by column name
    stamped_at_end: bool = False


DEFAULT_OPTIONS = ReadOptions()
EVERYTHING = Selection()
