"""The hours, energy and money of each simulated life."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from uq.arrays import Floats, ratio
from uq.constants import HOURS_PER_YEAR

COSTS = (
    "spare parts",
    "servicing materials",
    "stock holding",
    "crew",
    "overtime",
    "vessel hire",
    "vessel running",
    "mobilisation",
    "fixed",
    "berths",
    "stock, less its end value",
)
LOSSES = (
    "turbines stopped",
    "turbines derated",
    "cut off by the plant",
    "limited by the plant",
    "curtailed or derated by plan",
)
PERIOD = np.dtype(
    [(name, float) for name in ("turbine_hours", "downtime", "gross_kwh", "lost_kwh", "forgone_kwh", "cost")]
)
SHARE = np.dtype([(name, float) for name in ("downtime", "lost_kwh", "parts", "vessels", "crew", "fixed")])
_OF_TASKS = ("jobs_raised", "jobs_done", "jobs_open_hours", "jobs_short_hours", "jobs_uncalled_hours")
_AT_THE_END = ("jobs_left", "vessel_access")


@dataclass(frozen=True)
class Lives:
    """Totals of whole farm lives. The first axis of every array is the life.

    `by_year` and `by_month` (January to December, over all years) have the fields of PERIOD. The second axis
    of `downtime` follows CAUSES, of `losses` (kWh) LOSSES, of `costs` COSTS, of `type_*` the farm's types, of
    `jobs_*` its tasks and of `vessel_*` its vessels. Hours of downtime are turbine-hours, and those of the
    crew are technician-hours. Jobs are `short` of a busy crew or vessel, or wait for an `uncalled` charter.

    Faults and work lose `lost_kwh`, and the plan of operation then gives up `forgone_kwh`. `by_task` is
    (lives, years, tasks + 1) with the fields of SHARE; its last row holds what belongs to no task. `stock` is
    the cost of the spares in hand at the start and at the end of each year. The first year pays for those at
    the start, and the last one gets `stock_sold` back. `of_the_past` is the part of `by_year` that was lived
    under the rules of a farm's past.
    """

    by_year: NDArray[np.void]
    of_the_past: NDArray[np.void]
    by_month: NDArray[np.void]
    by_task: NDArray[np.void]
    stock: Floats
    stock_sold: Floats
    downtime: Floats
    losses: Floats
    costs: Floats
    stops: Floats
    type_hours: Floats
    type_downtime: Floats
    type_gross_kwh: Floats
    crew_hours: Floats
    duty_hours: Floats
    overtime_hours: Floats
    jobs_raised: Floats
    jobs_done: Floats
    jobs_left: Floats
    jobs_open_hours: Floats
    jobs_short_hours: Floats
    jobs_uncalled_hours: Floats
    vessel_hired_hours: Floats
    vessel_busy_hours: Floats
    vessel_trips: Floats
    vessel_calls: Floats
    vessel_cut_short: Floats
    vessel_costs: Floats
    vessel_access: Floats

    def total(self, field: str) -> Floats:
        return self.by_year[field].sum(axis=1)

    @property
    def availability(self) -> Floats:
        return 1 - self.total("downtime") / self.total("turbine_hours")

    @property
    def turbine_years(self) -> Floats:
        return self.total("turbine_hours") / HOURS_PER_YEAR

    @property
    def net_kwh(self) -> Floats:
        return self.total("gross_kwh") - self.total("lost_kwh") - self.total("forgone_kwh")

    def operated(self, kept: Floats) -> "Lives":
        """With only the share `kept` of the energy that faults and work leave, as (lives, years)."""
        by_year, by_month, losses = self.by_year.copy(), self.by_month.copy(), self.losses.copy()
        by_year["forgone_kwh"] = (1 - kept) * (by_year["gross_kwh"] - by_year["lost_kwh"])
        losses[:, -1] = by_year["forgone_kwh"].sum(axis=1)
        left = by_month["gross_kwh"] - by_month["lost_kwh"]
        by_month["forgone_kwh"] = losses[:, -1:] * ratio(left, left.sum(axis=1, keepdims=True))
        return replace(self, by_year=by_year, by_month=by_month, losses=losses)

    def after(self, past: "Lives", tasks: Sequence[int], vessels: Sequence[int]) -> "Lives":
        """With the years before. `tasks` and `vessels` give the number that each had then, or -1."""
        joined: dict[str, Any] = {}
        for name, own in vars(self).items():
            before = getattr(past, name)
            if name in _AT_THE_END:
                before = np.zeros_like(own)
            elif name in _OF_TASKS or name.startswith("vessel_"):
                before = np.pad(before, ((0, 0), (0, 1)))[:, list(tasks if name in _OF_TASKS else vessels)]
            elif name == "by_task":
                every = plain(before)
                kept = np.where(np.array(tasks)[:, None] < 0, 0.0, every[:, :, list(tasks)])
                rest = every.sum(axis=2, keepdims=True) - kept.sum(axis=2, keepdims=True)
                before = np.concatenate([kept, rest], axis=2)
            if own.dtype.names:
                joined[name] = named(
                    plain(own) + (plain(before) if before.dtype.names else before), own.dtype
                )
            else:
                joined[name] = own + before
        joined["of_the_past"] = past.by_year
        return Lives(**joined)

    def as_from_the_present(self) -> "Lives":
        """A year that began under the rules of the past is taken to go wholly as the rest of it does."""
        whole, past = plain(self.by_year), plain(self.of_the_past)
        trade = np.zeros(whole.shape)  # the stock that is bought and sold belongs to no span of time
        trade[:, 0, -1], sold = self.stock[:, 0], np.zeros(whole.shape)
        sold[:, -1, -1] = self.stock_sold
        share = ratio(whole[..., :1] - past[..., :1], whole[..., :1])
        coming = (whole - past + sold) / np.maximum(share, 1e-9) + trade - sold
        is_split = (share > 1e-9) & (share < 1)
        return replace(self, by_year=named(np.where(is_split, coming, whole), PERIOD))

    @staticmethod
    def join(parts: Sequence["Lives"]) -> "Lives":
        return Lives(
            **{name: np.concatenate([vars(part)[name] for part in parts]) for name in vars(parts[0])}
        )


def plain(table: NDArray[np.void]) -> Floats:
    return np.stack([table[name] for name in table.dtype.names or ()], axis=-1)


def named(table: Floats, fields: np.dtype) -> NDArray[np.void]:
    return np.ascontiguousarray(table).view(fields)[..., 0]
