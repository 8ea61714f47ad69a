"""What drives the uncertainty."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from uq.report.blocks import Block, Chapter, Chart, grid
from uq.report.charts import BLACK, BLUE, SKY, Figure, short
from uq.report.numbers import percent
from uq.results.result import Result

_FIRST = ("lifetime_years", "crack_life_years", "availability", "del_1hz")
_MOST_PANELS = 4


def build(result: Result) -> Chapter | None:
    if (table := result.tables.get("budget")) is None:
        return None
    names = sorted(table["quantity"].unique(), key=lambda name: (*_FIRST, name).index(name))
    parts = {_label(result, table, name): table[table["quantity"] == name] for name in names}
    drawn = {label: part for label, part in parts.items() if len(part) > 1} or parts
    panels = list(drawn.items())
    groups = [dict(panels[at : at + _MOST_PANELS]) for at in range(0, len(panels), _MOST_PANELS)]
    caption = (
        "Sobol indices with 90% Monte Carlo intervals. First order "
        "is the share of the variance that knowing a source would remove; total adds its interactions."
    )
    columns: dict[str, Any] = {
        "Quantity": lambda row: result.quantities[row["quantity"]].label,
        "Source": "source",
        "First order": partial(_index, "first"),
        "Total": partial(_index, "total"),
    }
    blocks: list[Block] = [
        *(
            Chart(
                f"More Sobol indices ({at + 1})." if at else caption, partial(_draw, parts=one), _height(one)
            )
            for at, one in enumerate(groups)
        ),
        grid(
            "The Sobol indices in numbers. A source that is not listed has no effect.",
            pd.concat(parts.values()),
            columns,
        ),
    ]
    return Chapter("Uncertainty budget", _answer(*next(iter(parts.items()))), blocks)


def _label(result: Result, table: pd.DataFrame, name: str) -> str:
    logarithm = table.loc[table["quantity"] == name, "on_logarithm"].iloc[0]
    return result.quantities[name].label + (" (logarithm)" if logarithm else "")


def _answer(label: str, part: pd.DataFrame) -> list[str]:
    reducible = part[part["can_be_narrowed"]].to_dict("records")
    what = label if label[1:2].isupper() else label[0].lower() + label[1:]
    if not reducible:
        return [f"The scatter of the {what} is all chance, which no further data would narrow."]
    best, *others = reducible
    share = percent(min(best["total"], 1), max(best["total_mc_error"], 0.01))
    sentence = (
        f"The source most worth narrowing is {best['source']!r}: "
        f"it drives {share} of the variance of the {what}"
    )
    if others and others[0]["total_p95"] > best["total_p05"]:
        sentence += f", though {others[0]['source']!r} is within Monte Carlo error of it"
    return [sentence + "."]


def _index(kind: str, row: Any) -> str:
    error = max(row[f"{kind}_mc_error"], 0.001)
    decimals = int(error < 0.01)
    middle, low, high = (
        f"{100 * np.clip(row[kind + end], 0, 1):.{decimals}f}" for end in ("", "_p05", "_p95")
    )
    return f"{middle}% ({low} to {high})"


def _sources_by_row(parts: dict[str, pd.DataFrame]) -> list[int]:
    """The most sources in each row of two panels."""
    counts = [len(part) for part in parts.values()]
    return [max(counts[start : start + 2]) for start in range(0, len(counts), 2)]


def _height(parts: dict[str, pd.DataFrame]) -> float:
    return 0.5 + 0.2 * sum(4 + sources for sources in _sources_by_row(parts))


def _draw(figure: Figure, parts: dict[str, pd.DataFrame]) -> None:
    rows = _sources_by_row(parts)
    panels = figure.subplots(len(rows), min(len(parts), 2), squeeze=False, height_ratios=rows).ravel()
    for index, (axes, (label, part)) in enumerate(zip(panels, parts.items(), strict=False)):
        for offset, kind, colour, name in (
            (-0.2, "first", SKY, "First order"),
            (0.2, "total", BLUE, "Total"),
        ):
            places = np.arange(len(part)) + offset
            axes.barh(places, 100 * part[kind], 0.38, color=colour, label=name if axes is panels[0] else None)
            axes.hlines(
                places, 100 * part[f"{kind}_p05"], 100 * part[f"{kind}_p95"], color=BLACK, linewidth=1
            )
        axes.set_yticks(range(len(part)), [short(source, 22) for source in part["source"]])
        axes.set(
            title=short(label, 42),
            xlabel="Share of variance (%)",
            xlim=(0, 105),
            ylim=(rows[index // 2] - 0.4, -0.6),
        )
        axes.grid(axis="y", visible=False)
    for axes in panels[len(parts) :]:
        axes.remove()
    figure.legend(loc="outside lower center", ncols=2)
