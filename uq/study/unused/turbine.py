"""The keys of `[turbine]` that have no effect in some studies."""

from typing import Any

from uq.engine.run import Run
from uq.engine.section import Section, Unused
from uq.sections.anemometer import ANEMOMETER
from uq.sections.availability import AVAILABILITY
from uq.sections.derating import DERATING
from uq.sections.farm import FARM
from uq.sections.farm.layout import read_farm
from uq.sections.load_response import LOAD_RESPONSE
from uq.sections.loads import LOADS
from uq.sections.scada import SCADA
from uq.sections.shutdowns import SHUTDOWNS
from uq.sections.site import SITE
from uq.sections.turbine import Turbine
from uq.sections.wakes import WAKES

_USE_CUT_IN: tuple[Section[Any, Any], ...] = (ANEMOMETER, DERATING, SHUTDOWNS)


def without_effect(run: Run, keys: Turbine) -> Unused:
    site, scada, wakes = run.keys_if_any(SITE), run.keys_if_any(SCADA), run.keys_if_any(WAKES)
    loads, has_rules = run.keys_if_any(LOADS), bool(scada and scada.columns.power and not scada.columns.state)
    farm = run.keys_if_any(AVAILABILITY)
    layout = run.keys_if_any(FARM)
    yield "rated_wind_speed", "no method uses it"
    if not (scada or farm):
        yield "rated_power_kw", "there is neither [scada] nor [availability]"
    if not (scada and scada.columns.rpm):
        yield "rated_rpm", "no SCADA column holds the rotor speed"
    if not (layout and layout.has_layout):
        yield "rotor_diameter", "the farm has no layout"
    stated = read_farm(run, layout) if layout else None
    has_heights = stated and any(one.hub_height or one.wind_height for one in stated.turbines)
    response = run.keys_if_any(LOAD_RESPONSE)
    if not (
        (site and site.measurement_height)
        or has_heights
        or (response and "hub_height" in response.input_names([]))
    ):
        yield "hub_height", "no wind is given at another height"
    if not (wakes or (layout and layout.has_layout)):
        yield "thrust_curve", "there is no [wakes]"
    if not (site or scada or farm or run.keys_if_any(DERATING)):
        yield "power_curve", "no section finds an energy"
    if not (
        site
        or has_rules
        or layout
        or farm
        or run.keys_if_any(DERATING)
        or (loads and not loads.is_simulated)
        or run.keys_if_any(SHUTDOWNS)
        or run.keys_if_any(ANEMOMETER)
    ):
        yield "cut_in cut_out", "no section knows the wind"
    elif site and not (scada or wakes or layout or farm or loads or any(map(run.keys_if_any, _USE_CUT_IN))):
        yield "cut_in", "the site's energy starts where the power curve does"
