"""One whole life, with every answer, for each kind of loads with and without a farm."""

from reach import data
from reach.bases import (
    BASES,
    CRACK,
    CURVE,
    DETECTION,
    FARM_RECORDS,
    POSITIONS,
    RECORDS,
    RESPONSE,
    SIMULATIONS,
    SITE,
    STOP,
    TURBINE,
    WIND,
)
from reach.running import with_keys

from studies import lognormal
from uq.results.result import Result

# The targets are low so that the verdict passes, and there is an allowance, although some of the few draws
# fail before the planned end. Only then does damage move energy and money. The turbines are young
# because a draw that has failed by now takes another's life, which would hide the direction in noise.
_LIFE = BASES[""] | {
    "draws": 64,
    "turbine": TURBINE,
    "site": SITE,
    "reliability": {"miner_sum": lognormal(0.3), "load_factor": lognormal(0.35), "target_beta": 2.15},
    "life_extension": {"age_years": 3.0, "end_age_years": 25.0},
    "crack": CRACK | {"target_beta": 0.5, "methods": [{"name": "eddy", "detection": DETECTION}]},
    "allowance": {"target_life_years": 25.0, "confidence": 0.6},
    "availability": {
        "turbines": 2, "years": 25.0, "price_per_kwh": 0.08, "crew": {"technicians": 2},
        "failures": [{"name": "repair", "rho": 0.2, "beta": 1.6, "hours": 30.0, "part_cost": 2e4}],
        "finance": {"discount_rate": 0.05},
    },
}  # fmt: skip


def _life(loads, stress_concentration, **sections):
    detail = {"curve": CURVE, "stress_concentration": stress_concentration}
    channel = {"name": "tower", "unit": "MPa", "detail": detail}
    return with_keys(
        _LIFE,
        {"loads": loads | {"channels": [channel], "events": [STOP | {"dels": {"tower": 120.0}}]}} | sections,
    )


_FARM = {"positions": POSITIONS}
OWN_WINDS = data.layout().query("turbine != 'C'").drop(columns=["shear", "density"])
_BINNED = SIMULATIONS | {
    "files": ["runs/*_y0_s1.csv"],
    "standstill_files": ["idle/*.csv"],
    "turbulence": "surface",
}
_CASES = BASES["case table"]["loads"]
_FITTED = {"simulations": RESPONSE | {"table": data.simulated_states(), "columns": WIND | {"state": "state"}}}

LIVES = {
    "binned": _life(_BINNED, 1.4),
    "binned farm": _life(_BINNED, 1.36, farm=_FARM),
    "case table": _life(_CASES, 1.16),
    "case table farm": _life(
        _CASES | {"turbulence": "surface", "wind_channel": _BINNED["wind_channel"]},
        1.3,
        farm={"table": OWN_WINDS},
    ),
    "records": _life(RECORDS, 1.32),
    "records farm": _life(FARM_RECORDS, 1.32, farm=_FARM),
    "response": _life({"wohler_exponent": 3.0}, 1.4, load_response=_FITTED),
    "response farm": _life({"wohler_exponent": 3.0}, 1.4, load_response=_FITTED, farm=_FARM),
}


def answers(result: Result, scenario: str = "") -> dict[str, float]:
    """Of the base study, or of the scenario that is the reference. Only a farm has the farm's probability."""
    own, margins = (f"[{scenario}]", "scenario_margins") if scenario else ("", "margins")
    values = result.values | {name: quantity.mean for name, quantity in result.quantities.items()}
    names = {
        "beta": f"planned_end_beta{own}",
        "crack": f"crack_failure_probability:planned_end{own}",
        "farm": f"farm_failure_probability{own}",
        "allowance": "keeps_verdict_events_per_year:stop",
        "life_allowance": "allowed_events_per_year:stop",
        "energy": f"lifetime_energy_mwh{own}",
        "money": f"running_on_value{own}",
        "cost": f"lifetime_cost{own}",
        "farm_energy": "farm_energy_per_year",
    }
    found = {answer: values[name] for answer, name in names.items() if name in values}
    if margins in result.tables:
        found["design_check"] = result.tables[margins]["end_miner_sum"].max()
    return found
