"""Words pydantic's findings as one message: key, cause, remedy."""

from typing import Any

from pydantic import ValidationError

from uq.errors import InputError

_REFERENCE = "docs/study-file.md lists every key."


def explain(error: ValidationError, study: dict[str, Any], within: str = "") -> InputError:
    """`within` is the dotted key of `study`, if that is only a part of one."""
    problems = error.errors()
    # A misspelt key also makes the right one missing; the misspelling is the cause.
    problem = next((found for found in problems if found["type"] != "missing"), problems[0])
    key = _dotted(problem["loc"], study, keep_last=problem["type"] == "missing")
    key = f"{within}.{key}".strip(".")
    cause = problem.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return InputError(cause.cause, cause.remedy, at=".".join(part for part in (key, cause.at) if part))
    if problem["type"] == "missing":
        return InputError("this is required but missing", f"Add it; {_REFERENCE}", at=key)
    if problem["type"] in ("model_type", "dict_type"):
        return InputError("this must be a table", f"Write it as [{key}] or as {{ key = value }}.", at=key)
    if problem["type"] in ("float_type", "int_type") and isinstance(problem["input"], dict):
        return InputError("this key cannot be uncertain", "Give a number, and vary it in [[sweeps]].", at=key)
    wanted = problem["msg"].replace("Input should", "It should").removeprefix("Value error, ").rstrip(".")
    shown = repr(problem["input"])
    return InputError(f"{shown if len(shown) < 80 else 'this value'} is not accepted", f"{wanted}.", at=key)


def _dotted(location: tuple[int | str, ...], node: Any, keep_last: bool) -> str:
    """Follows the study itself, which drops the type names that pydantic adds inside unions."""
    parts = []
    for step in location:
        if isinstance(node, list | tuple) and isinstance(step, int) and step < len(node):
            node = node[step]
            parts.append(str(node.get("name") or step + 1 if isinstance(node, dict) else step + 1))
        elif isinstance(node, dict) and step in node:
            node = node[step]
            parts.append(str(step))
        elif keep_last and step == location[-1]:
            parts.append(str(step))
    return ".".join(parts)
