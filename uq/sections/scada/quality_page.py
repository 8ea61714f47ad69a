"""What the checks of the SCADA found, and what each finding does to the life."""

import pandas as pd

from uq.report.blocks import Block, Chapter, Columns, grid
from uq.results.result import Result
from uq.sections.scada.fault_words import Row, what

_DONE = {
    "north": "turned back",
    "anemometer": "scaled back",
    "dead_signal": "taken as missing",
    "clock": "moved back",
    "missing_wind": "borrowed",
    "outage": "counted once",
    "derating": "counted once",
}
_CHECKS = {
    "north": "north offsets and their jumps",
    "anemometer": "steps, drift and bias of the anemometers",
    "dead_signal": "dead and frozen signals",
    "clock": "shifted clocks",
    "outage": "outages of a week or more",
    "derating": "long deratings",
}


def quality(result: Result) -> Chapter | None:
    if (checks := result.given.get("scada_checks")) is None:
        return None
    sought = [text for kind, text in _CHECKS.items() if kind not in checks["as_recorded"]]
    blocks: list[Block] = [f"The records were searched for {'; '.join(sought)}." if sought else ""]
    blocks += [" ".join(checks["limits"])]
    if (table := result.tables.get("scada_findings")) is None:
        answer = ["The checks of the SCADA found no fault."]
        return Chapter("Data quality", answer, list(filter(None, blocks)), is_told=True)
    table = table.fillna({"turbine": "", "evidence": ""})
    left = int((~table["corrected"]).sum())
    turbines = table.loc[table["turbine"] != "the reference", "turbine"].nunique()
    of = f", at {turbines} of {checks['turbines']} turbines" * (checks["turbines"] > 1)
    fate = (
        f"{left:,} cannot be corrected"
        if left
        else "all are corrected"
        if len(table) > 1
        else "it is corrected"
    )
    answer = [f"The checks of the SCADA made {len(table):,} finding{'s' * (len(table) > 1)}{of}; {fate}."]
    if "life_change" in table and table["life_change"].notna().any():
        most = table.iloc[int(table["life_change"].abs().fillna(0).to_numpy().argmax())]
        answer.append(f"The corrections change a turbine's life by up to {most['life_change']:+.1%}.")
    return Chapter("Data quality", answer, [_findings(table, checks), *filter(None, blocks)])


def _findings(table: pd.DataFrame, checks: Row) -> Block:
    columns: Columns = {
        "Turbine": "turbine",
        "Finding": what,
        "From": "start",
        "To": _until,
        "What is done": _done,
    }
    caption = "What was found, with what cannot be corrected first."
    if "life_change" in table:
        columns["Effect on the life"] = _effect
        which = "all corrections" if checks["effects_together"] else "all corrections of that kind"
        caption += (
            f" The effect is that of {which} on the turbine's shortest median life and remaining years."
        )
    return grid(caption, table.sort_values("corrected", kind="stable"), columns)


def _until(row: Row) -> str:
    return "" if row["end"] == row["start"] else str(row["end"])


def _done(row: Row) -> str:
    error = f"{row['error']:.0f}°" if row["unit"] == "deg" else f"{row['error']:.1%}"
    return (_DONE[row["kind"]] if row["corrected"] else "not corrected") + f", ± {error}" * bool(row["error"])


def _effect(row: Row) -> str:
    if pd.isna(row["life_change"]):
        return ""
    years = f"; {row['years_as_recorded']:.0f} to {row['years_corrected']:.0f} years"
    return f"{row['life_change']:+z.1%}" + years * bool(
        pd.notna(row["years_as_recorded"] + row["years_corrected"])
    )
