"""The farm's tables, and what a reader must know of its wind."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from uq.arrays import Floats
from uq.engine.run import Run
from uq.life.farm import FROM_FARM, FROM_SCADA, FROM_SITE, FarmState, FarmTurbine
from uq.sampling.statistics import interval_columns
from uq.sampling.time_blocks import date_of
from uq.sections.farm import FARM
from uq.sections.farm.class_check import record_turbulence, slopes_of
from uq.sections.farm.conditions import stated_wind
from uq.sections.farm.layout import read_farm
from uq.sections.farm.schema import Farm
from uq.sections.site import SITE
from uq.sections.wakes import WAKES
from uq.sections.wakes.findings import record_wakes
from uq.wind.wakes import WAKE_REACH_DIAMETERS

_NOTABLE_SCALING = 0.02
_NOTABLE_GAPS = 0.05
_POOR_CORRELATION = 0.7
_LEAST_MODELLED_DIAMETERS = 3.0


def report(run: Run, farm: Farm, state: FarmState) -> None:
    rows = []
    for one, factor in zip(state.turbines, state.wind_factors.T, strict=True):
        nearest = one.inflows.distance.min()
        row: dict[str, Any] = {
            "turbine": one.name,
            "wind_from": one.wind_from,
            "turbulence_from": one.turbulence_from,
        }
        row |= dict(
            zip(("east", "north"), [np.nan] * 2 if one.position is None else one.position, strict=True)
        )
        row |= {
            "nearest_diameters": nearest if np.isfinite(nearest) else np.nan,
            "waked_share": one.inflows.waked_share,
            "hub_height": one.hub_height or np.nan,
            "turbine_type": one.turbine_type or "",
            "commissioned": "" if one.first_day is None else str(date_of(one.first_day)),
            "shear": np.nan if one.shear is None else float(np.mean(one.shear)),
            "density": one.density or np.nan,
        }
        if one.wind:
            mean = _mean_wind(run, state, one) * factor
            row |= interval_columns(mean, "wind_")
            if one.name:
                run.out.quantity(f"mean_wind_speed:{one.name}", mean, "m/s", f"Mean wind speed at {one.name}")
        rows.append(row)
    run.out.table("farm_turbines", pd.DataFrame(rows))
    if (first := min(state.turbines, key=lambda one: one.name)).inflows.rose.shares.size > 1:
        rose = first.inflows.rose
        bearings = rose.first + np.arange(len(rose.shares)) * 360 / len(rose.shares)
        run.out.table("farm_rose", pd.DataFrame({"direction": bearings, "share": rose.shares}))
    record_turbulence(run, farm, state)
    _history(run, state)
    _describe_file(run, farm, state)
    _describe_wakes(run, state)
    if (wakes := run.keys_if_any(WAKES)) and state.roughest_wakes:
        record_wakes(run, wakes, state.roughest_wakes, state.layout)


def _mean_wind(run: Run, state: FarmState, one: FarmTurbine) -> Floats | float:
    if one.wind_from == FROM_SITE:
        return run.output(SITE).mean_wind_speed
    if one.recorded is None:
        return one.wind.mean if one.wind else np.nan
    mean = one.recorded.summary["long_term_wind"] + (state.block_weights - 1) @ one.recorded.wind_influence
    if state.reference_years:
        error = one.recorded.annual_winds.std(ddof=1) / np.sqrt(state.reference_years)
        mean = mean + error * run.rng("farm.years", "year to year").standard_normal(run.size)
    return mean


def _history(run: Run, state: FarmState) -> None:
    rows, hours = [], []
    for one in state.turbines:
        if (recorded := one.recorded) is None:
            continue
        hours.append(recorded.hours.assign(turbine=one.name))
        row: dict[str, Any] = {"turbine": one.name} | recorded.summary
        if state.reference_years:
            row["annual_wind_cov"] = recorded.annual_winds.std(ddof=1) / recorded.summary["long_term_wind"]
        rows.append(row)
    if not rows:
        return
    table = pd.DataFrame(rows)
    run.out.table("farm_history", table)
    run.out.table("farm_hours", pd.concat(hours)[["turbine", "state", "wind_low", "hours_per_year"]])
    run.out.given["reference_years"] = state.reference_years
    _caution_about_records(run, state, table)


def _caution_about_records(run: Run, state: FarmState, table: pd.DataFrame) -> None:
    def worst(column: str, sign: int = 1) -> tuple[float, str]:
        row = table.iloc[int((sign * table[column].fillna(0)).to_numpy().argmax())]
        return row[column], f" of turbine {row['turbine']}" if row["turbine"] else ""

    gaps, of = worst("gap_share")
    like = "records at the same reference wind" if state.reference_years else "the records of their season"
    if table.get("filled_days", np.zeros(1)).any():
        like += ", or where they are long, to have the other turbines' wind"
    if gaps > _NOTABLE_GAPS:
        run.out.warn(
            "scada-gaps",
            f"The SCADA{of} has gaps for {gaps:.0%} of its period. They are taken to be like {like}; "
            "if the turbine stood still in them, they are not.",
            size=gaps,
        )
    days, of = worst("used_days", -1)
    if days < 300:
        run.out.warn(
            "scada-short" if state.reference_years else "scada-short-uncorrected",
            f"The SCADA{of} gives only {days:.0f} days. The "
            f"{'turbulence and the stops' if state.reference_years else 'winds'} of seasons that it lacks "
            "are in neither the result nor its interval.",
        )
    run.out.assume(
        "Each turbine's SCADA gives a long-term year of hours by state and wind, without its long outages "
        "and deratings. Its anemometer is taken to show the free wind."
    )
    if state.timing:
        run.out.assume(
            f"The SCADA is resampled in {state.block_weights.shape[1]} blocks of about "
            f"{state.timing.block_days:.3g} days, the same for all turbines."
        )
    if not state.reference_years:
        run.out.warn(
            "no-long-term-reference",
            "The SCADA is not corrected to the long term. Give [scada.reference], such as ERA5.",
        )
        return
    run.out.assume(
        f"The SCADA is corrected to {state.reference_years} whole years of the reference, "
        "by giving each class of the reference's wind its long-term share. "
        "The reference is taken to have no trend, and no break of under 8%."
    )
    if (left := 1 - (table["used_days"] / table["recorded_years"] / 365.25).min()) > 0.01:
        run.out.warn(
            "records-outside-reference",
            f"Up to {left:.0%} of a turbine's records lie outside the reference series, and are left out.",
        )
    if state.reference_years < 10:
        run.out.warn(
            "short-reference",
            f"{state.reference_years} years of reference say little of the long term. Give ten or more.",
        )
    likeness, of = worst("correlation", -1)
    if not likeness >= _POOR_CORRELATION:
        run.out.warn(
            "poor-reference",
            f"The daily wind{of} follows the reference poorly (correlation {likeness:.2f}), so the long-term "
            "correction does little and the years' scatter is understated. Check its place and its dates.",
        )
    storms, of = worst("storm_factor")
    if storms > 1 + _NOTABLE_SCALING:
        run.out.warn(
            "storms-scaled",
            f"The SCADA{of} met weaker storms than the reference's long term, so its strongest winds are "
            f"scaled up by {storms - 1:.0%}. That gives back only part of their damage, which matters on a "
            "steep S-N slope. Give more years of SCADA.",
            size=(storms - 1) * max(slopes_of(run, run.keys(FARM))),
        )
    borrowed, of = worst("borrowed_share")
    if borrowed > 1e-6:
        run.out.warn(
            "reference-winds-unmet",
            f"The SCADA{of} hardly met winds of the reference that take {borrowed:.1%} of the long term. "
            "They count as the nearest winds that it met, which understates storms.",
            size=borrowed,
        )


def _describe_file(run: Run, farm: Farm, state: FarmState) -> None:
    stated, sources = read_farm(run, farm), {one.wind_from for one in state.turbines}
    assessed = {one.name: one for one in state.turbines}
    listed = [
        (one, assessed[one.name]) for one in (stated.turbines if stated else ()) if one.name in assessed
    ]
    scalings = [
        one.mean_wind_speed / wind.mean - 1
        for one, own in listed
        if one.mean_wind_speed
        and own.wind_from == FROM_FARM
        and (wind := stated_wind(run, one, to_its_mean=False))
    ]
    if scalings:
        largest = max(scalings, key=abs)
        run.out.value("farm_wind_scaling", largest)
        (partial(run.out.warn, "wind-scaled-to-mean") if abs(largest) > _NOTABLE_SCALING else run.out.assume)(
            "Each turbine's distribution of wind is scaled to the mean that the file states, "
            f"by at most {largest:+.1%}."
        )
    if any(one.intensity is not None and one.intensity_std is None for one, _ in listed):
        run.out.warn(
            "turbulence-scatter-assumed",
            "The farm's file gives no scatter of the turbulence intensity. Its values are taken as means, "
            "with the relative scatter of the IEC model.",
        )
    if any(one.intensity is not None for one, _ in listed):
        run.out.assume(
            "A sector and wind without turbulence takes that of all directions, or of the nearest wind."
        )
    if corrections := {one.turbulence_correction for one, _ in listed} - {None, 1.0}:
        run.out.assume(
            "Ambient turbulence is multiplied by the file's CCT, "
            f"of up to {max(filter(None, corrections)):g}."
        )
    if FROM_SCADA in sources and any(stated_wind(run, one) for one, own in listed if own.recorded):
        run.out.assume("Where a turbine has SCADA, its wind speeds are those of the SCADA and not of [farm].")
    if run.output_if_any(SITE) and FROM_SITE not in sources:
        run.out.warn(
            "section-without-effect",
            "Every turbine has a wind of its own, so the wind speeds of [site] do not reach the farm. "
            "They can be left out.",
        )
    if FROM_FARM in sources and run.has("loads") and not np.ptp(state.wind_factors):
        run.out.warn(
            "farm-wind-certain",
            "The farm's wind is taken as certain. Give farm.wind_factor the scatter of its assessment.",
        )


def _describe_wakes(run: Run, state: FarmState) -> None:
    if not state.has_wakes:
        if len(state.positions) > 1:
            run.out.warn(
                "no-wakes",
                f"No two turbines are within {WAKE_REACH_DIAMETERS:g} diameters, so wakes add nothing.",
            )
        return
    run.out.assume(
        "Wakes in the farm follow Frandsen's model by direction: each covers 21.6 degrees, "
        f"ends at {WAKE_REACH_DIAMETERS:g} diameters, and hides those behind it. "
        "Neighbours are taken to run. The loss of wind speed in a wake, "
        "the roughness of a large farm and other farms are not included."
    )
    if state.thrust.curve is None:
        run.out.assume(
            "With no turbine.thrust_curve, the thrust coefficient is 7 m/s over the wind speed, at most 1."
        )
    if any(len(one.inflows.rose.shares) == 1 for one in state.turbines) and run.keys(FARM).has_layout:
        run.out.warn(
            "no-directions",
            "No directions are known, so for the wakes all are equally likely. Give farm.direction_shares.",
        )
    if (nearest := min(one.inflows.distance.min() for one in state.turbines)) < _LEAST_MODELLED_DIAMETERS:
        run.out.warn(
            "turbines-too-close",
            f"Two turbines are {nearest:.2g} diameters apart. "
            f"Frandsen's model is not meant for less than {_LEAST_MODELLED_DIAMETERS:g}.",
        )
