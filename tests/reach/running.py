"""Runs a study in the folder of synthetic files, and compares what two runs found."""

from pathlib import Path
from typing import Any

import numpy as np

from uq.engine.cache import Cache, content_key
from uq.engine.run import Machine
from uq.errors import InputError
from uq.results.result import Result
from uq.study.execute import execute
from uq.study.loading import check_study
from uq.study.overrides import apply_overrides

_ECHOES = {"uncertain_inputs"}  # tables that only repeat the study


def with_keys(study: dict[str, Any], keys: dict[str, Any]) -> dict[str, Any]:
    """As `--set`; None takes a key away."""
    return _pruned(apply_overrides(study, keys))


def _pruned(node: Any) -> Any:
    if isinstance(node, dict):
        return {key: _pruned(value) for key, value in node.items() if value is not None}
    return [_pruned(item) for item in node] if isinstance(node, list) else node


class Runner:
    """Runs each study once, however many entries start from it."""

    def __init__(self, folder: Path) -> None:
        self.folder, self._machine = folder, Machine(cache=Cache(folder / "cache"))
        self._kept: dict[str, Result | InputError] = {}

    def load(self, study: dict[str, Any]):
        return check_study(study, self.folder, "study", {})

    def outcome(self, study: dict[str, Any]) -> Result | InputError:
        if (key := content_key(study)) not in self._kept:
            try:
                self._kept[key] = execute(self.load(study), self._machine)
            except InputError as refusal:
                self._kept[key] = refusal
        return self._kept[key]

    def result(self, study: dict[str, Any]) -> Result:
        if isinstance(found := self.outcome(study), InputError):
            raise found
        return found


def differences(one: Result, other: Result) -> list[str]:
    """The names of the results that differ by more than rounding."""
    ours, theirs = _answers(one), _answers(other)
    return [
        name
        for name in ours | theirs
        if name not in ours or name not in theirs or not _same(ours[name], theirs[name])
    ]


def _answers(result: Result) -> dict[str, Any]:
    tables = {name: table for name, table in result.tables.items() if name not in _ECHOES}
    return (
        result.values
        | {name: quantity.draws for name, quantity in result.quantities.items()}
        | {f"facts.{name}": fact for name, fact in result.facts.items()}
        | {f"{name}.{column}": table[column] for name, table in tables.items() for column in table}
    )


def _same(one: Any, other: Any) -> bool:
    one, other = np.asarray(one), np.asarray(other)
    if one.shape == other.shape and one.dtype.kind in "fiu" and other.dtype.kind in "fiu":
        return np.allclose(one, other, rtol=1e-9, atol=0, equal_nan=True)
    return np.array_equal(one.astype(str), other.astype(str))


def said_to_have_no_effect(outcome: Result | InputError, key: str) -> bool:
    if isinstance(outcome, InputError):
        return "no effect" in outcome.cause and key.startswith(outcome.at or "?")
    table, _, name = key.rpartition(".")
    if name == "turbine" and any(text.startswith(f"[{table}] does not tell") for text in outcome.warnings):
        return "turbine-names-unused" in outcome.warning_codes  # this key has a code of its own
    names = (f"{key} ", f"{key},", f"{key}.", f"[{key.partition('.')[0]}] has no effect")
    return any(
        code in ("key-without-effect", "section-without-effect") and any(name in text for name in names)
        for code, text in zip(outcome.warning_codes, outcome.warnings, strict=True)
    )
