"""YAML 1.2, as windIO reads it: NO is text and 010 is ten. PyYAML alone would follow YAML 1.1."""

import re
from collections.abc import Callable
from typing import Any

import yaml

from uq.errors import InputError

MOST_VALUES = 3_000_000
_CORE_SCHEMA = {
    "null": r"~|null|Null|NULL|",
    "bool": r"true|True|TRUE|false|False|FALSE",
    "int": r"[-+]?[0-9]+|0o[0-7]+|0x[0-9a-fA-F]+",
    "float": r"[-+]?(\.[0-9]+|[0-9]+(\.[0-9]*)?)([eE][-+]?[0-9]+)?|[-+]?\.(inf|Inf|INF)|\.(nan|NaN|NAN)",
    "merge": r"<<",
}


def load_yaml(data: bytes, included: Callable[[str], object]) -> Any:
    """Return the content, with `included(name)` for each `!include name`."""

    class Loader(yaml.SafeLoader):
        yaml_implicit_resolvers: dict[Any, Any] = {}  # noqa: RUF012

    for kind, pattern in _CORE_SCHEMA.items():
        Loader.add_implicit_resolver(f"tag:yaml.org,2002:{kind}", re.compile(rf"(?:{pattern})\Z"), None)
    Loader.add_constructor("tag:yaml.org,2002:int", _whole_number)
    Loader.add_constructor("!include", lambda _, node: included(str(node.value)))
    try:
        loader = Loader(data)
        if (top := loader.get_single_node()) is None:
            return None
        _size(top, {})
        return loader.construct_document(top)
    except InputError:
        raise
    except (yaml.YAMLError, RecursionError, ValueError, TypeError) as error:
        mark, problem = getattr(error, "problem_mark", None), getattr(error, "problem", "unreadable")
        raise InputError(
            f"this is not YAML: {problem}", "Correct it.", at=mark and f"line {mark.line + 1}"
        ) from None


def _whole_number(_: Any, node: Any) -> int:
    return int(node.value, 0 if node.value[:2] in ("0o", "0x") else 10)


def _size(node: yaml.Node, known: dict[int, int]) -> int:
    """Aliases and merge keys can make a small file stand for endless content, so it is counted unexpanded."""
    if isinstance(node, yaml.ScalarNode):
        return 1
    if id(node) not in known:
        known[id(node)] = MOST_VALUES + 1  # for as long as it could be found within itself
        children = (
            [own for pair in node.value for own in pair] if isinstance(node, yaml.MappingNode) else node.value
        )
        known[id(node)] = 1 + sum(_size(child, known) for child in children)
    if known[id(node)] > MOST_VALUES:
        raise InputError(f"it holds over {MOST_VALUES:,} values", "Give the wind by sector.")
    return known[id(node)]
