"""Faults that are planted in a simulated farm are found, sized and dated, and leave the life as it was."""

import numpy as np
import pandas as pd
import pytest
from faulty_farm import PLACES, make_farm, matches
from hypothesis import given, settings
from hypothesis import strategies as st

import uq
from studies import warned
from uq.study.reporting import render
from uq.wind.sensors.change_points import profile_of
from uq.wind.sensors.faults import Calendar
from uq.wind.sensors.north import find_north, wrapped

COLUMNS = {"turbine": "turbine", "wind_speed": "u", "wind_std": "s", "direction": "d", "power": "p"}


@pytest.fixture(scope="module")
def clean():
    return make_farm(0, recorded_years=1)


def findings(frame, columns=COLUMNS, **keys):
    result = uq.run({"format": 1, "draws": 10, "scada": {"table": frame, "columns": columns} | keys})
    return result.tables.get("scada_findings", pd.DataFrame()), result


def without(*roles):
    return {role: name for role, name in COLUMNS.items() if role not in roles}


def scaled(frame, turbine, factor, columns=("u", "s")):
    rows, frame = (frame["turbine"] == turbine) & (frame["time"] >= "2023-07-01"), frame.copy()
    frame.loc[rows, list(columns)] *= factor
    return frame


def test_a_sound_farm_has_no_finding(clean):
    table, result = findings(clean.scada)
    assert table.empty and "found no fault" in render(result)


def test_every_planted_fault_is_found_and_the_loads_stay_right():
    kinds = ("offset", "jump", "step", "zeros", "frozen", "shift", "outage", "derating", "replaced")
    farm = make_farm(3, kinds)
    result = uq.run(farm.study(design := 3.0, 30, draws=200))
    rows, start = result.tables["scada_findings"].to_dict("records"), farm.scada["time"].min()
    sought = [one for one in farm.planted if one.kind != "replaced"]
    assert [one for one in sought if not any(matches(one, row, start) for row in rows)] == []
    assert [row for row in rows if not any(matches(one, row, start) for one in sought)] == []
    ratios = result.tables["margins"].set_index("turbine")["site_over_design_p50"]
    assert dict(ratios) == pytest.approx(
        {name: farm.design_life_del(name) / design for name in PLACES}, rel=0.03
    )
    step = next(row for row in rows if row["kind"] == "anemometer")
    assert np.sign(step["life_change"]) == np.sign(step["size"])  # a wind that reads high cost life
    assert "Effect on the life" in render(result)


@pytest.mark.parametrize(
    ("turbines", "columns"), [("ABCDE", COLUMNS), ("ABC", without("power")), ("AB", COLUMNS)]
)
def test_a_step_is_sized_and_dated(clean, turbines, columns):
    frame = scaled(clean.scada[clean.scada["turbine"].isin(list(turbines))], "B", 0.9)
    (row,) = findings(frame, columns)[0].to_dict("records")
    assert (row["turbine"], row["finding"], row["corrected"]) == ("B", "step", True)
    assert row["size"] == pytest.approx(-0.1, abs=0.01)
    assert abs(pd.Timestamp(row["start"]) - pd.Timestamp("2023-07-01")).days <= 2


def test_a_loss_of_power_is_no_fault_of_the_anemometer(clean):
    table = findings(scaled(clean.scada, "B", 0.8, ["p"]))[0]
    assert table.empty or "anemometer" not in set(table["kind"])


@pytest.mark.parametrize(("turbines", "columns"), [("AB", without("power")), ("B", COLUMNS)])
def test_a_step_with_one_witness_heads_the_report(clean, turbines, columns):
    table, result = findings(
        scaled(clean.scada[clean.scada["turbine"].isin(list(turbines))], "B", 0.9), columns
    )
    assert not table.loc[table["kind"] == "anemometer", "corrected"].any()
    assert "cannot show which sensor is wrong" in result.alerts[0]


def test_a_bias_throughout_needs_both_witnesses(clean):
    frame = clean.scada.copy()
    frame.loc[frame["turbine"] == "C", ["u", "s"]] *= 0.88
    (row,) = findings(frame)[0].to_dict("records")
    assert (row["turbine"], row["finding"], row["size"]) == ("C", "bias", pytest.approx(-0.12, abs=0.01))
    assert findings(frame, without("power"))[0].empty


def test_a_kind_can_be_left_as_recorded(clean):
    assert findings(scaled(clean.scada, "B", 0.9), as_recorded="anemometer")[0].empty


