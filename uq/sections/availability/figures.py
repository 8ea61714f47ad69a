"""The figures of the availability section."""

import numpy as np
import pandas as pd

from uq.report.blocks import Chart
from uq.report.charts import (
    BLACK,
    BLUE,
    GREEN,
    GREY,
    ORANGE,
    PURPLE,
    RED,
    SKY,
    Axes,
    Figure,
    band,
    histogram,
    short,
)
from uq.results.result import Result
from uq.sections.availability.sums import scaled

_CLASS_COLOURS = (BLUE, ORANGE, GREEN, RED, SKY, PURPLE, BLACK, GREY)


def distributions(result: Result) -> Chart:
    names = ["availability", "cost_per_kwh"]
    shown = [result.quantities[name] for name in names if name in result.quantities]
    shown = shown[:1] + [quantity for quantity in shown[1:] if quantity.mean > 0]

    def draw(figure: Figure) -> None:
        for axes, quantity in zip(figure.subplots(1, len(shown), squeeze=False)[0], shown, strict=True):
            histogram(axes, quantity)
            axes.locator_params(axis="x", nbins=5)
            axes.legend(loc="lower left", bbox_to_anchor=(0, 1), fontsize=8)

    return Chart("The simulated farm lives.", draw, 3.4)


def _bars(caption: str, frame: pd.DataFrame, prefix: str, label: str, scale: float = 1.0) -> Chart:
    parts = frame[frame[f"{prefix}mean"] > 0].sort_values(f"{prefix}mean")

    def draw(figure: Figure) -> None:
        axes, names = figure.subplots(), list(parts.iloc[:, 0])
        axes.barh(names, parts[f"{prefix}mean"] / scale, color=SKY)
        axes.hlines(names, parts[f"{prefix}p05"] / scale, parts[f"{prefix}p95"] / scale, color=BLACK, lw=1)
        axes.set(xlabel=label)
        axes.grid(axis="y", visible=False)

    return Chart(f"{caption} Bars are means; lines run from P5 to P95.", draw, 1.0 + 0.22 * len(parts))


def downtime(result: Result) -> Chart:
    frame = result.tables["downtime_by_cause"]
    return _bars("Why turbines stand still.", frame, "hours_", "Downtime (hours per turbine and year)")


def costs(result: Result) -> Chart:
    frame, money = result.tables["cost_by_category"], short(result.facts["currency"])
    scale, unit = (1e6, f"million {money}") if frame["cost_mean"].max() > 1e6 else (1.0, money)
    return _bars("Where the money goes.", frame, "cost_", f"O&M cost of the farm ({unit} a year)", scale)


def classes_by_year(result: Result) -> Chart:
    frame, money = result.tables["losses_by_class_and_year"], short(result.facts["currency"])
    labels = {
        "downtime_hours": "Downtime (turbine-hours)",
        "lost_revenue": "Lost revenue",
        "cost": "O&M cost",
    }
    years = frame["year"].unique()
    means = {
        name: frame[f"{name}_mean"].to_numpy().reshape(len(years), -1)
        for name in labels
        if f"{name}_mean" in frame
    }
    means = {name: table for name, table in means.items() if table.any() or name == "downtime_hours"}
    names = list(frame["class"][frame["year"] == years[0]])
    weight = np.sum(
        [np.abs(table).sum(axis=0) / (np.abs(table).sum() or 1) for table in means.values()], axis=0
    )
    ranked = [int(index) for index in np.argsort(-weight, kind="stable") if weight[index] > 1e-9]
    groups = [(short(names[index]), [index]) for index in ranked[: len(_CLASS_COLOURS) - 1]]
    if rest := ranked[len(groups) :]:
        groups.append((short(names[rest[0]]) if len(rest) == 1 else "all others", rest))

    def draw(figure: Figure) -> None:
        panels = figure.subplots(1, len(means), squeeze=False)[0]
        for axes, (name, table) in zip(panels, means.items(), strict=True):
            scale = 1e6 if name != "downtime_hours" and table.sum(axis=1).max() > 1e6 else 1.0
            above, below = np.zeros(len(years)), np.zeros(len(years))
            for (label, columns), colour in zip(groups, _CLASS_COLOURS, strict=False):
                own = table[:, columns].sum(axis=1) / scale
                axes.bar(years, own, bottom=np.where(own < 0, below, above), color=colour, label=label)
                above, below = above + own.clip(min=0), below + own.clip(max=0)
            unit = "" if name == "downtime_hours" else f" ({'million ' * (scale > 1)}{money})"
            axes.set(xlabel="Year", ylabel=labels[name] + unit)
            axes.locator_params(axis="x", integer=True, min_n_ticks=1)
            axes.grid(axis="x", visible=False)
        if groups:
            figure.legend(
                *panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, fontsize=8
            )

    return Chart("The farm's means by class and year, in the money of the first year.", draw, 3.6)


def _availability_bands(axes: Axes, frame: pd.DataFrame, period: str) -> None:
    series = [("availability_", BLUE, "By time")]
    # With steady power the two coincide, and one would hide the other.
    if not np.allclose(
        frame.get("energy_availability_p50", frame["availability_p50"]), frame["availability_p50"]
    ):
        series.append(("energy_availability_", ORANGE, "By energy"))
    for prefix, colour, label in series:
        low, middle, high = (100 * frame[prefix + name] for name in ("p05", "p50", "p95"))
        band(axes, frame[period], low, middle, high, colour, label)
        axes.plot(frame[period], middle, ".", color=colour)


def periods(result: Result) -> Chart:
    def draw(figure: Figure) -> None:
        by_year, by_month = figure.subplots(1, 2, sharey=True)
        _availability_bands(by_year, result.tables["availability_by_year"], "year")
        _availability_bands(by_month, result.tables["availability_by_month"], "month")
        by_year.locator_params(axis="x", integer=True, min_n_ticks=1)
        by_year.set(xlabel="Year", ylabel="Availability (%)")
        by_month.set_xticks(range(1, 13), list("JFMAMJJASOND"))
        by_month.set(xlabel="Month, over all years")
        figure.legend(*by_year.get_legend_handles_labels(), loc="outside lower center", ncols=2)

    return Chart("Availability by year and by month: the median, in a band from P5 to P95.", draw)


def value(result: Result) -> Chart:
    worth, frame = scaled(result.quantities["net_present_value"]), result.tables["cash_flow"]
    scale = 1.0 if worth.unit == result.facts["currency"] else 1e6

    def draw(figure: "Figure") -> None:
        spread, by_year = figure.subplots(1, 2)
        histogram(spread, worth)
        spread.locator_params(axis="x", nbins=5)
        spread.legend(loc="lower left", bbox_to_anchor=(0, 1), fontsize=8)
        low, middle, high = (frame[f"value_so_far_{name}"] / scale for name in ("p05", "p50", "p95"))
        band(by_year, frame["year"], low, middle, high, BLUE, "Median")
        by_year.axhline(0, color=BLACK, lw=0.8)
        by_year.locator_params(axis="x", integer=True, min_n_ticks=1)
        by_year.set(xlabel="Year", ylabel=f"Present value so far ({short(worth.unit)})")

    return Chart(
        "The net present value, and how it builds up: the median, in a band from P5 to P95.", draw, 3.4
    )
