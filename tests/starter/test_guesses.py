"""A guess is tested against the data, and so is a study that was written by hand."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import scipy.io
from hypothesis import given
from hypothesis import strategies as st
from starter import public_layouts as public
from starter.own_files import save, simulation
from starter.public_layouts import POSSIBLE, POWER, STD, TIME, WIND

import uq
from studies import records, records_study
from uq.io.words import height_in


@pytest.mark.parametrize("layout", public.LAYOUTS, ids=lambda layout: layout.__name__)
def test_public_layouts_give_the_right_answer(layout, start):
    name, right, tolerance = layout()
    assert start("data.csv").run().values[name] == pytest.approx(right, rel=tolerance if right > 1 else 0.1)


@given(
    st.integers(20, 2500),
    st.sampled_from(
        ["Spd {}m Avg [m/s]", "Ch12_Anem_{}m_N_Avg_m/s", "WS{}mS", "10 min wind at {} m", "v_{}M"]
    ),
    st.sampled_from(["{:.1f}", "{:.2f}", "{:g}"]),
    st.sampled_from(".,"),
)
def test_a_height_is_read_however_it_is_written(decimetres, heading, spelling, mark):
    assert height_in(heading.format(spelling.format(decimetres / 10).replace(".", mark))) == decimetres / 10


@pytest.mark.parametrize("order", [1, -1])
def test_the_power_is_the_one_that_the_turbine_gave(start, order):
    powers = {"Pwr idle": np.where(POWER > 0, 0, -800), "Pwr sum": (POWER * 1000 / 6).round()}
    powers |= {"Pwr wind": POSSIBLE, "Pwr grid": POWER}
    study = start(
        save(pd.DataFrame({"Time": TIME, "WS": WIND} | dict(list(powers.items())[::order])), "a.csv")
    )
    assert study.keys["scada"]["columns"]["power"] == "Pwr grid"
    assert all(name in "".join(study.keys["notes"]) for name in ("Pwr idle", "Pwr sum"))


def test_a_power_is_found_by_its_curve_and_a_temperature_is_not(start):
    table = pd.DataFrame({"Time": TIME, "WS": WIND, "Brg": 30 + WIND, "Moc": POWER})
    assert start(save(table, "a.csv")).keys["scada"]["columns"]["power"] == "Moc"


@pytest.mark.parametrize(
    ("wrong", "role"),
    [({"Power": 40 - POWER / 100}, "power"), ({"WS sd": 100 * STD / WIND}, "wind_std")],
)
def test_a_column_that_fails_its_test_is_asked_and_in_a_study_heads_the_report(cli, start, wrong, role):
    table = pd.DataFrame({"Time": TIME, "WS": WIND} | wrong)
    status, _, message = cli("new", "--from", save(table, "a.csv"))
    assert status == 2 and f"Which column is the {role}?" in message
    assert start("a.csv", "--column", f"{role}=").keys["site"]["columns"] == {
        "time": "Time",
        "wind_speed": "WS",
    }
    columns = {"time": "Time", "wind_speed": "WS", role: next(iter(wrong))}
    result = uq.run({"format": 1, "draws": 20, "scada": {"table": "a.csv", "columns": columns}})
    assert "column-doubtful" in result.warning_codes


def test_a_dead_anemometer_gives_way_and_a_listed_hub_is_reached_by_the_measured_shear(start):
    winds = {"WS 90.5m": 0.0, "WS 60.5m": WIND, "WS 30.25m": WIND * 0.5**0.2, "Flag": 0}
    assets = pd.DataFrame({"Title": ["A", "B"], "Rated power (kW)": 2000, "Hub Height (m)": 121})
    study = start(save(pd.DataFrame({"Time": TIME} | winds), "a.csv"), save(assets, "b.csv"))
    mean = study.run().quantities["mean_wind_speed"].p50
    assert mean == pytest.approx(WIND.mean() * 2**0.2, rel=0.03)
    assert "'Flag'" in study.printed and "'WS 90.5m'" in study.printed


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"columns": {"wind_speed": "WS 80m max"}}, "headed as an extreme"),
        ({"columns": {"wind_speed": "WS 80m", "wind_std": "WS 40m sd"}}, "is of 40 m"),
        ({"columns": {"wind_speed": "WS 40m"}}, "taken at the 80 m"),
        (
            {
                "columns": {"wind_speed": "b", "second_wind_speed": "WS 80m"},
                "measurement_height": 99,
                "second_height": 80,
            },
            "of a lower anemometer",
        ),
        ({"columns": {"wind_speed": "WS 80m"}}, None),
    ],
)
def test_what_a_heading_states_is_held_against_a_study(keys, said):
    winds = {"WS 80m": WIND, "WS 80m max": WIND + 2, "WS 40m": 0.9 * WIND, "WS 40m sd": STD, "b": 0.9 * WIND}
    site = {"table": pd.DataFrame(winds)} | keys
    result = uq.run({"format": 1, "draws": 20, "turbine": {"hub_height": 80}, "site": site})
    assert (
        any(said in text for text in result.alerts) if said else "column-doubtful" not in result.warning_codes
    )


def test_the_slope_of_a_heading_is_held_against_a_study():
    frame = records(WIND).rename(columns={"del": "DEL m10"})
    loads = {"columns": {"time": "time", "del": "DEL m10"}}
    assert any("for m = 10" in text for text in uq.run(records_study(frame, loads=loads)).alerts)


def test_the_turbines_of_fast_farm_are_no_seeds(start):
    for wind in (6, 10, 14):
        for turbine, factor in ((1, 1), (2, 2)):
            run = simulation(wind, seed=turbine)
            run["TwrBsMyt [kN-m]"] *= factor
            save(run, f"runs/{wind}/farm.T{turbine}.out")
    study = start("runs")
    found = study.run().quantities
    assert found["del_1hz"].mean / found["del_1hz[T1]"].mean == pytest.approx(2, rel=0.01)
    pooled = uq.run("mine", overrides={"draws": 20, "loads.files": ["../runs/*/*.out"]})
    assert any("no seed" in text for text in pooled.alerts)


def test_two_places_and_a_table_given_twice_are_asked(cli, start):
    for name, winds in (("a.csv", WIND), ("b.csv", WIND[::-1])):
        save(pd.DataFrame({"Time": TIME, "WS": winds}), name)
    assert "two places" in cli("new", "--from", "a.csv", "b.csv")[2]
    runs = pd.DataFrame({"WS": WIND, "DEL": STD * 3.21})[:200]
    assert "count twice" in cli("new", "--from", save(runs, "c.csv"), save(runs[5:], "d.csv"))[2]


def test_german_headings_give_the_turbulence_and_names(start):
    runs = pd.DataFrame({"Windgeschwindigkeit": WIND, "Turbulenzintensität": STD / WIND})[WIND > 4][:400]
    for name in ("Turmfuß längs DEL [kNm]", "Turmfuß quer DEL [kNm]"):
        runs[name] = 100 * runs.iloc[:, 0] * runs.iloc[:, 1]
    layout = pd.DataFrame({"Name": ["A", "B"], "Ost": [0, 700], "Nord": [0, 0]})
    keys = start(save(runs, "a.csv"), save(layout, "b.csv"), "--no-check").keys
    assert keys["load_response"]["simulations"]["columns"]["turbulence_intensity"] == "Turbulenzintensität"
    assert [own["name"] for own in keys["loads"]["channels"]] == ["turmfuss_langs_del", "turmfuss_quer_del"]


def test_a_hindcast_in_columns_and_a_header_of_two_rows(start, cli):
    rows = "".join(
        f"{time:%Y %m %d %H} {0.8 * wind:.1f} {wind} 270.\n"
        for time, wind in zip(TIME[::6], WIND, strict=False)
    )
    Path("a.txt").write_text(f" HINDCAST\nYEAR M D H W10 W100 D100\n{rows}")
    assert start("a.txt").run().values["measured_mean_wind_speed"] == pytest.approx(WIND[:500].mean())
    columns = pd.MultiIndex.from_product([["wind_speed"], [10, 80]], names=["variable", "height"])
    pd.DataFrame(np.c_[0.8 * WIND, WIND], TIME, columns).to_csv("b.csv")
    assert cli("new", "other", "--from", "b.csv")[0] == 0
    assert uq.run("other", None, {"draws": 20}).values["measured_mean_wind_speed"] == pytest.approx(
        WIND.mean()
    )


def test_a_histogram_of_wasp_gives_its_weibull(start):
    edges = np.arange(31)
    shares = -1000 * np.diff(np.exp(-((2 * edges / 9) ** 2.3)))
    rows = "".join(f"{edge} {share:.3f} {share:.3f}\n" for edge, share in zip(edges[1:], shares, strict=True))
    Path("a.tab").write_text(f"Mast\n55.7 12.1 80\n2 2.0 0\n 30 70\n{rows}")
    site = start("a.tab").keys["site"]
    assert (site["weibull_scale"], site["weibull_shape"]) == pytest.approx((9, 2.3), abs=0.01)


def test_simulink_s_output_and_a_bare_column(start, cli):
    run = simulation(8)[["Time [s]", "Wind1VelX [m/s]", "TwrBsMyt [kN-m]"]]
    names = np.array([["Time"], ["Wind1VelX"], ["TwrBsMyt"]], dtype=object)
    scipy.io.savemat("a.mat", {"OutData": run.to_numpy(), "OutList": names})
    assert start("a.mat").keys["loads"]["channels"][0]["name"] == "TwrBsMyt"
    np.savetxt("b.txt", np.tile([0.0, 3.0], 1200))
    assert "--sample-rate" in cli("new", "other", "--from", "b.txt")[2]
    assert cli("new", "other", "--from", "b.txt", "--sample-rate", 2)[0] == 0
    assert uq.run("other", None, {"draws": 20}).quantities["del_1hz"].mean == pytest.approx(3, rel=0.01)


def test_fatigue_tests_ask_for_their_material_and_end_at_their_round_number(cli, start):
    ranges = np.tile([300.0, 240, 200, 160, 100], 4)
    cycles = np.minimum(10 ** (15 - 4 * np.log10(ranges) + np.repeat([-0.1, 0.1, 0.05, -0.05], 5)), 5e6)
    tests = pd.DataFrame(
        {"Material": np.repeat(["S355", "S690"], 10), "Δσ [MPa]": ranges, "N": cycles.round()}
    )
    assert '--only-rows "Material=S355"' in cli("new", "--from", save(tests, "a.csv"))[2]
    specimens = start("a.csv", "--only-rows", "Material=S355").run().tables["sn_specimens"]
    assert (len(specimens), specimens["run_out"].sum()) == (10, 2)
    assert "(1)" in cli("new", "--from", save(tests.assign(R="(1)", Material="S355"), "b.csv"))[2]


def test_a_layout_chooses_the_point_of_a_grid_and_the_height_of_its_wind(start):
    import xarray as xr

    winds = WIND[:, None, None] * np.array([[1.0, 2], [2, 2]])
    axes = {"time": TIME, "latitude": [55.25, 55], "longitude": [8, 8.25]}
    grid = xr.Dataset({"ws50": (tuple(axes), winds, {"units": "m/s"})}, axes)
    grid.to_netcdf("a.nc", engine="h5netcdf")
    layout = pd.DataFrame({"Name": ["A", "B"], "Lat": [55.2, 55.21], "Lon": 8.05, "Hub height": 100})
    result = start("a.nc", save(layout, "b.csv")).run()
    assert result.values["measured_mean_wind_speed"] == pytest.approx(WIND.mean())
    assert result.quantities["mean_wind_speed"].p50 == pytest.approx(WIND.mean() * 2**0.14, rel=0.03)
