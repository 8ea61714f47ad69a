"""The keys that spoke of "the first channel" become those of a channel like any other."""

from typing import Any

from uq.errors import InputError
from uq.sections.loads.part_keys import LoadColumns
from uq.study.spellings.translation import Translation, value_at


def first_channel_key(study: dict[str, Any]) -> str:
    """Return the dotted key of the first channel, as it is after translation."""
    listed = value_at(study, "loads.channels")
    name = value_at(listed[0], "name") if isinstance(listed, list) and listed else None
    name = name or value_at(study, "loads.channel") or value_at(study, "loads.columns.del")
    return f"loads.channels.{name or 1}"


def translate_channels(translation: Translation) -> None:
    study = translation.study
    if not isinstance(loads := study.get("loads"), dict):
        _refuse_without_loads(translation)
        return
    if isinstance(loads.get("channels"), tuple):
        loads["channels"] = list(loads["channels"])
    _name_the_only_channel(translation, loads)
    listed = loads.get("channels") or [{}]
    if not (isinstance(listed, list) and isinstance(first := listed[0], dict)):
        return
    at, has_own_ranges = (
        first_channel_key(study),
        any(value_at(study, f"detail.{key}") for key in ("weibull", "spectrum")),
    )
    moves = {"design.del_1hz": "design_del_1hz", "life_extension.assumed_del_1hz": "assumed_del_1hz"}
    moves |= {} if has_own_ranges else {"detail": "detail"}
    found = {older: value for older in moves if (value := translation.take(older)) is not None}
    _refuse_two_strengths(translation, first, found, at)
    for older, value in found.items():
        first[moves[older]], loads["channels"] = value, listed
        translation.names.moved[f"{at}.{moves[older]}"] = older


def _name_the_only_channel(translation: Translation, loads: dict[str, Any]) -> None:
    named = {
        key: name
        for key in ("loads.channel", "loads.columns.del")
        if (name := translation.take(key)) is not None
    }
    if "loads.channel" in named and loads.get("table") is not None:
        cause = "this key has no effect on a table, which has `columns`"
        raise InputError(cause, "Leave it out.", at="loads.channel")
    if "loads.columns.del" in named and loads.get("table") is None:
        if any(loads.get(key) is not None for key in ("files", "cases", "case_table")):
            raise InputError("this key has no effect on files", "Leave it out.", at="loads.columns")
        translation.ignore("loads.columns.del", "no table is read")
        del named["loads.columns.del"]
    if "loads.columns.del" in named and {"range", "from"} & loads["columns"].keys():
        raise InputError("del, range and from exclude each other", "Give one of them.", at="loads.columns")
    if named and loads.get("channels"):
        raise InputError("channels is given beside a single channel", "Keep one.", at="loads.channels")
    for older, name in named.items():
        if isinstance(name, bool) or not isinstance(name, str | int | float):
            raise InputError(f"{name!r} is not accepted", "Give a name, or a number from 1.", at=older)
        loads["channels"] = [{"name": str(name)} | ({"column": name} if isinstance(name, int) else {})]
        translation.names.tables[f"loads.channels.{name}"] = translation.names.moved[
            f"loads.channels.{name}.name"
        ] = older
    listed, units = loads.get("channels"), loads.get("units")
    is_single = isinstance(listed, list) and len(listed) == 1 and (name := value_at(listed[0], "name"))
    if (
        is_single
        and loads.get("table") is not None
        and isinstance(units, dict)
        and "del" in units
        and name != "del"
    ):
        role = f"{name} DEL" if name in LoadColumns.model_fields else str(name)
        units[role] = translation.take("loads.units.del")
        translation.names.moved[f"loads.units.{role}"] = "loads.units.del"


def _refuse_two_strengths(
    translation: Translation, first: dict[str, Any], found: dict[str, Any], at: str
) -> None:
    design = translation.study.get("design")
    has_factor = value_at(design, "safety_factor") is not None
    if "design.del_1hz" in found and has_factor:
        cause = "del_1hz and safety_factor exclude each other"
        raise InputError(cause, "Give exactly one of del_1hz, safety_factor.", at="design")
    if "detail" in found and (
        "design.del_1hz" in found or (has_factor and not value_at(design, "iec_class"))
    ):
        raise InputError("[detail] already gives the strength", "Keep only life_years here.", at="[design]")
    if "detail" in found and first.get("detail") is not None:
        raise InputError(
            "[detail] is that of the first channel, which has one of its own", "Keep one of them.", at=at
        )
    if "design.del_1hz" in found and first.get("detail") is not None:
        del found["design.del_1hz"]
        translation.ignore("design.del_1hz", "the first channel has a detail")
    for key in ("design_del_1hz", *["design_del_by_turbine"] * ("detail" in found)):
        if first.get(key) and (
            older := next((own for own in ("detail", "design.del_1hz") if own in found), None)
        ):
            del first[key]
            translation.ignore(
                f"{at}.{key}", f"{'[detail]' if older == 'detail' else older} is that of the first channel"
            )


def _refuse_without_loads(translation: Translation) -> None:
    if translation.take("design.del_1hz") is not None:
        if translation.study.get("detail") is not None:
            raise InputError(
                "[detail] already gives the strength", "Keep only life_years here.", at="[design]"
            )
        cause = "there are no loads to hold against it"
        raise InputError(cause, "Add [loads], or give safety_factor.", at="design.del_1hz")
    if translation.take("life_extension.assumed_del_1hz") is not None:
        raise InputError(
            "there are no loads to compare it with", "Leave it out.", at="life_extension.assumed_del_1hz"
        )
