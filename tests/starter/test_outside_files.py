"""`uq new --from`, then `uq run`, on files that nobody here made."""

import numpy as np
import pandas as pd
import pytest

import uq


@pytest.fixture
def started(start, cli, shared):
    def call(*patterns, settings=()):
        study = start(*(shared / "data" / pattern for pattern in patterns))
        status, _, message = cli("run", "mine", "--out", "result", "--set", "draws=200", *settings)
        assert status == 0, message
        return study.keys, uq.load_result("result")

    return call


def test_openfast_runs_at_the_site_of_a_mast(started):
    keys, result = started("openfast", "mast")
    assert keys["loads"]["files"].endswith("openfast/Test*.outb")
    assert keys["site"]["units"] == {"wind_speed": "mph", "wind_std": "mph"}
    assert 6 < np.median(result.quantities["mean_wind_speed"].draws) < 9
    assert "del_1hz:TwrBsMyt" in result.quantities
    assert any("DLC2.3_1.out" in text and "not used" in text for text in result.assumptions)


@pytest.mark.parametrize(
    ("pattern", "names"),
    [
        ("scada-la-haute-borne", ["Date_time", "Wind_turbine_name", "Ws_avg", "P_avg", "Ba_avg", "Wa_avg"]),
        (
            "scada-wind-up/marge*",
            ["dtTimeStamp", "TurbineName", "WindSpeedMean", "WindSpeedSD", "ActivePowerMean"],
        ),
    ],
)
def test_scada(started, pattern, names):
    keys, _ = started(pattern)
    assert list(keys["scada"]["columns"].values())[: len(names)] == names


@pytest.mark.parametrize(("pattern", "turbine_years"), [("failures/edp*", "8.0"), ("failures/kelm*", "36.0")])
def test_failure_logs(started, pattern, turbine_years):
    keys, result = started(pattern, settings=["--set", "failures.method=maximum_likelihood"])
    assert result.provenance["readings"]["failures"]["turbine-years"] == turbine_years
    assert ("Grid loss" in keys["failures"]["categories"]["external"]) == ("kelm" in pattern)


def test_simulated_dels_take_the_slopes_of_their_headings(start, shared):
    channels = start(shared / "data/simulated-dels/iea15-runs.csv.gz").keys["loads"]["channels"]
    assert [(c["column"].split()[2], c["wohler_exponent"]) for c in channels] == [
        *[("Tower", 3)] * 2,
        *[("Blade1", 10)] * 2,
    ]


