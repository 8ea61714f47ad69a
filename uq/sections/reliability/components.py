"""The table of every turbine and channel, and the detail that the report draws."""

from typing import Any

import numpy as np
import pandas as pd

from uq.engine.run import Run
from uq.errors import ConvergenceError
from uq.life.assessed import AssessedComponent
from uq.life.assessment import Assessment
from uq.life.methods import NAMES
from uq.life.strengths import OnCurves
from uq.reliability.calibration import is_below
from uq.sampling.statistics import interval_columns
from uq.sections.detail.findings import caution_about_detail, curve_table
from uq.sections.reliability.structure import Structure


def record_components(run: Run, assessment: Assessment, has_beta: bool) -> None:
    governing, components = assessment.governing, assessment.components
    if not governing.channel:
        return
    run.out.facts |= {"governing_turbine": governing.turbine, "governing_channel": governing.channel}
    rows = []
    with run.machine.progress("Assessing every load", len(components)) as advance:
        for component in components:
            row = {
                "turbine": component.turbine,
                "channel": component.channel,
                "governs": component is governing,
            }
            row |= {"strength": component.strength.label} | interval_columns(component.lifetimes, "lifetime_")
            row |= {} if component.angle is None else {"angle_deg": component.angle}
            rows.append(row | (_indices(run, component) if has_beta else {}))
            advance(1)
    run.out.table("components", pd.DataFrame(rows), compare=True)
    if len(components) == 1:
        return
    run.out.assume(
        f"Each of the {len(components):,} loads is held to its target on its own, and the worst governs. "
        "The chance that any of them fails is higher than the worst one's."
    )
    failing = [
        component
        for component, row in zip(components, rows, strict=True)
        if not row.get("meets_target", True)
    ]
    if failing and governing not in failing:
        run.out.warn(
            "below-target-earlier",
            f"{failing[0].name} is below its target in year {governing.target.years:g}, "
            f"though {governing.name} is the first to lose it from now.",
        )


def _indices(run: Run, component: AssessedComponent) -> dict[str, Any]:
    year, age = component.method.solver.year(component.target.years), run.timeline.age_years
    row: dict[str, Any] = {"target_beta": component.target.beta, "method": NAMES[component.method.name]}
    for basis, beta, error in (
        ("annual", year.annual, year.annual_error),
        ("cumulative", year.cumulative, year.cumulative_error),
    ):
        row |= {f"{basis}_beta": beta if np.isfinite(beta) else np.nan, f"{basis}_beta_mc_error": error}
    row["meets_target"] = not is_below(component.target.of(year)[0], component.target)
    row["first_year_below_target"] = _lost(component, 0.0)
    return row | ({} if age is None else {"years_until_target": _lost(component, age) - 1})


def _lost(component: AssessedComponent, age: float) -> float:
    try:
        return float((component.lost(age) or (np.nan,))[0])
    except ConvergenceError:
        return np.nan


def record_detail(run: Run, structure: Structure) -> None:
    """Of the governing load if it has a detail, or else of the detail with the most damage."""
    assessment = structure.assessment
    detailed = {one: one.strength for one in assessment.components if isinstance(one.strength, OnCurves)}
    if not detailed:
        return
    life = assessment.governing.target.years
    damage = {one: one.design_check().miner_sum(life) for one in detailed}
    shown = assessment.governing if assessment.governing in detailed else max(damage, key=damage.__getitem__)
    error = shown.design_check().with_more_load(np.expm1(shown.load_error)).miner_sum(life) - damage[shown]
    run.out.value("design_damage", damage[shown], abs(error))
    if not run.is_base:
        return
    for one, strength in detailed.items():
        if detail := structure.origins[one.key].detail:
            has_scatter = any(variable.name == "sn_constant" for variable in one.model.variables)
            caution_about_detail(run, detail, strength.label, has_scatter)
    spectrum = detailed[shown].spectrum(shown.periods[0], shown.channel)
    run.out.table("detail_curves", curve_table(list(detailed[shown].curves), spectrum, life))
    run.out.given["sections"] = [*run.out.given.get("sections", []), "detail"]
    if len(assessment.components) > 1:
        run.out.facts["detail_of"] = shown.name
