"""The long-term DEL, and where the damage comes from."""

from typing import Any

import numpy as np
import pandas as pd

from uq.report.blocks import Block, Chapter, Chart, Columns, Grid, grid
from uq.report.charts import BLACK, BLUE, ORANGE, Figure, axis_label, forest, histogram, short
from uq.report.farms import is_one_table
from uq.report.numbers import estimate, interval, number, percent, statistic
from uq.results.result import Result
from uq.sections.loads.case_page import case_answer, case_blocks, ring_answer, ring_blocks


def build(result: Result) -> Chapter | None:
    load, tables = result.quantities["del_1hz"], result.tables
    members, states = tables["load_members"], tables["load_states"]
    blocks: list[Block] = [*case_blocks(result), *ring_blocks(result)]
    if load.p95 > load.p05:
        blocks.append(
            Chart("The long-term DEL, before any load factor.", lambda f: _distribution(f, result), 2.6)
        )
    if len(tables["load_damage_by_wind"]) > 1:
        caption = "Damage by bin, before any change of operation. Whiskers are 90% intervals."
        blocks.append(Chart(caption, lambda figure: _by_bin(figure, tables["load_damage_by_wind"])))
    if np.isfinite(tables["load_bins"]["wind_high"]).any():
        caption = "The DEL of each bin. Open marks are thin bins."
        blocks.append(Chart(caption, lambda figure: _bin_dels(figure, tables["load_bins"], load.unit)))
    if len(states) > 1:
        blocks.append(_states(states, load.unit))
    if len(members) > 1 and not is_one_table(result):
        blocks.append(_members(members))
    if (turbines := members[members["channel"] == result.facts["load_channel"]]).shape[0] > 1:
        height = 1.2 + 0.17 * min(len(turbines), 40)
        blocks.append(Chart("Turbines by DEL, with 90% intervals.", lambda f: _ranking(f, turbines), height))
    if "load_representatives" in tables:
        blocks.append(_representatives(tables["load_representatives"], load.unit))
    return Chapter("Loads", _answer(result), blocks)


def _answer(result: Result) -> list[str]:
    turbine, members = result.facts["load_turbine"], result.tables["load_members"]
    where = (
        f" on turbine {turbine}" + (", the most loaded," if members["turbine"].nunique() > 1 else "")
        if turbine
        else ""
    )
    after = result.quantities.get("del_1hz_derated")
    derated = f" before derating, and {statistic(after)} after it" if after else ""
    sentences = [
        f"The long-term 1 Hz DEL of {result.facts['load_channel']} (m = {members['m'].iloc[0]:g}){where} "
        f"is {estimate(result.quantities['del_1hz'], fixed_digits=5)}{derated}."
    ]
    if events := result.quantities.get("damage_share:events"):
        sentences.append(
            f"Stops and other events do {percent(events.mean, events.mc_error['mean'], 2)} of the damage."
        )
    if without := result.quantities.get("del_1hz_without_events"):
        sentences.append(f"Without the counted events the DEL is {statistic(without)}.")
    return [*sentences, *case_answer(result), *ring_answer(result)]


def _distribution(figure: Figure, result: Result) -> None:
    axes = figure.subplots()
    histogram(axes, result.quantities["del_1hz"])
    axes.locator_params(axis="x", nbins=6)
    figure.legend(loc="outside right upper")


def _winds(low: float, high: float) -> str:
    return f"{low:g}–{high:g}" if np.isfinite(high) else f"≥{low:g}" if low else "all"  # noqa: RUF001


