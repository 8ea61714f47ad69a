"""What differs between two results: in their inputs, and in their answers beyond Monte Carlo error."""

import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import stdtrit

from uq.arrays import Floats
from uq.nested import dotted_keys
from uq.results.result import Result, has_unknown_error
from uq.sampling.statistics import BATCHES, summarise

_FALSE_ALARM = 0.01  # that chance alone moves any one of the numbers past its limit
_SHARES = {"p05": 0.05, "p50": 0.5, "p95": 0.95}
_STATISTICS = ("mean", *_SHARES)
_ROUNDING = 1e-9
# No answers: any change to the model gives other chains, and a failed check shows as a caution.
OF_THE_SAMPLER = {f"failure_model_{name}" for name in ("divergences", "r_hat", "ess_bulk", "ess_tail")}


@dataclass(frozen=True)
class Difference:
    """`statistic` is empty for a single value. `error` is the Monte Carlo error of the change."""

    name: str
    statistic: str
    before: float
    after: float
    error: float


def input_changes(before: dict[str, Any], now: dict[str, Any]) -> list[str]:
    """Of two provenances. A file that was only moved or renamed is no change."""
    old_files, new_files = before["inputs"], now["inputs"]
    changes = []
    for name in sorted(old_files.keys() | new_files.keys()):
        old, new = old_files.get(name), new_files.get(name)
        if old and new and old != new:
            changes.append(f"{name} has changed")
        elif new is None and old not in new_files.values():
            changes.append(f"{name} is no longer read")
        elif old is None and new not in old_files.values():
            changes.append(f"{name} is new")
    old_keys, new_keys = dict(_leaves(before["study"])), dict(_leaves(now["study"]))
    written = dotted_keys(before["study_as_written"]) | dotted_keys(before["overrides"])
    written |= dotted_keys(now["study_as_written"]) | dotted_keys(now["overrides"])
    for key in old_keys | new_keys:
        old, new = old_keys.get(key), new_keys.get(key)
        # A default that only one version of wind-uq has is no change of the study.
        if old != new and (key in written or None not in (old, new)):
            changes.append(f"the study's {key} has changed from {_shown(old)} to {_shown(new)}")
    return changes


def version_changes(before: dict[str, Any], now: dict[str, Any]) -> list[str]:
    return [
        f"{name} was {old} and is {now['versions'].get(name)}"
        for name, old in before["versions"].items()
        if now["versions"].get(name) != old
    ]


def _leaves(node: Any, key: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(node, list) and node and all(isinstance(item, dict) for item in node):
        node = {item.get("name", number): item for number, item in enumerate(node, 1)}
    if isinstance(node, dict):
        for name, child in node.items():
            yield from _leaves(child, f"{key}.{name}" if key else name)
    elif node != []:
        # A key that took one name in an earlier release may now keep it in a list.
        yield key, node[0] if isinstance(node, list) and len(node) == 1 else node


def _shown(value: Any) -> str:
    text = "nothing" if value is None else json.dumps(value, ensure_ascii=False)
    return text if len(text) <= 70 else f"{text[:35]}…{text[-34:]}"


def differences(first: Result, second: Result) -> list[Difference]:
    """Every number that both hold. On the same draws, a mean's change takes its error from the pairs.

    On other draws, a value whose error is not known cannot be judged, and is left out.
    """
    paired = all(first.provenance[key] == second.provenance[key] for key in ("seed", "draws"))
    found = [
        Difference(name, "", value, second.values[name], _error_of_change(first, second, name))
        for name, value in first.values.items()
        if name in second.values
        and name not in OF_THE_SAMPLER
        and (paired or not any(has_unknown_error(r, name) for r in (first, second)))
    ]
    for name, old in first.quantities.items():
        if (new := second.quantities.get(name)) is None:
            continue
        errors = {key: math.hypot(old.mc_error[key], new.mc_error[key]) for key in _STATISTICS}
        if paired and len(old.draws) == len(new.draws):
            errors["mean"] = min(errors["mean"], summarise(new.draws - old.draws)[1]["mean"])
        else:
            for key, share in _SHARES.items():
                errors[key] = max(errors[key], math.hypot(*(_spacing(q.draws, share) for q in (old, new))))
        found += [
            Difference(name, key, getattr(old, key), getattr(new, key), errors[key]) for key in _STATISTICS
        ]
    return found


def _spacing(draws: Floats, share: float) -> float:
    """A quantile's error by its ranks. Batches can agree on one by luck, most of all on whole numbers."""
    reach = math.sqrt(share * (1 - share) / len(draws))
    low, high = np.quantile(draws, np.clip([share - reach, share + reach], 0, 1))
    below, above = draws[draws < low], draws[draws > high]
    return float((above.min() if len(above) else high) - (below.max() if len(below) else low)) / 2


def _error_of_change(first: Result, second: Result, name: str) -> float:
    """An earlier release stored some sampled values as exact."""
    own, other = first.value_errors[name], second.value_errors[name]
    return math.hypot(own or other, other or own)


def beyond_error(found: list[Difference]) -> tuple[list[Difference], float]:
    """Those that chance does not explain, and the number of standard errors that marks them."""
    sampled = max(sum(one.error > 0 for one in found), 1)
    limit = float(stdtrit(BATCHES - 1, 1 - _FALSE_ALARM / 2 / sampled))
    return [
        one
        for one in found
        if abs(one.after - one.before) > limit * one.error + _ROUNDING * max(abs(one.before), abs(one.after))
    ], limit
