"""`uq new --from` on the files of a whole farm."""

import tomllib
from datetime import date
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from starter.farm_files import PLACES, gauges, layout, long_term, reanalysis, scada, simulations
from starter.own_files import save, ten_minutes

import uq
from uq.engine.library import data_folder
from uq.starter import parts

PLAIN = ["time", "turbine", "wind", "power"]


def placeholders(study):
    return " ".join(note for note in study.keys["notes"] if "PLACEHOLDER" in note)


def assert_true_dels(study, records, rel=0.04):
    found = study.run().tables["load_members"].set_index("turbine")["del_1hz_p50"]
    assert found.to_dict() == pytest.approx(
        {name: long_term(rows) for name, rows in records.groupby("turbine")}, rel=rel
    )


@pytest.mark.parametrize("split", ["one file", "by turbine", "by month", "by both", "parquet"])
def test_every_turbine_gets_the_loads_of_its_own_records(start, split):
    records = scada()
    month = records["time"].dt.strftime("%Y-%m")
    names = {"by turbine": records["turbine"], "by month": month, "by both": records["turbine"] + "/" + month}
    if split == "parquet":
        records.to_parquet("scada")
    for name, rows in records.groupby(names.get(split, ["all"] * len(records))) if split != "parquet" else ():
        save(rows.drop(columns=["turbine"] * (split in ("by turbine", "by both"))), f"scada/{name}.csv")
    study = start("scada", save(layout(), "layout.csv"), save(simulations(), "runs.csv"))
    assert study.keys["scada"]["states"] == {"Run": "operating", "Stop": "standstill"}
    assert "synthetic" not in study.keys and "Not used" not in study.printed
    assert_true_dels(study, records)


@pytest.mark.parametrize("with_simulations", [False, True])
def test_a_leader_is_found_by_its_gusts_and_corrects_the_simulations(start, with_simulations):
    records = scada()
    runs = [save(simulations(1.15), "runs.csv")] * with_simulations
    study = start(save(records, "scada.csv"), save(gauges(records, "T2"), "gauges.csv"), *runs)
    assert study.keys["load_response"]["measured"]["turbine"] == "T2"
    assert_true_dels(study, records, rel=0.06)


def test_a_leader_that_nothing_shows_is_a_placeholder(start):
    records = scada()
    study = start(save(records[PLAIN], "scada.csv"), save(gauges(records, "T2"), "gauges.csv"))
    assert "measured on turbine T1" in placeholders(study)


def test_dels_of_another_slope_are_not_held_against_the_simulations(start):
    records = scada()
    measured = gauges(records, "T2").rename(columns={"DEL tower [kNm]": "Tower DEL m3 [kNm]"})
    study = start(save(records, "s.csv"), save(measured, "gauges.csv"), save(simulations(), "runs.csv"))
    assert "measured" not in study.keys["load_response"]
    assert "gauges.csv: measured DELs of other loads or slopes" in study.printed


def test_scada_without_loads_gets_a_stand_in_that_says_so(start):
    study = start(
        save(scada()[PLAIN], "scada.csv"), save(layout(), "layout.csv"), save(reanalysis(), "era5.csv")
    )
    table = study.keys["load_response"]["simulations"]["table"]
    assert Path("mine", table).read_bytes() == (data_folder("studies") / "farm-life" / table).read_bytes()
    assert study.keys["synthetic"] is True
    assert study.keys["scada"]["reference"]["columns"] == {"time": "valid_time", "wind_speed": "u100 + v100"}
    reported = " ".join(text for text in study.run().assumptions if "PLACEHOLDER" in text)
    for subject in ("is synthetic", "No strength", "years old", "ambient turbulence", "S-N slopes"):
        assert subject in reported


def test_no_strength_age_or_slope_is_silent_with_real_loads(start):
    runs = simulations().rename(columns={"Tower DEL m4 [kNm]": "Tower DEL [kNm]"})
    study = start(save(scada(), "scada.csv"), save(runs, "runs.csv"))
    assert "No strength" in placeholders(study) and "years old" in placeholders(study)
    assert "GUESS: The S-N slope is m = 4" in " ".join(study.keys["notes"])
    assert "placeholder" in study.keys["title"]


