"""Changes to a study before it is checked: `--set`, scenarios, and tables laid over library models."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from uq.engine.library import Model, models
from uq.errors import InputError, suggest
from uq.nested import merge
from uq.sections.crack.schema import GrowthLaw


def apply_overrides(study: dict[str, Any], overrides: Mapping[str, Any]) -> dict[str, Any]:
    """A copy with each dotted key set. An item of a list goes by its name or its number from 1.

    >>> apply_overrides({"events": [{"name": "stop", "n": 1}]}, {"events.stop.n": 2})
    {'events': [{'name': 'stop', 'n': 2}]}
    """
    for key, value in overrides.items():
        study = _with(study, key.split("."), value, key)
    return study


def _with(node: Any, path: list[str], value: Any, key: str) -> Any:
    if not path:
        return value
    if isinstance(node, list):
        index, rest = _position(node, path, key)
        return [*node[:index], _with(node[index], rest, value, key), *node[index + 1 :]]
    if node is not None and not isinstance(node, dict):
        cause = f"this key lies inside the plain value {node!r}"
        raise InputError(cause, "Set that value as a whole instead.", at=key)
    table = node or {}
    return table | {path[0]: _with(table.get(path[0]), path[1:], value, key)}


def _position(items: list[Any], path: list[str], key: str) -> tuple[int, list[str]]:
    """The item that the path starts with, and the rest of the path. A name such as "DLC 4.1" holds a dot."""
    names = [str(item.get("name", "")) if isinstance(item, dict) else "" for item in items]
    for length in range(len(path), 0, -1):
        if (name := ".".join(path[:length])) in names:
            return names.index(name), path[length:]
    if name.isdecimal() and 1 <= int(name) <= len(items):
        return int(name) - 1, path[1:]
    known = [item or str(number) for number, item in enumerate(names, 1)]
    raise InputError(f"this list has no item {name!r}", suggest(name, known, "items"), at=key)


def expand_models(node: Any, used: dict[str, Model], section: str = "") -> Any:
    """Replaces each `model = "name"` by the model's values, under the table's own. Fills `used`."""
    if isinstance(node, list):
        return [expand_models(item, used, section) for item in node]
    if not isinstance(node, dict) or section in ("scenarios", "sweeps"):
        return node
    own = {
        key: expand_models(value, used, f"{section}.{key}" if section else key)
        for key, value in node.items()
        if key != "model"
    }
    if "model" not in node:
        return own
    if not _models_for(section):
        return own | {"model": node["model"]}  # a name of the user's own, or else an unknown key
    model = used[node["model"]] = _find(node["model"], section)
    return merge(expand_models(model.values, used, section), own)


def _models_for(section: str) -> dict[str, Model]:
    kind = section.removeprefix("loads.channels.").replace("later_curve", "curve")
    kind = "crack.detection" if kind.startswith("crack.") and kind.endswith(".detection") else kind
    kind = kind.replace("crack.welds", "crack")
    if kind == "crack.later_law":  # it takes only the growth law of a crack's model
        return {name: _only_the_law(model) for name, model in _models_for("crack").items()}
    return {model.name: model for model in models().values() if model.section == kind}


def _only_the_law(model: Model) -> Model:
    return replace(
        model, values={key: own for key, own in model.values.items() if key in GrowthLaw.model_fields}
    )


def _find(name: Any, section: str) -> Model:
    fitting = _models_for(section)
    if not isinstance(name, str) or name not in fitting:
        remedy = f"{suggest(str(name), fitting, 'models')} `uq list` shows them all."
        raise InputError(f"the library has no model {name!r} for this section", remedy, at=f"{section}.model")
    return fitting[name]
