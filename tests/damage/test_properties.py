"""What must hold for any combination of sections. Each seed picks another."""

import numpy as np
import pandas as pd
import pytest
from worlds import some_features, study_of

import uq
from uq.reliability import solvers

seeds = pytest.mark.parametrize("seed", [0, 1, pytest.param(2, marks=pytest.mark.slow)])
_SLOW = ("weibull",)  # sampling is held to the brute-force model instead


def random_study(request, folder, wanted=(), unwanted=(), noise=0.1):
    rng = np.random.default_rng(list(request.node.name.encode()))
    study = study_of(some_features(rng, wanted, (*_SLOW, *unwanted)), folder, draws=256, noise=noise)[0]
    study["reliability"]["method"] = "form"
    return study


@pytest.fixture
def pick(request, tmp_path, monkeypatch):
    monkeypatch.setattr(solvers, "IMPORTANCE_POINTS", 20_000)  # it only checks FORM here
    return lambda *wanted, **more: random_study(request, tmp_path, wanted, **more)


def run(study, **overrides):
    return uq.run(study, overrides=overrides, workers=1, cache=False)


def life(result, name=""):
    return result.quantities["lifetime_years" + (f"[{name}]" if name else "")].draws


@seeds
def test_a_farm_equals_its_worst_turbine_alone(pick, seed):
    study = pick("farm", *["files"] * (seed == 0))
    study["loads"] |= {} if seed == 0 or "files" in study["loads"] else {"block_days": 1}
    farm = run(study)
    key = "wakes.turbine" if "files" in study["loads"] else "loads.only_turbines"
    alone = {name: run(study, **{key: name}) for name in farm.tables["components"]["turbine"].unique()}
    worst = alone[farm.facts["governing_turbine"]]
    np.testing.assert_allclose(life(farm), life(worst), rtol=1e-9)
    assert farm.values["annual_beta"] == pytest.approx(worst.values["annual_beta"], abs=1e-4)
    measure = "years_until_target" if "life_extension" in study else "annual_beta"
    for name in (measure, *(f"{measure}[{scenario['name']}]" for scenario in study.get("scenarios", []))):
        assert farm.values[name] == pytest.approx(min(one.values[name] for one in alone.values()), abs=1e-4)


@seeds
def test_the_order_of_channels_and_turbines_changes_nothing(pick, seed):
    study = pick("blade", "farm", *["files"] * (seed == 0), unwanted=("detail", "threshold", "scenario"))
    study["loads"]["channels"][0]["design_del_1hz"] = {"dist": "uniform", "low": 9000, "high": 9500}
    first = run(study)
    study["loads"]["channels"].reverse()
    if "files" in study["loads"]:
        study["wakes"]["layout"] = dict(reversed(study["wakes"]["layout"].items()))
    else:
        study["loads"]["table"] = study["loads"]["table"].sort_values(
            "turbine", ascending=False, kind="stable"
        )
    second = run(study)
    np.testing.assert_allclose(life(second), life(first), rtol=1e-9)
    for name in ("verdict", "governing_channel", "governing_turbine"):
        assert second.facts[name] == first.facts[name]
    checks = [one.tables["checks"].set_index(["check", "turbine", "component"]) for one in (first, second)]
    pd.testing.assert_frame_equal(*(table.sort_index() for table in checks), rtol=1e-6)


@seeds
def test_a_scenario_moves_nothing_before_now(pick, seed):
    study = pick("extension", "periods", "site", unwanted=("scenario", "farm", "blade"))
    changes = {"site.mean_wind_speed": 11.0, "history.periods.first.load_ratio": 1.5}
    result = run(study | {"scenarios": [{"name": "harder", "stops_per_year": 0, "set": changes}]})
    before, after = (result.tables[name] for name in ("history_periods", "scenario_history_periods"))
    served = [table[table["served"]]["del_1hz_p50"].to_numpy() for table in (before, after)]
    np.testing.assert_array_equal(*served)
    early = life(result) <= 10
    np.testing.assert_allclose(life(result, "harder")[early], life(result)[early], rtol=1e-9)
    assert np.median(life(result, "harder")) < np.median(life(result))