@pytest.mark.slow
def test_la_haute_borne_in_two_commands(cli, shared, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = [
        file for name in ("scada-la-haute-borne", "reanalysis") for file in (shared / "data" / name).iterdir()
    ]
    status, printed, message = cli("new", "lhb", "--from", *files)
    assert status == 0, message
    assert all(file.name in printed for file in files)
    status, printed, message = cli("run", "lhb/study.toml", "--out", "result", "--set", "draws=200")
    assert status == 0 and "synthetic data" in printed, message
    result = uq.load_result("result")
    assert set(result.tables["farm_life"]["turbine"]) == {"R80711", "R80721", "R80736", "R80790"}
    assert "u_100" in result.provenance["readings"]["scada.reference.table"]["column wind_speed"]
    assert "the load response is synthetic" in (tmp_path / "result" / "report.html").read_text("utf-8")


@pytest.mark.parametrize(
    ("pattern", "chosen", "count"),
    [
        ("site-conditions-def", "colorado-green.json", 10),
        ("site-conditions-def/*.xlsx", "colorado-green.xlsx", 10),
        ("windio-farm", "ROWP_Irregular_System.yaml", 74),
    ],
)
def test_site_conditions_give_a_farm(start, shared, pattern, chosen, count):
    study = start(shared / "data" / pattern)
    assert study.keys["farm"]["file"].endswith(chosen) and "site" not in study.keys
    assert f"of {count} turbines" in study.printed


def table(shared, name, **options):
    return pd.read_csv(next((shared / "data").glob(name)), **options)


@pytest.mark.parametrize(
    ("name", "options", "wind"),
    [
        (
            "mast-pcwg/*.gz",
            {"sep": "\t"},
            lambda own: own["Mast - 96.0m Wind Speed Mean"].pipe(lambda ws: ws[ws >= 0]),
        ),
        ("hindcasts/NORA3*", {"comment": "#"}, lambda own: own["wind_speed_100m"]),
        ("weather/coastdat2*", {}, lambda own: own["windspeed_ms"]),
        ("weather/alpha*", {}, lambda own: own["windspeed_ms"]),
        ("reanalysis/era5*", {}, lambda own: np.hypot(own["u_100"], own["v_100"])),
        ("simulated-dels/site*", {"sep": ";"}, lambda own: own["Wind Speed [m/s]"]),
    ],
)
@pytest.mark.slow
def test_winds_have_the_mean_that_pandas_finds(start, shared, name, options, wind):
    found = start(shared / "data" / name).run().values["measured_mean_wind_speed"]
    assert found == pytest.approx(wind(table(shared, name, **options)).mean(), rel=1e-3)


def test_a_grid_is_read_at_the_point_that_xarray_finds(start, shared):
    import xarray as xr

    path = shared / "data/hindcasts/merra-like.nc4"
    study = start(path, "--only-rows", "lat=50.6", "--only-rows", "lon=6.1", "--no-check")
    assert study.keys["site"]["columns"]["wind_speed"] == "U50M + V50M"
    with xr.open_dataset(path, decode_times=False) as grid:
        point = grid.sel(lat=50.6, lon=6.1, method="nearest")
        assert f"({float(np.hypot(point['U50M'], point['V50M']).mean()):.2f})" in study.printed


def test_a_status_log_has_one_failure_for_each_stretch_of_faults(start, shared):
    log = table(shared, "status-log/*.gz", parse_dates=["time_on", "time_off"]).sort_values("time_on")
    stops, until = 0, {}
    for row in log[log["stop_cat"].str.match("fault|sensor")].itertuples():
        stops += row.time_on > until.get(row.turbine_num, pd.Timestamp(0))
        until[row.turbine_num] = max(row.time_off, until.get(row.turbine_num, row.time_off))
    found = start(shared / "data/status-log").run().values["observed_failure_rate"]
    assert found == pytest.approx(stops / (2 * 61 / 365.25))


def test_a_composite_s_ratios_have_the_slopes_of_least_squares(start, shared):
    fits = start(shared / "data/sn-ratios").run().tables["sn_ratios"].set_index("ratio")
    for ratio, own in table(shared, "sn-ratios/*.csv").groupby("stress_ratio"):
        ranges = own["stress_max"] * (1 - min(ratio, 1 / ratio) if ratio > 0 else 1 - ratio)
        slope, log_a = np.polyfit(np.log10(ranges), np.log10(own["cycles_to_failure"]), 1)
        assert fits.loc[ratio, ["m", "log_a"]].tolist() == pytest.approx([-slope, log_a], rel=1e-4)


@pytest.mark.parametrize(("name", "run_outs"), [("LaminatePanel", 10), ("superalloy", 4)])
def test_published_tests_keep_their_run_outs(start, shared, name, run_outs):
    specimens = start(shared / f"data/sn-tests/{name}.csv").run().tables["sn_specimens"]
    thousands = table(shared, f"sn-tests/{name}.csv").filter(regex="ycles").iloc[:, 0]
    assert specimens["run_out"].sum() == run_outs
    assert specimens["cycles"].sum() == pytest.approx(1000 * thousands.sum())


@pytest.mark.slow
@pytest.mark.parametrize("name", ["scada-wind-up/marge_2023*", "scada-wind-up/homer*"])
def test_scada_stands_still_about_as_often_as_it_has_no_power(start, shared, name):
    rows = table(shared, name).dropna(subset="ActivePowerMean")
    found = start(shared / "data" / name).run().values.get("scada_share:standstill", 0)
    assert found == pytest.approx(
        ((rows["ActivePowerMean"] <= 0) & (rows["GenRpmMean"] < 500)).mean(), abs=0.02
    )


@pytest.mark.slow
def test_a_measured_blade_has_the_del_of_the_rainflow_package(start, shared):
    import rainflow

    study, series = start(shared / "data/blade-loads"), table(shared, "blade-loads/*.gz")
    ranges, counts = np.array(rainflow.count_cycles(series[study.keys["monitoring"]["channels"][0]])).T
    assert study.run().quantities["del_1hz"].p50 == pytest.approx(
        (counts @ ranges**10 / 600) ** 0.1, rel=0.01
    )


@pytest.mark.parametrize(
    "name",
    [
        "crack-growth", "cycle-counts", "extremes", "flex", "gtsdf", "hawc2", "load-statistics", "matlab",
        "simulated-dels", "sn-tests/concrete.csv", "weather",
    ],
)  # fmt: skip
def test_what_makes_no_study_by_itself_is_asked(cli, shared, tmp_path, name):
    status, _, message = cli("new", "--from", shared / "data" / name, "--out", tmp_path / "s")
    assert status == 2 and "? " in message and not (tmp_path / "s").exists()
