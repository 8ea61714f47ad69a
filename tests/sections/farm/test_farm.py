import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.spatial.distance import pdist
from scipy.special import gamma
from synthetic_farm import study

import uq
from studies import warned
from uq.errors import InputError

DATA = Path(__file__).parents[4] / "shared/data"
needs_data = pytest.mark.skipif(not DATA.exists(), reason="needs ../shared")
SITE = {"mean_wind_speed": 8, "reference_intensity": 0.12}


def farm(keys, **sections):
    return uq.run({"format": 1, "draws": 20, "farm": keys, **sections})


def test_effective_turbulence_by_hand():
    """B stands 4 diameters east of A and C 6 north. Each wake takes 21.6 of its sector's 90 degrees."""
    places = {"A": (0, 0), "B": (400, 0), "C": (0, 600)}
    sectors = [(0, 1, 0.10), (90, 4, 0.14), (180, 2, 0.12), (270, 3, 0.08)]
    table = pd.DataFrame(
        [(name, *place, *sector, 8.0) for name, place in places.items() for sector in sectors],
        columns=["turbine", "x", "y", "sector", "share", "reference_intensity", "mean_wind_speed"],
    )
    turbine = {"rotor_diameter": 100, "thrust_curve": [[3, 0.64], [25, 0.64]]}
    result = farm({"table": table, "design_class": "IIB"}, turbine=turbine)
    curves = result.tables["farm_turbulence"].set_index(["turbine", "m", "wind_speed"])
    north, east, south, west = (intensity * (0.75 * 10 + 3.8 + 1.28 * 1.4) for *_, intensity in sectors)
    parts = [
        (0.1 * 0.76, north), (0.1 * 0.24, np.hypot(north, 10 / (1.5 + 6))), (0.2, south),
        (0.4 * 0.76, east), (0.4 * 0.24, np.hypot(east, 10 / (1.5 + 4))), (0.3, west),
    ]  # fmt: skip
    for m in (4, 10):
        sigma = sum(share * own**m for share, own in parts) ** (1 / m)
        assert curves.loc[("A", m, 10), "effective"] == pytest.approx(sigma / 10, rel=1e-4)
    check = result.tables["farm_class_check"].set_index(["turbine", "m"])
    own = curves.loc["A", 10].loc[8.5:17]
    assert check.loc[("A", 10), "worst_ratio"] == pytest.approx(
        max(own["effective"] * own.index / (0.14 * (0.75 * own.index + 5.6)))
    )
    assert not check.loc[("A", 10), "passes"] and check.loc[("C", 4), "passes"]


def test_degrees_become_metres():
    """At 45 degrees north, one of latitude is 111,132 m and one of longitude 78,847 m."""
    table = pd.DataFrame(
        {"turbine": [1, 2, 3], "Latitude": [45, 45.005, 45], "Longitude": [179.998, 179.998, -179.997]}
    )
    places = farm({"table": table}, site=SITE, turbine={"rotor_diameter": 80}).tables["farm_turbines"]
    assert places["north"][1] - places["north"][0] == pytest.approx(555.66, rel=1e-3)
    assert places["east"][2] - places["east"][0] == pytest.approx(394.23, rel=1e-3)


@pytest.mark.parametrize(
    ("columns", "words"),
    [
        ({"turbine": ["A", "A"]}, "listed twice"),
        ({"x": [0, 30]}, "rotor diameters from another"),
        ({"x": [0, np.nan]}, "no east"),
        ({"mean_wind_speed": [8, 80]}, "out of range"),
        ({"Mean Wind Speed": [8, 80]}, "out of range"),
        ({"y": [5.9e6, 11.8e6]}, "km from the middle"),
        ({"turbine": ["A", "A"], "x": 0, "sector": [0, 90], "share": 1}, "equal sectors"),
    ],
)
def test_a_bad_table_is_named(columns, words):
    table = pd.DataFrame({"turbine": ["A", "B"], "x": [0, 500], "y": [0, 0]} | columns)
    with pytest.raises(InputError, match=words):
        farm({"table": table}, turbine={"rotor_diameter": 100})


def test_windio_with_probabilities_and_includes(tmp_path):
    (tmp_path / "wind.yaml").write_text(
        "wind_resource:\n  wind_direction: [0, 180]\n  wind_speed: [1, 3, 5]\n"
        "  probability: {data: [[0.1, 0.1], [0.2, 0.1], [0.1, 0.4]], dims: [wind_speed, wind_direction]}\n"
        "  turbulence_intensity: {data: 0.1, dims: []}\n"
    )
    (tmp_path / "plant.yaml").write_text(
        "site: {energy_resource: !include wind.yaml, bathymetry: !include absent.nc}\nwind_farm:\n"
        "  layouts: [{coordinates: {x: [0, 0], y: [0, 5e2]}, turbine_identifiers: [S, N]}]\n"
        "  turbines: {rotor_diameter: 100}\n"
    )
    result = farm({"file": tmp_path / "plant.yaml"})
    assert result.quantities["mean_wind_speed:S"].mean == pytest.approx(0.2 + 0.9 + 2.5)
    assert list(result.tables["farm_turbines"]["waked_share"]) == pytest.approx([0.4 * 0.12, 0.6 * 0.12])
    (tmp_path / "wind.yaml").write_text("!include wind.yaml")
    with pytest.raises(InputError, match="include each other"):
        farm({"file": tmp_path / "plant.yaml"})