@seeds
def test_an_empty_scenario_equals_the_base(pick, seed):
    result = run(pick() | {"scenarios": [{"name": "same"}]})
    np.testing.assert_allclose(life(result, "same"), life(result), rtol=1e-12)
    assert result.values["annual_beta[same]"] == pytest.approx(result.values["annual_beta"], abs=1e-6)


@seeds
def test_a_step_of_a_sweep_equals_set(pick, seed):
    study = pick("extension", unwanted=("scenario",))
    if seed == 0 and "detail" not in study:
        study["design"]["safety_factor"] = 1.4
        del study["loads"]["channels"][0]["design_del_1hz"]
    key, value = [
        ("loads.low_frequency_factor", 2),
        ("loads.operation.shares", None),
        ("design.life_years", 25),
    ][seed]
    value = value or {"operating": 0.5, "standstill": 0.5}
    step = (
        run(study | {"sweeps": [{"name": "s", "key": key, "values": [value]}]})
        .tables["sweeps"]
        .set_index("quantity")
    )
    as_set = run(study, **{key: value}).quantities["lifetime_years"]
    assert step.loc["lifetime_years", ["p05", "p50"]].tolist() == pytest.approx(
        [as_set.p05, as_set.p50], rel=1e-9
    )


@seeds
def test_an_allowance_fed_back_meets_its_target(pick, seed, monkeypatch):
    monkeypatch.setattr("uq.reliability.calibration.LATEST_YEAR", 1)  # an allowance is about lives, not betas
    study = pick("events", unwanted=("scenario", "periods", "stops", "shares", "later curve"))
    study["loads"]["events"][0]["per_year"] = 1000
    study["loads"]["operation"]["downtime_share"] = 0.2
    heavy = {"name": "heavy", "downtime_share": 0.0}
    age, base = study.get("life_extension", {}).get("age_years", 0), run(study).tables["components"]
    target = age + 0.98 * (base["lifetime_p05"].min() - age)
    if target < age + 1:
        target, age = 0.98 * base["lifetime_p05"].min(), study.pop("life_extension") and 0
    sections = {
        "allowance": {"target_life_years": target, "confidence": 0.9},
        "scenarios": [{"name": "now"}, heavy],
    }
    allowed = run(study | sections).values
    share = allowed["allowed_share:heavy"]
    fed_back = [
        {
            "name": "events",
            "set": {"loads.events.storm.per_year": 1000 + allowed["allowed_events_per_year:storm"]},
        },
        {"name": "mix", "mix": {"now": 1 - share, "heavy": share}},
        *(
            [{"name": "stops", "stops_per_year": allowed["allowed_stops_per_year"]}]
            if "allowed_stops_per_year" in allowed
            else []
        ),
    ]
    assert allowed["allowed_events_per_year:storm"] > 0
    for scenario in fed_back:
        reference = scenario | {"reference": True}
        again = run(study | sections | {"scenarios": [*sections["scenarios"], reference]}).values
        assert again["target_kept_probability"] >= 0.9 - 1 / 200, scenario["name"]
        assert again["target_kept_probability"] <= 0.9 + 1 / 200 or (scenario["name"] == "mix" and share == 1)


@seeds
def test_a_change_at_some_age_alters_nothing_before_it(pick, seed):
    study = pick(unwanted=("scenario", "periods", "farm", "blade"))
    study["life_extension"], study["reliability"]["horizon_years"] = {"age_years": 16}, 16
    change = {"downtime_share": 0.4}
    harder = {"loads.low_frequency_factor": 3, "reliability.target_beta": 2.6}
    before = run(study | {"scenarios": [{"name": "later", "set": harder} | change]})
    period = run(
        study | {"history": {"periods": [{"name": "later", "from_age": 16, "load_ratio": 1.3} | change]}}
    )
    early = life(before) <= 16
    curve = before.tables["reliability_by_year"].query("year <= 16").set_index("year")["cumulative_beta"]
    for lives, table in (
        (life(before, "later"), before.tables["scenario_reliability_by_year"]),
        (life(period), period.tables["reliability_by_year"]),
    ):
        np.testing.assert_allclose(lives[early], life(before)[early], rtol=1e-9)
        assert np.all(lives[~early] > 16) and not np.allclose(lives, life(before))
        np.testing.assert_allclose(table.set_index("year")["cumulative_beta"][curve.index], curve, atol=0.03)


