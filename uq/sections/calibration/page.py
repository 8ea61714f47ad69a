"""Partial factors, and what the safety factor depends on."""

from typing import Any

import pandas as pd

from uq.report.blocks import Block, Chapter, Chart, Columns, Grid, grid
from uq.report.charts import Figure
from uq.report.numbers import number, percent, value
from uq.results.result import Result
from uq.sections.reliability.key_figures import life_years, target


def build(result: Result) -> Chapter | None:
    table, (basis, beta) = result.tables["safety_factors"], target(result)
    on_damage = ""
    if "design_fatigue_factor" in result.values:
        factor = value(result, "design_fatigue_factor")
        on_damage = f"; as a factor on damage it is a design fatigue factor of {factor}"
    answer = [
        f"The factor splits into {value(result, 'partial_factor_load')} "
        f"on the load and {value(result, 'partial_factor_material')} on the material{on_damage}."
    ]
    caption = f"The safety factor on the load range for a beta of {beta:g} ({basis}) over the design life."
    blocks: list[Block] = [Chart(caption, lambda figure: _factors(figure, table)), _table(table)]
    if (extra := result.tables.get("extra_uncertainty")) is not None:
        blocks.append(_extra(extra))
        most = extra[extra["extra_cov"] == extra["extra_cov"].max()]
        effects = [
            f"{percent(row['change'], digits=2)} if it is on the {row['acts_on']}"
            for _, row in most.iterrows()
        ]
        answer.append(
            f"An extra CoV of {most['extra_cov'].iloc[0]:.0%} raises it by {', and by '.join(effects)}."
        )
    if (given := result.tables.get("given_factors")) is not None:
        blocks.append(_given(given, life_years(result)))
    return Chapter("Safety factors", answer, blocks)


def _factors(figure: Figure, table: pd.DataFrame) -> None:
    lives = list(table.groupby("life_years"))
    panels = figure.subplots(1, len(lives), sharey=True, squeeze=False)[0]
    for axes, (life, part) in zip(panels, lives, strict=True):
        for m, line in part.sort_values("load_cov").groupby("m"):
            axes.plot(100 * line["load_cov"], line["safety_factor"], "o-", markersize=4, label=f"m = {m:g}")
        axes.set(title=f"Design life {life:g} years", xlabel="Load CoV (%)")
    panels[0].set_ylabel("Safety factor")
    panels[0].legend()


def _table(table: pd.DataFrame) -> Grid:
    rows = [
        [f"{life:g}", f"{m:g}"]
        + [
            f"{number(row.safety_factor, row.mc_error, 4)} ({number(row.design_fatigue_factor)})"
            for row in part.itertuples()
        ]
        for (life, m), part in table.drop_duplicates(["life_years", "m", "load_cov"]).groupby(
            ["life_years", "m"]
        )
    ]
    header = ["Life (years)", "Slope m", *(f"Load CoV {100 * cov:g}%" for cov in table["load_cov"].unique())]
    return Grid("Safety factors, each with its design fatigue factor in brackets.", header, rows)


def _extra(extra: pd.DataFrame) -> Grid:
    return grid(
        "One more independent lognormal factor. "
        "On the Miner sum it acts on damage; on the load it is raised to the slope.",
        extra,
        {
            "On the": "acts_on",
            "Extra CoV": lambda row: f"{100 * row['extra_cov']:g}%",
            "Safety factor": lambda row: number(row["safety_factor"], row["mc_error"], 4),
            "Change": lambda row: percent(row["change"], digits=2),
        },
    )


def _given(given: pd.DataFrame, life: float) -> Grid:
    def beta(basis: str) -> Any:
        return lambda row: number(row[basis], row[f"{basis}_error"])

    factors = {"Load": "load", "Material": "material", "Design fatigue factor": "design_fatigue_factor"}
    caption = f"The reliability in year {life:g} of a design that just passes with given factors."
    columns: Columns = {**factors, "Annual beta": beta("annual"), "Cumulative beta": beta("cumulative")}
    return grid(caption, given, columns)
