"""An override in one spelling reaches a study that is written in the other."""

from typing import Any

from uq.engine.operation_keys import OperationKeys
from uq.study.spellings.channels import first_channel_key
from uq.study.spellings.translation import value_at

_MADE_BY_TRANSLATION = ("loads.channels", "history.periods")


def as_the_study_spells(
    overrides: dict[str, Any], study: dict[str, Any]
) -> tuple[dict[str, Any], dict[str, str]]:
    """Return the overrides under the keys that `study` uses, and by each changed key the given one."""
    pairs, spelt, given = _pairs(study), {}, dict[str, str]()
    for key, value in _opened(overrides, pairs).items():
        other = next((own for own in pairs if key == own or key.startswith(f"{own}.")), None)
        spelt[key if other is None else pairs[other] + key.removeprefix(other)] = value
        given |= {} if other is None else {pairs[other]: other}
    # Last, since other overrides may still go by the channel's old name.
    for key in ("loads.channel", "loads.columns.del"):
        if key in spelt and _channel_count(study) == 1 and "loads.channels" not in spelt:
            name = spelt.pop(key)
            spelt |= {"loads.channels.1.column": name, "loads.channels.1.name": str(name)}
    return spelt, given


def waits_for_translation(key: str, study: dict[str, Any]) -> bool:
    """Whether a key names an item of a list that only translation will make."""
    for start in _MADE_BY_TRANSLATION:
        if key.startswith(f"{start}."):
            listed, rest = value_at(study, start), key.removeprefix(f"{start}.")
            names = [str(value_at(item, "name")) for item in listed] if isinstance(listed, list) else []
            names += [str(number) for number in range(1, len(names) + 1)]
            return not any(rest == name or rest.startswith(f"{name}.") for name in names)
    return False


def _channel_count(study: dict[str, Any]) -> int:
    return len(listed) if isinstance(listed := value_at(study, "loads.channels"), list) else 0


def _opened(overrides: dict[str, Any], pairs: dict[str, str]) -> dict[str, Any]:
    """A table that is set whole may hold an older key, which is then set on its own."""
    opened: dict[str, Any] = {}
    for key, value in overrides.items():
        if key == "loads.columns" and isinstance(value, dict) and "del" in value:
            opened |= {key: {k: v for k, v in value.items() if k != "del"}, f"{key}.del": value["del"]}
        elif key == "loads.operation" and isinstance(value, dict):
            defaults = {f"{key}.{name}": field.default for name, field in OperationKeys.model_fields.items()}
            dropped = {own: default for own, default in defaults.items() if own in pairs}
            opened |= {key: {}} | dropped | {f"{key}.{name}": own for name, own in value.items()}
        else:
            opened[key] = value
    return opened


def _pairs(study: dict[str, Any]) -> dict[str, str]:
    """Return, by a key that the study does not have, the key under which it says the same."""
    at, pairs = first_channel_key(study), dict[str, str]()
    first = study["loads"]["channels"][0] if _channel_count(study) else {}
    of_first = {
        "design.del_1hz": "design_del_1hz",
        "detail": "detail",
        "life_extension.assumed_del_1hz": "assumed_del_1hz",
    }
    for older, key in of_first.items():
        if value_at(study, older) is not None and study.get("loads") is not None:
            pairs |= {f"{at}.{key}": older, f"loads.channels.1.{key}": older}
        elif value_at(first, key) is not None:
            pairs[older] = f"{at}.{key}"
    for older, key in {
        "wakes.layout": "farm.positions",
        "wakes.direction_shares": "farm.direction_shares",
    }.items():
        if value_at(study, older) is not None:
            pairs[key] = older
        elif value_at(study, key) is not None:
            pairs[older] = key
    parts = [key for key in ("margins.load_factor", "margins.material_factor") if value_at(study, key)]
    if len(parts) == 1:
        pairs["margins.partial_factor"] = parts[0]
    elif value_at(study, "margins.partial_factor") is not None:
        pairs["margins.load_factor"] = "margins.partial_factor"
    periods = listed if isinstance(listed := value_at(study, "history.periods"), list) else []
    from_the_start = [
        one for one in periods if value_at(one, "from_age") == 0 and not value_at(one, "turbines")
    ]
    for key in OperationKeys.model_fields if from_the_start else ():
        # Where some period lacks it, translation itself hands it on.
        if (
            all(value_at(one, key) is not None for one in periods)
            and value_at(study, f"loads.operation.{key}") is None
        ):
            pairs[f"loads.operation.{key}"] = f"history.periods.{value_at(from_the_start[0], 'name')}.{key}"
    return pairs
