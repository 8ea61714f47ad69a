"""netCDF as its own library reads it, YAML 1.2, and small files that claim to be huge."""

import json

import h5py
import numpy as np
import pytest
import xarray as xr
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from uq.errors import InputError
from uq.io.def_format import read_def
from uq.io.options import DEFAULT_OPTIONS, Selection
from uq.io.series import read_series
from uq.io.sources import open_table
from uq.io.table import Column, read_table
from uq.io.windio import read_windio
from uq.io.yaml_text import load_yaml

HOURS = ("time", np.arange(6), {"units": "hours since 2020-01-01"})
COLUMNS = {"time": Column("time", "time"), "ws": Column("ws", required=False)}


@settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.sampled_from(["i2", "i4", "f4"]),
    st.sampled_from(["NETCDF3_CLASSIC", "NETCDF4"]),
    st.sets(st.sampled_from(["scale_factor", "missing_value", "valid_range", "valid_min", "_FillValue"])),
)
def test_missing_values_are_those_of_netcdf_s_own_library(tmp_path, kind, layout, given):
    library = pytest.importorskip("netCDF4")
    with library.Dataset(tmp_path / "a.nc", "w", format=layout) as file:
        file.createDimension("time", 6)
        file.createVariable("time", "i4", "time")[:] = HOURS[1]
        file["time"].units = HOURS[2]["units"]
        ws = file.createVariable("ws", kind, "time", fill_value=7 if "_FillValue" in given else None)
        ws[:5] = [0, 5, 7, 8, 50]
        marks = {"missing_value": 8, "valid_range": [1, 40], "valid_min": 1}
        ws.setncatts({name: np.array(mark, kind) for name, mark in marks.items() if name in given})
        ws.setncatts({"scale_factor": 0.5, "add_offset": 2.0} if "scale_factor" in given else {})
        right = ws[:].astype(float).filled(np.nan)
    np.testing.assert_allclose(read_table(tmp_path / "a.nc", COLUMNS).frame["ws"], right)


def wind_at(path, **place):
    rows = Selection(rows={name: (str(value),) for name, value in place.items()})
    return read_table(path, COLUMNS, selection=rows)


def test_the_nearest_point_of_a_plain_and_of_a_projected_grid(tmp_path):
    winds = np.arange(6.0).reshape(1, 2, 3).repeat(6, axis=0)
    axes = {"time": HOURS, "lat": [55.25, 55.0], "lon": [359.5, 359.75, 0.0]}
    xr.Dataset({"ws": (tuple(axes), winds)}, axes).to_netcdf(tmp_path / "a.nc", engine="h5netcdf")
    table = wind_at(tmp_path / "a.nc", lat=55.1, lon=-0.3)
    assert set(table.frame["ws"]) == {4} and "11.6 km away" in table.warnings[0]
    with pytest.raises(InputError, match="outside the grid"):
        wind_at(tmp_path / "a.nc", lat=0, lon=55)
    turned = {"lat": (("y", "x"), [[55, 55.1, 55.2], [55.1, 55.2, 55.3]])}
    turned["lon"] = (("y", "x"), [[8, 8.1, 8.2], [7.9, 8, 8.1]])
    grid = xr.Dataset({"ws": (("time", "y", "x"), winds)}, {"time": HOURS} | turned)
    grid.to_netcdf(tmp_path / "b.nc", engine="scipy")
    assert set(wind_at(tmp_path / "b.nc", lat=55.19, lon=8.01).frame["ws"]) == {4}


def test_era5_s_final_and_preliminary_values_are_joined(start_here):
    winds = np.where(np.arange(6)[:, None] < 4, [1.0, np.nan], [np.nan, 2.0])
    xr.Dataset({"ws": (("time", "expver"), winds)}, {"time": HOURS, "expver": [1, 5]}).to_netcdf(
        "a.nc", engine="scipy"
    )
    assert read_table(start_here / "a.nc", COLUMNS).frame["ws"].tolist() == [1, 1, 1, 1, 2, 2]


@pytest.fixture
def start_here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize("way", ["storage", "link", "virtual", "never written"])
def test_hdf5_must_hold_its_own_values(start_here, way):
    with h5py.File("other.h5", "w") as other:
        other["x"] = np.ones((1, 9))
    with h5py.File("a.mat", "w", userblock_size=512) as file:
        if way == "storage":
            file.create_dataset("x", (1, 9), "f8", external=[("other.h5", 0, 72)])
        elif way == "link":
            file["x"] = h5py.ExternalLink("other.h5", "x")
        elif way == "virtual":
            (layout := h5py.VirtualLayout((1, 9), "f8"))[:] = h5py.VirtualSource("other.h5", "x", (1, 9))
            file.create_virtual_dataset("x", layout)
        else:
            file.create_dataset("x", (1, 200_000_000), "f8", chunks=(1, 10**6))
    with (start_here / "a.mat").open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")
    with pytest.raises(InputError, match="limit of" if way == "never written" else "in another file"):
        read_table(start_here / "a.mat", {"x": Column("x")})


