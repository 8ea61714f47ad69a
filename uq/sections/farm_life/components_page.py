"""The one table of every component of a farm, and what is and is not assessed."""

import pandas as pd

from uq.life.checks import DESIGN_CHECK, SN_RELIABILITY
from uq.report.blocks import Block, Chapter, Columns, grid
from uq.report.numbers import interval, number
from uq.results.result import Result
from uq.sections.farm_life.wording import remaining

_KEYS = ["turbine", "channel"]
_STRENGTHS = {
    "design.iec_class": "its loads in the wind of the IEC class",
    "design.safety_factor": "the site's own loads, times the safety factor",
    "design_del_1hz": "a design DEL",
    "design.del_1hz": "a design DEL",
}


def _joined(result: Result) -> pd.DataFrame:
    def of(name: str, *columns: str) -> pd.DataFrame:
        table = result.tables[name].rename(columns={"component": "channel"}).fillna({"turbine": ""})
        return table[[*_KEYS, *(column for column in columns if column in table)]]

    checks = of("checks", "check", "value", "mc_error", "votes")
    index, design = (
        checks[checks["check"] == kind].set_index(_KEYS) for kind in (SN_RELIABILITY, DESIGN_CHECK)
    )
    spread = ("p05", "p50", "p95", "mc_error")
    parts = [
        of("load_members", "unit", *(f"del_1hz_{own}" for own in spread)).set_index(_KEYS),
        of("margins", "site_over_design_p50").set_index(_KEYS),
        of("components", "strength").set_index(_KEYS),
        index[["value", "mc_error"]].add_prefix("beta_"),
        design[["value", "votes"]].add_prefix("miner_"),
    ]
    table = result.tables["farm_life"].fillna({"turbine": ""})
    for part in parts:
        table = table.join(part, on=_KEYS)
    return table.fillna({"unit": ""}).sort_values(
        ["keeps_target", "remaining_years", "remaining_p05"], kind="stable"
    )


def every_component(result: Result, end: float) -> Block:
    table = _joined(result)
    columns: Columns = {
        "Turbine": "turbine",
        "Component": "channel",
        "1 Hz DEL (90% interval)": lambda row: f"{interval(row, 'del_1hz_')} {row['unit']}".rstrip(),
        "DEL over the design's": lambda row: number(row.get("site_over_design_p50", float("nan"))),
        f"Miner sum at {end:g}": "miner_value",
        f"β at {end:g}": lambda row: number(row["beta_value"], row["beta_mc_error"]),
        "Remaining life (years)": remaining,
        f"Holds until {end:g}": "keeps_target",
    }
    caption = (
        "Every component, the first to end first. The Miner sum is that of the design check"
        + ("" if table["miner_votes"].any() else ", which does not vote")
        + ". The tables margins and components hold the margins and the spread of each life."
    )
    return grid(caption, table, columns)


def scope(result: Result) -> Chapter:
    table, lacking = _joined(result), result.given["verdict"]["not_assessed"]
    slopes = result.tables["load_members"].groupby("channel")["m"].first()
    rows = [
        {
            "channel": channel,
            "turbines": len(own),
            "m": f"{slopes[channel]:g}",
            "strength": "; ".join(dict.fromkeys(map(_strength, own["strength"]))),
        }
        for channel, own in table.groupby("channel")
    ]
    columns = {
        "Component": "channel",
        "Turbines": "turbines",
        "Slope of its DEL": "m",
        "Its strength is": "strength",
    }
    answer = [
        f"Fatigue is assessed for {', '.join(str(row['channel']) for row in rows)}.",
        f"The study also names {', '.join(lacking)}, which no check covers." if lacking else "",
        "No other component is assessed.",
    ]
    usual = (
        "An assessment for life extension covers the whole load path: the blades and their bolts, the hub, "
        "the main shaft and its bearings, the main frame, the tower with its connections, and the "
        "foundation (DNV-ST-0262, second-hand). Those that are not listed need evidence of their own."
    )
    blocks: list[Block] = [grid("The components that are assessed.", pd.DataFrame(rows), columns), usual]
    return Chapter("Components assessed and not assessed", list(filter(None, answer)), blocks, is_told=True)


def _strength(key: str) -> str:
    return next((text for ending, text in _STRENGTHS.items() if key.endswith(ending)), "an S-N curve")
