"""Each file is refused at first. The option is then taken from the message itself, and must mend it."""

import re
import shlex
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from starter.own_files import save, ten_minutes

import uq
from uq.errors import InputError

MAST = ten_minutes(8)[["time", "wind"]].rename(columns={"wind": "wind [m/s]"})
WIND = "wind [m/s]"
SERIES = pd.DataFrame({"Time": np.arange(2400) / 2, "Mx [kN m]": np.tile([0, 7.125], 1200)})  # a DEL of 7.125
LONG_WORD = "sensor was being replaced here"


def workbook(table):
    with pd.ExcelWriter("a.xlsx") as book:
        table.to_excel(book, sheet_name="Data", index=False)
        table.head(200).to_excel(book, sheet_name="Draft", index=False)
    return "a.xlsx"


def with_word(table, name):
    return save(table.assign(**{name: [*table[name][:-1], LONG_WORD]}), "a.csv")


def grid():
    winds = MAST[WIND].to_numpy()[:, None, None] * np.pad([[1.0]], 1, constant_values=2)
    axes = {"time": MAST["time"].to_numpy(), "lat": [54.0, 55, 56], "lon": [7.0, 8, 9]}
    xr.Dataset({"wind": (tuple(axes), winds, {"units": "m/s"})}, axes).to_netcdf("a.nc", engine="h5netcdf")
    return "a.nc"


def across_the_change_of_clocks():
    time = pd.date_range("2023-10-25", periods=len(MAST), freq="10min", tz="UTC")
    texts = time.strftime("%Y-%m-%d %H:%M").where(
        np.arange(len(MAST)) > 500, time.strftime("%Y-%m-%d %H:%MZ")
    )
    return save(MAST.assign(time=texts), "a.csv")


MASTS = {
    "sheet": lambda: workbook(MAST),
    "missing": lambda: with_word(MAST, WIND),
    "decimal": lambda: save(
        MAST.assign(**{WIND: MAST[WIND] + 1e-3 + (MAST[WIND] < 1)}), "a.csv", sep=";", float_format="%.3f"
    ),
    "date order": lambda: save(MAST, "a.csv", date_format="%d/%m/%Y %H:%M"),
    "zone": across_the_change_of_clocks,
    "several series": lambda: save(
        pd.concat([MAST.assign(WTG="A"), MAST.assign(WTG="B", **{WIND: 3.0})]), "a.csv"
    ),
    "grid": grid,
}


@pytest.mark.parametrize("fault", MASTS)
def test_the_key_that_a_study_is_advised_mends_it(fault, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    site = {"table": MASTS[fault](), "columns": {"time": "time", "wind_speed": "wind"}}
    with pytest.raises(InputError) as refusal:
        uq.run({"format": 1, "draws": 20, "site": site})
    advice = re.search(r'\w+ = ("[^"]*"|\{.*?\})', refusal.value.remedy)[0]
    result = uq.run({"format": 1, "draws": 20, "site": site | tomllib.loads(advice)})
    assert result.values["measured_mean_wind_speed"] == pytest.approx(MAST[WIND].mean(), rel=0.003)


def advised(message):
    return shlex.split(re.search(r'--[a-z-]+ "[^"]*"', message)[0])


def swapped_anemometers():
    table = MAST.rename(columns={WIND: "WS 40m"})
    return save(table.assign(**{"WS 80m": 0.7 * table["WS 40m"]}), "a.csv")


@pytest.mark.parametrize("write", [MASTS["missing"], MASTS["decimal"], MASTS["zone"], swapped_anemometers])
def test_the_option_that_a_draft_is_advised_mends_it(write, cli, start):
    status, _, message = cli("new", "--from", name := write(), "--out", "mine")
    assert status == 2 and not Path("mine").exists()
    result = start(name, *advised(message)).run()
    assert result.values["measured_mean_wind_speed"] == pytest.approx(MAST[WIND].mean(), rel=0.003)


@pytest.mark.parametrize(
    "write",
    [
        lambda: workbook(SERIES),
        lambda: save(
            pd.DataFrame({"Time [ms]": range(0, 500 * 2400, 500), "Mx": ["0", "7.125"] * 1200}),
            "a.csv",
            sep=";",
        ),
        lambda: save(SERIES.rename(columns={"Time": "Clock"}), "a.csv"),
    ],
    ids=["sheet", "decimal", "time column"],
)
def test_the_option_that_uq_del_is_advised_mends_it(write, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command = ["del", write(), "--channel", "Mx", "--m", "4"]
    status, _, message = cli(*command)
    assert status == 2
    options = ["--time-column", "Clock"] if "--time-column" in message else advised(message)
    assert cli(*command, *options, "--out", "dels.csv")[0] == 0
    assert pd.read_csv("dels.csv")["del"][0] == pytest.approx(7.125, rel=1e-3)


def test_a_misspelt_answer_is_not_passed_over(cli, start):
    message = cli("new", "--from", save(MAST, "a.csv"), "--column", "wind_speed=wnd")[2]
    assert "no file has a column 'wnd'" in message
    assert "no role" in cli("new", "--from", "a.csv", "--column", "gust=wind")[2]
