"""The verdict of a result that was stored before results held one."""

from uq.life.checks import OUTCOMES, Outcome
from uq.report.blocks import Verdict
from uq.results.result import Result


def earlier_verdict(result: Result) -> Verdict | None:
    """Return the worst of its stored checks. No credit of inspections can be worked out from it."""
    values, given = result.values, result.given
    found: dict[str, Outcome] = {}
    if "plan_passes" in values:
        found[f"the reliability until age {given.get('end_age_years', 0):g}"] = _holds(values["plan_passes"])
    elif "years_until_target" in values and "age_years" in given:
        end = max(given["life_years"], given["age_years"] + 1)
        found[f"the reliability until age {end:g}"] = _holds(
            given["age_years"] + values["years_until_target"] + 1 > end
        )
    elif "target_met" in values:
        found["the reliability in the design life"] = _holds(values["target_met"])
    if (margins := result.tables.get("margins")) is not None:
        found["the deterministic check"] = _holds(margins["miner_sum"].max() <= 1 + 1e-9)
    if "crack" in given:
        plans, due = result.tables.get("inspection_plans"), values.get("needs_inspection", 1)
        found["the crack"] = "ACTION NEEDED" if due or "crack_evidence_in_doubt" in given else "PASS"
        found["the crack"] = (
            "FAIL" if plans is not None and not plans["keeps_target"].any() else found["the crack"]
        )
    if not found:
        return None
    worst = max(found.values(), key=OUTCOMES.index)
    names = " and ".join(name for name, outcome in found.items() if outcome == worst)
    return Verdict(
        worst, f"That is by {names}, as an earlier release stored it. Run it again for today's checks."
    )


def _holds(holds: float) -> Outcome:
    return "PASS" if holds else "FAIL"
