"""The turbines of a fitted load response, in the form that all other loads have."""

from dataclasses import replace

from uq.life.binned.rows import Evidence
from uq.life.binned.turbine import TurbineLoads
from uq.life.fitted.turbine import fitted_turbine
from uq.sections.load_response.state import Responses
from uq.sections.loads.channels import channels_of
from uq.sections.loads.schema import Loads


def fitted_loads(loads: Loads, responses: Responses) -> tuple[Evidence, list[TurbineLoads]]:
    listed = zip(channels_of(loads), responses.channels, strict=True)
    channels = tuple(replace(channel, unit=own.unit) for channel, own in listed)
    evidence = Evidence(
        channels, (), responses.plan.surroundings.edges, True, responses.event_seconds, fitted=True
    )
    return evidence, [
        fitted_turbine(evidence, source, responses.reference_years) for source in responses.turbines
    ]
