"""Every key of the study file, read from its schema."""

import inspect
from collections.abc import Iterator
from functools import cache
from typing import Any, get_args, get_origin

from uq.engine.keys import Distribution, Keys, Link
from uq.study.schema import StudyFile

# Any uncertain key takes these, so they are counted once and not under each.
OF_ANY_NUMBER = {"<distribution>": Distribution, "<link>": Link}


def table_in(annotation: Any) -> type[Keys] | None:
    if inspect.isclass(annotation) and issubclass(annotation, Keys):
        return None if annotation in OF_ANY_NUMBER.values() else annotation
    return next(filter(None, map(table_in, get_args(annotation))), None)


def _is_list(annotation: Any) -> bool:
    return get_origin(annotation) is list or any(map(_is_list, get_args(annotation)))


def fields_of(table: type[Keys]) -> dict[str, Any]:
    """By the name that a study uses. Older spellings are left out."""
    table.model_rebuild()
    return {own.alias or name: own for name, own in table.model_fields.items() if not own.json_schema_extra}


def _tables(table: type[Keys], at: str) -> Iterator[tuple[str, type[Keys]]]:
    yield at, table
    for name, field in fields_of(table).items():
        if child := table_in(field.annotation):
            yield from _tables(child, f"{at}.{name}".lstrip("."))


@cache
def tables() -> dict[str, type[Keys]]:
    return dict(_tables(StudyFile, "")) | OF_ANY_NUMBER


@cache
def leaves() -> dict[str, Any]:
    """The field of each dotted key that holds a value and not a table."""
    return {
        f"{at}.{name}".lstrip("."): field
        for at, table in tables().items()
        for name, field in fields_of(table).items()
        if not table_in(field.annotation)
    }


def schema_key(dotted: str) -> str:
    """The key behind a path of `--set`, which also names the items of lists and of free tables."""
    parts, found = dotted.split("."), []
    while parts and ".".join(found) in tables():
        field = fields_of(tables()[".".join(found)]).get(parts[0])
        found.append(parts.pop(0))
        if field and table_in(field.annotation) and _is_list(field.annotation):
            parts = parts[1:]
    return ".".join(found)
