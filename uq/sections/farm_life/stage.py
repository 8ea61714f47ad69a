"""Each turbine's components and their lives, and the years that measuring gained or lost."""

from typing import Any

import numpy as np
import pandas as pd

from uq.constants import DAYS_PER_YEAR
from uq.engine.run import Run
from uq.errors import ConvergenceError, InputError
from uq.life.assessed import AssessedComponent
from uq.life.assessment import Assessment
from uq.life.checks import DESIGN_CHECK, SN_RELIABILITY, leading_check
from uq.reliability.calibration import LATEST_YEAR
from uq.sampling.statistics import interval_columns
from uq.sampling.time_blocks import date_of
from uq.sections.farm import FARM
from uq.sections.farm_life import FARM_LIFE, FarmLife
from uq.sections.farm_life.system import record_any_failure
from uq.sections.load_response import LOAD_RESPONSE
from uq.sections.margins import MARGINS
from uq.sections.reliability import RELIABILITY

_FEWEST_SURVIVORS = 20


def check(run: Run, keys: FarmLife) -> None:
    if not run.has_strength:
        raise InputError("the strength is not known", "Give each channel a design_del_1hz or a detail.")


@FARM_LIFE.gives
def sample(run: Run, keys: FarmLife) -> None:
    """Nothing builds on it."""


def report(run: Run, keys: FarmLife, _: None) -> None:
    assessment = run.output(RELIABILITY).assessment
    judged = run.output_if_any(MARGINS) or assessment
    age, end = run.timeline.now, assessment.end_age_years
    table = pd.DataFrame(
        {"turbine": one.turbine, "channel": one.channel} | _life(one, age) for one in assessment.components
    )
    table["target_lost_age"] = age + table["years_until_target"] + 1
    table["remaining_years"] = [_remaining(judged, one, age) for one in assessment.components]
    farm = run.output_if_any(FARM)
    if (zero := (farm.dating(run.timeline) if farm else run.timeline)._day_zero) is not None:
        day = pd.Timestamp(date_of(zero))
        start = day.year + (day.day_of_year - 1) / DAYS_PER_YEAR
        table["target_lost_year"] = np.floor(start + table["target_lost_age"] - 1)
    failing = {(one.turbine, one.component) for one in judged.checks if one.votes and one.outcome != "PASS"}
    table["keeps_target"] = [one.key not in failing for one in assessment.components]
    leading = leading_check(judged.checks)
    table["decides"] = [
        bool(leading and one.key == (leading.turbine, leading.component)) for one in assessment.components
    ]
    ranked = table.assign(other=~table["decides"]).sort_values(
        ["keeps_target", "remaining_years", "other", "remaining_p05", "channel"], kind="stable"
    )
    table["limits"] = table.index.isin(ranked.groupby("turbine").head(1).index)
    if run.is_base:
        table = _with_measuring(run, table, assessment.components, age)
    if farm:
        table = table.merge(farm.positions.astype({"turbine": str}), how="left", on="turbine")
        if len(farm.positions) and (lost := table.loc[table["east"].isna(), "turbine"].unique()).any():
            run.out.warn(
                "turbine-without-position",
                f"The farm has no position for {', '.join(lost[:8])}, so the map lacks them.",
            )
    run.out.table("farm_life", table, compare=True)
    run.out.value("turbines_losing_target", table.loc[~table["keeps_target"], "turbine"].nunique())
    run.out.given["farm_life"] = {"age_years": age, "end_age_years": end}
    record_any_failure(run, keys, assessment, age, end)


def _remaining(judged: Assessment, one: AssessedComponent, age: float) -> float:
    """Return the whole years from now for which every check of a component that votes holds."""
    years = [float(LATEST_YEAR)]
    for check in (check for check in judged.checks_of(one) if check.votes):
        if check.check == DESIGN_CHECK:
            years.append(judged.design_check(one).life_years() - age)
        elif np.isfinite(check.lost_at_age):  # an index is lost in the year that ends at that age
            years.append(
                np.ceil(check.lost_at_age - age - 1e-9) - 1
                if check.check == SN_RELIABILITY
                else check.lost_at_age - age
            )
    return float(max(np.floor(min(years) + 1e-9), 0))


def _life(component: AssessedComponent, age: float) -> dict[str, Any]:
    """`years_until_target` is at most LATEST_YEAR, and NaN where there is no beta."""
    left = component.lifetimes[component.lifetimes > age] - age
    enough = len(left) >= min(_FEWEST_SURVIVORS, len(component.lifetimes))
    row: dict[str, Any] = interval_columns(left if enough else np.zeros(2), "remaining_")
    try:
        has_beta = bool(component.sampled.limit_state.factors)
        lost, error = (component.lost(age) or (LATEST_YEAR + 1, 0.0)) if has_beta else (np.nan, 0.0)
    except ConvergenceError:
        lost, error = np.nan, 0.0
    row |= {"years_until_target": lost - 1, "years_until_target_mc_error": error}
    return {name: float(value) for name, value in row.items()}


def _with_measuring(
    run: Run, table: pd.DataFrame, components: list[AssessedComponent], age: float
) -> pd.DataFrame:
    """Beside the same draws with the bias as it was before any measurement."""
    responses = run.output_if_any(LOAD_RESPONSE)
    if responses is None or not responses.bias:
        return table
    updating = {
        (turbine.name, channel.name): turbine.updating[:, at]
        for turbine in responses.turbines
        if turbine.updating is not None
        for at, channel in enumerate(responses.channels)
    }
    before = pd.DataFrame(
        _life(component.with_loads_times(-updating[component.key]), age) for component in components
    )
    table = table.assign(
        unmeasured_remaining_p50=before["remaining_p50"],
        unmeasured_years_until_target=before["years_until_target"],
    )
    for name, error_of, suffix in (
        ("years_until_target", "years_until_target_mc_error", ""),
        ("remaining_p50", "remaining_mc_error", ":median_life"),
    ):
        if np.isfinite(gain := table[name].min() - before[name].min()):
            firsts = [one.iloc[one[name].argmin()] for one in (table, before)]
            error = np.hypot(*(row[error_of] for row in firsts))
            run.out.value(f"years_gained_by_measuring{suffix}", gain, error)
    return table
