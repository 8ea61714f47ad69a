"""How many more stops, and how much of each scenario, keep the target."""

from functools import partial
from typing import Any

import pandas as pd

from uq.report.blocks import Chapter, Columns, grid
from uq.report.numbers import number, percent, value
from uq.results.result import Result


def build(result: Result) -> Chapter | None:
    section, table = result.given["allowance"], result.tables["allowance"]
    if "target_impact" in section:
        goal = f"the lifetime impact at {section['target_impact']:+.0%} or better"
    else:
        goal = f"a life of {section['target_life_years']:g} years"
    sure = f"{100 * section['confidence']:g}% confidence"
    if result.values["target_kept_probability"] < section["confidence"]:
        kept = value(result, "target_kept_probability", "share")
        answer = (
            f"Nothing can be added: the reference keeps {goal} with a probability of {kept}, short of {sure}."
        )
    else:
        answer = f"To keep {goal} with {sure}, the reference can take {_options(table, 'allowed')}."
    columns: Columns = {"Addition": _what, f"Keeps {goal}": partial(_amount, "allowed")}
    caption = f"What the reference can take of each on its own. It keeps {goal} with {sure}."
    if "keeps_verdict" not in table:
        return Chapter("Allowance", [answer], [grid(caption, table, columns)])
    columns = {"Addition": _what, "Keeps the verdict": partial(_amount, "keeps_verdict"), **columns}
    answer = f"A life with some confidence is another target than the verdict's. {answer}"
    return Chapter(
        "Allowance", [_by_the_verdict(section["verdict"], table), answer], [grid(caption, table, columns)]
    )


def _by_the_verdict(verdict: str, table: pd.DataFrame) -> str:
    if verdict == "FAIL":
        return "Nothing can be added: the reference does not keep the verdict's own target as it is."
    if not table["keeps_verdict"].any():
        return (
            "Nothing can be added: without inspections, the reference does not keep the verdict's own target."
        )
    known = table.dropna(subset="keeps_verdict")
    return f"To keep the verdict's own target, the reference can take {_options(known, 'keeps_verdict')}."


def _options(table: pd.DataFrame, column: str) -> str:
    binding = table[~table[_beside(column, "at_most")]].head(4).to_dict("records")
    return (
        ", or ".join(f"{_amount(column, row)} {_what(row)}" for row in binding)
        or "any of the additions studied"
    )


def _beside(column: str, name: str) -> str:
    return name if column == "allowed" else f"{column}_{name}"


def _amount(column: str, row: Any) -> str:
    amount, error = row[column], row[_beside(column, "mc_error")]
    if pd.isna(amount):
        return "n/a"
    if row["kind"] == "share":
        return percent(amount, error, 2)
    return number(amount, error) + (" or more" if row[_beside(column, "at_most")] else "")


def _what(row: Any) -> str:
    return {
        "stops_per_year": "more stops a year",
        "events_per_year": f"more of {row['name']!r} a year",
        "share": f"of the time as {row['name']!r}",
    }[row["kind"]]
