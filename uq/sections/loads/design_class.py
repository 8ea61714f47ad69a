"""The same rows under the wind of an IEC class: the loads that the design was made for."""

from dataclasses import replace

import numpy as np

from uq.arrays import Floats
from uq.engine.library import models
from uq.engine.run import Run
from uq.errors import InputError
from uq.life.binned.analysis import analyse
from uq.life.binned.winds import Winds
from uq.life.operation import Operation
from uq.life.responses import SlowFactor, loading_of
from uq.sections.design import design_of
from uq.sections.load_response import LOAD_RESPONSE
from uq.sections.loads import LOADS, Loads
from uq.sections.loads.events import events_of
from uq.sections.loads.fitted import fitted_loads
from uq.sections.loads.setting import binning_of, setting_of
from uq.sections.loads.state import LoadState, OtherYears
from uq.sections.site import SITE
from uq.wind.climate import WindClimate
from uq.wind.inflow import SiteInflow
from uq.wind.turbulence import REFERENCE_INTENSITY


def class_dels(run: Run, loads: Loads, state: LoadState) -> dict[str, Floats]:
    """By channel, on the slope that its life rests on. The draws resample the same seeds as the site's."""
    if (name := design_of(run).iec_class) is None:
        return {}
    # The design was made once, whatever a scenario changes later.
    earlier = run.past or (run.base if run.design.redrawn else None)
    if earlier and (built := earlier.output_if_any(LOADS)) and built.class_dels:
        return built.class_dels
    responses, site = run.output_if_any(LOAD_RESPONSE), run.keys_if_any(SITE)
    if (
        loads.case_table is not None
        or not state.evidence.by_wind
        or not (site or responses or run.has("farm"))
    ):
        remedy = "Give [site] and loads that it weighs, or each channel's design_del_1hz."
        raise InputError("a class can replace only the winds of [site]", remedy, at="design.iec_class")
    climate, evidence = _climate(run, name), state.evidence
    if responses:
        turbines = fitted_loads(loads, replace(responses, turbines=responses.in_class))[1]
    else:
        tasks = [(rows, Winds(SiteInflow(climate, None))) for rows in evidence.turbines]
        setting, rng = replace(setting_of(run, loads), roses={}), run.rng("loads", "records")
        turbines = analyse(tasks, evidence, binning_of(loads), setting, run.size, rng, run.map)
    events, as_shown = events_of(run, loads, evidence, {}, climate), ((1.0, Operation()),)
    no_slow_cycles = [SlowFactor()] * len(state.slow_cycles)
    same_years = OtherYears(0.0, None, np.zeros(1))
    design = LoadState(
        evidence,
        turbines,
        [],
        events,
        as_shown,
        same_years,
        no_slow_cycles,
        state.timeline,
        state.held_ratios,
    )
    found: dict[str, list[Floats]] = {}
    for turbine in turbines:
        recorded = turbine.exposure()
        year = design.year(run, turbine, recorded)[0]
        for fit in turbine.assessed:
            loading = loading_of(design.response(turbine, fit).on(recorded), year)
            points = loading.around().values() if loading.around else [loading]
            found.setdefault(fit.channel.name, []).extend(point.del_1hz for point in points)
    return {channel: max(dels, key=np.mean) for channel, dels in found.items()}


def _climate(run: Run, name: str) -> WindClimate:
    speed, letter = name.count("I"), name.lstrip("I")
    mean = models()[f"iec-{speed}a"].values["default_mean_wind_speed"]
    site = run.keys_if_any(SITE)
    climate = WindClimate.from_mean(
        np.full(run.size, mean),
        reference_intensity=REFERENCE_INTENSITY[letter],
        turbulence_distribution=(site and site.turbulence_distribution) or "lognormal",
    )
    return climate.at_characteristic_turbulence() if run.view == "90% turbulence" else climate


def describe_class(run: Run, loads: Loads) -> None:
    if (name := design_of(run).iec_class) is None:
        return
    run.out.assume(
        f"The design's loads are the same rows under IEC class {name} (second-hand), with the study's events "
        "and the wind from one direction. They have no wakes, change of operation or low-frequency factor."
    )
    if not (loads.turbulence or run.keys_if_any(LOAD_RESPONSE)):
        run.out.warn(
            "class-without-turbulence",
            f"The loads do not depend on turbulence, so the site and class {name} differ only in their "
            "mean winds. To compare their turbulence too, give runs at several levels and loads.turbulence.",
        )
