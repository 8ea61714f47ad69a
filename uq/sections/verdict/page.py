"""The verdict, with its checks as rows beneath it."""

import math

import pandas as pd

from uq.life.checks import CRACK, DESIGN_CHECK, OUTCOMES, Check, leading_check
from uq.report.blocks import Block, Chapter, Columns, Verdict, grid
from uq.report.farms import is_one_table
from uq.results.result import Result
from uq.sections.verdict.earlier import earlier_verdict
from uq.sections.verdict.sentences import Row, name_of, no_margin, not_covered, sentence, value_and_least

_HOLDS = {"PASS": "holds", "ACTION NEEDED": "holds with inspections", "FAIL": "does not hold"}
_MOST_NAMED = 3


def build(result: Result) -> Chapter | None:
    if "verdict" not in result.facts:
        earlier = earlier_verdict(result)
        return Chapter("Verdict", [earlier.text], verdict=earlier) if earlier else None
    table = result.tables["checks"].fillna({"turbine": "", "component": "", "note": ""})
    leading = table[table["leads"]].to_dict("records")[0]
    text = sentence(result, leading) + no_margin(result, leading) + not_covered(result)
    # A check that does not vote is on the first page only where it would speak against a PASS.
    # Nor may the first page say that a kind of check passes while one of its rows does not.
    speaks = (leading["outcome"] == "PASS") | table["check"].isin(table.loc[table["votes"], "check"])
    beneath = table[table["votes"] | ((table["outcome"] != "PASS") & speaks)]
    rows = [
        (
            _label(row),
            sentence(result, row) + " It does not vote, since it was not asked for." * (not row["votes"]),
        )
        for kind, own in beneath.groupby("check", sort=False)
        if kind != leading["check"]
        for row in [_worst(own)]
    ]
    verdict = Verdict(leading["outcome"], text, rows + _other_outcomes(result))
    # The farm's own chapter has those of the S-N model.
    listed = beneath[beneath["check"] == CRACK] if is_one_table(result) else beneath
    blocks: list[Block] = [_checks(result, listed)] if len(listed) > 1 else []
    return Chapter("Verdict", [text], blocks + _scenarios(result), verdict)


def _label(row: Row) -> str:
    return row["check"][0].upper() + row["check"][1:]


def _worst(rows: pd.DataFrame) -> Row:
    checks = [Check(**{**row, "votes": True}) for row in rows.drop(columns="leads").to_dict("records")]  # type: ignore[misc]
    worst = leading_check(checks)
    return rows.to_dict("records")[next(at for at, one in enumerate(checks) if one is worst)]


def _other_outcomes(result: Result) -> list[tuple[str, str]]:
    """Return the scenarios whose verdict is not the base study's."""
    rows = []
    for outcome, label in zip(OUTCOMES, ("pass", "need action", "fail"), strict=True):
        names = [
            name
            for name in result.given.get("scenarios", [])
            if result.facts.get(f"verdict[{name}]") == outcome
        ]
        if names and outcome != result.facts["verdict"]:
            more = f" and {len(names) - _MOST_NAMED} more" if len(names) > _MOST_NAMED else ""
            rows.append((f"Scenarios that {label}", "; ".join(names[:_MOST_NAMED]) + more))
    return rows


def _columns() -> Columns:
    def limit(row: Row) -> str:
        return f"{'at most' if row['check'] == DESIGN_CHECK else 'at least'} {row['limit']:.3g}"

    return {
        "Check": _label,
        "Component": name_of,
        "At the end": value_and_least,
        "Must be": limit,
        "Lost at age": lambda row: (
            f"{row['lost_at_age']:.3g}"
            if row["outcome"] != "PASS" and math.isfinite(row["lost_at_age"])
            else ""
        ),
    }


def _checks(result: Result, table: pd.DataFrame) -> Block:
    def outcome(row: Row) -> str:
        by_credit = ", by the inspections so far" * bool(row["note"] and row["outcome"] == "PASS")
        return _HOLDS[row["outcome"]] + by_credit + ", and does not vote" * (not row["votes"])

    order = table.assign(
        worse=table["outcome"].map(OUTCOMES.index), gap=-(table["value"] - table["limit"]).abs()
    )
    caption = (
        f"Every check until age {result.given['verdict']['end']:g}, the deciding one first. At the end, a "
        "reliability index is without further inspections, and a design check is a Miner sum."
    )
    ranked = order.sort_values(["leads", "worse", "gap"], ascending=False, kind="stable")
    return grid(caption, ranked, _columns() | {"Outcome": outcome})


def _scenarios(result: Result) -> list[Block]:
    if (table := result.tables.get("scenario_checks")) is None:
        return []
    leading = table[table["leads"]].fillna({"turbine": "", "component": ""})
    columns: Columns = {"Scenario": "scenario", "Verdict": lambda row: row["outcome"].lower()}
    return [
        grid("The verdict of each scenario, and the check that decides it.", leading, columns | _columns())
    ]
