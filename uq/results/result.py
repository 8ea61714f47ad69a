"""What a study gives back."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from uq.results.notices import Notice


@dataclass(frozen=True, eq=False)
class Quantity:
    """An uncertain result. `mc_error` holds the Monte Carlo standard error of each statistic, by name."""

    unit: str
    label: str
    mean: float
    std: float
    cov: float
    p05: float
    p50: float
    p95: float
    mc_error: dict[str, float]
    draws: NDArray[np.float64] = field(repr=False)


@dataclass(frozen=True, eq=False)
class Result:
    """Everything a run found. A scenario's entries are named `name[scenario]`.

    `value_errors` holds the Monte Carlo standard error of each of `values`. `facts` holds results that are
    words, such as the method that ran. `warning_codes` holds the code of each of `warnings`, and `alerts` are
    those of `warnings` that put the answer itself in doubt.
    `attachments` are further files of the result folder, by name. `given` holds the settings that the report
    quotes.
    """

    title: str
    quantities: dict[str, Quantity]
    values: dict[str, float]
    value_errors: dict[str, float]
    warnings: list[str]
    alerts: list[str] = field(repr=False)
    assumptions: list[str] = field(repr=False)
    facts: dict[str, str] = field(repr=False)
    tables: dict[str, pd.DataFrame] = field(repr=False)
    attachments: dict[str, bytes] = field(repr=False)
    provenance: dict[str, Any] = field(repr=False)
    given: dict[str, Any] = field(repr=False, default_factory=dict)
    warning_codes: list[str] = field(repr=False, default_factory=list)

    def __post_init__(self) -> None:
        if not self.warning_codes:
            self.warning_codes.extend(["earlier-release"] * len(self.warnings))

    def lead_with(self, code: str, text: str, *, first_caution: bool = False) -> None:
        """Put a warning before all others."""
        self.warnings.insert(0, text)
        self.warning_codes.insert(0, code)
        if Notice(code, text).is_caution:
            self.alerts.insert(0 if first_caution else len(self.alerts), text)


def has_unknown_error(result: Result, name: str) -> bool:
    """Whether a value depends on the draws, though its Monte Carlo error is stored as 0."""
    return name.partition("[")[0] in result.given.get("unknown_errors", ())
