"""Other thresholds and wind ranges, on the first draws of the same load."""

from dataclasses import is_dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from uq.fatigue.derating import best_trade_offs
from uq.fatigue.response import Response
from uq.life.climate import Year
from uq.life.derating.derater import Derated, Derater
from uq.sampling.statistics import interval_columns
from uq.sections.derating.schema import Derating
from uq.sections.loads.state import Member

_DRAWS = 2048
_THRESHOLDS = [0.0, *(percent / 100 for percent in range(8, 25, 2))]


def sweep(
    section: Derating, derater: Derater, member: Member, response: Response, year: Year
) -> pd.DataFrame:
    own = derater.policy.wind_range
    halves = [(own[0], sum(own) / 2), (sum(own) / 2, own[1])]
    ranges = list(
        dict.fromkeys([own, *(halves if section.sweep_wind_ranges is None else section.sweep_wind_ranges)])
    )
    cells = derater.cells(member.turbine, min(member.turbine.size, _DRAWS), ranges)
    response, year = _first_draws((replace(response, cycles=None), year))
    usual = _THRESHOLDS if cells.knows_turbulence else []
    thresholds = usual if section.sweep_thresholds is None else section.sweep_thresholds
    rows = []
    for threshold in sorted({section.turbulence_threshold, *thresholds}):
        derated = Derated(derater, cells, threshold)
        ratios = derated.ratios(member.fit)
        for wind_range in ranges:
            ratios.require_cover(wind_range)
            outcome = derated.outcome(
                member.fit, response, year, replace(derater.policy, wind_range=wind_range)
            )
            row = {"threshold": threshold, "wind_low": wind_range[0], "wind_high": wind_range[1]}
            row["own"] = threshold == section.turbulence_threshold and wind_range == own
            row["ratios_known"] = bool(ratios.known[ratios.in_range(wind_range)].all())
            for name in ("life_gain", "energy_loss", "time_share", "lifetime_energy_gain"):
                row |= interval_columns(getattr(outcome, name), f"{name}_")  # type: ignore[arg-type]
            rows.append(row)
    table = pd.DataFrame(rows)
    return table.assign(
        best=best_trade_offs(table["life_gain_p50"].to_numpy(), table["energy_loss_p50"].to_numpy())
    )


def _first_draws(node: Any) -> Any:
    if isinstance(node, np.ndarray):
        return node[:_DRAWS]
    if isinstance(node, dict):
        return {key: _first_draws(value) for key, value in node.items()}
    if isinstance(node, list | tuple):
        return type(node)(map(_first_draws, node))
    if is_dataclass(node) and not isinstance(node, type):
        return replace(
            node, **{name: _first_draws(getattr(node, name)) for name in node.__dataclass_fields__}
        )
    return node