@needs_data
def test_the_def_example_gives_its_mean_winds_as_json_and_as_a_workbook():
    path = DATA / "site-conditions-def/colorado-green.json"
    first, second = (farm({"file": path.with_suffix(suffix)}) for suffix in (".json", ".xlsx"))
    check = first.tables["farm_class_check"].set_index("turbine")
    for name, stated in json.loads(path.read_text())["Turbine Layout Summary"].items():
        for result in (first, second):
            assert result.quantities[f"mean_wind_speed:{name}"].mean == pytest.approx(
                stated["Annual Average Wind Speed"], rel=1e-3
            )
        characteristic = stated["CCT"] * (stated["TI15"] + 1.28 * stated["Sigma I"])
        assert check.loc[name, "ambient_15"].mean() == pytest.approx(characteristic, rel=0.12)
    assert abs(first.values["farm_wind_scaling"]) < 0.01  # so the frequencies alone give them too
    assert list(second.tables["farm_class_check"]["effective_15"]) == pytest.approx(
        list(check["effective_15"]), rel=2e-3
    )


@needs_data
def test_the_windio_farm():
    import yaml

    wind = yaml.safe_load((DATA / "windio-farm/Wind_Resource.yaml").read_text())["wind_resource"]
    share, scale, shape = (
        np.array(wind[key]["data"]) for key in ("sector_probability", "weibull_a", "weibull_k")
    )
    result = farm({"file": DATA / "windio-farm/ROWP_Regular_System.yaml"})
    turbines = result.tables["farm_turbines"]
    assert list(turbines["wind_p50"]) == pytest.approx(
        [share @ (scale * gamma(1 + 1 / shape)) / share.sum()] * 74
    )
    assert turbines["nearest_diameters"].min() == pytest.approx(
        pdist(turbines[["east", "north"]]).min() / 198
    )


@needs_data
def test_la_haute_borne_with_era5_and_a_synthetic_response():
    """Its loads are not public, so the response is synthetic. The SCADA, the layout and ERA5 are real."""
    folder, era5 = DATA / "scada-la-haute-borne", DATA / "reanalysis/era5-la-haute-borne.csv.gz"
    layout = {"turbine": "Wind_turbine_name", "rotor_diameter": "Rotor_diameter_m"}
    columns = {"time": "Date_time", "turbine": "Wind_turbine_name", "wind_speed": "Ws_avg", "power": "P_avg"}
    scada = {
        "table": folder / "la-haute-borne-data-2014-2015.csv.gz",
        "columns": columns | {"pitch": "Ba_avg", "direction": "Wa_avg"},
        "reference": {"table": era5, "columns": {"time": "datetime", "wind_speed": "u_100 + v_100"}},
    }
    keys = {"table": folder / "la-haute-borne_asset_table.csv", "columns": layout}
    result = uq.run(study(draws=100, synthetic=True, farm=keys, scada=scada, site=SITE))
    history = result.tables["farm_history"]
    wind = pd.read_csv(era5, index_col=0).eval("(u_100**2 + v_100**2) ** 0.5")
    change = wind["1999-05-09":].mean() / wind["2014":"2016"].mean()
    assert list(history["long_term_wind"] / history["recorded_wind"]) == pytest.approx([change] * 4, abs=0.01)
    assert history["correlation"].min() > 0.85 and history["gap_share"].max() < 0.02
    assert result.tables["farm_hours"]["hours_per_year"].sum() == pytest.approx(4 * 8766)
    assert result.tables["response_years"]["year_to_year_cov"].between(0.05, 0.3).all()
    assert result.tables["farm_turbines"]["waked_share"].min() > 0 and warned(result, '"event"')
    found = result.tables["scada_findings"].set_index(["turbine", "finding"]).sort_index()
    jump = found.loc[[("R80790", "jump")]].iloc[0]
    assert (jump["start"][:7], jump["size"]) == ("2015-06", pytest.approx(21, abs=2))
    offsets = found.xs("offset", level="finding").query("start == '2014-01-01'")["size"]
    assert len(offsets) == 4 and offsets.between(-33, -15).all()
    # The one step of an anemometer comes while that turbine's vane points backwards, as after work on both.
    steps = found[found["kind"] == "anemometer"]
    assert [(name, start[:7]) for (name, _), start in steps["start"].items()] == [("R80711", "2015-12")]
