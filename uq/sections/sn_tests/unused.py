"""Its keys that have no effect in some studies."""

from uq.engine.run import Run
from uq.engine.section import Unused
from uq.sections.sn_tests import SnTests
from uq.sections.sn_tests.reading import read_specimens


def without_effect(run: Run, keys: SnTests) -> Unused:
    if (
        keys.mean_stress == "ignored"
        and keys.stress_ratio is not None
        and keys.stress in ("range", "amplitude")
    ):
        yield "stress_ratio", "the ratio is ignored"
    is_simple = keys.curve == "straight" and read_specimens(run, keys)[1]["series"].nunique() == 1
    if keys.method == "likelihood" or (keys.method == "auto" and is_simple):
        yield "samples", "no Markov chains are run"
