"""Nested tables of keys, as in a study file."""

import os
from collections.abc import Iterator, Mapping
from typing import Any


def _is_table(value: Any) -> bool:
    return isinstance(value, Mapping) and "dist" not in value and "from" not in value


def flatten(overrides: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    """Nested tables as dotted keys, so that `{"site": {"a": 1}}` and `{"site.a": 1}` mean the same.

    A key that is already dotted sets its value whole, even if that is a table.
    """
    flat: dict[str, Any] = {}
    for key, value in overrides.items():
        nested = _is_table(value) and len(value) > 0 and "." not in str(key)
        flat |= flatten(value, f"{prefix}{key}.") if nested else {f"{prefix}{key}": value}
    return flat


def merge(base: Any, change: Any) -> Any:
    """Tables merge key by key. A new distribution or link, and anything else, replaces the old whole."""
    if not (isinstance(base, dict) and _is_table(change)):
        return change
    return base | {key: merge(base.get(key), value) for key, value in change.items()}


def dotted_keys(node: Any, prefix: str = "") -> set[str]:
    """Every key at every depth. An item of a list goes by its name, or else by its number from 1.

    >>> sorted(dotted_keys({"a.b": [{"c": 1}]}))
    ['a', 'a.b', 'a.b.1', 'a.b.1.c']
    """
    if isinstance(node, list):
        tables = [(number, item) for number, item in enumerate(node, 1) if isinstance(item, Mapping)]
        node = {item.get("name", number): item for number, item in tables}
    found: set[str] = set()
    for key, value in node.items() if isinstance(node, Mapping) else ():
        parts = str(key).split(".")
        found |= {prefix + ".".join(parts[:count]) for count in range(1, len(parts) + 1)}
        found |= dotted_keys(value, f"{prefix}{key}.")
    return found


def texts_in(node: Any, key: str = "") -> Iterator[tuple[str, str]]:
    """Yield each text or path of a study with its dotted key, without the prose about the study."""
    if isinstance(node, Mapping):
        for name, child in node.items():
            if name not in ("title", "description", "notes"):
                yield from texts_in(child, f"{key}.{name}")
    elif isinstance(node, list | tuple):
        for child in node:
            yield from texts_in(child, key)
    elif isinstance(node, str | os.PathLike) and "\0" not in os.fspath(node):
        yield key, os.fspath(node)