def test_every_unused_file_is_named_with_its_reason(start):
    reasons = {
        save(reanalysis("2001", "2006"), "old.csv"): "miss the SCADA",
        save(ten_minutes()[["time", "wind"]], "mast.csv"): "too short",
        save(layout().assign(Name=["A", "B", "C"]), "other.csv"): "not those of the SCADA",
        save(pd.DataFrame({"a": [1]}), "README.md"): "holds no data",
    }
    reasons |= {save(pd.DataFrame({"a": [1]}), f"junk{n}.csv"): "not recognised" for n in range(6)}
    study = start(save(scada(), "scada.csv"), *reasons)
    for name, why in reasons.items():
        for lines in (study.printed.splitlines(), study.keys["notes"]):
            assert any(name in line and why in line for line in lines), name


def test_an_owners_list_gives_the_columns_of_its_turbines(start):
    more = {"Hub height": [80, 80, 100], "Model": ["V90", "V90", "V100"]}
    listed = layout(**more, Commissioned=["2010-06-01", "2009-03-01", "2012-01-01"])
    study = start(save(scada(), "scada.csv"), save(listed, "list.csv"), "--no-check")
    wanted = {"hub_height": "Hub height", "turbine_type": "Model", "commissioned": "Commissioned"}
    assert wanted.items() <= study.keys["farm"]["columns"].items()
    assert study.keys["history"]["commissioned"] == date(2009, 3, 1)
    age = (date.today() - date(2009, 3, 1)).days / 365.25
    assert study.keys["life_extension"]["age_years"] == pytest.approx(age, abs=0.06)


def test_a_list_without_positions_gives_the_age_of_this_farm(start):
    listed = {"Turbine": [*PLACES, "X9"], "Commissioned": ["2011-05-01"] * 3 + ["1999-01-01"]}
    study = start(save(scada(), "scada.csv"), save(pd.DataFrame(listed), "fleet.csv"))
    assert study.keys["history"]["commissioned"] == date(2011, 5, 1)
    assert "Not used" not in study.printed and "years old" not in placeholders(study)


def test_the_layout_is_matched_by_the_column_that_holds_the_names_of_the_scada(start):
    places = layout().iloc[:2].assign(Alias=["T1", "T2"], Name=["Hill 1", "Hill 2"])
    study = start(save(scada(), "scada.csv"), save(places, "layout.csv"))
    assert study.keys["farm"]["columns"]["turbine"] == "Alias"
    assert study.keys["scada"]["only_turbines"] == ["T1", "T2"]
    assert "The SCADA of T3 is left out" in " ".join(study.keys["notes"])


def test_a_vane_on_the_nacelle_is_no_direction(start):
    records = scada().rename(columns={"direction": "Nacelle position"})
    records["Vane"] = np.random.default_rng(0).normal(0, 12, len(records)).round() % 360
    study = start(save(records, "scada.csv"))
    assert study.keys["scada"]["columns"]["direction"] == "Nacelle position"


def test_labels_that_are_not_understood_give_way_to_the_rules(start):
    records = scada().assign(state=lambda f: np.where(f["state"] == "Run", 100, 7), **{"Power limit": 2000})
    columns = (study := start(save(records, "scada.csv"))).keys["scada"]["columns"]
    assert "state" not in columns and columns["set_point"] == "Power limit"
    assert "are not all understood" in study.printed


def test_a_torque_in_the_scada_is_no_del(start):
    records = scada().assign(**{"Torque [kNm]": lambda f: f["power"] / 2})
    study = start(save(records, "scada.csv"), save(layout(), "layout.csv"))
    assert study.keys["synthetic"] and "measured" not in study.keys["load_response"]


