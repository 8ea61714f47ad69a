"""The lifetime, beta over time, and the safety factor."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from uq.report.blocks import Block, Chapter, Chart, Columns, Grid, grid
from uq.report.charts import BLUE, GREY, ORANGE, RED, Axes, Figure, histogram, log_axis
from uq.report.farms import is_one_table
from uq.report.labels import plain_label
from uq.report.numbers import estimate, interval, number, percent, value
from uq.results.result import Result
from uq.sections.reliability.key_figures import beta_in_words, key_figures, life_years, target


def build(result: Result) -> Chapter | None:
    blocks: list[Block] = []
    if len(components := result.tables.get("components", ())) > 1 and not is_one_table(result):
        blocks.append(components_grid(result, components))
    if (lifetime := result.quantities.get("lifetime_years")) and lifetime.p95 > lifetime.p05:
        blocks.append(
            Chart("The fatigue life, with every uncertainty in the study.", lambda f: _lifetime(f, result))
        )
    curve = result.tables.get("reliability_by_year")
    if curve is not None and curve["annual_beta"].notna().any():
        caption = (
            f"Reliability over time, by {result.facts['reliability_method']}. "
            "Annual values are given survival."
        )
        blocks.append(Chart(caption, lambda figure: _over_time(figure, result), leads=True))
    if "design_point" in result.tables:
        blocks.append(_design_point(result))
    answer = [*_beta(result), *_governing(result), *_factor(result), *_life(result), *_yields(result)]
    is_told = "target_met" in result.values
    return Chapter("Lifetime and reliability", answer, blocks, None, key_figures(result), is_told)


def _governing(result: Result) -> list[str]:
    table = result.tables.get("components")
    if table is None or len(table) == 1:
        return []
    turbine, channel = result.facts["governing_turbine"], result.facts["governing_channel"]
    failing = int((~table["meets_target"]).sum()) if "meets_target" in table else 0
    below = f"; {failing:,} {'is' if failing == 1 else 'are'} below the target then" if failing else ""
    return [
        f"Of {len(table):,} loads, {channel}{f' on turbine {turbine}' if turbine else ''} governs{below}."
    ]


def components_grid(result: Result, table: pd.DataFrame) -> Grid:
    def whole(name: str, row: Any) -> str:
        return "n/a" if pd.isna(row[name]) else f"{row[name]:.0f}"

    basis = target(result)[0]
    columns: Columns = {"Turbine": "turbine"} if table["turbine"].any() else {}
    columns |= {"Channel": "channel", "Life in years (90% interval)": lambda row: interval(row, "lifetime_")}
    order = [table["lifetime_p05"]]
    if "target_beta" in table:
        columns[f"{basis.capitalize()} β in year {life_years(result):g}"] = lambda row: number(
            row[f"{basis}_beta"], row[f"{basis}_beta_mc_error"]
        )
        columns |= {"Target": lambda row: f"{row['target_beta']:g}", "Meets it": "meets_target"}
        columns["Lost in year"] = partial(whole, "first_year_below_target")
        order += [table[f"{basis}_beta"] - table["target_beta"], table["meets_target"]]
    if "years_until_target" in table:
        columns["Years left"] = partial(whole, "years_until_target")
        order.append(table["years_until_target"])
    ranked = table.iloc[np.lexsort([*order, ~table["governs"]])]
    return grid("Every turbine and channel, the governing one first.", ranked, columns)


def _life(result: Result) -> list[str]:
    if (lifetime := result.quantities.get("lifetime_years")) is None:
        return []
    median = "median " if lifetime.p95 > lifetime.p05 else ""
    return [
        f"The {median}fatigue life is {estimate(lifetime)}, "
        f"against a design life of {life_years(result):g} years."
    ]


def _beta(result: Result) -> list[str]:
    (basis, wanted), values = target(result), result.values
    if f"{basis}_beta" not in values:
        certain = values.get(f"{basis}_failure_probability")
        return (
            []
            if certain is None
            else [f"Failure within the design life is {'certain' if certain else 'ruled out'} in this model."]
        )
    beta, error = values[f"{basis}_beta"], result.value_errors[f"{basis}_beta"]
    stands = "meets" if beta >= wanted else "is below"
    if abs(beta - wanted) < 2 * error:
        stands = "is within Monte Carlo error of"
    shown = beta_in_words(result, f"{basis}_beta")
    later = result.given.get("verdict", {}).get("end", 0) > life_years(result)
    sentences = [
        f"In year {life_years(result):g}{', the last of the design life,' * later} the {basis} reliability "
        f"index is {shown} (failure probability {value(result, f'{basis}_failure_probability', digits=2)}), "
        f"which {stands} the target of {wanted:g}."
    ]
    if "first_year_below_target" in values and "years_until_target" not in values:
        sentences.append(f"It first falls below the target in year {values['first_year_below_target']:.0f}.")
    return sentences


def _factor(result: Result) -> list[str]:
    if "safety_factor" not in result.values:
        return []
    basis, wanted = target(result)
    needed, of_iec = f"a safety factor of {value(result, 'safety_factor')} on the mean load's ranges", []
    if (name := "safety_factor:characteristic_turbulence") in result.values:
        of_iec = [
            f"As a partial factor of IEC 61400-1, on the loads at the 90% turbulence, the target needs "
            f"{value(result, name)}."
        ]
    if "achieved_safety_factor" in result.values:
        achieved = value(result, "achieved_safety_factor")
        return [f"The target needs {needed}; this design has {achieved}.", *of_iec]
    return [
        f"Reaching {'an' if basis == 'annual' else 'a'} {basis} beta of "
        f"{wanted:g} in year {life_years(result):g} needs {needed}.",
        *of_iec,
    ]


def _yields(result: Result) -> list[str]:
    if (energy := result.quantities.get("lifetime_energy_mwh")) is None:
        return []
    cost = result.quantities.get("lifetime_cost")
    return [
        "Over its life "
        f"one turbine yields {estimate(energy)}{f' for an O&M cost of {estimate(cost)}' if cost else ''}."
    ]


def _lifetime(figure: Figure, result: Result) -> None:
    axes = figure.subplots()
    axes.axvline(life_years(result), color=RED, label=f"Design life: {life_years(result):g} years", zorder=3)
    histogram(axes, result.quantities["lifetime_years"], log=True)
    figure.legend(loc="outside right upper")


def draw_target(axes: Axes, result: Result) -> None:
    basis, wanted = target(result)
    axes.axhline(wanted, color=RED, linestyle="--", label=f"Target {wanted:g} ({basis})")
    axes.axvline(life_years(result), color=GREY, linestyle=":", label="Design life")
    axes.set(xlabel="Age (years)", ylabel="Reliability index β")
    low, high = axes.get_ylim()
    axes.set_ylim(low, min(high, max(low + 5, wanted + 3)))
    axes.set_xlim(left=0)


def draw_beta(axes: Axes, curve: pd.DataFrame, basis: str, **style: Any) -> None:
    beta, error = curve[f"{basis}_beta"], 2 * curve[f"{basis}_beta_mc_error"]
    (line,) = axes.plot(curve["year"], beta, **style)
    axes.fill_between(
        curve["year"], beta - error, beta + error, color=line.get_color(), alpha=0.2, linewidth=0
    )


def _over_time(figure: Figure, result: Result) -> None:
    left, right = figure.subplots(1, 2)
    curve = result.tables["reliability_by_year"]
    for basis, colour in (("annual", BLUE), ("cumulative", ORANGE)):
        draw_beta(left, curve, basis, color=colour, label=basis.capitalize())
        right.plot(curve["year"], curve[f"{basis}_probability"].clip(lower=1e-300), color=colour)
    draw_target(left, result)
    highest = max(curve["cumulative_probability"].max(), 1e-290)
    right.set(
        xlabel="Age (years)", ylabel="Failure probability", ylim=(highest * 1e-6, min(2 * highest, 1.5))
    )
    right.set_xlim(left=0)
    log_axis(right, "y")
    figure.legend(loc="outside lower center", ncols=4)


def _design_point(result: Result) -> Grid:
    return grid(
        f"The design point: the likeliest way to have failed by year {life_years(result):g}. Each "
        "factor is on the nominal ranges or life, and its importance is its share of the variance there.",
        result.tables["design_point"],
        {
            "Variable": lambda row: plain_label(row["variable"]),
            "Acts on": lambda row: "load ranges" if row["acts_on"] == "load" else "life",
            "Factor": "value",
            "Deviations from its median": lambda row: f"{row['normal_score']:+.2f}",
            "Importance": lambda row: percent(row["importance"], 0.001),
        },
    )