def test_a_turbine_without_records_takes_its_neighbours_in_its_own_wakes(clean):
    whole = clean.study(3.0, 30, draws=200)
    lacking = whole | {"scada": whole["scada"] | {"table": clean.scada.query("turbine != 'B'")}}
    own, lent = (uq.run(study) for study in (whole, lacking))
    before, after = (one.tables["load_members"].set_index("turbine").loc["B"] for one in (own, lent))
    assert after["del_1hz_p50"] == pytest.approx(before["del_1hz_p50"], rel=0.05)
    assert after["cov"] > 2 * before["cov"] and warned(lent, "B takes that of A")


@pytest.mark.parametrize(
    "layout",
    [
        "one Parquet file",
        *(pytest.param(own, marks=pytest.mark.slow) for own in ("one CSV file", "a file each")),
    ],
)
def test_large_scada_gives_the_same_numbers_turbine_by_turbine(clean, tmp_path, monkeypatch, layout):
    frame = scaled(clean.scada, "B", 0.9).sort_values("time", kind="stable").round(dict.fromkeys("usdp", 3))
    table = tmp_path / {"one Parquet file": "all.parquet", "one CSV file": "all.csv"}.get(
        layout, "{turbine}.parquet"
    )
    if layout == "a file each":
        for name, rows in frame.groupby("turbine"):
            rows.drop(columns="turbine").to_parquet(tmp_path / f"{name}.parquet")
    elif layout == "one CSV file":
        frame.to_csv(table, index=False, sep=";", decimal=",")
    else:
        frame.to_parquet(table, row_group_size=50_000)
    study = clean.study(3.0, 30, draws=50)
    study["scada"] |= {"table": str(table), "only_turbines": ["A", "B", "C"]}
    whole = uq.run(study, cache=False)
    monkeypatch.setattr("uq.sections.scada.reading.MOST_ROWS_IN_MEMORY", 1000)
    monkeypatch.setattr("uq.io.pieces._ROWS_A_TASK", 100_000)
    streamed = uq.run(study, workers=2)
    assert "one at a time" in str(streamed.provenance["readings"])
    assert streamed.tables["farm_life"].equals(whole.tables["farm_life"])


def test_an_error_in_large_scada_names_the_row_of_the_file(clean, tmp_path, monkeypatch):
    frame = clean.scada.sort_values("time", kind="stable").head(5000).astype({"u": object})
    frame.iloc[2998, frame.columns.get_loc("u")] = "broken"
    frame.to_csv(tmp_path / "all.csv", index=False)
    monkeypatch.setattr("uq.sections.scada.reading.MOST_ROWS_IN_MEMORY", 1000)
    with pytest.raises(uq.InputError, match=r"all\.csv, row 3000"):
        findings(str(tmp_path / "all.csv"))


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(30, 330), st.floats(0.04, 0.3), st.integers(0, 99))
def test_one_step_in_noise_is_found_where_it_is(day, size, seed):
    series = 0.01 * np.random.default_rng(seed).standard_normal(365) + size * (np.arange(365) >= day)
    profile = profile_of(series, 0.015)
    assert len(profile.starts) == 2 and abs(profile.starts[1] - day) <= 2
    assert np.ptp(profile.levels) == pytest.approx(size, abs=0.012)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.lists(st.floats(-180, 180), min_size=1, max_size=8), st.floats(20, 180), st.integers(0, 99))
def test_any_offsets_and_a_jump_are_turned_to_the_reference(offsets, jump, seed):
    rng, calendar = np.random.default_rng(seed), Calendar(np.datetime64("2020-01-01"), 365)
    wind = rng.uniform(0, 360, 365)
    vanes = {f"T{at}": (wind + own + rng.normal(0, 2, 365)) % 360 for at, own in enumerate(offsets)}
    vanes["T0"][200:] = (vanes["T0"][200:] + jump) % 360
    found = find_north(vanes, (wind + rng.normal(0, 6, 365)) % 360, calendar)
    for name, directions in vanes.items():
        left = wrapped(directions - found.turns.get(name, 0) - wind)
        # Vanes that agree may be 10 degrees off the reference, and each of them 6 off the others.
        assert max(abs(np.median(left[:190])), abs(np.median(left[210:]))) < 17