def test_a_netcdf_axis_that_was_never_written_and_a_far_cell_are_refused(tmp_path):
    import h5netcdf
    import openpyxl

    with h5netcdf.File(tmp_path / "a.nc", "w") as file:
        file.dimensions = {"time": 200_000_000}
        file.create_variable("time", ("time",), "f4", chunks=(10**6,))
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "Time", "x"
    book.save(tmp_path / "a.xlsx")
    for name in ("a.nc", "a.xlsx"):
        with pytest.raises(InputError, match="limit of"):
            open_table(tmp_path / name, [], DEFAULT_OPTIONS)


@given(
    st.sampled_from(["", "-", "+"]),
    st.sampled_from(["010", "NO", "on", "1e3", "1.5", "12:30", "~", "True", "T01"]),
)
def test_yaml_is_read_as_windio_s_library_reads_it(sign, word):
    text = f"a: {sign}{word}\n"
    assert load_yaml(text.encode(), str) == pytest.importorskip("ruamel.yaml").YAML(
        typ="safe", pure=True
    ).load(text)


@pytest.mark.parametrize("shape", ["{{<<: [{}]}}", "[{}]"])
def test_aliases_that_swell_are_refused_before_they_are_expanded(shape):
    lines = [f"a{n}: &a{n} " + shape.format(", ".join([f"*a{n - 1}"] * 10)) for n in range(1, 12)]
    with pytest.raises(InputError, match="over 3,000,000 values"):
        load_yaml("\n".join(["a0: &a0 {k: 1}", *lines]).encode(), str)


def test_windio_with_two_farms_and_its_wind_in_netcdf(tmp_path):
    sectors = {"sector_probability": [0.25, 0.75], "weibull_a": [8.0, 10.0], "weibull_k": [2.0, 2.0]}
    wind = xr.Dataset(
        {name: ("wind_direction", own) for name, own in sectors.items()}, {"wind_direction": [0.0, 180.0]}
    )
    wind.to_netcdf(tmp_path / "wind.nc", engine="scipy")
    farms = ", ".join(
        f"{{name: {name}, layouts: {{coordinates: {{x: [0], y: [{y}]}}}}}}"
        for name, y in (("NO", 0), ("SE", 900))
    )
    site = "site:\n  energy_resource:\n    wind_resource: !include wind.nc"
    (tmp_path / "a.yaml").write_text(f"{site}\nwind_farm: [{farms}]\n")
    turbines = read_windio(tmp_path / "a.yaml", (opened := []).append).turbines
    assert [(one.name, one.y) for one in turbines] == [("NO T1", 0), ("SE T1", 900)]
    assert turbines[1].scale.tolist() == [8, 10] and opened[-1].name == "wind.nc"


def test_def_as_its_converter_spells_it(tmp_path):
    turbine = {"Easting or Latitude": 5e5, "Northing or Latitude": 6e6, "Annual Average Wind Speed": 8}
    (tmp_path / "a.json").write_text(json.dumps({"Turbine Layout Summary": {"1": turbine}}))
    assert read_def(tmp_path / "a.json").turbines[0].x == 5e5


def test_catman_s_rows_about_each_channel_are_passed_over(tmp_path):
    about = ["T0 =03.02.2026 12:13:58", "dt =500 ms", "Serial No. 12", "0,000", *["Not available"] * 25]
    head = [
        "HBM_CATMAN_DATAFILE_40",
        "",
        "03.02.2026",
        "14:06",
        "CHANNELS: 2",
        "SEPARATOR: 9",
        "MAXLINES: 4",
        "",
    ]
    head += ["Time  1 - default sample rate\tSG1", "s\tµm/m", *(f"{text}\t{text}" for text in about), ""]
    rows = [f"{at / 2:.1f}\t{at},5\t".replace(".", ",") for at in range(4)]
    (tmp_path / "a.ASC").write_text("\r\n".join([*head, *rows, ""]), "cp1252")
    series = read_series(tmp_path / "a.ASC", ["SG1"])
    assert series.values[0].tolist() == [0.5, 1.5, 2.5, 3.5] and series.time[-1] == 1.5
