"""The study file as a JSON Schema (draft 7), made from its keys. `uq check` knows the other rules."""

import inspect
import json
import math
from collections.abc import Iterable, Iterator
from datetime import datetime
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BeforeValidator
from pydantic.fields import FieldInfo

from uq.engine.keys import Distribution, Keys, Limits, Link
from uq.engine.table_keys import TableSource
from uq.study.overrides import _models_for
from uq.study.schema import StudyFile
from uq.study.spellings import OLDER_KEYS

Schema = dict[str, Any]
_PATHS: Schema = {"type": ["string", "array"], "items": {"type": "string"}}
_PLAIN: dict[Any, Schema] = {
    float: {"type": "number"},
    int: {"type": "integer"},
    bool: {"type": "boolean"},
    str: {"type": ["string", "number"]},  # a turbine may be called 7
    Path: {"type": "string"},
    datetime: {"type": "string", "pattern": r"^\d{4}-\d\d-\d\d"},  # editors hand a TOML date on as text
}
_VARIES = {"anyOf": [{"required": ["dist"]}, {"required": ["from"]}]}
_BOUNDS = {"ge": "minimum", "gt": "exclusiveMinimum", "le": "maximum", "lt": "exclusiveMaximum"}
_LENGTHS = {list: "Items", dict: "Properties", str: "Length"}


def study_schema() -> Schema:
    tables = _Tables()
    root = tables.definitions.pop(tables.name_of(StudyFile, ""))
    head = {"$schema": "http://json-schema.org/draft-07/schema#", "title": "wind-uq study"}
    return head | root | _required(StudyFile, "") | {"definitions": tables.definitions}


def schema_text() -> str:
    return json.dumps(study_schema(), indent=1) + "\n"


class _Tables:
    """The keys that each table may have. Those that it must have depend on its place: see `_required`."""

    def __init__(self) -> None:
        self.definitions: dict[str, Schema] = {}
        self._names: dict[type[Keys], str] = {}

    def name_of(self, keys: type[Keys], path: str) -> str:
        is_taken = keys.__name__ in self._names.values()
        name = self._names.setdefault(keys, keys.__name__ + str(len(self._names)) * is_taken)
        properties = {key: self._of_field(field, at) for key, field, at in _fields(keys, path)}
        if issubclass(keys, TableSource):
            properties["table"] |= _PATHS
        for older, current in OLDER_KEYS.items():
            if older.rpartition(".")[0] == path:
                properties[older.rpartition(".")[2]] = {
                    "description": f"An older spelling. Today it is {current}."
                }
        table = {"type": "object", "description": inspect.cleandoc(keys.__doc__ or "")}
        own = self.definitions.setdefault(name, table | {"properties": properties})
        own["additionalProperties"] = False
        if models := _models_for(path):
            meaning = "An entry of `uq list` to start from. The table's own keys override parts of it."
            own["properties"]["model"] = {"description": meaning, "enum": list(models)}
        return name

    def _of_field(self, field: FieldInfo, path: str) -> Schema:
        schema = self._of(field.annotation, field.metadata, path)
        if "$ref" in schema and field.description:
            schema = {"allOf": [schema]}  # draft 7 ignores what stands beside a reference
        if field.description:
            schema["description"] = " ".join(field.description.split())
        if isinstance(field.default, str | int | float) and field.default not in ("", math.inf):
            schema["default"] = field.default
        return schema

    def _of(self, annotation: Any, metadata: Iterable[Any], path: str) -> Schema:
        rules = [rule for item in metadata for rule in getattr(item, "metadata", [item])]
        origin, arguments = get_origin(annotation), get_args(annotation)
        if limits := next((rule for rule in rules if isinstance(rule, Limits)), None):
            return self._uncertain(limits)
        if origin is Annotated:
            return self._of(arguments[0], [*arguments[1:], *rules], path)
        if origin in (Union, UnionType):
            options = [self._of(option, rules, path) for option in arguments if option is not NoneType]
            return options[0] if len(options) == 1 else {"anyOf": options}
        if origin is Literal:
            return {"enum": list(arguments)}
        if origin is tuple:
            items = [self._of(item, [], path) for item in arguments if item is not ...]
            fixed = {"items": items, "minItems": len(items), "maxItems": len(items)}
            return {"type": "array"} | ({"items": items[0]} if ... in arguments else fixed)
        if origin is dict:
            values = self._of(arguments[1], [], f"{path}.*")
            return {"type": "object", "additionalProperties": values} | _bounds(rules, dict)
        if origin is list:
            item = self._of(arguments[0], [], path)
            several: Schema = {"type": "array", "items": item} | _bounds(rules, list)
            takes_one = any(isinstance(rule, BeforeValidator) for rule in rules)
            return {"anyOf": [item, several]} if takes_one and several.get("minItems", 0) < 2 else several
        if _is_table(annotation):
            table = {"$ref": f"#/definitions/{self.name_of(annotation, path)}"}
            return {"anyOf": [table, _PATHS]} if _path_stands_for(annotation) else table
        if any(getattr(rule, "allow_inf_nan", False) for rule in rules):
            # JSON has no infinity, so Taplo hands TOML's inf on as null.
            return {"type": ["number", "null"]} | _bounds(rules, annotation)
        return _PLAIN.get(annotation, {}) | _bounds(rules, annotation)

    def _uncertain(self, limits: Limits) -> Schema:
        number: Schema = {"type": "number"}
        if math.isfinite(limits.low):
            number["minimum" if limits.low_allowed else "exclusiveMinimum"] = limits.low
        if math.isfinite(limits.high):
            number["maximum"] = limits.high
        for keys in (Distribution, Link):
            if keys not in self._names:
                self.name_of(keys, "*")
        return {"anyOf": [number, {"$ref": "#/definitions/Distribution"}, {"$ref": "#/definitions/Link"}]}


