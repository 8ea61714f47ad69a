"""`uq new --from`, then `uq run`, on files that nobody here made."""

import numpy as np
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
