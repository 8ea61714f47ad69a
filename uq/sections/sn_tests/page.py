"""The tests, and the curves through them."""

from typing import Any

import numpy as np
import pandas as pd

from uq.report.blocks import Block, Chapter, Chart, grid
from uq.report.charts import BLUE, COLOURS, GREY, ORANGE, Figure, log_axis, short
from uq.report.numbers import number
from uq.results.result import Result

_LABELS = {
    "m": "Slope m",
    "log_a": "log10 a of the mean curve",
    "std": "Scatter of log10 N",
    "std_between_series": "Of that, between series (log10 N)",
    "b0": "b0, for ln N",
    "b1": "b1",
    "limit_mean": "Mean of ln limit",
    "limit_std": "Scatter of ln limit",
    "median_limit_mpa": "Median fatigue limit (MPa)",
}
_MOST_SERIES_SHOWN = 5


def build(result: Result) -> Chapter | None:
    if "sn_curves" not in result.tables:
        return None
    tables, given = result.tables, result.given["sn_tests"]
    parameters = tables["sn_parameters"]
    labels = _LABELS | ({"std": "Scatter of ln N"} if "sn_b0" in result.values else {})
    caption = (
        f"The tests, with the mean curve and the characteristic one of {given['survival']:.1%} survival. "
        "Bands are 90% intervals."
    )
    shown = {"Parameter": lambda row: labels[row["parameter"]], "Estimate (90% interval)": _interval}
    blocks: list[Block] = [
        Chart(caption, lambda figure: _draw(figure, result), 4.0),
        grid("The fit.", parameters, shown),
    ]
    if "sn_ratios" in tables:
        blocks.append(_ratios(tables["sn_ratios"]))
    if "sn_series" in tables:
        of_series = {
            "Series": "series",
            "Specimens": "specimens",
            "Life over the mean's (90% interval)": _ratio,
        }
        blocks.append(grid("The test series.", tables["sn_series"], of_series))
    if "sn_convergence" in tables:
        checks = {"Divergences": "divergences", "Largest R-hat": lambda row: f"{row['r_hat']:.3f}"}
        checks |= {"Least bulk ESS": "ess_bulk", "Least tail ESS": "ess_tail"}
        blocks.append(grid("The Markov chains, by ArviZ.", tables["sn_convergence"], checks))
    return Chapter("S-N tests", _answer(result, parameters.set_index("parameter")), blocks)


def _ratios(fits: pd.DataFrame) -> Block:
    def fitted(name: str, digits: int) -> Any:
        return lambda row: "too few tests" if pd.isna(row[name]) else number(row[name], digits=digits)

    shown = {
        "Stress ratio R": lambda row: f"{row['ratio']:g}" + " (the curve above)" * bool(row["chosen"]),
        "Specimens": "specimens",
        "Run-outs": "run_outs",
        _LABELS["m"]: fitted("m", 3),
        "log10 a": fitted("log_a", 5),
        _LABELS["std"]: fitted("std", 2),
        f"Range at {fits['cycles'].iloc[0]:,.0f} cycles (MPa)": fitted("range_mpa", 3),
    }
    return grid("The mean straight curve at each stress ratio.", fits, shown)


def _interval(row: Any, ends: str = "") -> str:
    if row["p05"] == row["p95"]:
        return f"{row['estimate']:g} (fixed)"
    best, low, high = (
        number(row[key], (row["p95"] - row["p05"]) / 10, 5) for key in ("estimate", "p05", "p95")
    )
    return f"{best} ({ends}{low} to {high})"


def _ratio(row: Any) -> str:
    low, middle, high = (number(10 ** row[f"offset_{key}"], digits=2) for key in ("p05", "p50", "p95"))
    return f"{middle} ({low} to {high})"


def _answer(result: Result, parameters: pd.DataFrame) -> list[str]:
    specimens, given = result.tables["sn_specimens"], result.given["sn_tests"]
    stood = specimens["run_out"].sum()
    fits = result.tables.get("sn_ratios")
    ratio = "" if fits is None else f" at R = {fits['ratio'][fits['chosen']].iloc[0]:g}"
    tests = f"The {len(specimens):,} tests{ratio}, {f'{stood:,}' if stood else 'none'} of them run-outs,"

    def of(name: str) -> str:
        return _interval(parameters.loc[name], "90% interval ")

    others = [] if fits is None else fits[~fits["chosen"]].dropna().to_dict("records")
    slopes = ", ".join(f"{number(row['m'], digits=3)} at R = {row['ratio']:g}" for row in others[:6])
    apart = f" The other stress ratios are fitted apart, with slopes of {slopes}." * bool(others)
    if "m" not in parameters.index:
        return [f"{tests} give a median fatigue limit, in MPa, of {of('median_limit_mpa')}.{apart}"]
    curves = result.tables["sn_curves"]
    middle = curves.iloc[len(curves) // 2]
    return [
        f"{tests} give an S-N curve with a slope of {of('m')} and a scatter in log10 N of {of('std')}."
        + apart,
        f"Its characteristic curve has log10 a = {result.values['sn_characteristic_log_a']:.3f}. "
        f"At {number(middle['range_mpa'])} MPa, "
        f"{middle['lower_bound'] / middle['characteristic']:.0%} of that life "
        f"can be claimed with {given['confidence']:.0%} confidence.",
    ]


def _draw(figure: Figure, result: Result) -> None:
    axes, curves, tests = figure.subplots(), result.tables["sn_curves"], result.tables["sn_specimens"]
    ranges, right = curves["range_mpa"], 10 * tests["cycles"].max()
    for name, label, colour in (("mean", "Mean", BLUE), ("characteristic", "Characteristic", ORANGE)):
        low, high = (curves[f"{name}_{end}"].fillna(10 * right) for end in ("p05", "p95"))
        axes.fill_betweenx(ranges, low, high, color=colour, alpha=0.2, linewidth=0)
        axes.plot(curves[name], ranges, color=colour, label=label)
    label = f"Its lower bound, {result.given['sn_tests']['confidence']:.0%}"
    axes.plot(curves["lower_bound"], ranges, "--", color=ORANGE, label=label)
    few = 1 < tests["series"].nunique() <= _MOST_SERIES_SHOWN
    groups = tests.groupby("series" if few else np.full(len(tests), "Failed"), sort=False)
    for (name, rows), colour in zip(groups, COLOURS[2:] if few else [GREY], strict=False):
        failed, stood = rows[~rows["run_out"]], rows[rows["run_out"]]
        axes.plot(
            failed["cycles"], failed["range_mpa"], "o", color=colour, markersize=3.5, label=short(name, 22)
        )
        axes.plot(
            stood["cycles"], stood["range_mpa"], ">", color=colour, markerfacecolor="white", markersize=7
        )
    if tests["run_out"].any():
        axes.plot([], [], ">", color=GREY, markerfacecolor="white", markersize=7, label="Run-out")
    axes.set(xlabel="Cycles", ylabel="Stress range (MPa)", xlim=(tests["cycles"].min() / 10, right))
    axes.set_ylim(ranges.min(), ranges.max())
    log_axis(axes, "x")
    log_axis(axes, "y")
    figure.legend(loc="outside right upper")