def _required(keys: type[Keys], path: str) -> Schema:
    """A library model may supply any key of its table, and of the tables within."""
    below = {}
    for key, field, at in _fields(keys, path):
        inner = next(_tables_in(field.annotation), None)
        if inner and (needs := _required(inner, at)):
            below[key] = needs | {"items": needs}  # each applies only to a value of its own type
        elif _mentions(field.annotation, Distribution):
            is_table = dict in map(get_origin, [field.annotation, *get_args(field.annotation)])
            below[key] = {"additionalProperties": _VARIES} if is_table else _VARIES | {"items": _VARIES}
    required = [key for key, field, _ in _fields(keys, path) if field.is_required()]
    schema = {key: value for key, value in (("required", required), ("properties", below)) if value}
    if schema and _models_for(path):
        return {"if": {"required": ["model"]}, "else": schema}
    return {"allOf": [schema]} if schema else {}


def _fields(keys: type[Keys], path: str) -> Iterator[tuple[str, FieldInfo, str]]:
    for name, field in keys.model_fields.items():
        key = field.alias or name
        yield key, field, f"{path}.{key}".lstrip(".")


def _is_table(annotation: Any) -> bool:
    return isinstance(annotation, type) and get_origin(annotation) is None and issubclass(annotation, Keys)


def _tables_in(annotation: Any) -> Iterator[type[Keys]]:
    if _is_table(annotation) and annotation not in (Distribution, Link):
        yield annotation
    if get_origin(annotation) is not dict:
        for argument in get_args(annotation):
            yield from _tables_in(argument)


def _mentions(annotation: Any, keys: type[Keys]) -> bool:
    return annotation is keys or any(_mentions(argument, keys) for argument in get_args(annotation))


def _path_stands_for(keys: type[Keys]) -> bool:
    """As in `case_table = "cases.csv"`, which needs a table whose other keys may all be left out."""
    return issubclass(keys, TableSource) and not any(f.is_required() for f in keys.model_fields.values())


def _bounds(rules: list[Any], kind: Any) -> Schema:
    words = _BOUNDS if kind in (int, float) else {}
    if kind in _LENGTHS:
        words = {f"{end}_length": end + _LENGTHS[kind] for end in ("min", "max")}
    return {
        word: getattr(rule, name) for rule in rules for name, word in words.items() if hasattr(rule, name)
    }
