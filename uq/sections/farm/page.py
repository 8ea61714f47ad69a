"""Each turbine's wind, effective turbulence and history."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from uq.report.blocks import Block, Chapter, Chart, Columns, grid
from uq.report.charts import BLACK, BLUE, GREY, RED, Figure, short
from uq.report.maps import farm_map
from uq.report.numbers import interval, number, percent
from uq.results.result import Result


def build(result: Result) -> Chapter | None:
    tables, turbines = result.tables, result.tables["farm_turbines"]
    check, history = tables.get("farm_class_check"), tables.get("farm_history")
    if (
        len(turbines) == 1
        and history is None
        and "design_class" not in result.given
        and not turbines["turbine"][0]
    ):
        return None
    blocks: list[Block] = []
    if turbines["east"].notna().sum() > 1:
        shown, label = turbines.assign(value=100 * turbines["waked_share"]), "Time in a wake (%)"
        if check is not None and len(steepest := check[check["m"] == check["m"].max()]) == len(turbines):
            shown = turbines.assign(value=100 * steepest["effective_15"].to_numpy())
            label = f"Effective turbulence at 15 m/s, m = {check['m'].max():g} (%)"
        rose = tables.get("farm_rose")
        caption = "The farm." + (
            "" if rose is None else " The rose shows where the first turbine's wind comes from."
        )
        blocks.append(Chart(caption, lambda figure: farm_map(figure, shown, label, rose=rose), 4.0))
    blocks.append(_turbines(turbines))
    if check is not None:
        caption = "Effective turbulence of each turbine, for each slope. The highest is named."
        blocks += [Chart(caption, partial(_turbulence, tables["farm_turbulence"])), _check(check)]
    if history is not None:
        caption = "Hours of a long-term year by state and wind, as the mean of the turbines."
        blocks += [
            Chart(caption, partial(_hours, tables["farm_hours"]), 2.8),
            *_history(history, tables["farm_hours"]),
        ]
    return Chapter("The farm's wind", _answer(result, turbines, check, history), blocks)


def _answer(result: Result, turbines: pd.DataFrame, check: Any, history: Any) -> list[str]:
    sentences = []
    if check is not None and (name := result.given.get("design_class")):
        worst, above = check.iloc[check["worst_ratio"].argmax()], result.values["turbines_above_class"]
        sentences.append(
            f"Effective turbulence is above class {name} at {above:.0f} of {len(turbines)} turbines. "
            f"It reaches {worst['worst_ratio']:.2f} times the class's{_at(worst['turbine'])}, "
            f"at {worst['worst_wind']:g} m/s and m = {worst['m']:g}."
        )
    if "wind_p50" in turbines:
        winds = " to ".join(
            dict.fromkeys(f"{pick(turbines['wind_p50'].dropna()):.2f}" for pick in (min, max))
        )
        sentences.append(
            f"The mean wind is {winds} m/s"
            + (f" at the {len(turbines)} turbines." if len(turbines) > 1 else ".")
        )
    if years := result.given.get("reference_years"):
        change = (history["long_term_wind"] / history["recorded_wind"]).mean() - 1
        sentences.append(
            f"Against {years} years of reference, the long-term wind is {abs(change):.1%} "
            f"{'above' if change > 0 else 'below'} that of the SCADA, and a year's mean varies by "
            f"{history['annual_wind_cov'].mean():.1%}."
        )
    return sentences


def _at(turbine: str) -> str:
    return f" at {turbine}" if turbine else ""


def _turbines(table: pd.DataFrame) -> Block:
    columns: Columns = {"Turbine": "turbine"}
    if "wind_p50" in table:
        columns |= {
            "Mean wind, m/s (90% interval)": lambda row: interval(row, "wind_"),
            "Wind from": "wind_from",
        }
    if table["waked_share"].any():
        columns["Nearest neighbour (diameters)"] = "nearest_diameters"
        columns["Time in a wake"] = lambda row: percent(row["waked_share"], digits=2)
    return grid("The turbines.", table, columns)


def _check(table: pd.DataFrame) -> Block:
    columns: Columns = {
        "Turbine": "turbine",
        "m": lambda row: f"{row['m']:g}",
        "Ambient at 15 m/s": lambda row: percent(row["ambient_15"]),
        "Effective at 15 m/s": lambda row: percent(row["effective_15"]),
    }
    caption = "Characteristic turbulence intensity, the highest first."
    if "passes" in table:
        columns["Highest over the class's"] = lambda row: (
            f"{row['worst_ratio']:.2f} at {row['worst_wind']:g} m/s"
        )
        columns["Within the class"] = "passes"
    if "weighted_ratio" in table:
        columns["Weighted by damage"] = lambda row: number(row["weighted_ratio"])
        caption += " The last column weighs all winds by their time, for a load in proportion to turbulence."
    return grid(
        caption,
        table.sort_values("worst_ratio" if "passes" in table else "effective_15", ascending=False),
        columns,
    )


def _turbulence(curves: pd.DataFrame, figure: Figure) -> None:
    slopes = list(curves.groupby("m"))
    for axes, (m, own) in zip(
        figure.subplots(1, len(slopes), sharey=True, squeeze=False)[0], slopes, strict=True
    ):
        table = 100 * own.pivot_table("effective", "wind_speed", "turbine")
        axes.plot(table.index, table.to_numpy(), color=BLUE, linewidth=0.6, alpha=0.5)
        highest = table.mean().idxmax()
        axes.plot(table.index, table[highest], color=RED, label=short(highest or "Effective", 14))
        by_wind = own.drop(columns="turbine").groupby("wind_speed").mean()
        axes.plot(100 * by_wind["ambient"], ":", color=GREY, label="Ambient")
        if "allowed" in own:
            axes.plot(100 * by_wind["allowed"], "--", color=BLACK, label="Class")
        axes.set(
            title=f"m = {m:g}", xlabel="Wind speed (m/s)", ylim=(0, min(105 * curves["effective"].max(), 50))
        )
        axes.legend(loc="upper right")
    figure.axes[0].set_ylabel("Turbulence intensity (%)")


def _hours(hours: pd.DataFrame, figure: Figure) -> None:
    table = (
        hours.pivot_table("hours_per_year", "wind_low", "state", "sum", fill_value=0)
        / hours["turbine"].nunique()
    )
    axes, below = figure.subplots(), np.zeros(len(table))
    for state in table.sum().sort_values(ascending=False).index:
        axes.bar(table.index + 0.5, table[state], 0.92, bottom=below, label=short(state, 22))
        below = below + table[state].to_numpy()
    axes.set(xlabel="Wind speed (m/s)", ylabel="Hours a year")
    figure.legend(loc="outside right upper")


def _history(table: pd.DataFrame, hours: pd.DataFrame) -> list[Block]:
    columns: Columns = {
        "Turbine": "turbine",
        "Years recorded": lambda row: f"{row['recorded_years']:.2f}",
        "Gaps": lambda row: f"{row['gap_share']:.1%}",
        "Longest gap (days)": lambda row: f"{row['longest_gap_days']:.1f}",
        "Stops a year": lambda row: f"{row['stops_per_year']:,.0f}",
        "Recorded wind (m/s)": lambda row: f"{row['recorded_wind']:.2f}",
    }
    if "correlation" in table:
        columns["Long-term wind (m/s)"] = lambda row: f"{row['long_term_wind']:.2f}"
        columns["Daily correlation"] = lambda row: f"{row['correlation']:.2f}"
    states = hours.pivot_table("hours_per_year", "turbine", "state", "sum", fill_value=0, sort=False)
    rows = pd.DataFrame({"turbine": states.index, "hours": list(states.to_numpy())})
    by_state = {
        str(name): (lambda row, at=at: f"{row['hours'][at]:,.0f}") for at, name in enumerate(states.columns)
    }
    return [
        grid("Each turbine's SCADA. Stops include those for lack of wind.", table, columns),
        grid("Hours of a long-term year in each state.", rows, {"Turbine": "turbine"} | by_state),
    ]