def _by_bin(figure: Figure, table: pd.DataFrame) -> None:
    axes, places = figure.subplots(), np.arange(len(table))
    is_event = (table["event"] != "").to_numpy()
    for mask, colour, label in ((~is_event, BLUE, "Wind bins"), (is_event, ORANGE, "Events")):
        if mask.any():
            axes.bar(places[mask], 100 * table["damage_share_mean"][mask], color=colour, label=label)
    axes.vlines(
        places, 100 * table["damage_share_p05"], 100 * table["damage_share_p95"], color=BLACK, linewidth=1
    )
    labels = [short(row.event, 16) or _winds(row.wind_low, row.wind_high) for row in table.itertuples()]
    shown = (places % (1 + len(table) // 40) == 0) | is_event
    slanted: dict[str, Any] = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"}
    axes.set_xticks(places[shown], np.array(labels)[shown], **(slanted if sum(map(len, labels)) > 55 else {}))
    axes.set(xlabel="Mean wind speed (m/s)", ylabel="Share of damage (%)")
    axes.grid(axis="x", visible=False)
    if is_event.any():
        figure.legend(loc="outside right upper")


def _bin_dels(figure: Figure, bins: pd.DataFrame, unit: str) -> None:
    axes = figure.subplots()
    width = (bins["wind_high"] - bins["wind_low"]).replace(np.inf, np.nan).ffill()
    seen = bins.assign(wind=bins["wind_low"] + width / 2)[bins["rows"] > 0]
    for state, part in seen.groupby("state", sort=False):
        (line,) = axes.plot(part["wind"], part["del_1hz"], "o-", markersize=4, label=short(state, 22))
        thin = part[part["thin"]]
        axes.plot(
            thin["wind"], thin["del_1hz"], "o", color=line.get_color(), markerfacecolor="white", markersize=5
        )
    axes.set(xlabel="Middle of the wind bin (m/s)", ylabel=axis_label("1 Hz DEL", unit))
    axes.set_ylim(0, 1.1 * seen["del_1hz"].max())
    axes.set_xlim(left=0)
    figure.legend(loc="outside right upper")


def _states(states: pd.DataFrame, unit: str) -> Grid:
    columns: dict[str, Any] = {
        "State or event": "state",
        "Share of time": lambda row: percent(row["time_share"]) if np.isnan(row["per_year"]) else "",
        "Times a year": lambda row: "" if np.isnan(row["per_year"]) else number(row["per_year"]),
        axis_label("1 Hz DEL", unit): lambda row: "" if np.isnan(row["del_1hz"]) else number(row["del_1hz"]),
        "Share of damage (90% interval)": lambda row: interval(row, "damage_share_", "share", "mean"),
    }
    if states["per_year"].isna().all():
        del columns["Times a year"]
    caption = "Damage by state. Production outside the wind bins is in the shares, with no damage."
    return grid(caption, states, columns)


def _members(members: pd.DataFrame) -> Grid:
    columns: dict[str, Any] = {"Turbine": "turbine"} if members["turbine"].nunique() > 1 else {}
    columns |= {
        "Channel": "channel",
        "m": lambda row: f"{row['m']:g}",
        "1 Hz DEL (90% interval)": lambda row: interval(row, "del_1hz_"),
        "Unit": "unit",
        "CoV": lambda row: percent(row["cov"], row["cov_mc_error"], 2),
    }
    if "cov_without_events" in members:
        columns["CoV without events"] = lambda row: percent(row["cov_without_events"], row["cov_mc_error"], 2)
    columns["Events' damage"] = lambda row: percent(row["events_damage_share"], digits=2)
    if "design_factor_p50" in members:
        columns["Life over design life"] = lambda row: interval(row, "design_factor_")
    caption = "Every load, the most loaded turbine first."
    return grid(caption, members.sort_values("rank", kind="stable"), columns)


def _ranking(figure: Figure, turbines: pd.DataFrame) -> None:
    axes, top = figure.subplots(), turbines.sort_values("rank").head(40)
    forest(axes, list(top["turbine"]), top["del_1hz_p05"], top["del_1hz_p50"], top["del_1hz_p95"])
    axes.set_xlabel(axis_label(f"1 Hz DEL of {short(top['channel'].iloc[0])}", top["unit"].iloc[0]))


def _representatives(table: pd.DataFrame, unit: str) -> Grid:
    caption = "What the choice of each bin's DEL does, on all records. Only the damage mean preserves damage."
    columns: Columns = {
        "A bin stands for": lambda row: (
            "its damage mean" if row["representative"] == "damage" else f"its {row['representative'].upper()}"
        ),
        axis_label("1 Hz DEL", unit): lambda row: number(row["del_1hz"], digits=4),
        "Error in damage": lambda row: f"{row['damage_bias']:+z.0%}",
    }
    return grid(caption, table, columns)
