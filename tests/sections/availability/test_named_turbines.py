"""The simulated turbines are those of [farm], or the run says that they are not."""

import numpy as np
import pandas as pd
import pytest

import uq
from studies import lognormal, records, records_study

CURVE = [[3, 0], [12, 2000], [25, 2000]]
NEVER = {"name": "never", "rate": 0, "hours": 1}
TYPES = [{"name": "old", "count": 2}, {"name": "new", "count": 2}]


def run(keys, columns=None, history=None, draws=8, **sections):
    table = pd.DataFrame({"turbine": list("ABCD"), "east": 5000 * np.arange(4), "north": 0} | (columns or {}))
    farm = {"turbines": 4, "gross_energy_mwh": 1000, "crew": {"technicians": 20, "shift_hours": 24}}
    farm |= {"failures": [NEVER]} | keys
    wind = 9 * np.random.default_rng(1).weibull(2, 1000)
    study = records_study(records(2 + wind, wind=wind), draws=draws, design={"del_1hz": 40.0}) | {
        "availability": {key: value for key, value in farm.items() if value is not None},
        "turbine": {"rotor_diameter": 90, "power_curve": CURVE},
        "site": {"mean_wind_speed": 8},
        "farm": {"table": table},
        "history": {"commissioned": "2010-01-01"} | (history or {}),
        "life_extension": {"age_years": 15, "end_age_years": 20},
        "reliability": {"miner_sum": lognormal(0.1)},
    }
    return uq.run(study | sections, workers=1)


def stopped(*turbines):
    return {"periods": [{"name": "half", "from_age": 15, "turbines": list(turbines), "downtime_share": 0.5}]}


def test_the_order_of_the_farms_rows_does_not_change_a_types_age():
    kinds = ["new", "old", "new", "old"]
    columns = {"turbine_type": kinds, "commissioned": ["2020-01-01", "2010-01-01"] * 2}
    wearing = {"name": "pitch", "rho": 1, "beta": 2, "hours": 0.01, "applies_to": "new"}
    result = run({"turbine_types": TYPES, "failures": [wearing]}, columns, draws=40)
    assert result.quantities["repairs_per_year"].mean == pytest.approx((10**2 - 5**2) / 5 / 2, rel=0.05)
    assert "farms-differ" not in result.warning_codes


@pytest.mark.parametrize(("turbines", "mwh"), [("AB", 9000), ("CD", 6000)])
def test_a_period_costs_the_yield_of_its_own_turbines(turbines, mwh):
    types = [kind | {"gross_energy_mwh": own} for kind, own in zip(TYPES, (1000, 4000), strict=True)]
    result = run({"turbine_types": types, "gross_energy_mwh": None}, history=stopped(*turbines))
    assert result.quantities["farm_energy_per_year"].mean == pytest.approx(mwh)


def test_each_type_yields_by_the_winds_of_its_own_turbines():
    result = run({"turbine_types": TYPES, "gross_energy_mwh": None}, {"mean_wind_speed": [6, 6, 10, 10]})
    speeds = np.arange(0.005, 25, 0.01)
    power = np.interp(speeds, *zip(*CURVE, strict=True))
    exact = [
        8.766 * power @ (0.01 * np.pi / 2 * speeds / mean**2 * np.exp(-np.pi / 4 * (speeds / mean) ** 2))
        for mean in (6, 10)
    ]
    assert result.tables["availability_by_type"]["gross_mwh"].tolist() == pytest.approx(exact, rel=0.005)


def test_a_serial_defect_spares_the_turbines_that_are_not_built_yet():
    defect = {"name": "bolts", "serial": {"share": 1, "after_years": 2}, "hours": 1, "part_cost": 1e5}
    columns = {"commissioned": ["2020-01-01", "2010-01-01"] * 2}
    result = run({"start_age_years": 0, "failures": [defect]}, columns)
    assert 20 * result.quantities["farm_cost_per_year"].mean == pytest.approx(2e5)


def test_a_round_at_the_very_end_is_not_owed():
    task = {"name": "overhaul", "per_year": 0.2, "hours": 1, "campaign_months": 1}
    result = run({"servicing": [task]}, life_extension={"age_years": 13, "end_age_years": 15})
    assert result.quantities["servicing_backlog"].mean == 0


SLOW = {"name": "gearbox", "rate": 1, "hours": 10, "lead_hours": 900}
STOCKED = [{"name": "stocked", "set": {"availability.spare_stock": 5}}]
SWEPT = [{"name": "stock", "key": "availability.spare_stock", "values": [0, 2]}]
PRICED = {"failures": [SLOW], "price_per_kwh": 0.1, "finance": {"discount_rate": 0}}


@pytest.mark.parametrize(
    ("code", "keys", "others"),
    [
        ("farms-differ", {"turbines": 40}, {"history": stopped("D")}),
        ("farms-differ", {"turbine_types": TYPES}, {"columns": {"turbine_type": ["old", *["new"] * 3]}}),
        ("downtime-hides-change", PRICED, {"history": stopped(*"ABCD"), "scenarios": STOCKED}),
        (
            "replacement-not-in-om",
            {"failures": [NEVER | {"name": "del"}]},
            {"history": {"replacements": [{"component": "del", "age_years": 14}]}},
        ),
    ],
)
def test_what_the_simulation_does_not_follow_is_said(code, keys, others):
    assert code in run(keys, **others).warning_codes


def test_a_sweep_of_the_stock_says_that_running_on_does_not_buy_it():
    assert any("owns its spares already" in text for text in run(PRICED, sweeps=SWEPT).warnings)


def test_what_a_log_cannot_date_is_said():
    log = pd.DataFrame({"turbine": ["A"], "time": "2020-06-01", "category": "gearbox"})
    first_days = pd.DataFrame({"turbine": list("ABCD"), "commissioned": ["2020-01-01", "2010-01-01"] * 2})
    turbines = {"table": first_days, "columns": {"commissioned": "commissioned"}, "observed_to": "2025-01-01"}
    parts = [{"name": name, "scale_years": 14, "beta": 3, "hours": 1} for name in ("gearbox", "generator")]
    failures = {"method": "maximum_likelihood", "log": {"table": log}, "turbines": turbines}
    said = " ".join(run({"failures": parts, "part_ages": {"from_log": True}}, failures=failures).warnings)
    assert "no failure of 'generator'" in said
    assert "some turbines are only 5 years old" in said
