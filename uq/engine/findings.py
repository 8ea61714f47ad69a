"""Collects what the stages find, until it is frozen into a Result."""

import math
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from uq.errors import InputError
from uq.results.notices import Notice
from uq.results.result import Quantity, Result
from uq.sampling.statistics import summarise


class Sampled(NamedTuple):
    draws: NDArray[np.float64]
    unit: str
    label: str
    headline: bool


class Derived(NamedTuple):
    """An uncertain input that a stage has made of a plain key, or put in the place of the study's.

    Without a `source`, it has that of its key.
    """

    distribution: str
    mean: float
    std: float
    source: str = ""

    @classmethod
    def lognormal(cls, cov: float, source: str = "", median: float = 1.0) -> "Derived":
        mean = median * math.hypot(1, cov)
        return cls("lognormal", mean, cov * mean, source)


def one_of_a_kind(notices: list[tuple[str, Notice]], place: str) -> list[Notice]:
    """Join the warnings of several cases that differ only in the case's name and in their figures."""
    kinds: dict[tuple[str, str], list[tuple[str, Notice]]] = {}
    for case, notice in notices:
        wording = re.sub(r"[-+\d.,:]+", "", notice.text.replace(f" {case}", " ", 1))
        kinds.setdefault((notice.code, wording), []).append((case, notice))
    joined = []
    for (_, first), *more in kinds.values():
        cases = ", ".join(case for case, _ in more)
        text = first.text + (f" The same, with other figures, {place} {cases}." if more else "")
        joined.append(Notice(first.code, text, max([first.size, *(other.size for _, other in more)])))
    return joined


@dataclass
class Findings:
    sampled: dict[str, Sampled] = field(default_factory=dict)
    values: dict[str, float] = field(default_factory=dict)
    value_errors: dict[str, float] = field(default_factory=dict)
    facts: dict[str, str] = field(default_factory=dict)
    given: dict[str, Any] = field(default_factory=dict)
    derived: dict[str, Derived] = field(default_factory=dict)  # by dotted key
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    compared_tables: set[str] = field(default_factory=set)
    attachments: dict[str, bytes] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)

    def quantity(self, name: str, draws: ArrayLike, unit: str, label: str, *, headline: bool = False) -> None:
        """`unit` is "" for a pure number and "share" for a fraction that the report shows in per cent.

        Headline quantities are printed, compared between scenarios, swept and given an uncertainty
        budget, so they must be recorded in the stage's `sample`, with one value for each draw.
        """
        values = np.array(draws, dtype=float).ravel()
        if not np.all(np.abs(values) < 1e150):
            cause = f"some draws of {name} are not finite"
            raise InputError(cause, "Check the size and units of the inputs.")
        self.sampled[name] = Sampled(values, unit, label, headline)

    def value(self, name: str, number: float, mc_error: float | None = 0.0) -> None:
        """A value that does not exist is left out, with a warning from its stage, never stored as NaN.

        `mc_error` is None for one that depends on the draws by an amount that is not known.
        """
        if mc_error is None:
            self.given.setdefault("unknown_errors", []).append(name)
            mc_error = 0.0
        if not (math.isfinite(number) and math.isfinite(mc_error)):
            raise InputError(f"{name} is not finite", "Check the size and units of the inputs.")
        self.values[name], self.value_errors[name] = float(number), float(mc_error)

    def table(self, name: str, frame: pd.DataFrame, *, compare: bool = False) -> None:
        """`name` becomes a file name. With `compare`, each scenario's rows go to `scenario_<name>`."""
        self.tables[name] = frame.reset_index(drop=True)
        if compare:
            self.compared_tables.add(name)

    @property
    def warnings(self) -> list[str]:
        return [notice.text for notice in self.notices]

    def warn(self, code: str, *texts: str, size: float = 0.0) -> None:
        """`code` is one of results/warning_codes.toml, which also says what `size` measures."""
        self.repeat(Notice(code, text, float(size)) for text in texts)

    def repeat(self, notices: Iterable[Notice]) -> None:
        """Give warnings that were collected earlier, or in another pass."""
        for notice in notices:
            if notice.text not in self.warnings:
                self.notices.append(notice)

    @contextmanager
    def collecting_warnings(self) -> Iterator[list[Notice]]:
        """Gather the warnings given meanwhile, so that a cached step can give them again."""
        earlier, self.notices = self.notices, []
        try:
            yield self.notices
        finally:
            self.notices = earlier

    def assume(self, *texts: str) -> None:
        """Says which method ran or what was taken for granted."""
        self.assumptions += [text for text in dict.fromkeys(texts) if text not in self.assumptions]

    def freeze(self, title: str, provenance: dict[str, Any]) -> Result:
        quantities = {}
        for name, (draws, unit, label, _) in self.sampled.items():
            statistics, errors = summarise(draws)
            draws.flags.writeable = False
            quantities[name] = Quantity(unit, label, mc_error=errors, draws=draws, **statistics)
        headline = [name for name, found in self.sampled.items() if found.headline]
        kept = {name: found for name, found in vars(self).items() if name in Result.__dataclass_fields__}
        kept |= {
            "warnings": self.warnings,
            "warning_codes": [notice.code for notice in self.notices],
            "alerts": [notice.text for notice in self.notices if notice.is_caution],
        }
        return Result(title, quantities, provenance=provenance | {"headline": headline}, **kept)