@seeds
def test_splitting_a_period_changes_nothing(pick, seed):
    study = pick("periods")
    first, second = study["history"]["periods"]
    second["load_ratio"] = 1.2
    split = {"history": {"periods": [first, second, second | {"name": "third", "from_age": 17.3}]}}
    whole, parted = run(study), run(study | split)
    np.testing.assert_allclose(life(parted), life(whole), rtol=1e-9)
    assert parted.values["annual_beta"] == pytest.approx(whole.values["annual_beta"], abs=1e-3)


@seeds
def test_splitting_records_into_minutes_changes_nothing(pick, seed):
    study = pick(["stops", "regime", "scenario"][seed], unwanted=("files",))
    study["loads"]["bootstrap"] = "none"
    frame, columns = study["loads"]["table"], study["loads"]["columns"]
    minutes = frame.loc[frame.index.repeat(10)]
    minutes = minutes.assign(
        time=minutes["time"] + pd.to_timedelta(np.tile(np.arange(10), len(frame)), "min")
    )
    if seed:  # the labels come from ten-minute SCADA, and not from the records
        study["scada"] = {"table": frame, "columns": columns}
        study["loads"]["columns"] = {role: columns[role] for role in ("time", "turbine") if role in columns}
    short = {"loads.table": minutes, "loads.n_eq": 60, "loads.record_seconds": 60}
    np.testing.assert_allclose(life(run(study, **short)), life(run(study)), rtol=1e-6)


@seeds
def test_files_equal_their_own_table_of_dels(pick, seed, cli, tmp_path):
    study = pick("files", unwanted=("detail", "blade", "events"))
    loads, runs = study["loads"], sorted([*tmp_path.glob("operating*"), *tmp_path.glob("standstill*")])
    assert cli("del", *runs, "--channel", "tower", "--m", 4, "--out", tmp_path / "dels.csv")[0] == 0
    winds = [pd.read_csv(path)["Wind [m/s]"] for path in runs]
    table = pd.read_csv(tmp_path / "dels.csv").assign(
        wind=[wind.mean() for wind in winds],
        sigma=[wind.std(ddof=0) for wind in winds],
        state=[path.stem.rstrip("0123456789") for path in runs],
    )
    kept = {
        key: value for key, value in loads.items() if key not in ("files", "standstill_files", "wind_channel")
    }
    kept |= {"table": table, "rows": "simulations", "channels": [loads["channels"][0] | {"column": "del"}]}
    kept["columns"] = {"wind_speed": "wind", "wind_std": "sigma", "state": "state"}
    np.testing.assert_allclose(life(run(study | {"loads": kept})), life(run(study)), rtol=1e-4)


@seeds
def test_with_a_detail_the_slope_of_the_del_does_not_move_the_life(pick, seed):
    study = pick("files", "detail", unwanted=("blade",)) | {"allowance": {"target_impact": -0.1}}
    study["scenarios"] = [{"name": "other", "set": {"loads.low_frequency_factor": 1.5}}]
    study["loads"]["low_frequency_factor"] = 1.2
    low, high = (run(study, **{"loads.channels.tower.wohler_exponent": m}) for m in (3, 6))
    assert high.quantities["del_1hz"].p50 > 1.1 * low.quantities["del_1hz"].p50
    np.testing.assert_allclose(life(high, "other"), life(low, "other"), rtol=1e-9)
    for name in ("annual_beta", "safety_factor", "allowed_share:other"):
        assert high.values[name] == pytest.approx(low.values[name], rel=1e-6)


@seeds
def test_a_stop_that_does_more_damage_than_production_never_lengthens_the_life(pick, seed):
    study = pick(unwanted=("files", "stops", "farm", "blade"))
    counts = (0, 10, 500, 5000)
    result = run(study | {"scenarios": [{"name": str(count), "stops_per_year": count} for count in counts]})
    lives = np.array([life(result, str(count)) for count in counts])
    assert np.all(np.diff(lives, axis=0) <= 0) and np.all(np.diff(np.median(lives, axis=1)) < 0)
