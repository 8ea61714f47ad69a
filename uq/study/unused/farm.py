"""The keys of `[farm]` that have no effect in some studies."""

from uq.engine.run import Run
from uq.engine.section import Unused
from uq.sections.farm import Farm
from uq.sections.farm.layout import read_farm
from uq.sections.load_response import LOAD_RESPONSE
from uq.sections.loads import LOADS
from uq.sections.scada import SCADA


def without_effect(run: Run, keys: Farm) -> Unused:
    scada, response, stated = run.keys_if_any(SCADA), run.keys_if_any(LOAD_RESPONSE), read_farm(run, keys)
    by_sector = stated and all(
        any(table is not None and len(table) > 1 for table in (one.shares, one.frequency))
        for one in stated.turbines
    )
    if keys.table is None:
        yield "columns.*", "no table is read"
    elif stated and all(one.commissioned is None for one in stated.turbines):
        yield "date_order time_zone time_stamps", "no dates are read"
    else:
        yield "time_stamps", "a first day is no interval"
    if stated is None:
        yield "direction_shares", "the farm has no layout"
    elif by_sector or (scada and scada.columns.direction):
        yield "direction_shares", "the farm or the SCADA gives the directions"
    if not (response or ((loads := run.keys_if_any(LOADS)) and loads.turbulence)):
        yield "turbulence_distribution", "the loads do not depend on turbulence"
    elif scada and scada.columns.wind_std:
        yield "turbulence_distribution", "the SCADA shows the turbulence"
