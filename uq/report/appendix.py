"""The end of every report: warnings, assumptions, all numbers, and provenance."""

import json
from collections.abc import Iterator
from typing import Any

from uq.report.blocks import Block, Chapter, Grid
from uq.report.labels import plain_label
from uq.report.numbers import digits_for, number, statistic, with_unit
from uq.results.result import Quantity, Result, has_unknown_error

_MOST_LISTED = 150


def appendix(result: Result) -> list[Chapter]:
    warnings = [f"{text} [{code}]" for text, code in zip(result.warnings, result.warning_codes, strict=True)]
    return [
        Chapter("Warnings", [] if result.warnings else ["The run gave no warning."], [*warnings]),
        Chapter("Assumptions", blocks=[*result.assumptions, *_models(result)]),
        Chapter("All numbers", blocks=_numbers(result)),
        Chapter("Provenance", blocks=_provenance(result.provenance)),
    ]


def _models(result: Result) -> list[Grid]:
    rows = [
        [
            model["name"],
            model["description"],
            model["source"],
            "second-hand: check against the source" if model["second_hand"] else "as cited",
        ]
        for model in result.provenance["models"]
    ]
    return [Grid("Library models used.", ["Model", "What it is", "Source", "Values"], rows)] if rows else []


def _with_error(quantity: Quantity, name: str) -> str:
    error, unit = quantity.mc_error[name], "share" if quantity.unit == "share" else ""
    if error <= 1e-9 * abs(getattr(quantity, name)):
        return statistic(quantity, name, unit=False)
    return f"{with_unit(getattr(quantity, name), unit, error, 6)} ± {with_unit(error, unit, digits=1)}"


def _value_row(result: Result, name: str) -> list[str]:
    label, found = _label(result, name), result.values[name]
    if error := result.value_errors[name]:
        return [label, number(found, error, 5), number(error, digits=1)]
    text = f"{found:,.0f}" if found.is_integer() else number(found, digits=5)
    return [label, text, "not known" if has_unknown_error(result, name) else "exact"]


def _label(result: Result, name: str) -> str:
    key, _, part = name.partition(":")
    of = result.quantities.get(part)
    return f"{plain_label(key)}: {of.label}" if of else plain_label(name)


def _numbers(result: Result) -> list[Block]:
    """The base study's. A quantity that does not vary is a single value, and one that is 0 says nothing."""
    own = [found for name, found in result.quantities.items() if not name.endswith("]")]
    quantities = [
        [found.label, "%" if found.unit == "share" else found.unit]
        + [_with_error(found, key) for key in ("mean", "p05", "p50", "p95")]
        + [with_unit(found.cov, "share", found.mc_error["cov"], min(digits_for(found), 3))]
        for found in own
        if found.std > 1e-9 * abs(found.mean)
    ]
    values = [_value_row(result, name) for name in result.values if not name.endswith("]")] + [
        [found.label, with_unit(found.mean, found.unit, digits=5), "exact"]
        for found in own
        if found.mean and found.std <= 1e-9 * abs(found.mean)
    ]
    uncertain = "Uncertain results. ± is the Monte Carlo standard error; more draws make it smaller."
    single = "Single values. An exact one has no Monte Carlo error, though its inputs may be uncertain."
    blocks: list[Block] = [
        Grid(uncertain, ["Quantity", "Unit", "Mean", "P5", "P50", "P95", "CoV"], quantities[:_MOST_LISTED]),
        Grid(single, ["Value", "Is", "Monte Carlo error"], values[:_MOST_LISTED]),
    ]
    if max(len(quantities), len(values)) > _MOST_LISTED:
        blocks.insert(0, f"Each table shows its first {_MOST_LISTED} rows; result.json holds them all.")
    if result.given.get("scenarios"):
        blocks.insert(0, "These are the base study's. result.json holds the same for each scenario.")
    return blocks


def _provenance(provenance: dict[str, Any]) -> list[Block]:
    versions = ", ".join(f"{name} {version}" for name, version in provenance["versions"].items())
    blocks: list[Block] = [
        f"Run on {provenance['created']} with seed {provenance['seed']} and {provenance['draws']:,} draws, "
        f"using {versions}."
    ]
    readings = [
        [what, " · ".join(f"{item}: {text}" for item, text in facts.items())]
        for what, facts in provenance["readings"].items()
    ]
    blocks.append(Grid("How each input was read.", ["Input", "Understood as"], readings))
    inputs = [[*entry] for entry in provenance["inputs"].items()]
    if inputs:
        more = f" The first 50 of {len(inputs):,}; result.json lists all." if len(inputs) > 50 else ""
        blocks.append(Grid(f"Input files.{more}", ["File", "SHA-256"], inputs[:50]))
    study = [[*entry] for entry in _keys(provenance["study"]) if entry[0] not in ("notes", "description")]
    caption = "The study as it ran, with defaults and library values."
    return [*blocks, Grid(caption, ["Section", "Keys"], study)]


def _keys(table: dict[str, Any], name: str = "") -> Iterator[tuple[str, str]]:
    """One row for each table of the study, with its plain keys on a line."""
    own, nested = [], {}
    for key, content in table.items():
        path = f"{name}.{key}" if name else key
        if content in ([], {}, "") or path in ("notes", "description"):
            continue
        if isinstance(content, dict) and not name:
            nested[path] = content
        elif isinstance(content, list) and isinstance(content[0], dict):
            nested |= {f"{path}.{item.get('name', n)}": item for n, item in enumerate(content, 1)}
        else:
            own.append(f"{key} = {json.dumps(content, ensure_ascii=False)}")
    if own:
        yield name or "study", "; ".join(own)
    for path, content in nested.items():
        yield from _keys(content, path)
