"""Writes docs/study-file.md from the schema: `make reference`."""

import inspect
import json
from datetime import datetime
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from uq.engine.keys import Distribution, Keys, Limits, Link
from uq.engine.table_keys import FileFormat, TableSource
from uq.sections.listing import SECTIONS
from uq.study.schema import StudyFile

INTRODUCTION = """# The study file

This page is generated from the schema by `make reference`.

A study is one TOML file. Each section that is present adds its stage. Unknown keys are refused, with the
nearest known key. Paths are relative to the study; write Windows paths in single quotes.

- **Uncertain** keys take a number, a [distribution](#distributions) or a [link](#links). A distribution may
  stray outside the key's range with a probability of at most 0.1%; it is then truncated, with a warning.
- **Library models.** `model = "NAME"` starts a table from an entry of `uq list`, and the table's own keys
  override parts of it.
- **Dotted keys**, in `--set`, scenarios, sweeps and correlations, name an item of a list by its `name`, or by
  its number from 1: `loads.events.shutdown.per_year`. A dotted key's value replaces the old one whole.
- **Older spellings** keep working. [Their page](older-spellings.md) says what each is today.
"""
LINKS = """
| Given by | Origins |
|---|---|
| `[inputs]` | `inputs.NAME` |
""" + "".join(f"| `[{name}]` | {section.links} |\n" for name, section in SECTIONS.items() if section.links)
WORDS = {
    float: "number",
    int: "whole number",
    str: "text",
    bool: "true or false",
    datetime: "date",
    Path: "path",
}


def kind(annotation: Any, metadata: tuple[Any, ...] = ()) -> str:
    origin, arguments = get_origin(annotation), get_args(annotation)
    if limits := next((item for item in metadata if isinstance(item, Limits)), None):
        return "uncertain" if limits == Limits() else f"uncertain, {limits}"
    if origin is Annotated:
        return kind(arguments[0], arguments[1:])
    if origin in (Union, UnionType):
        return " or ".join(dict.fromkeys(kind(item) for item in arguments if item is not NoneType))
    if origin is Literal:
        return ", ".join(f"`{json.dumps(item)}`".replace("|", "\\|") for item in arguments)
    if origin is tuple:
        return f"[{', '.join(map(kind, arguments))}]"
    if origin in (list, dict):
        return f"{'list' if origin is list else 'table'} of: {kind(arguments[-1])}"
    return WORDS.get(annotation, "table" if sections_in(annotation) else "any")


def sections_in(annotation: Any) -> list[type[Keys]]:
    if inspect.isclass(annotation) and issubclass(annotation, Keys):
        return [] if annotation in (Distribution, Link) else [annotation]
    return [found for item in get_args(annotation) for found in sections_in(item)]


def default(field: Any) -> str:
    if field.is_required():
        return "required"
    plain = field.default not in (None, [], {}, "") and not isinstance(field.default, Keys)
    return f"`{json.dumps(field.default)}`" if plain else ""


def is_internal(field: Any) -> bool:
    """An older spelling, or a section that has no keys."""
    tables = sections_in(field.annotation)
    return bool(field.json_schema_extra) or (bool(tables) and not any(table.model_fields for table in tables))


def describe(section: type[Keys], heading: str, path: str, seen: dict[type[Keys], str]) -> list[str]:
    section.model_rebuild()
    shared = next((base for base in (TableSource, FileFormat) if base in section.__mro__[1:]), None)
    shared = None if section is TableSource else shared
    lines, below = [heading, "", inspect.cleandoc(section.__doc__ or ""), ""], []
    if shared:
        which = "" if shared is TableSource else ", from `sheet` to `missing`"
        lines += [f"It also takes the keys for [reading a table](#reading-a-table){which}.", ""]
    lines += ["| Key | Value | Default | Meaning |", "|---|---|---|---|"]
    for name, field in section.model_fields.items():
        if (shared and name in shared.model_fields) or is_internal(field):
            continue
        key, meaning = field.alias or name, " ".join((field.description or "").split()).replace("|", "\\|")
        for child in sections_in(field.annotation):
            dotted = f"{path}.{key}".lstrip(".")
            if child not in seen:
                seen[child] = dotted
                title = f"[[{dotted}]]" if "list" in kind(field.annotation) else f"[{dotted}]"
                below += ["", *describe(child, f"{'###' if path else '##'} `{title}`", dotted, seen)]
            meaning = f"{meaning} See [{seen[child]}](#{seen[child].replace('.', '')}).".strip()
        lines.append(
            f"| `{key}` | {kind(field.annotation, tuple(field.metadata))} | {default(field)} | {meaning} |"
        )
    return lines + below


def page() -> str:
    parts = [
        INTRODUCTION,
        *describe(StudyFile, "## Top level", "", {}),
        "",
        *describe(Distribution, "## Distributions", "", {}),
        "",
        *describe(Link, "## Links", "", {}),
        LINKS,
        *describe(TableSource, "## Reading a table", "", {}),
    ]
    return "\n".join(parts) + "\n"


if __name__ == "__main__":
    Path(__file__).with_name("study-file.md").write_text(page(), encoding="utf-8")
