"""The turbulence that wakes add."""

from functools import partial

import pandas as pd

from uq.report.blocks import Chapter, Chart, grid
from uq.report.charts import BLUE, GREY, ORANGE, Figure, band
from uq.report.numbers import estimate, number, percent
from uq.results.result import Result

_CASES = {
    "normal": ("With wakes", BLUE),
    "derated": ("Neighbours derated", ORANGE),
    "ambient": ("Ambient", GREY),
}


def build(result: Result) -> Chapter | None:
    if "wake_turbulence" not in result.tables:
        return None
    slope = result.given["wake_slope"]
    caption = (
        f"Frandsen's effective turbulence intensity for an S-N slope of {slope:g}, from "
        "the 90% value of the ambient turbulence. A spacing stands for eight neighbours at that distance."
    )
    section = Chapter(
        "Wakes", _answer(result), [Chart(caption, partial(_draw, result.tables["wake_turbulence"]))]
    )
    if "wake_turbines" in result.tables:
        columns = {
            "Turbine": "turbine",
            "Nearest wake (diameters)": "nearest_diameters",
            "Time in a wake": lambda row: percent(row["wake_time_share"]),
            "Effective over ambient turbulence": lambda row: number(row["sigma_over_ambient"]),
        }
        caption = "The turbines of the layout, the most turbulent first, over all operating wind speeds."
        section.blocks.append(grid(caption, result.tables["wake_turbines"], columns))  # type: ignore[arg-type]
    return section


def _answer(result: Result) -> list[str]:
    found = result.quantities
    who = f"Turbine {result.facts['wake_turbine']}" if "wake_turbine" in result.facts else "The turbine"
    answer = [
        f"{who} stands in a wake {percent(result.values['wake_time_share'], digits=2)} of the time. "
        f"At 15 m/s that takes the turbulence intensity from {estimate(found['ambient_intensity'])} "
        f"to an effective {estimate(found['effective_intensity'])}."
    ]
    if "effective_intensity:derated" in found:
        answer.append(f"With the neighbours derated it is {estimate(found['effective_intensity:derated'])}.")
    return answer


def _draw(curves: pd.DataFrame, figure: Figure) -> None:
    farms = curves.groupby("farm", sort=False)
    panels = figure.subplots(1, farms.ngroups, sharey=True, squeeze=False)[0]
    for axes, (farm, rows) in zip(panels, farms, strict=True):
        for case, line in rows.groupby("case", sort=False):
            label, colour = _CASES[str(case)]
            low, middle, high = (100 * line[f"intensity_{name}"] for name in ("p05", "p50", "p95"))
            band(axes, line["wind_speed"], low, middle, high, colour, label)
        axes.set(title=str(farm).capitalize(), xlabel="Wind speed (m/s)")
    panels[0].set(ylabel="Turbulence intensity (%)", ylim=(0, None))
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
