"""Life gained against energy lost by derating."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from uq.report.blocks import Block, Chapter, Chart, Columns, Grid, grid
from uq.report.charts import BLACK, BLUE, COLOURS, GREY, ORANGE, Figure
from uq.report.numbers import estimate, interval, percent
from uq.results.result import Result


def build(result: Result) -> Chapter:
    sweep = result.tables["derating_sweep"]
    trade_offs = (
        "Life gained against energy lost. Along each line the turbulence threshold falls from left to right; "
        "once a cap on time binds, that only spreads the same time over calmer periods. "
        "Bars are 90% intervals. No other policy here gains more life for less energy than a ringed one."
    )
    ratios = (
        "Derated over normal DEL in each wind bin, with 90% intervals. The policy's wind range is shaded."
    )
    charts = [
        Chart(trade_offs, partial(_draw_sweep, sweep), 4.0),
        Chart(ratios, partial(_draw_ratios, result), 2.6),
    ]
    blocks: list[Block] = [charts[0], *([_best(sweep)] if sweep["best"].any() else []), charts[1]]
    if len(members := result.tables["derating_members"]) > 1:
        columns: Columns = {"Turbine": "turbine"} if members["turbine"].nunique() > 1 else {}
        columns |= {"Channel": "channel", "DEL ratios": "ratios"}
        columns["Life gained"] = lambda row: interval(row, "life_gain_", "share")
        columns["Energy lost"] = lambda row: interval(row, "energy_loss_", "share")
        blocks.append(grid("Every load under this policy, with 90% intervals.", members, columns))
    return Chapter("Derating", _answer(result), blocks)


def _answer(result: Result) -> list[str]:
    def found(name: str) -> str:
        return estimate(result.quantities[f"derating_{name}"])

    threshold, members = result.given["turbulence_threshold"], result.tables["derating_members"]
    trigger = f" when turbulence intensity is {100 * threshold:g}% or more" if threshold else ""
    low, high = (result.values[f"derating_wind:{end}"] for end in ("low", "high"))
    row, gain, loss, of, first = members.iloc[0], found("life_gain"), found("energy_loss"), "", ""
    if len(members) > 1:
        row = _deciding(result, members.fillna({"turbine": ""}))
        gain, loss = (interval(row, name, "share") for name in ("life_gain_", "energy_loss_"))
        of = f"For {row['channel']}" + f" on turbine {row['turbine']}" * bool(row["turbine"]) + ", "
        first = f"For {members['channel'].iloc[0]}, "
    life = "the life that is left when it starts" if "age_years" in result.given else "the life"
    change = f"adds {gain} to {life}" if row["life_gain_p50"] >= 0 else f"changes {life} by {gain}"
    policy = f"{of + 'd' if of else 'D'}erating from {low:g} to {high:g} m/s{trigger}"
    sentence = f"{policy} {change}, and costs {loss} of the annual energy."
    if (years := _years_until_it_ends(result, row["turbine"])) is not None:
        spared = years * row["life_gain_p50"] / (1 + row["life_gain_p50"])
        sentence = (
            f"{policy} runs for {years:.3g} years in all. That changes the life by {spared:+.2g} years of "
            f"normal operation, and costs {loss} of the energy meanwhile."
        )
    return [
        sentence,
        f"{first + 'i' if first else 'I'}t takes {found('time_share')} of the time. Over a whole life it "
        f"cuts the long-term DEL by {found('del_reduction')} and adds {found('lifetime_energy_gain')} to "
        "the lifetime energy.",
        f"At the design stage it could instead save {found('mass_saving')} of the substructure's mass.",
    ]


def _deciding(result: Result, members: pd.DataFrame) -> pd.Series:
    """Return the row of the governing load, or without one that of the load which gains least."""
    governs = (members["channel"] == result.facts.get("governing_channel")) & (
        members["turbine"] == result.facts.get("governing_turbine")
    )
    return (members[governs] if governs.any() else members).sort_values("life_gain_p50").iloc[0]


def _years_until_it_ends(result: Result, turbine: object) -> float | None:
    """Return the years of derating in a history whose last period has none."""
    if (periods := result.tables.get("history_periods")) is None:
        return None
    own = periods[periods["turbine"].fillna("") == ("" if pd.isna(turbine) else turbine)]  # type: ignore[call-overload]
    own = own.drop_duplicates("from_age")
    if own.empty or own["derated"].iloc[-1]:
        return None
    return float((own["to_age"] - own["from_age"])[own["derated"]].sum())


def _best(sweep: pd.DataFrame) -> Grid:
    def median(name: str, row: dict[str, Any]) -> str:
        return percent(row[f"{name}_p50"], row[f"{name}_mc_error"], digits=2)

    names = {
        "Time derated": "time_share",
        "Energy lost": "energy_loss",
        "Life gained": "life_gain",
        "Lifetime energy gained": "lifetime_energy_gain",
    }
    columns: dict[str, Any] = {
        "Wind (m/s)": lambda row: f"{row['wind_low']:g} to {row['wind_high']:g}",
        "Threshold": lambda row: f"{100 * row['threshold']:g}%",
        **{heading: partial(median, name) for heading, name in names.items()},
        "Ratios known in every bin": "ratios_known",
    }
    caption = "The best trade-offs, as medians."
    return grid(caption, sweep[sweep["best"]].sort_values("energy_loss_p50"), columns)


def _draw_sweep(sweep: pd.DataFrame, figure: Figure) -> None:
    axes = figure.subplots()
    points = sweep.assign(x=100 * sweep["energy_loss_p50"], y=100 * sweep["life_gain_p50"])
    for (_, rows), colour in zip(
        points.groupby(["wind_low", "wind_high"], sort=False), COLOURS, strict=False
    ):
        label = f"{rows['wind_low'].iloc[0]:g} to {rows['wind_high'].iloc[0]:g} m/s"
        axes.plot(rows["x"], rows["y"], "o-", color=colour, markersize=3, linewidth=1, label=label)
        axes.vlines(
            rows["x"], 100 * rows["life_gain_p05"], 100 * rows["life_gain_p95"], color=colour, alpha=0.4
        )
    best, own = points[points["best"]], points[points["own"]]
    axes.plot(best["x"], best["y"], "o", color=BLACK, fillstyle="none", markersize=8, label="Best trade-offs")
    axes.plot(own["x"], own["y"], "*", color=BLACK, markersize=11, label="This study")
    axes.set(xlabel="Annual energy lost (%)", ylabel="Life gained (%)")
    figure.legend(loc="outside lower center", ncols=5)


def _draw_ratios(result: Result, figure: Figure) -> None:
    axes, table = figure.subplots(), result.tables["derating_ratios"]
    known = table[table["known"]]
    low, high = (known["wind_low"], np.minimum(known["wind_high"], result.given["cut_out"]))
    axes.axvspan(
        result.values["derating_wind:low"],
        result.values["derating_wind:high"],
        color=ORANGE,
        alpha=0.15,
        linewidth=0,
    )
    axes.axhline(1, color=GREY, linewidth=1)
    axes.hlines(known["del_ratio_p50"], low, high, color=BLUE, linewidth=2)
    axes.vlines((low + high) / 2, known["del_ratio_p05"], known["del_ratio_p95"], color=BLUE, linewidth=1)
    axes.set(xlabel="Wind speed (m/s)", ylabel="DEL ratio")
