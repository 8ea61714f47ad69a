"""The design check with its factors and the 90% turbulence, against sums by hand."""

import numpy as np
import pandas as pd
import pytest

import uq
from studies import lognormal, rayleigh_share, records, records_study
from uq.errors import InputError

SCATTER = {"miner_sum": lognormal(0.3), "load_factor": lognormal(0.1)}
EDGES = [4, 10, 16, 22]


def two_channels(margins):
    frame = records(np.full(300, 1.0)).assign(pile=1.2)
    channels = [
        {"name": "top", "column": "del", "design_del_1hz": 1.7},
        {"name": "pile", "design_del_1hz": 1.8},
    ]
    study = records_study(frame, loads={"channels": channels}, reliability=SCATTER, margins=margins)
    del study["loads"]["columns"]["del"]
    return study | {"life_extension": {"age_years": 10, "end_age_years": 25}}


@pytest.mark.parametrize(("on_damage", "verdict"), [(2.5, "PASS"), (3.0, "FAIL")])
def test_each_channel_has_its_factors_at_the_design_life_and_the_planned_end(on_damage, verdict):
    own = {"name": "pile", "material_factor": 1.0, "design_fatigue_factor": on_damage}
    result = uq.run(two_channels({"load_factor": 1.1, "material_factor": 1.25, "channels": [own]}))
    table, sums = (
        result.tables["margins"].set_index("channel"),
        {"top": (1.375 / 1.7) ** 4, "pile": (1.32 / 1.8) ** 4},
    )
    assert dict(table["miner_sum"]) == pytest.approx(sums)
    assert table["end_miner_sum"]["pile"] == pytest.approx(1.25 * sums["pile"])
    assert table["life_years"]["pile"] == pytest.approx(20 / sums["pile"] / on_damage)
    assert table["margin"]["pile"] == pytest.approx((sums["pile"] * on_damage) ** -0.25 - 1)
    assert (
        result.tables["checks"]
        .query("check == 'design check' and component == 'pile' and votes")["outcome"]
        .item()
        == verdict
    )
    assert f"a partial factor of 1.1 and a design fatigue factor of {on_damage:g}" in result.summary()


def test_the_product_of_earlier_releases_gives_the_same_and_excludes_its_parts():
    older = uq.run(two_channels({"partial_factor": 1.375, "partial_factors": {"pile": 1.1}}))
    assert older.tables["margins"]["miner_sum"].tolist() == pytest.approx(
        [(1.375 / 1.7) ** 4, (1.32 / 1.8) ** 4]
    )
    replaced = uq.run(two_channels({"material_factor": 1.15}), overrides={"margins.partial_factor": 1.3})
    assert replaced.tables["margins"]["partial_factor"].tolist() == [1.3, 1.3]
    with pytest.raises(InputError, match="excludes material_factor"):
        uq.run(two_channels({"partial_factor": 1.1, "material_factor": 1.25}))


def by_turbulence(**sections):
    """The DEL is sigma, at the middle wind of each bin."""
    rows = [(wind, sigma, sigma) for wind in (7, 13, 19) for sigma in np.geomspace(0.5, 6, 8)]
    loads = {
        "table": pd.DataFrame(rows, columns=["wind", "sigma", "tower"]),
        "rows": "simulations",
        "columns": {"wind_speed": "wind", "wind_std": "sigma"},
        "channels": [{"name": "tower", "design_del_1hz": 3.0}],
        "n_eq": 600,
        "wohler_exponent": 4,
        "wind_bins": EDGES,
        "turbulence": "surface",
        "bootstrap": "none",
    }
    site = {"mean_wind_speed": 10, "turbulence_class": "B"}
    return {"format": 1, "draws": 50, "site": site, "loads": loads, "reliability": SCATTER} | sections


def long_term(sigma_to_the_fourth, mean=10):
    shares = [rayleigh_share(low, low + 6, mean) for low in EDGES[:-1]]
    return float(np.dot(shares, sigma_to_the_fourth(np.array([7.0, 13.0, 19.0])))) ** 0.25


def characteristic(wind, intensity=0.14):
    return (intensity * (0.75 * wind + 3.8 + 1.28 * 1.4)) ** 4


def whole_distribution(wind):
    return (0.14 * (0.75 * wind + 3.8)) ** 4 * (1 + (1.4 / (0.75 * wind + 3.8)) ** 2) ** 6


def test_the_check_takes_the_90_percent_turbulence_and_the_reliability_the_whole_distribution():
    usual, designed = (
        uq.run(by_turbulence(margins={"turbulence": own})) for own in ("distribution", "characteristic")
    )
    assert usual.tables["margins"]["miner_sum"][0] == pytest.approx(
        (long_term(whole_distribution) / 3) ** 4, rel=1e-3
    )
    assert designed.tables["margins"]["miner_sum"][0] == pytest.approx(
        (long_term(characteristic) / 3) ** 4, rel=1e-3
    )
    assert designed.values["annual_beta"] == usual.values["annual_beta"]
    for result in (usual, designed):
        ratio = result.values["safety_factor:characteristic_turbulence"] / result.values["safety_factor"]
        assert ratio == pytest.approx(long_term(whole_distribution) / long_term(characteristic), rel=1e-3)
    assert "at the 90% turbulence" in designed.summary()


def test_a_class_is_designed_at_its_own_90_percent_turbulence():
    study = by_turbulence(margins={"turbulence": "characteristic"}, design={"iec_class": "IIA"})
    row = uq.run(study, overrides={"loads.channels.tower.design_del_1hz": None}).tables["margins"].iloc[0]
    over_design = long_term(characteristic) / long_term(lambda wind: characteristic(wind, 0.16), 8.5)
    assert (row["site_over_design_p50"], row["miner_sum"]) == pytest.approx(
        (over_design, over_design**4), rel=1e-3
    )


def test_a_scenario_keeps_the_90_percent_turbulence_of_the_years_served():
    rougher = {"name": "rougher", "set": {"site.turbulence_class": "A"}}
    sections = {"life_extension": {"age_years": 5}, "scenarios": [rougher]}
    table = uq.run(by_turbulence(margins={"turbulence": "characteristic"}, **sections)).tables[
        "scenario_margins"
    ]
    exact = (long_term(characteristic) / 3) ** 4 * (0.25 + 0.75 * (0.16 / 0.14) ** 4)
    assert table["miner_sum"][0] == pytest.approx(exact, rel=1e-3)


def test_wide_bins_say_what_the_turbulence_of_all_their_winds_would_do():
    winds = np.arange(4.005, 22, 0.01)
    whole = np.sum(np.pi * winds / 200 * np.exp(-np.pi / 400 * winds**2) * whole_distribution(winds)) * 0.01
    result = uq.run(
        by_turbulence(), overrides={"loads.table": by_turbulence()["loads"]["table"].eval("wind = wind - 2")}
    )
    taken = result.quantities["del_1hz"].mean ** 4
    assert any(f"would take {whole / taken - 1:.0%} more damage" in text for text in result.alerts)


def test_loads_that_know_no_turbulence_say_so():
    result = uq.run(two_channels({"turbulence": "characteristic"}))
    assert any("do not depend on turbulence" in text for text in result.alerts)
    assert "at the 90% turbulence" not in result.summary().split("Caution")[0]
