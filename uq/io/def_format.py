"""The digital exchange format (DEF) of IEC 61400-15-1, as JSON or as a workbook."""

import json
import re
from pathlib import Path
from typing import Any

import numpy as np

from uq.arrays import Floats
from uq.errors import InputError
from uq.io.def_workbook import as_json
from uq.io.formats import format_of
from uq.io.options import DEFAULT_OPTIONS
from uq.io.site_conditions import NOT_UTF8, Stated, StatedFarm, as_fractions, numbers, one_number
from uq.io.text import read_text

_LAYOUT = "Turbine Layout Summary"


def read_def(path: Path) -> StatedFarm:
    text = None if format_of(path) == "workbook" else read_text(path, DEFAULT_OPTIONS)
    content = as_json(path) if text is None else _parsed(bytes(text.data))
    layout = _at(content, _LAYOUT)
    if not isinstance(layout, dict) or not layout:
        remedy = "Give a file of IEC 61400-15-1, or give a table of positions as farm.table."
        raise InputError(f"it has no {_LAYOUT!r} with turbines", remedy)
    notes: dict[str, list[str]] = {}
    turbines = [_turbine(content, name, notes) for name in layout]
    warnings = [
        f"{text} (turbines {', '.join(names[:8])}{' and more' * (len(names) > 8)})."
        for text, names in notes.items()
    ]
    return StatedFarm(
        "IEC 61400-15-1", turbines, None, warnings=warnings + [NOT_UTF8] * bool(text and text.guessed)
    )


def _parsed(data: bytes) -> Any:
    try:
        return json.loads(data)
    except json.JSONDecodeError as error:
        raise InputError(f"this is not JSON: {error.msg}", "Correct it.", at=f"line {error.lineno}") from None
    except (RecursionError, ValueError):
        raise InputError("this is not JSON that can be read", "Export it again.") from None


def _at(node: Any, *keys: str) -> Any:
    """Keys match whatever their case and spacing."""
    for key in keys:
        found = node.items() if isinstance(node, dict) else ()
        exact = [value for name, value in found if name == key]
        node = next(iter(exact or [value for name, value in found if _plain(name) == _plain(key)]), None)
    return node


def _plain(key: str) -> str:
    return re.sub(r"\s", "", key).casefold()


def _turbine(content: Any, name: str, notes: dict[str, list[str]]) -> Stated:
    def summary(key: str) -> float | None:
        return one_number(_at(content, _LAYOUT, name, key), f"{_LAYOUT}, {name}, {key}")

    def position(axis: str) -> float | None:
        """The format's example says "Easting or Longitude", and its converter "Easting or Latitude"."""
        own = _at(content, _LAYOUT, name)
        keys = [key for key in own if _plain(key).startswith(axis)] if isinstance(own, dict) else []
        return summary(keys[0]) if keys else None

    def table(part: str, key: str) -> Floats | None:
        values = numbers(_at(content, part, name, key), f"{part}, {name}, {key}")
        return None if np.isnan(values).all() else values

    def note(text: str) -> None:
        notes.setdefault(text, []).append(name)

    x, y = position("easting"), position("northing")
    if x is None or y is None:
        raise InputError("this turbine has no position", "Give it.", at=f"{_LAYOUT}, {name}")
    frequency = table("WS frequency", "WS frequency")
    tables = [
        (table(part, key), table(part, f"{key} all directions"))
        for part, key in (("Ambient Mean TI", "Ambient mean TI"), ("SD TI", "SD TI"))
    ]
    shear = table("Shear", "Directional shear")
    wind = _weibull(table, summary, note) if frequency is None else {"frequency": np.nan_to_num(frequency)}
    by_sector = [own for own in (frequency, tables[0][0], tables[1][0]) if own is not None]
    lengths = {own.shape[-1:] for own in (frequency, *tables[0], *tables[1]) if own is not None}
    if len(lengths) > 1 or () in lengths or any(own.ndim != 2 for own in by_sector):
        remedy = "Give each as sectors by wind bins, with the same bins."
        raise InputError(
            "its tables of frequency and turbulence differ in shape", remedy, at=f"turbine {name}"
        )
    width = one_number(_at(content, "Meta Data", "Wind speed bin width"), "Wind speed bin width") or 1.0
    speeds = _at(content, "Meta Data", "speeds") or width * np.arange(lengths.pop()[0] if lengths else 0)
    mean, std = (_intensities(*pair, np.asarray(speeds)) for pair in tables)
    if mean is None and (at_15 := summary("TI15")):
        note("There is no table of turbulence, so it follows the IEC model through TI15")
        wind["reference_intensity"] = as_fractions(np.array([at_15])) * 15 / (0.75 * 15 + 3.8)
    overall = table("Shear", "Shear all directions")
    overall = numbers(summary("Annual Mean Wind Shear"), "") if overall is None else overall
    shear = np.ravel(overall if shear is None else np.where(np.isnan(shear), overall.ravel()[0], shear))
    model = str(_at(content, _LAYOUT, name, "Model") or "").strip()
    return Stated(
        name.strip(), x, y, summary("Rotor Diameter"), _at(content, "Meta Data", "first") or 0.0,
        summary("Annual Average Wind Speed"), speeds=np.asarray(speeds), intensity=mean,
        intensity_std=None if mean is None else std, turbulence_correction=summary("CCT"),
        shear=None if np.isnan(shear).any() else shear, density=summary("Air Density"),
        hub_height=summary("Hub Height"), turbine_type=model or None, **wind,
    )  # fmt: skip


def _weibull(table: Any, summary: Any, note: Any) -> dict[str, Any]:
    """The frequency table goes before these: in the format's own example, the JSON's scales are shifted."""
    shares, scale, shape = (
        table("WS Weibull", f"WS Weibull {key}")
        for key in ("frequency", "scale parameter", "shape parameter")
    )
    overall = [
        table("WS Weibull", f"WS Weibull {key} parameter all directions")
        or summary(f"Weibull {key} Parameter")
        for key in ("scale", "shape")
    ]
    if all(own is not None and own.ndim == 1 and len(own) == len(shares) for own in (shares, scale, shape)):
        if not (overall[0] and np.isclose(scale[0], overall[0], rtol=1e-9, atol=0) and np.ptp(scale) > 0):
            return {"shares": shares, "scale": scale, "shape": shape}
        note(
            "The first sector's Weibull scale is that of all directions, so the list seems shifted; "
            "it is not used"
        )
    scale, shape = (np.array([float(value)]) if value else None for value in overall)
    return {"shares": shares, "scale": scale, "shape": shape}


def _intensities(by_sector: Floats | None, overall: Floats | None, speeds: Floats) -> Floats | None:
    """A cell without samples holds 0 or nothing, and takes the value of all directions."""
    if overall is None and by_sector is not None:
        known = np.nan_to_num(by_sector).clip(0)
        overall = known.sum(axis=0) / np.maximum((known > 0).sum(axis=0), 1)
    if overall is None or not (overall > 0).any():
        return None
    found = np.atleast_2d(overall if by_sector is None else np.where(by_sector > 0, by_sector, overall))
    return as_fractions(np.nan_to_num(found), found[:, (speeds >= 7) & (speeds <= 16)])
