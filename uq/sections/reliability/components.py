"""The table of every turbine and channel, and the detail that the report draws."""

from typing import Any

import numpy as np
import pandas as pd

from uq.engine.run import Run
from uq.errors import ConvergenceError
from uq.reliability.calibration import is_below
from uq.sampling.statistics import interval_columns
from uq.sections.detail.findings import caution_about_detail, curve_table
from uq.sections.life_extension import LIFE_EXTENSION
from uq.sections.reliability.assessed import Assessed, Assessment
from uq.sections.reliability.methods import NAMES
from uq.sections.reliability.strengths import OnDetail


def record_components(run: Run, assessment: Assessment, has_beta: bool) -> None:
    governing, members = assessment.governing, assessment.members
    if not governing.channel:
        return
    run.out.facts |= {"governing_turbine": governing.turbine, "governing_channel": governing.channel}
    rows = []
    with run.machine.progress("Assessing every load", len(members)) as advance:
        for member in members:
            row = {"turbine": member.turbine, "channel": member.channel, "governs": member is governing}
            row |= {"strength": member.strength.key} | interval_columns(member.lifetimes, "lifetime_")
            rows.append(row | (_indices(run, member) if has_beta else {}))
            advance(1)
    run.out.table("components", pd.DataFrame(rows), compare=True)
    if len(members) == 1:
        return
    run.out.assume(
        f"Each of the {len(members):,} loads is held to its target on its own, and the worst governs. "
        "The chance that any of them fails is higher than the worst one's."
    )
    failing = [member for member, row in zip(members, rows, strict=True) if not row.get("meets_target", True)]
    if failing and governing not in failing:
        run.out.warn(
            "below-target-earlier",
            f"{failing[0].name} is below its target in year {governing.target.years:g}, "
            f"though {governing.name} is the first to lose it from now.",
        )


def _indices(run: Run, member: Assessed) -> dict[str, Any]:
    year, extension = member.method.solver.year(member.target.years), run.keys_if_any(LIFE_EXTENSION)
    row: dict[str, Any] = {"target_beta": member.target.beta, "method": NAMES[member.method.name]}
    for basis, beta, error in (
        ("annual", year.annual, year.annual_error),
        ("cumulative", year.cumulative, year.cumulative_error),
    ):
        row |= {f"{basis}_beta": beta if np.isfinite(beta) else np.nan, f"{basis}_beta_mc_error": error}
    row["meets_target"] = not is_below(member.target.of(year)[0], member.target)
    row["first_year_below_target"] = _lost(member, 0.0)
    return row | ({"years_until_target": _lost(member, extension.age_years) - 1} if extension else {})


def _lost(member: Assessed, age: float) -> float:
    try:
        return float((member.lost(age) or (np.nan,))[0])
    except ConvergenceError:
        return np.nan


def record_detail(run: Run, assessment: Assessment) -> None:
    """Of the governing load if it has a detail, or else of the detail with the most damage."""
    detailed = {one: one.strength for one in assessment.members if isinstance(one.strength, OnDetail)}
    if not detailed:
        return
    life = assessment.governing.target.years
    damage = {one: one.sampled.limit_state.design_damage(life) for one in detailed}
    member = (
        assessment.governing if assessment.governing in detailed else max(damage, key=lambda one: damage[one])
    )
    run.out.value(
        "design_damage",
        damage[member],
        abs(member.sampled.limit_state.design_damage(life, member.load_error) - damage[member]),
    )
    if not run.is_base:
        return
    for strength in dict.fromkeys(detailed.values()):
        caution_about_detail(run, strength.detail, strength.key, strength.sn_constant is not None)
    first, strength = member.spells[0], detailed[member]
    spectrum = strength.spectrum(first.loadings.get(member.channel), float(first.load_ratio.mean()), run)
    run.out.table("detail_curves", curve_table(strength.curves, spectrum, life))
    run.out.given["sections"] = [*run.out.given.get("sections", []), "detail"]
    if len(assessment.members) > 1:
        run.out.facts["detail_of"] = member.name
