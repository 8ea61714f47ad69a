"""What the farm and its SCADA say that the loads cannot follow."""

import numpy as np

from uq.engine.run import Run
from uq.fatigue.states import kind_of
from uq.life.fitted.nodes import FARM as OF_THE_FARM
from uq.sections.farm import FARM
from uq.sections.load_response import LOAD_RESPONSE
from uq.sections.loads import Loads
from uq.sections.loads.state import LoadState

_MANY_STOPS = 50  # a year


def caution_about_farm(run: Run, loads: Loads, state: LoadState) -> None:
    if (farm := run.output_if_any(FARM)) is None:
        return
    responses = run.output_if_any(LOAD_RESPONSE)
    sources = [one.applied.sources for one in responses.turbines] if responses else []
    stated = {
        "shear": [float(np.mean(one.shear)) for one in farm.turbines if one.shear is not None],
        "density": [one.density for one in farm.turbines if one.density],
    }
    for name, values in stated.items():
        if values and not any(own.get(name) == OF_THE_FARM for own in sources):
            shown = " to ".join(dict.fromkeys(f"{pick(values):.3g}" for pick in (min, max)))
            remedy = f"Fit a [load_response] with {name} as an input."
            if responses and name in responses.plan.surroundings.inputs:
                remedy = "They take it from load_response.conditions or the SCADA instead."
            elif responses:
                remedy = f"Give the fitted rows a {name} column."
            text = f"The farm's {name} of {shown} does not reach the loads. {remedy}"
            run.out.warn("conditions-without-effect", text)
    stops = [one.recorded.summary["stops_per_year"] for one in farm.turbines if one.recorded]
    has_events = any(kind_of(name) == "events" for one in state.turbines for name in one.rows.states)
    is_simulated = loads.is_simulated or bool(responses and run.keys(LOAD_RESPONSE).simulations)
    if is_simulated and max(stops, default=0) > _MANY_STOPS and not has_events:
        counted = "Only the events of [loads] count, as often as the study says." * bool(state.events)
        run.out.warn(
            "stops-without-loads",
            f"The SCADA shows up to {max(stops):,.0f} stops a year, but no rows give the loads of one. "
            + (
                counted
                or 'They do the damage of normal operation. Give rows of stops and starts the state "event".'
            ),
        )
