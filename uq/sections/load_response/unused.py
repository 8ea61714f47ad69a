"""Its keys that have no effect in some studies."""

import glob

from uq.engine.run import Run
from uq.engine.section import Unused
from uq.sections.load_response import LoadResponse
from uq.sections.load_response.schema import INTENSITY, NO_INPUTS, SIGMA
from uq.sections.scada import SCADA


def without_effect(run: Run, keys: LoadResponse) -> Unused:
    scada = run.keys_if_any(SCADA)
    inputs = keys.input_names(scada.signal_names if scada else [])
    named = {"conditions": list(keys.conditions)}
    for key, rows in (("simulations", keys.simulations), ("measured", keys.measured), ("site", keys.site)):
        used = (*NO_INPUTS, *([INTENSITY] if SIGMA in inputs else []))
        named[f"{key}.columns"] = [name for name in rows.columns if name not in used] if rows else []
    for key, rows in (("simulations", keys.simulations), ("site", keys.site)):
        if rows and rows.table is not None and "time" not in rows.columns:
            yield f"{key}.date_order {key}.time_zone {key}.time_stamps", "no times are read"
    for key, names in named.items():
        for name in (name for name in names if name not in inputs):
            yield f"{key}.{glob.escape(name).replace(' ', '?')}", "it is no input of the response"
    yield (
        "site.columns.time site.columns.turbine site.columns.state",
        "the site's rows hold for all turbines and states",
    )
    yield "simulations.columns.time simulations.columns.turbine", "simulations are independent runs"
    if keys.simulations is None:
        yield "bias_cov", "there are no simulations"
    elif "state" not in keys.simulations.columns:
        yield "simulations.states*", "the rows have no state"
    if keys.measured and not (scada or run.has("farm") or keys.measured.only_turbines):
        yield "measured.turbine", "there is only one turbine"
    if keys.measured and "state" not in keys.measured.columns and scada is None:
        yield "measured.states*", "the rows have no state"
