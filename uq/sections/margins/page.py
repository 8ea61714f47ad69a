"""The site against the design, with the deterministic life beside the probabilistic one."""

from functools import partial
from typing import Any

import pandas as pd

from uq.reliability.limit_state import LONGEST_YEARS
from uq.report.blocks import Block, Chapter, Chart, Grid, grid
from uq.report.charts import RED, Figure, forest
from uq.report.farms import is_one_table
from uq.report.numbers import interval, number, with_unit
from uq.results.result import Result

_MOST_DRAWN = 30


def build(result: Result) -> Chapter | None:
    if "margins" not in result.tables:
        return None
    table = result.tables["margins"].fillna({"turbine": "", "unit": ""})
    if (components := result.tables.get("components")) is not None:
        table = table.join(components.drop(columns=table.columns, errors="ignore"))
    table = table.assign(name=list(map(_name, table.to_dict("records")))).sort_values(
        "life_years", kind="stable"
    )
    compared = table[table["site_over_design_p50"].notna()] if "site_over_design_p50" in table else table[:0]
    blocks: list[Block] = [_checks(table, result.given["life_years"], _end(result))]
    if len(compared):
        blocks.append(_ratios(compared))
    if is_one_table(result):
        del blocks[len(_factors_shown(table)) > 1 or table["partial_factor"].nunique() > 1 :]
    if len(compared) > 1:
        caption = "The site's DEL over the design's, with 90% intervals."
        blocks.append(Chart(caption, partial(_draw, compared), 1.2 + 0.2 * min(len(compared), _MOST_DRAWN)))
    return Chapter("Site against design", _answer(result, table, compared), blocks, is_told=True)


def _end(result: Result) -> float:
    return float(result.given.get("planned_end", result.given["life_years"]))


def factors_in_words(result: Result, row: Any) -> str:
    """Return what a row of the table `margins` was checked with."""
    on_damage, parts = row.get("design_fatigue_factor", 1), []
    if row.get("material_factor", 1) != 1:
        parts = [f"a {kind} factor of {row[f'{kind}_factor']:g}" for kind in ("load", "material")]
    elif row["partial_factor"] != 1 or on_damage == 1:
        parts = [f"a partial factor of {row['partial_factor']:g}"]
    *others, last = parts + [f"a design fatigue factor of {on_damage:g}"] * int(on_damage != 1)
    at = " at the 90% turbulence" * (result.given.get("design_turbulence") == "characteristic")
    return f"with {', '.join(others)}{' and ' * bool(others)}{last}{at}"


def _name(row: Any) -> str:
    at = "" if pd.isna(row["angle_deg"]) else f" at {row['angle_deg']:.4g}°"
    return f"{row['channel'] or 'the detail'}{at}" + (
        f" on turbine {row['turbine']}" if row["turbine"] else ""
    )


def _years(years: float) -> str:
    return f"over {LONGEST_YEARS:,.0f}" if years >= LONGEST_YEARS else number(years)


def _answer(result: Result, table: pd.DataFrame, compared: pd.DataFrame) -> list[str]:
    first = table.iloc[0]
    margin = (
        ""
        if pd.isna(first["margin"])
        else f", and a margin of {first['margin']:+.1%} on its ranges in the design life"
    )
    sentences = [
        f"In the deterministic check, {factors_in_words(result, first)}, {first['name']} "
        f"{'fails' if first['life_years'] < _end(result) * (1 - 1e-9) else 'passes'}: it has a life of "
        f"{_years(first['life_years'])} years{margin}"
        + (", the shortest life of all." if len(table) > 1 else ".")
    ]
    if len(compared):
        most = compared.iloc[int(compared["site_over_design_p50"].to_numpy().argmax())]
        design = f" (given, or of IEC class {name})" if (name := result.given.get("iec_class")) else ""
        sentences.append(
            f"The site's DEL over the design's{design} is {interval(most, 'site_over_design_')} "
            f"for {most['name']}" + (", the highest." if len(compared) > 1 else ".")
        )
    return sentences


def _factor(column: str, row: Any) -> str:
    return f"{row[column]:g}"


def _factors_shown(table: pd.DataFrame) -> dict[str, str]:
    """Results of earlier releases have only the product of the partial factors."""

    def is_used(column: str) -> bool:
        return column in table and bool((table[column] != 1).any())

    shown = {"load_factor": "Load factor", "material_factor": "Material factor"}
    shown = shown if is_used("material_factor") else {"partial_factor": "Partial factor"}
    return shown | (
        {"design_fatigue_factor": "Design fatigue factor"} if is_used("design_fatigue_factor") else {}
    )


def _checks(table: pd.DataFrame, life: float, end: float) -> Grid:
    columns: dict[str, Any] = {
        "Load": "name",
        **{heading: partial(_factor, column) for column, heading in _factors_shown(table).items()},
        f"Miner sum in {life:g} years": "miner_sum",
        **({f"In {end:g} years": "end_miner_sum"} if end != life else {}),
        "Margin on ranges": lambda row: "" if pd.isna(row["margin"]) else f"{row['margin']:+.1%}",
        "Deterministic life (years)": lambda row: _years(row["life_years"]),
    }
    if "lifetime_p50" in table:
        columns["Probabilistic life (90% interval)"] = lambda row: interval(row, "lifetime_")
    if "annual_beta" in table:
        columns["Annual beta"] = lambda row: (
            "" if pd.isna(row["annual_beta"]) else f"{row['annual_beta']:.2f}"
        )
    caption = (
        "The deterministic check beside the probabilistic one, the shortest life first. A Miner sum includes "
        "the partial factors, and may be at most 1 over any design fatigue factor."
    )
    return grid(caption, table, columns)


def _ratios(table: pd.DataFrame) -> Grid:
    columns: dict[str, Any] = {
        "Load": "name",
        "m": lambda row: f"{row['m']:g}",
        "Site": lambda row: with_unit(row["site_del_1hz"], row["unit"], digits=4),
        "Design": lambda row: with_unit(row["design_del_1hz"], row["unit"], digits=4),
        "Site over design (90% interval)": lambda row: interval(row, "site_over_design_"),
    }
    return grid("1 Hz DELs over the design life, with its periods and derating.", table, columns)


def _draw(table: pd.DataFrame, figure: Figure) -> None:
    axes, top = figure.subplots(), table.nlargest(_MOST_DRAWN, "site_over_design_p50")
    forest(axes, list(top["name"]), *(top[f"site_over_design_{name}"] for name in ("p05", "p50", "p95")))
    axes.axvline(1, color=RED, linewidth=1)
    axes.set_xlabel("Site DEL over design DEL")
