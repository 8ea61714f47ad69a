"""The keys of `[scada]` that have no effect in some studies."""

from uq.engine.run import Run
from uq.engine.section import Unused
from uq.sections.farm import FARM
from uq.sections.load_response import LOAD_RESPONSE
from uq.sections.monitoring import MONITORING
from uq.sections.scada import Scada


def without_effect(run: Run, keys: Scada) -> Unused:
    for column, rules in {
        "rpm": "rules.*_rpm_share",
        "pitch": "rules.*_pitch_deg",
        "set_point": "rules.curtailed_set_point_share",
        "wind_speed": "rules.power_deficit_share",
    }.items():
        if getattr(keys.columns, column) is None:
            yield rules, f"there is no {column} column"
    if run.keys_if_any(FARM) is None:
        yield "columns.direction", "there is no [farm]"
    response = run.keys_if_any(LOAD_RESPONSE)
    for name in keys.signals.keys() - (response.input_names(keys.signal_names) if response else []):
        yield f"signals.{name}", "it is no input of a [load_response]"
    monitoring = run.keys_if_any(MONITORING)
    if not (monitoring and monitoring.gauges and monitoring.yaw is None and monitoring.yaw_deg is None):
        yield "columns.yaw", "no gauges take their heading from the SCADA"
