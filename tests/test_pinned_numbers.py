"""The bundled studies give the numbers and the names of the last release, but for listed corrections."""

import json
import math
import runpy
from fnmatch import fnmatchcase
from pathlib import Path

import pytest

import uq

RELEASED = Path(__file__).parent / "released"
PINNED = json.loads((RELEASED / "numbers-7c2b90c.json").read_text("utf-8"))
numbers_of = runpy.run_path(str(RELEASED / "pin.py"))["numbers_of"]

QUICK = {"demo", "storm-shutdowns", "safety-factors"}
STANDARD_ERRORS = 4.5
# These are checks of the sampler, and no answers.
DIAGNOSTICS = ("failure_model_*",)
_OF_DOWNTIME = ["*availability*", "*lost_*_per_year*", "*stops_per_year*", "crew_utilisation*"]
# By study: the patterns of numbers that were wrong in the release, each with the reason.
CORRECTED = {
    # The long term has stronger storms than the recorded year. They load the blades, also at standstill.
    "farm-life": ["deterministic_margin", "damage_share:standstill *"],
    # These two now run under the realistic rules, which cost 0.9 and 0.1 points. The first's downtime enters
    # its loads, and its derating now costs the energy behind the cost per kWh.
    "life-extension": [
        *_OF_DOWNTIME,
        "*_backlog*",
        "servicing_done*",
        "farm_*_per_year*",
        "cost_per_kwh*",
        "damage_share:*",
        "lifetime_energy_mwh*",
        "lifetime_*second boat*",
    ],
    "running-on": _OF_DOWNTIME,
    # The jack-up waited on hire for parts, and the teams now keep the realistic rules.
    "offshore-plant": ["*cost_per_kwh*", "*farm_cost_per_year*", "*_om_cost *", "crew_utilisation"],
}


def moved(pinned, found, ignored):
    for name, (before, error) in pinned["numbers"].items():
        after, own_error = found["numbers"][name]
        allowed = STANDARD_ERRORS * math.hypot(error, own_error) + 1e-6 * abs(before)
        if name.partition("[")[0] in pinned["unknown_errors"]:
            allowed += 0.02 * abs(before)
        if abs(after - before) > allowed and not any(fnmatchcase(name, pattern) for pattern in ignored):
            yield f"{name}: {before:.6g} became {after:.6g}"


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.slow] * (name not in QUICK)) for name in PINNED]
)
def test_a_bundled_study_gives_what_it_gave(name):
    pinned, found = PINNED[name], numbers_of(uq.run(name, workers=1))
    assert pinned["numbers"].keys() <= found["numbers"].keys()
    assert set(pinned["facts"]) <= set(found["facts"])
    for table, columns in pinned["tables"].items():
        assert set(columns) <= set(found["tables"][table]), table
    assert list(moved(pinned, found, [*DIAGNOSTICS, *CORRECTED.get(name, ())])) == []
