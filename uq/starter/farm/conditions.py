"""Finds the files of site conditions: IEC 61400-15-1 as JSON or as a workbook, and windIO."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from uq.errors import InputError
from uq.io.def_format import read_def
from uq.io.formats import format_of
from uq.io.options import DEFAULT_OPTIONS
from uq.io.raw import reading
from uq.io.site_conditions import StatedFarm
from uq.io.text import read_text
from uq.io.windio import read_windio
from uq.starter.farm.layouts import Layout
from uq.starter.parts import MOST_BYTES_WHOLE

_DEF_MARK = re.compile(r"turbine\s*layout\s*summary", re.IGNORECASE)
_WINDIO_MARK = re.compile(r"\b(layouts|wind_farm|energy_resource|wind_resource|rotor_diameter)\W?\s*:")


@dataclass
class Conditions:
    layouts: list[Layout] = field(default_factory=list)
    refused: list[InputError] = field(default_factory=list)
    tables: list[Path] = field(default_factory=list)  # all the other files


def find_conditions(paths: Sequence[Path]) -> Conditions:
    """Any other file is left to the survey of tables."""
    found = Conditions()
    for path in paths:
        is_yaml, opened = _is_windio(path), list[Path]()
        if not (is_yaml or _is_def(path)):
            found.tables.append(path)
            continue
        try:
            with reading(path):
                stated = read_windio(path, opened.append) if is_yaml else read_def(path)
            found.layouts.append(_layout(path, stated, [one for one in opened if one != path]))
        except InputError as error:
            within = f"in {Path(error.file).name}, " if error.file and Path(error.file) != path else ""
            found.refused.append(InputError(within + error.cause, error.remedy, path, error.at))
    return found


def _is_windio(path: Path) -> bool:
    try:
        return path.suffix.lower() in (".yaml", ".yml") and _has_mark(path, _WINDIO_MARK)
    except (InputError, OSError):
        return False  # the survey names the fault


def _is_def(path: Path) -> bool:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        kind = format_of(path)
        if kind == "workbook":
            with path.open("rb") as file:
                return any(map(_DEF_MARK.search, CalamineWorkbook.from_filelike(file).sheet_names))
        if kind != "text" or ".json" not in (suffix.lower() for suffix in path.suffixes):
            return False
        return _has_mark(path, _DEF_MARK)
    except (InputError, OSError, CalamineError):
        return False  # the survey names the fault


def _has_mark(path: Path, mark: re.Pattern[str]) -> bool:
    if path.stat().st_size > MOST_BYTES_WHOLE:
        return False
    return mark.search(read_text(path, DEFAULT_OPTIONS).data.decode(errors="replace")) is not None


def _layout(path: Path, stated: StatedFarm, included: list[Path]) -> Layout:
    def all_have(*keys: str) -> bool:
        return all(any(getattr(one, key) is not None for key in keys) for one in stated.turbines)

    gives = {
        "wind": all_have("frequency", "scale", "mean_wind_speed", "sector_means"),
        "turbulence": all_have("intensity", "reference_intensity"),
        "shear": all_have("shear"),
        "directions": all_have("frequency", "shares"),
        "rotor_diameter": all_have("diameter"),
        "cut_out": "cut_out" in stated.ratings,
    }
    names, kind = [one.name for one in stated.turbines], f"Site conditions ({stated.kind})"
    return Layout(path, kind, names, {what for what, has in gives.items() if has}, included=included)
