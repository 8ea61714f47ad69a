import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from starter.own_files import renamed, save, simulation, ten_minutes

import uq

WINDS = range(4, 25, 2)


def runs(**options):
    return [save(simulation(wind, **options), f"runs/u{wind}.csv") for wind in WINDS]


def rayleigh_del(mean=8.5):
    edges = np.arange(3, 26, 2)
    shares = -np.diff(np.exp(-np.pi / 4 * (edges / mean) ** 2))
    return (shares @ (20.0 * np.array(WINDS)) ** 4) ** 0.25


def del_of(result, channel):
    return float(np.median(result.quantities[f"del_1hz:{channel}"].draws))


def test_simulations_give_the_del_of_the_guessed_site_and_no_life(start):
    study = start(*runs())
    loads, result = study.keys["loads"], study.run()
    assert (loads["files"], loads["wind_channel"], loads["skip_seconds"]) == (
        "../runs/u*.csv",
        "Wind1VelX",
        0,
    )
    assert [(c["name"], c["wohler_exponent"]) for c in loads["channels"]] == [
        ("TwrBsMyt", 4),
        ("RootMyb1", 10),
    ]
    assert del_of(result, "TwrBsMyt") == pytest.approx(rayleigh_del(), rel=0.01)
    assert not {"design", "detail", "reliability"} & set(study.keys)
    assert not [name for name in result.quantities if "life" in name]
    assert all(
        any(word in text for text in result.assumptions) for word in ("GUESS: No site", "GUESS: The S-N")
    )


@pytest.mark.parametrize("left_out", ["detail", "design_del_1hz"])
def test_either_example_of_a_resistance_gives_a_life(start, left_out):
    text = start(*runs()).text
    lines = [
        line.removeprefix("#   ")
        for line in text.splitlines()
        if not (line.startswith("#   ") and re.search(left_out, line))
    ]
    value = "300" if "detail" in left_out else "0.01"
    Path("mine/study.toml").write_text("\n".join(lines).replace("YOUR_VALUE", value))
    assert any("life" in name for name in uq.run("mine", overrides={"draws": 200}).quantities)


def test_a_transient_is_skipped(start):
    study = start(*runs(kick=5))
    assert 20 <= study.keys["loads"]["skip_seconds"] <= 40
    assert del_of(study.run(), "TwrBsMyt") == pytest.approx(rayleigh_del(), rel=0.02)


def test_parked_stopping_and_broken_runs_are_kept_out_of_production(start):
    runs()
    save(simulation(10, rpm=0.2, seed=1), "runs/u10b.csv")
    save(simulation(12, rpm=np.linspace(12, 0, 481), seed=1), "runs/u12b.csv")
    Path("runs/u14b.csv").write_text(Path("runs/u14.csv").read_text().replace("\n60.0,", "\nsixty,"))
    study = start("runs")
    loads = study.keys["loads"]
    assert sorted(loads["files"]) == sorted(f"../runs/u{wind}.csv" for wind in WINDS)
    assert loads["standstill_files"] == "../runs/u10b.csv"
    unused = " ".join(text for text in study.run().assumptions if "not used" in text)
    assert "u12b.csv" in unused and "u14b.csv" in unused


def test_a_pattern_is_written_only_if_it_matches_no_other_file(start):
    assert start(*runs()[:5]).keys["loads"]["files"] == [f"../runs/u{wind}.csv" for wind in WINDS[:5]]


def test_runs_without_a_wind_channel_take_it_from_their_names(start):
    for wind in WINDS:
        save(simulation(wind).filter(regex="Time|My"), f"runs/dlc12_ws{wind:02}_s1.csv")
    assert del_of(start("runs/*.csv").run(), "TwrBsMyt") == pytest.approx(rayleigh_del(), rel=0.01)


def test_a_table_of_load_cases_needs_no_site(start):
    save(pd.DataFrame({"file": runs()[3:4], "hours_per_year": 8766}), "cases.csv")
    study = start("cases.csv")
    assert "site" not in study.keys and del_of(study.run(), "TwrBsMyt") == pytest.approx(200, rel=0.01)


def test_a_table_of_uq_del_leads_back_to_its_files(start, cli):
    assert cli("del", *runs(), "--channel", "TwrBsMyt", "RootMyb1", "--m", 4, 10, "--out", "dels.csv")[0] == 0
    assert del_of(start("dels.csv").run(), "TwrBsMyt") == pytest.approx(rayleigh_del(), rel=0.01)


def measured(hours=3):
    time = pd.date_range("2023-01-01", periods=hours * 7200, freq="500ms")
    load = 40.0 * (-1) ** np.arange(len(time))
    return pd.DataFrame({"Timestamp": time, "Wind speed": 8.0, "Tower FA [kNm]": load})


def test_measured_series_are_counted_in_windows_and_joined_to_their_scada(start):
    scada = pd.concat(ten_minutes(2, seed).assign(turbine=f"T{seed}") for seed in (1, 2)).drop(columns="del")
    study = start(save(measured(), "T2/tower.csv"), save(scada, "scada.csv"))
    assert study.keys["scada"]["only_turbines"] == "T2"
    assert np.median(study.run().quantities["del_1hz"].draws) == pytest.approx(80, rel=0.01)


def test_windows_that_uq_del_wrote_are_records(start, cli):
    save(measured(), "tower.csv")
    assert (
        cli("del", "tower.csv", "--channel", "Tower FA", "--m", 4, 10, "--window", 600, "--out", "d.csv")[0]
        == 0
    )
    study = start("d.csv")
    assert "n_eq" not in study.keys["loads"]
    assert np.median(study.run().quantities["del_1hz"].draws) == pytest.approx(80, rel=0.01)


@pytest.mark.parametrize(
    ("heading", "m", "n_eq"), [("DEL", 4, 600), ("DEL_flap", 10, 600), ("TB DEL m5 Neq=1e7 [kNm]", 5, 1e7)]
)
def test_records_take_slope_and_cycles_from_their_heading(start, heading, m, n_eq):
    frame = ten_minutes()
    study = start(
        save(renamed(frame, time="Zeit", wind="Wind", **{"del": heading}), "r.csv", sep=";", decimal=",")
    )
    expected = (np.mean(frame["del"] ** m) * n_eq / 600) ** (1 / m)
    assert np.median(study.run().quantities["del_1hz"].draws) == pytest.approx(expected, rel=0.02)


def test_statistics_of_loads_are_not_taken_for_dels(cli, tmp_path):
    frame = renamed(ten_minutes(), wind="wind", **{"del": "tower_moment_std"})
    status, _, message = cli("new", "--from", save(frame, tmp_path / "a.csv"), "--out", tmp_path / "mine")
    assert status == 2 and "'tower_moment_std'" in message and "'DEL'" in message
