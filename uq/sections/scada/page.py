"""What the turbines were doing, by their SCADA."""

from functools import partial
from itertools import cycle

import pandas as pd

from uq.report import charts
from uq.report.blocks import Block, Chapter, Chart, Grid, grid
from uq.report.charts import Figure
from uq.report.numbers import number, percent
from uq.results.result import Result
from uq.sections.scada.quality_page import quality

_COLOURS = {
    "operating": charts.SKY,
    "derated": charts.GREEN,
    "standstill": charts.GREY,
    "event": charts.RED,
    "curtailed standstill": charts.BLACK,
    "curtailed event": charts.PURPLE,
}
_AXES = {"power": "Power (kW)", "pitch": "Pitch (deg)", "rpm": "Speed (rpm)"}
_MOST_STATES = 8


def build(result: Result) -> list[Chapter]:
    return list(filter(None, (_states(result), quality(result))))


def _states(result: Result) -> Chapter | None:
    if "scada_states" not in result.tables:
        return None
    states = set(result.tables["scada_states"]["state"])  # the values hold each scenario's too
    shares = {
        name.removeprefix("scada_share:"): share
        for name, share in result.values.items()
        if name.startswith("scada_share:") and name.removeprefix("scada_share:") in states
    }
    shown = (
        list(shares)
        if len(shares) <= _MOST_STATES
        else sorted(shares, key=lambda s: -shares[s])[:_MOST_STATES]
    )
    blocks: list[Block] = []
    points = result.tables.get("scada_points")
    if points is not None and len(points):
        caption = (
            "The labels on the power curve. Common states are thinned, so density is no measure of share."
        )
        blocks.append(
            Chart(caption, partial(_draw, points, shown), 5.6 if {"pitch", "rpm"} & set(points) else 3.6)
        )
    blocks.append(_table(result.tables["scada_states"], shown))
    return Chapter("Operating states", _answer(result, {state: shares[state] for state in shown}), blocks)


def _answer(result: Result, shares: dict[str, float]) -> list[str]:
    values = result.values
    unlabelled = percent(values["scada_unlabelled_share"], digits=2)
    sentences = [f"Of {values['scada_records']:,.0f} SCADA records, {unlabelled} are unlabelled."]
    if shares:
        listed = ", ".join(f"{_share(share)} {state}" for state, share in shares.items())
        sentences.append(f"The labelled ones are {listed}.")
    if events := values.get("scada_events_per_year"):
        sentences.append(f"That makes {number(events)} records with a start or a stop in a turbine-year.")
    return sentences


def _share(share: float) -> str:
    return percent(share, digits=3 if share >= 0.01 else 2)


def _table(counts: pd.DataFrame, states: list[str]) -> Grid:
    rows = [
        {"turbine": turbine or "all", "records": int(part["records"].sum())}
        | {f"share:{state}": _share(share) for state, share in zip(part["state"], part["share"], strict=True)}
        for turbine, part in counts.fillna({"turbine": ""}).groupby("turbine", sort=False)
    ]
    columns = {"Turbine": "turbine", "Records": "records"}
    columns |= {state: f"share:{state}" for state in [*states, "unlabelled"]}
    caption = "Each state's share of the labelled records, and the unlabelled share of all."
    return grid(caption, pd.DataFrame(rows), columns)


def _draw(points: pd.DataFrame, states: list[str], figure: Figure) -> None:
    below = [name for name in ("pitch", "rpm") if name in points]
    layout = [["power"] * len(below), below] if below else [["power"]]
    panels = figure.subplot_mosaic(layout, height_ratios=[3, 2][: len(layout)])  # type: ignore[arg-type]
    spare = cycle([charts.BLUE, charts.ORANGE, *(c for state, c in _COLOURS.items() if state not in states)])
    for state in states:
        rows, colour = points[points["state"] == state], _COLOURS.get(state) or next(spare)
        size = 2.5 if len(rows) > 200 else 6
        for name, axes in panels.items():
            axes.plot(
                rows["wind_speed"], rows[name], ".", color=colour, ms=size, mew=0, alpha=0.7, rasterized=True
            )
            axes.set(xlabel="Wind speed (m/s)", ylabel=_AXES[name])
    legend = panels["power"].legend(panels["power"].lines, map(charts.short, states), loc="upper left")
    for handle in legend.get_lines():
        handle.set(markersize=10, alpha=1)
