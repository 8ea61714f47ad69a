"""Its keys that have no effect in some studies."""

from uq.engine.run import Run
from uq.engine.section import Unused
from uq.sections.loads import LOADS
from uq.sections.reliability import Reliability
from uq.sections.reliability.wiring import details_of
from uq.sections.sn_tests import SN_TESTS


def without_effect(run: Run, keys: Reliability) -> Unused:
    loads, details = run.keys_if_any(LOADS), [detail for detail, _ in details_of(run).values()]
    models = [channel.reliability for channel in (loads.channels if loads else [])]
    scatters = any(own.curve.scatter for own in details) or run.keys_if_any(SN_TESTS)
    if details and len(details) >= len(models) and all(own.curve.from_tests for own in details):
        yield "sn_constant", "the tests give the scatter"
    if not (scatters or any(own.sn_constant for own in (keys, *models) if own)):
        yield "curve_deviations", "the S-N constant has no scatter"
    if not run.has_strength:
        yield "horizon_years", "there is no strength, and so no curve of beta"
    for key in ("miner_sum", "load_factor", "load_factors", "sn_constant", "target_beta"):
        if models and all(own and key in own.model_fields_set for own in models):
            yield key, "every channel has its own"