@pytest.mark.parametrize(("turbines", "faulty"), [("ABCD", "CD"), ("ABCDE", "CDE"), ("ABCDE", "BCDE")])
def test_a_step_of_most_anemometers_is_not_laid_on_the_sound_ones(clean, turbines, faulty):
    frame = clean.scada[clean.scada["turbine"].isin(list(turbines))]
    for name in faulty:
        frame = scaled(frame, name, 0.93)
    table = findings(frame)[0]
    assert "".join(table["turbine"]) == faulty and table["corrected"].all()
    assert list(table["size"]) == pytest.approx([-0.07] * len(faulty), abs=0.01)
    if len(faulty) == 3:
        study = clean.study(3.0, 30, draws=50)
        sound, mended = (
            uq.run(study | {"scada": study["scada"] | {"table": own}}) for own in (clean.scada, frame)
        )
        before, after = (list(one.tables["load_members"]["del_1hz_p50"]) for one in (sound, mended))
        assert after == pytest.approx(before, rel=0.01)


def test_a_step_of_all_anemometers_heads_the_report(clean):
    frame = clean.scada
    for name in PLACES:
        frame = scaled(frame, name, 0.92)
    table, result = findings(frame)
    assert set(table["turbine"]) == set(PLACES) and "step of -8" in result.alerts[0].replace("-7.", "-8.")


@pytest.mark.parametrize("lacks", ["its records", "its wind"])
def test_a_borrowed_wind_is_carried_to_the_turbines_own_hub(clean, lacks):
    frame = clean.scada.query("turbine in ('A', 'B')")
    frame = (
        frame.query("turbine == 'A'")
        if lacks == "its records"
        else frame.assign(u=frame["u"].where(frame["turbine"] == "A"))
    )
    study = clean.study(3.0, 30, draws=200)
    study["scada"]["table"] = frame
    study["farm"]["table"] = study["farm"]["table"][:2].assign(hub_height=[80, 140], shear=0.3)
    winds = uq.run(study).tables["farm_turbines"]["wind_p50"]
    assert winds[1] / winds[0] == pytest.approx((140 / 80) ** 0.3, rel=0.01)


def test_a_frozen_wind_is_no_outage(clean):
    frame = clean.scada.copy()
    frame.loc[(frame["turbine"] == "A") & frame["time"].between("2023-03-01", "2023-06-01"), "u"] = 14.2
    assert list(findings(frame)[0]["finding"]) == ["frozen"]


def test_a_correction_reaches_the_load_records_copy_of_the_wind(clean):
    def long_term_del(frame):
        rows = frame[frame["turbine"] == "B"].assign(tower=clean.scada["u"])
        loads = {
            "table": rows,
            "columns": {"time": "time", "turbine": "turbine", "wind_speed": "u"},
            "n_eq": 600,
        }
        loads["channels"] = [{"name": "tower", "wohler_exponent": 4}]
        sections = {"scada": {"table": frame, "columns": COLUMNS}, "site": {"mean_wind_speed": 8}}
        return uq.run({"format": 1, "draws": 20, "loads": loads} | sections).quantities["del_1hz"].p50

    assert long_term_del(scaled(clean.scada, "B", 1.12)) == pytest.approx(
        long_term_del(clean.scada), rel=0.01
    )


def test_spikes_of_the_wind_are_missing(clean):
    frame = clean.scada.copy()
    frame.loc[1000:21000:1000, "u"] = 49.9
    (row,) = findings(frame)[0].to_dict("records")
    assert (row["turbine"], row["finding"], row["size"]) == ("A", "spikes", pytest.approx(21 / 144))


@pytest.mark.parametrize(
    ("factor", "until", "told"), [(0, "2012", "keeps one value"), (0.82, "2016", "changes by +")]
)
def test_dead_years_and_a_break_of_the_reference_are_left_out(clean, factor, until, told):
    study, reference = clean.study(3.0, 30, draws=50), clean.reference
    study["scada"] |= {"only_turbines": ["A"]}
    study["farm"]["table"] = study["farm"]["table"][:1]
    results = []
    for table in (
        reference[reference["time"] >= until],
        reference.assign(u=reference["u"] * np.where(reference["time"] < until, factor, 1)),
    ):
        study["scada"]["reference"]["table"] = table
        results.append(uq.run(study))
    sound, mended = (one.quantities["mean_wind_speed:A"].p50 for one in results)
    assert (
        mended == pytest.approx(sound, rel=0.01) and warned(results[1], told) and not warned(results[0], told)
    )
