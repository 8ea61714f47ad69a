"""Studies in which one check once missed an input, against the `rainflow` package and closed forms."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
import rainflow
from load_sets import YEAR, Runs, study_of
from scipy import stats

import uq
from studies import lognormal, rayleigh_share, records, records_study

SCATTER = {"miner_sum": lognormal(0.3), "load_factor": lognormal(0.1)}


def on_en_curve(category, stress):
    knee = category * 0.4 ** (1 / 3)
    return np.where(
        stress >= knee,
        (stress / category) ** 3 / 2e6,
        (stress >= knee * 0.05**0.2) * (stress / knee) ** 5 / 5e6,
    )


@pytest.fixture
def one_run(tmp_path):
    runs = Runs(tmp_path)
    return runs, runs.table([(runs.write("run.csv"), 8766)], ("file", "hours_per_year"))


def test_the_design_check_sees_the_load_ratios_before_and_after_now(one_run):
    runs, table = one_run
    channels = [{"name": "My", "design_del_1hz": 1.15 * runs.rate("run.csv") ** 0.25}]
    ratios = {"age_years": 15, "past_load_ratio": 1.3, "future_load_ratio": 1.1}
    result = uq.run(study_of({"case_table": table, "channels": channels}, life_extension=ratios))
    miner_sum = (15 * 1.3**4 + 5 * 1.1**4) / 20 / 1.15**4
    row = result.tables["margins"].iloc[0]
    assert row["miner_sum"] == pytest.approx(miner_sum)
    assert row["site_over_design_p50"] == pytest.approx(miner_sum**0.25)
    assert result.values["deterministic_life_years"] == pytest.approx(20 * (1.15 / 1.3) ** 4)
    assert result.facts["verdict"] == "FAIL"


@pytest.mark.parametrize(("moments", "angle"), [(["Flap", "Edge"], 90), (["Edge", "Flap"], 0)])
def test_each_check_finds_its_point_of_a_ring_that_is_nominally_below_the_cut_off(tmp_path, moments, angle):
    time = np.arange(0, 60.01, 0.25)
    loads = {"Flap [MPa]": 0.5 * np.sin(0.7 * time), "Edge [MPa]": 9.6 * np.sin(2 * np.pi * 0.2 * time)}
    pd.DataFrame({"Time [s]": time} | loads).to_csv(tmp_path / "run.csv", index=False)
    table = Runs(tmp_path).table([("run.csv", 8766)], ("file", "hours_per_year"))
    bolt = {"name": "bolt", "moments": moments, "detail": {"curve": {"model": "en-50"}}}
    sections = {"margins": {"partial_factor": 1.25}, "reliability": SCATTER}
    result = uq.run(study_of({"case_table": table, "channels": [bolt]}, 200, **sections))
    ranges, counts = np.array(rainflow.count_cycles(loads["Edge [MPa]"])).T

    def damage(factor):
        return 20 * YEAR / 60 * on_en_curve(50, np.multiply.outer(factor, ranges)) @ counts

    assert damage(1.0) == 0
    checks = result.tables["checks"].set_index("check")
    assert checks.loc["design check", "value"] == pytest.approx(damage(1.25), rel=1e-3)
    assert list(checks["angle_deg"]) == [angle, angle] and result.facts["verdict"] == "FAIL"
    factors = np.exp(np.sqrt(np.log1p(0.01)) * stats.norm.ppf(np.arange(0.5, 20_000) / 20_000)) / np.sqrt(
        1.01
    )
    spread = np.hypot(np.sqrt(np.log1p(0.09)), 0.2 * np.log(10))
    failed = stats.lognorm(spread, scale=10**0.4 / np.sqrt(1.09)).cdf(damage(factors)).mean()
    assert result.values["cumulative_beta"] == pytest.approx(stats.norm.isf(failed), abs=0.06)


def test_a_gate_is_converted_within_its_kind_of_unit_and_never_crosses_to_another(one_run):
    runs, table = one_run
    stress = {"name": "stress", "unit": "MPa", "combination": {"My": 0.01}}
    channels = [{"name": "My"}, {"name": "large", "column": "My", "unit": "MN m"}, stress]
    result = uq.run(study_of({"case_table": table, "channels": channels, "unit": "kN m", "gate": 4000}))
    gated = runs.rate("run.csv", lambda ranges: (ranges >= 4000) * ranges**4) ** 0.25
    found = [result.values[f"del_1hz_all_files:{one['name']}"] for one in channels]
    assert found == pytest.approx([gated, gated / 1000, 0.01 * runs.rate("run.csv") ** 0.25])
    assert "gate-in-another-unit" in result.warning_codes
    with pytest.raises(uq.InputError, match="unit of this setting is not known"):
        uq.run(study_of({"case_table": table, "channels": channels, "ultimate": 1e5}))


def with_trips(design_del, trips=0.0, **sections):
    event = {"name": "trip", "per_year": 0, "dels": {"del": 5}, "n_eq": 600}
    periods = [{"name": "more", "from_age": "now", "events": {"trip": trips}}]
    return records_study(
        records(np.ones(200)),
        loads={"events": [event]},
        design={"del_1hz": design_del},
        reliability=SCATTER,
        life_extension={"age_years": 10, "end_age_years": 25},
        history={"periods": periods},
        **sections,
    )


def test_under_a_fail_the_allowance_leaves_no_room():
    result = uq.run(with_trips(1.35, allowance={"target_life_years": 25}))
    assert result.facts["verdict"] == "FAIL"
    assert (
        result.values["keeps_verdict_events_per_year:trip"]
        == 0
        < result.values["allowed_events_per_year:trip"]
    )


@pytest.mark.parametrize(
    "sections", [{}, {"margins": {"partial_factor": 1.55}}], ids=["beta", "design check"]
)
def test_the_room_that_keeps_the_verdict_is_where_it_turns(sections):
    found = uq.run(with_trips(1.7, allowance={"target_life_years": 25}, **sections))
    room = found.values["keeps_verdict_events_per_year:trip"]
    verdicts = [uq.run(with_trips(1.7, share * room, **sections)).facts["verdict"] for share in (0.99, 1.01)]
    assert verdicts == ["PASS", "FAIL"]


EDGES, WINDS, SIZES = [0, 8, 14, 60], [5.0, 11.0, 18.0], np.array([1.0, 2.0, 4.0])


def binned_loads(kind, folder):
    """Three wind bins, and the damage rate of each."""
    if kind == "records":
        frame = records(np.tile(SIZES, 300), wind=np.tile(WINDS, 300)).rename(columns={"del": "My"})
        loads = {"table": frame, "columns": {"time": "time", "wind_speed": "wind"}, "n_eq": 600}
        return loads, SIZES**4
    runs = Runs(folder)
    names = [
        runs.write(f"u{wind:g}.csv", wind, (size, size)) for wind, size in zip(WINDS, SIZES, strict=True)
    ]
    loads = {"files": str(folder / "u*.csv")}
    if kind == "case table":
        loads = {"case_table": runs.table([(name, 2922) for name in names], ("file", "hours_per_year"))}
    return loads | {"wind_channel": "Wind"}, np.array([runs.rate(name) for name in names])


@pytest.mark.parametrize("kind", ["files", "case table", "records"])
def test_each_turbine_of_a_farm_meets_any_loads_in_its_own_wind(kind, tmp_path):
    loads, rates = binned_loads(kind, tmp_path)
    layout = pd.DataFrame({"turbine": ["A", "B"], "x": [0, 9000], "y": 0, "mean_wind_speed": [7.0, 10.0]})
    loads |= {"wind_bins": EDGES, "channels": [{"name": "My", "design_del_1hz": 5.0}]}
    turbine = {"rotor_diameter": 100, "cut_in": 0.01, "cut_out": 60}
    result = uq.run(study_of(loads, farm={"table": layout.assign(weibull_shape=2.0)}, turbine=turbine))
    for name, mean in zip("AB", (7, 10), strict=True):
        shares = [rayleigh_share(low, high, mean) for low, high in pairwise(EDGES)]
        found = result.tables["margins"].set_index("turbine").loc[name, "miner_sum"]
        assert found == pytest.approx(shares @ rates / 5**4, rel=0.01)


def test_scada_gives_simulations_the_wind_of_each_turbine(tmp_path):
    loads, rates = binned_loads("files", tmp_path)
    time = pd.date_range("2021-01-01", periods=52_560, freq="10min")
    shares = {"A": [0.6, 0.3, 0.1], "B": [0.2, 0.3, 0.5]}
    rng = np.random.default_rng(0)
    scada = pd.concat(
        pd.DataFrame(
            {"time": time, "name": name, "u": rng.choice(WINDS, len(time), p=own) + rng.random(len(time))}
        )
        for name, own in shares.items()
    )
    loads |= {"wind_bins": EDGES, "channels": [{"name": "My", "design_del_1hz": 5.0}]}
    columns = {"time": "time", "turbine": "name", "wind_speed": "u"}
    result = uq.run(study_of(loads, 200, scada={"table": scada, "columns": columns}))
    found = result.tables["margins"].set_index("turbine")["miner_sum"]
    assert dict(found) == pytest.approx({name: own @ rates / 5**4 for name, own in shares.items()}, rel=0.03)