def test_without_scada_a_mast_gives_the_farm_its_wind(start):
    mast = ten_minutes()[["time", "wind", "std", "direction"]]
    study = start(save(layout(), "layout.csv"), save(mast, "mast.csv"), save(simulations(), "runs.csv"))
    assert study.keys["site"]["table"] == "../mast.csv" and "turbulence" not in placeholders(study)
    assert set(study.run().tables["farm_life"]["turbine"]) == set(PLACES)


def test_the_scada_of_one_turbine_is_no_farm(start):
    records = scada()
    study = start(save(records[records["turbine"] == "T1"], "scada.csv"))
    assert study.keys["title"] == "Operating states" and "farm" not in study.keys


@pytest.mark.parametrize("name", ["scada.csv.gz", "scada.parquet"])
def test_a_large_scada_is_never_read_whole(start, monkeypatch, name):
    """It is sorted by turbine, so its first rows show neither all turbines nor all labels."""
    records = scada(400)
    records.loc[len(records) - 5000, "state"] = "Fault"
    records.to_parquet(name) if "parquet" in name else save(records, name)
    monkeypatch.setattr(parts, "MOST_BYTES_WHOLE", 1000)
    monkeypatch.setattr("uq.io.parquet._CELLS_IN_A_BATCH", 50_000)
    sizes, read = [], uq.engine.tables.read_table

    def counting(*arguments, **options):
        sizes.append(len((table := read(*arguments, **options)).frame))
        return table

    monkeypatch.setattr("uq.engine.tables.read_table", counting)
    study = start(name, save(layout(), "layout.csv"))
    assert "SCADA of 3 turbines" in study.printed and "only its first rows" in study.printed
    assert study.keys["scada"]["states"]["Fault"] == "standstill"
    assert 1000 < max(sizes) < len(records) / 3


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_a_word_before_the_files_names_the_study(cli, here):
    mast = save(ten_minutes()[["time", "wind"]], "mast.csv")
    assert cli("new", "hill", "--from", mast)[0] == 0 and (here / "hill" / "study.toml").exists()
    assert "already exists" in cli("new", "hill", "--from", mast)[2]
    assert "no file matches" in cli("new", "--from", mast, "typo")[2]
    assert "Give one of them" in cli("new", "dale", "--from", mast, "--out", "other")[2]


@pytest.mark.parametrize(
    ("files", "words"),
    [
        (lambda: [save(layout(), "a.csv")], "no study without its wind"),
        (lambda: [save(scada(), "s.csv"), save(layout(Easting=[0, 10, 900]), "a.csv")], "rotor diameters"),
        (lambda: [save(scada(), "s.csv"), save(layout(Easting=[0, "ca. 4", 900]), "a.csv")], "'ca. 4'"),
        (lambda: [save(pd.DataFrame({"layouts: [": []}), "a.yaml")], "not YAML"),
    ],
)
def test_bad_files_get_one_message_and_leave_nothing(cli, here, files, words):
    status, _, message = cli("new", "farm", "--from", *files())
    assert status == 2 and words in message and "Traceback" not in message
    assert not (here / "farm").exists()


def test_a_file_with_the_name_of_the_stand_in_is_kept(cli, here):
    Path("farm").mkdir()
    (own := Path("farm/synthetic-simulations.csv.gz")).write_text("mine")
    assert "already exists" in cli("new", "farm", "--from", save(scada(), "scada.csv"))[2]
    assert list(Path("farm").iterdir()) == [own] and own.read_text() == "mine"


@pytest.mark.slow
def test_the_files_of_the_bundled_farm_give_its_study_again(start):
    folder = data_folder("studies") / "farm-life"
    written, drafted = tomllib.loads((folder / "study.toml").read_text("utf-8")), start(folder).keys
    assert drafted["scada"]["columns"] == {"time": "time"} | written["scada"]["columns"]
    for key in ("simulations", "measured"):
        for name in written["load_response"][key].keys() - {"table", "gauge_cov"}:
            assert drafted["load_response"][key][name] == written["load_response"][key][name]
    assert drafted["scada"]["reference"]["table"].endswith(written["scada"]["reference"]["table"])
