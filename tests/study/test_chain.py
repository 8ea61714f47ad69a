"""The stages joined: against each stage run by hand, on any number of workers, and from the cache."""

import tomllib

import numpy as np
import pandas as pd
import pytest

import uq
from studies import lognormal
from uq.engine import cache
from uq.engine.library import bundled_studies

YEAR = 365.25 * 86400
FOLDER = bundled_studies()["life-extension"].parent


@pytest.fixture(scope="module")
def chain():
    study = tomllib.loads((FOLDER / "study.toml").read_text("utf-8"))
    records = pd.read_csv(FOLDER / "synthetic-records.csv.gz")
    study["site"]["table"] = study["loads"]["table"] = records
    study["failures"]["counts"]["table"] = FOLDER / "synthetic-failures.csv"
    study["failures"]["method"] = "maximum_likelihood"
    study["availability"] |= {"turbines": 6, "years": 2}
    return study | {"draws": 64, "scenarios": []}


def test_without_uncertainty_the_chain_is_its_stages_run_by_hand(chain):
    site = {"mean_wind_speed": 9.9, "weibull_shape": 2.2}
    classes = [
        {key: value for key, value in found.items() if key != "fitted"} | {"rho": 0.9, "beta": 1.1}
        for found in chain["availability"]["failures"]
    ]
    farm = chain["availability"] | {"failures": classes[:3], "weather": {"accessibility": 0.7}}
    loads = chain["loads"] | {"bootstrap": "none", "year_to_year_cov": 0}
    common = {"format": 1, "draws": 3, "turbine": chain["turbine"], "site": site}
    whole = uq.run(
        common
        | {"shutdowns": {}, "availability": farm, "loads": loads}
        | {name: chain[name] for name in ("design", "history")}
    )

    storms = uq.wind.annual_shutdowns(25.0, **site)
    alone = uq.run(common | {"availability": farm}).quantities
    rates = uq.run(
        common
        | {
            "loads": loads | {"events": []},
            "scenarios": [
                {
                    "name": f"{draw}",
                    "downtime_share": 1 - alone["availability"].draws[draw],
                    "stops_per_year": alone["stops_per_year"].draws[draw],
                    "recorded_downtime_share": 0.02,
                    "recorded_stops_per_year": 10,
                }
                for draw in range(3)
            ],
        }
    ).quantities
    damage = np.array([rates[f"del_1hz[{draw}]"].p50 ** 4 for draw in range(3)]) + storms * 110**4 / YEAR
    np.testing.assert_allclose(
        whole.quantities["lifetime_years"].draws,
        20 * loads["channels"][0]["design_del_1hz"] ** 4 / damage,
        rtol=1e-9,
    )
    np.testing.assert_allclose(
        whole.quantities["lifetime_cost"].draws, 20 * alone["farm_cost_per_year"].draws / 6
    )


def test_the_site_of_a_draw_is_the_same_in_every_stage(chain):
    found = uq.run(chain | {"budget": None}).quantities
    wind, shape = found["mean_wind_speed"].draws, found["weibull_shape"].draws
    by_hand = [
        uq.wind.annual_shutdowns(25.0, mean_wind_speed=v, weibull_shape=k)
        for v, k in zip(wind, shape, strict=True)
    ]
    np.testing.assert_allclose(found["shutdowns_per_year"].draws, by_hand, rtol=1e-3)
    assert np.corrcoef(wind, found["lifetime_energy_mwh"].draws)[0, 1] > 0.6
    assert np.corrcoef(wind, found["del_1hz"].draws)[0, 1] > 0.7


def test_the_budget_finds_each_source_where_it_acts(chain):
    table = uq.run(chain).tables["budget"]
    sources = table.groupby("quantity")["source"].agg(set)
    assert sources["lifetime_years"] >= {
        "site",
        "records",
        "failure rates",
        "O&M chance",
        "load model",
        "resistance",
    }
    assert sources["shutdowns_per_year"] == {"site"}
    assert not sources["availability"] & {"records", "load model", "resistance"}


def test_any_number_of_workers_gives_the_same_draws(chain):
    one, three = (uq.run(chain | {"budget": None}, workers=count, cache=False) for count in (1, 3))
    assert one.values == three.values
    for name, quantity in one.quantities.items():
        np.testing.assert_array_equal(three.quantities[name].draws, quantity.draws)


def test_unchanged_stages_come_from_the_cache(chain, monkeypatch, tmp_path):
    monkeypatch.setenv("UQ_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(cache, "_WORTH_KEEPING_SECONDS", -1)
    study, change = chain | {"budget": None}, {"reliability.miner_sum": lognormal(0.3)}
    assert uq.run(study).provenance["reused_steps"] == []
    reused, fresh = uq.run(study, overrides=change), uq.run(study, overrides=change, cache=False)
    assert {"load bins", "farm lives"} <= set(reused.provenance["reused_steps"])
    assert (reused.values, reused.warnings) == (fresh.values, fresh.warnings)
    assert (
        "load bins" not in uq.run(study, overrides={"site.long_term_factor": 1.1}).provenance["reused_steps"]
    )
