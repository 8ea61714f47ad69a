"""An entry changes one key of a base study."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, get_args, get_origin

import pandas as pd
from reach.bases import BASES
from reach.running import with_keys
from reach.schema_keys import leaves, schema_key

DERIVED = object()  # the changed value follows from the present one


@dataclass(frozen=True)
class Entry:
    """`given` holds further keys, of both runs. `to` may be a function of the study before the change.

    `expect` is "change", "no effect", "either" of those, "in report" or "in figures". `refusal` holds the
    words with which the changed study may be refused.
    With `mends`, the study may be refused until the key is changed.
    """

    base: str
    path: str
    to: Any = DERIVED
    given: dict[str, Any] = field(default_factory=dict)
    expect: Literal["change", "no effect", "either", "in report", "in figures"] = "change"
    refusal: str = ""
    mends: bool = False
    prepare: Callable[[dict[str, Any], Path], dict[str, Any]] | None = None  # gives more keys of both runs
    counts_as: str = ""

    @property
    def key(self) -> str:
        return self.counts_as or schema_key(self.path)

    def studies(self, folder: Path) -> tuple[dict[str, Any], dict[str, Any]]:
        before = with_keys(BASES[self.base], self.given)
        if self.prepare:
            before = with_keys(before, self.prepare(before, folder))
        to = self.to
        if to is DERIVED:
            known = leaves()[self.key]
            to = another(value_at(before, self.path, known.default), known.annotation)
        return before, with_keys(before, {self.path: to})


def value_at(node: Any, path: str, default: Any = None) -> Any:
    for part in path.split("."):
        if isinstance(node, list):
            node = (
                node[int(part) - 1] if part.isdecimal() else next(one for one in node if one["name"] == part)
            )
        elif (node := node.get(part)) is None:
            return default
    return node


def another(value: Any, annotation: Any) -> Any:
    """A nearby value. Numbers shrink, so that a share stays one."""
    if isinstance(value, bool):
        return not value
    if choices := _choices(annotation):
        return next(choice for choice in choices if choice != value)
    if isinstance(value, dict) and "mean" in value:
        return value | {"mean": 0.8 * value["mean"]}
    if annotation is not float and isinstance(value, int):
        return value + 1
    assert value and isinstance(value, int | float), f"no other value follows from {value!r}; give one"
    return 0.8 * value


def _choices(annotation: Any) -> tuple:
    if get_origin(annotation) is Literal:
        return get_args(annotation)
    return next(filter(None, map(_choices, get_args(annotation))), ())


def change(
    base: str,
    at: str,
    derived: str = "",
    /,
    given: dict | None = None,
    how: dict | None = None,
    **values: Any,
) -> Iterator[Entry]:
    """Entries for keys of the table `at`. Keys of `given` lie in that table too, unless they start with /."""
    further = {
        key[1:] if key.startswith("/") else _inside(at, key): value for key, value in (given or {}).items()
    }
    for name, to in (dict.fromkeys(derived.split(), DERIVED) | values).items():
        yield Entry(base, _inside(at, name), to, further, **(how or {}))


IDLE, IN_REPORT, MENDS = {"expect": "no effect"}, {"expect": "in report"}, {"mends": True}


def _inside(table: str, key: str) -> str:
    return f"{table}.{key}".lstrip(".")


def columns(
    base: str,
    at: str,
    roles: str = "",
    /,
    given: dict | None = None,
    how: dict | None = None,
    **others: Callable,
) -> Iterator[Entry]:
    """Points each role at another column: an altered copy of its own, or what a function makes of that."""
    for role, alter in (dict.fromkeys(roles.split(), altered) | others).items():

        def with_copy(study, folder, role=role, alter=alter):
            table = value_at(study, f"{at}.table")
            return {
                f"{at}.table": table.assign(other=alter(table[value_at(study, f"{at}.columns.{role}", role)]))
            }

        yield from change(
            base, at, given=given, how=(how or {}) | {"prepare": with_copy}, **{f"columns.{role}": "other"}
        )


def altered(column: pd.Series) -> pd.Series:
    if column.dtype.kind == "M":
        return column + (column - column.min())  # twice as slow
    return 0.9 * column if column.dtype.kind in "fi" else column.to_numpy()[::-1]


def renamed(column: pd.Series) -> pd.Series:
    return column + "2"


def later(days: float) -> Callable[[pd.Series], pd.Series]:
    return lambda column: column + pd.Timedelta(days=days)
