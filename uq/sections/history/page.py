"""The periods of the life."""

from functools import partial

import numpy as np
import pandas as pd

from uq.report.blocks import Block, Chapter, Chart, Columns, grid
from uq.report.charts import BLUE, ORANGE, Figure, short
from uq.report.numbers import interval
from uq.results.result import Result


def build(result: Result) -> Chapter | None:
    if (table := result.tables.get("history_periods")) is None:
        return None
    if table["period"].nunique() == 1 and (table["load_ratio"] == 1).all() and not table["derated"].any():
        return None  # the page of the loads has said it all
    columns: Columns = {"Period": "period", "Ages": _ages, "Served": "served", "Derated": "derated"}
    if "channel" not in table:
        return Chapter(
            "Operating history", [], [grid("The periods.", table, columns | {"Load ratio": "load_ratio"})]
        )
    turbine, channel = (
        result.facts.get(f"governing_{key}", result.facts[f"load_{key}"]) for key in ("turbine", "channel")
    )
    own = table[(table["turbine"] == turbine) & (table["channel"] == channel)]
    of = f"{channel}{f' on turbine {turbine}' if turbine else ''}"
    columns[f"1 Hz DEL at m = {own['m'].iloc[0]:g} (90% interval)"] = lambda row: interval(row, "del_1hz_")
    end = max(
        result.given.get("end_age_years") or result.given.get("life_years", 0), own["from_age"].max() + 5
    )
    blocks: list[Block] = [
        Chart(
            f"The damage that a year does to {of}, over that of its first year.",
            partial(_draw, own, end),
            2.6,
        ),
        grid(f"The periods of {of}. The folder `tables` holds those of every load.", own, columns),
    ]
    return Chapter("Operating history", [], blocks)


def _ages(row: dict[str, float]) -> str:
    return (
        f"from {row['from_age']:.3g}"
        if np.isnan(row["to_age"])
        else f"{row['from_age']:.3g} to {row['to_age']:.3g}"
    )


def _draw(periods: pd.DataFrame, end: float, figure: Figure) -> None:
    axes, ends = figure.subplots(), periods["to_age"].fillna(end)
    damage = periods["del_1hz_p50"] ** periods["m"]
    damage = damage / (damage.iloc[0] or damage.max() or 1)
    for served, colour, label in ((True, BLUE, "Served"), (False, ORANGE, "To come")):
        if (own := periods["served"] == served).any():
            widths = (ends - periods["from_age"])[own]
            axes.bar(
                periods["from_age"][own],
                damage[own],
                widths,
                align="edge",
                color=colour,
                edgecolor="white",
                label=label,
            )
    for name, start, stop, height in zip(periods["period"], periods["from_age"], ends, damage, strict=True):
        if (letters := int(90 * (stop - start) / end)) > 3:
            axes.text((start + stop) / 2, height, short(name, letters), ha="center", va="bottom")
    axes.set(xlabel="Age (years)", ylabel="Relative damage", xlim=(0, end), ylim=(0, 1.15 * damage.max()))
    figure.legend(loc="outside right upper")
