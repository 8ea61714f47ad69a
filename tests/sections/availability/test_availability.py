import pickle

import numpy as np
import pandas as pd
import pytest

import uq
from uq.availability.lives import batches, run_batch
from uq.engine.run import Machine
from uq.errors import InputError
from uq.sections.availability import AVAILABILITY, stage
from uq.study.execute import check
from uq.study.loading import load_study
from uq.study.reporting import checks_of

STUDY = {
    "format": 1,
    "draws": 16,
    "availability": {
        "turbines": 10,
        "years": 2,
        "gross_energy_mwh": 10_000,
        "price_per_kwh": 0.1,
        "crew": {"technicians": 6, "salary": 50_000},
        "vessels": [{"name": "boat", "count": 2, "travel_hours": 1.25, "max_wave_height": 1.5}],
        "failures": [{"name": "fault", "rate": 4, "hours": 6, "vessel": "boat", "part_cost": 1000}],
        "servicing": [{"name": "service", "hours": 20, "vessel": "boat"}],
        "weather": {"accessibility": 0.8},
    },
}
WIDE_RATE = {"dist": "lognormal", "mean": 4, "cov": 0.3}
WAVES = {"time": "time", "wave_height": "hs"}


def within_section(changes):
    return {f"availability.{key}": value for key, value in changes.items()}


def run(changes=None, top=None, **options):
    return uq.run(STUDY, overrides=within_section(changes or {}) | (top or {}), cache=False, **options)


def checked(changes, top=None):
    return check(load_study(STUDY, within_section(changes) | (top or {})), Machine()).run


def weather_table(**columns):
    times = pd.date_range("2001", "2002", freq="h", inclusive="left")
    return pd.DataFrame({"time": times} | {name: make(times) for name, make in columns.items()})


def test_results_agree_with_each_other_and_reach_the_report(tmp_path):
    result = run({"event_log": True, "currency": "<b>$"}, out=tmp_path / "out")
    found, tables = result.quantities, result.tables
    assert tables["downtime_by_cause"]["hours_mean"].sum() == pytest.approx(
        8766 * (1 - found["availability"].mean)
    )
    assert tables["cost_by_category"]["cost_mean"].sum() == pytest.approx(found["farm_cost_per_year"].mean)
    assert tables["availability_by_month"]["cost_mean"].sum() == pytest.approx(
        found["farm_cost_per_year"].mean
    )
    assert tables["availability_by_year"]["availability_mean"].mean() == pytest.approx(
        found["availability"].mean
    )
    assert found["lost_revenue_per_year"].draws == pytest.approx(1e7 * (1 - found["availability"].draws))
    kwh = 1e8 * found["availability"].draws
    assert found["cost_per_kwh"].draws == pytest.approx(found["farm_cost_per_year"].draws / kwh)
    assert result.values["p90:availability"] < found["availability"].p50
    assert result.values["p90:cost_per_kwh"] > found["cost_per_kwh"].p50
    assert (tables["event_log"]["event"] == "turbine stops").sum() == round(
        20 * found["stops_per_year"].draws[0]
    )
    assert not result.warnings
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "of the servicing is done" in page and "<b>$" not in page


def test_workers_do_not_change_the_result():
    one, three = (run({"failures.fault.rate": WIDE_RATE}, workers=count) for count in (1, 3))
    assert np.array_equal(one.quantities["cost_per_kwh"].draws, three.quantities["cost_per_kwh"].draws)


def test_batches_survive_pickling_and_links_are_shared():
    table = weather_table(hs=lambda t: 1 + np.sin(np.arange(len(t)) / 30))
    context = checked({"weather.table": table, "weather.columns": WAVES, "failures.fault.rate": WIDE_RATE})
    state = stage.sample(context, context.keys(AVAILABILITY))
    work, batch = pickle.loads(pickle.dumps((run_batch, batches(state.farm, state.seeds)[-1])))
    assert work(batch).availability[-1] == state.lives.availability[-1]
    links = {name.removeprefix("availability."): draws for name, draws in context.links.items()}
    assert links["standstill_share"] == pytest.approx(1 - state.lives.availability)
    assert links["annual_energy_mwh"] == pytest.approx(10_000 * state.lives.availability)
    assert links["annual_cost"].mean() == pytest.approx(30_000 + 4000, rel=0.05)
    assert links["stops_per_year"].mean() > 4 + 2.5
    assert state.currency == "EUR"


def test_unknown_and_chance_match_a_gamma_poisson_mixture():
    # Counts of mean 80 with a rate of CoV 0.1 have variance 80 by chance and 64 from the rate.
    rate = {"dist": "gamma", "mean": 4, "cov": 0.1}
    changes = {"failures": [{"name": "a", "rate": rate, "hours": 1e-3}], "servicing": [], "weather": None}
    result = run(changes | {"crew.shift_hours": 24}, {"draws": 400})
    name = "chance_share:availability"
    assert result.value_errors[name] < 0.08
    assert result.values[name] == pytest.approx(80 / 144, abs=3 * result.value_errors[name])
    assert run().values[name] == 1


def test_each_life_takes_its_own_draw_of_the_site():
    top = {
        "site.mean_wind_speed": {"dist": "uniform", "low": 6, "high": 11},
        "turbine.model": "reference-3mw",
    }
    result = run({"gross_energy_mwh": None, "years": 10}, top)
    energy, scale = (result.quantities[name].draws for name in ("farm_energy_per_year", "weibull_scale"))
    assert np.corrcoef(energy, scale)[0, 1] > 0.98
    assert result.quantities["energy_availability"].mean < result.quantities["availability"].mean


def test_a_fitted_class_takes_its_law_from_the_failures_stage():
    context = checked({})
    section = load_study(
        STUDY, within_section({"failures": [{"name": "a", "fitted": "V39.gearbox", "hours": 0}]})
    )
    context.study = section.study.model_copy(update={"failures": object()})
    with pytest.raises(InputError, match="has no fit"):
        stage.sample(context, context.keys(AVAILABILITY))
    context.share("failures.V39.gearbox.rho", np.linspace(1, 9, 16))
    context.share("failures.V39.gearbox.beta", 2.0)
    counts = stage.sample(context, context.keys(AVAILABILITY)).lives.jobs_raised[:, 0]
    assert counts == pytest.approx(10 * np.linspace(1, 9, 16) * 2**2, rel=0.4)


def test_onshore_needs_no_vessel_waves_or_energy(tmp_path):
    onshore = {"vessels": [], "servicing": [], "failures.fault.vessel": None, "gross_energy_mwh": None}
    result = run(onshore | {"weather": None, "years": 0.5}, out=tmp_path / "out")
    assert "cost_per_kwh" not in result.quantities and "not computed" in result.warnings[1]
    table = weather_table(wind=lambda t: 8 + 0.001 * (t.hour % 2))
    wind = {"weather.table": table, "weather.columns": {"wind_speed": "wind"}}
    result = run(onshore | wind, {"turbine.model": "reference-3mw"})
    gross = result.quantities["farm_energy_per_year"].mean + result.quantities["lost_energy_per_year"].mean
    assert gross == pytest.approx(10 * 0.875 * 8766, rel=1e-3)


def test_overload_is_an_alert():
    result = run({"crew.technicians": 2, "failures.fault.rate": 40, "servicing.service.hours": 300})
    assert len(result.alerts) == 3 and "free technicians" in result.alerts[1]
    assert result.quantities["servicing_backlog"].mean > 10
    scira = uq.run("scira", overrides={"draws": 2, "scenarios": []})
    assert scira.alerts[0].startswith("Resources are overloaded")


def test_limits_without_weather_are_pointed_out():
    assert "limits have no effect" in run({"weather": None}).warnings[0]


def test_too_many_lives_are_refused():
    with pytest.raises(InputError, match="the limit is 100,000"):
        checked({}, {"draws": 100_001})


def test_gaps_are_counted():
    table = weather_table(hs=lambda t: 1 + np.sin(np.arange(len(t)) / 30) / 2)
    table.loc[100:101, "hs"] = np.nan
    table.loc[200:299, "hs"] = -999
    warnings = " ".join(run({"weather.table": table, "weather.columns": WAVES}).warnings)
    assert "2 hours in gaps of up to 3 h" in warnings and "100 hours in longer gaps" in warnings


NIGHT_CALM = {
    "weather.table": weather_table(hs=lambda t: np.where(t.hour < 9, 1.0, 3.0)),
    "weather.columns": WAVES,
}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"failures.fault.vessel": "baot"}, "fault.vessel: there is no vessel 'baot'. Did you mean 'boat'"),
        ({"vessels.boat.count": 0}, "boat.count: 'fault' can never be done"),
        ({"failures.fault.technicians": 7}, "needs 7 technicians, and a shift has 6"),
        ({"vessels.boat.capacity": 1}, "'boat' carries 1"),
        ({"vessels.boat.travel_hours": 5.6}, "takes 12.2 hours with travel, and a shift allows 12"),
        ({"vessels.boat.travel_hours": {"dist": "uniform", "low": 1, "high": 9}}, "in some draws"),
        ({"turbine_distances_km": [10] * 9 + [500]}, "a shift allows"),
        ({"servicing.service.interruptible": False}, "servicing.service: this work can never be done"),
        ({"weather.accessibility": 0}, "the longest weather window for 'boat' is 0"),
        (NIGHT_CALM, "the longest weather window for 'boat' is 2"),
        ({"vessels.boat.charter": {"batch": 11}}, "never called"),
        ({"vessels.boat.charter": {"extend": False}}, "its charter allows 0"),
        ({"vessels.boat.max_wind_speed": 10}, r"no wind. Add \[site\]"),
        (NIGHT_CALM | {"weather.columns.wave_height": None, "weather.columns.wind_speed": "hs"}, "no waves"),
        ({"crew.shifts_per_day": 3}, "more than 24 hours"),
        ({"failures.fault.rate": 8760}, "the limit is 1,000"),
        ({"failures.fault.rho": 1}, "exclude each other"),
        ({"failures.fault.rate": None, "failures.fault.fitted": "a.b"}, "fits no failures"),
        ({"vessels.boat.travel_hours": None, "vessels.boat.speed_kmh": 30}, "no distance"),
        ({"weather.storm_hours": 1}, "cannot be resolved"),
        ({"plant": {"strings": [4, 4]}}, "strings hold 8 turbines, and the farm has 10"),
        ({"plant": {"strings": [10], "export_cables": 2, "export_capacity": 0.4}}, "could not carry"),
        ({"failures.fault.applies_to": "array cable"}, "Did you mean 'array cables'"),
        ({"failures.fault.applies_to": "substations"}, "the farm has no plant"),
        ({"turbine_types": [{"name": "a", "count": 4}]}, "the types have 4 turbines"),
        ({"servicing.service.part": "falt"}, "Did you mean 'fault'"),
        ({"servicing.service.at_age_years": 5}, "no part is named"),
        ({"failures.fault.max_wave_height": 1e-6}, "the longest weather window"),
        ({"vessels.boat.charter": {"seasons": ["02-30", "04-01"]}}, "no day of the year"),
        ({"vessels.boat.charter": {"seasons": [["11-01", "03-01"], ["02-01", "04-01"]]}}, "overlap"),
        ({"vessels.boat.stays_on_site": True}, "nobody lives aboard"),
        (NIGHT_CALM | {"crew.time_zone": "Europe/Berln"}, "crew.time_zone: there is no time zone"),
        ({"vessels.boat.charter": {"seasons": ["05-01", "06-01"], "first_year": 3}}, "lies after the life"),
        ({"finance": {"discount_rate": 7}}, "discount_rate"),
    ],
)
def test_the_impossible_is_refused_before_the_run(changes, message):
    with pytest.raises(InputError, match=message):
        checked(changes)


def test_the_published_and_closed_form_values_hold():
    assert [row for row in checks_of(AVAILABILITY) if not row.holds] == []


def test_the_reference_farm_runs_on_a_weather_file(shared):
    table = shared / "data" / "weather" / "alpha_ventus_2002_2014.csv.gz"
    result = uq.run(
        "reference-farm", overrides={"draws": 8, "scenarios": [], "availability.weather.table": table}
    )
    calm = (pd.read_csv(table)["waveheight_m"] <= 1.5).mean()
    assert result.tables["vessel_use"]["accessibility"][0] == pytest.approx(calm, abs=0.01)
    assert 0.92 < result.quantities["availability"].mean < 0.96


@pytest.mark.slow
def test_every_variation_of_scira_runs():
    result = uq.run("scira-sweeps", overrides={"draws": 2, "availability.years": 1})
    standard, advanced = (
        result.quantities[f"availability[{name} access]"] for name in ("standard", "advanced")
    )
    assert (advanced.draws > standard.draws).all()


def test_the_reference_farm_lies_among_the_published_simulators_and_needs_its_boats(shared):
    table = shared / "data" / "weather" / "coastdat2_two_years.csv"
    found = uq.run("reference-farm", overrides={"draws": 12, "availability.weather.table": table}).quantities
    assert 0.803 < found["availability"].mean < 0.846 and 0.577 < found["availability[one boat]"].mean < 0.781
    assert found["net_revenue_per_year[one boat]"].mean < found["net_revenue_per_year"].mean - 2e6


def test_the_bundled_plant_loses_energy_in_every_way():
    result = uq.run("offshore-plant", overrides={"draws": 8, "sweeps": []})
    assert (result.tables["energy_lost_by_cause"]["mwh_mean"][:4] > 0).all()
    assert result.tables["energy_lost_by_cause"]["mwh_mean"].sum() == pytest.approx(
        result.quantities["lost_energy_per_year"].mean
    )
    assert result.tables["availability_by_type"]["turbines"].tolist() == [24, 16]
    assert not result.warnings


def test_a_sweep_finds_the_best_age_of_replacement():
    # Barlow and Proschan's cost rate for this part is least at 6.0 years.
    gearbox = {"name": "gearbox", "scale_years": 12, "beta": 3, "hours": 1, "part_cost": 10}
    planned = {"name": "planned", "part": "gearbox", "at_age_years": 6, "hours": 1, "part_cost": 2}
    changes = {"failures": [gearbox], "servicing": [planned], "years": 90, "weather": None, "crew.salary": 0}
    sweep = {"name": "age", "key": "availability.servicing.planned.at_age_years", "values": [3, 6, 9, 15]}
    steps = (
        run(changes | {"vessels": []}, {"sweeps": [sweep]})
        .tables["sweeps"]
        .query("quantity == 'cost_per_kwh'")
    )
    assert steps.nsmallest(1, "mean")["value"].item() == 6


def test_steep_wear_without_renewal_is_questioned_once():
    worn = {"failures.fault.rate": None, "failures.fault.rho": 1, "failures.fault.beta": 3}
    assert any("fails ever faster" in text for text in run(worn).warnings)
    assert not run(worn | {"failures.fault.renewal": 0}).warnings


def test_shifts_follow_the_local_clock():
    calm_by_utc_night = {**NIGHT_CALM, "event_log": True, "years": 0.2}
    log = run(calm_by_utc_night | {"crew.time_zone": "Asia/Taipei"}).tables["event_log"]
    assert (log.query("event == 'vessel leaves'")["hour"] % 24).between(8, 17).all()


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        (NIGHT_CALM | {"crew.start_hour": 0}, "weather.accessibility"),
        ({"weather.resample": "season"}, "weather.resample"),
        ({"failures.fault.stock": 3}, "failures.fault.stock"),
        ({"failures.fault.renewal": 1}, "failures.fault.renewal"),
        ({"vessels.boat.speed_kmh": 30}, "vessels.boat.speed_kmh"),
        ({"vessels.boat.charter": {"max_wait_days": 3}}, "vessels.boat.charter.max_wait_days"),
        ({"crew.travel_hours": 2}, "crew.travel_hours"),
        ({"warm_up_years": 2}, "warm_up_years"),
        ({"plant": {"turbines_per_string": 4}}, "plant.turbines_per_string"),
    ],
)
def test_a_key_without_effect_is_named(changes, key):
    assert any(f"availability.{key} has no effect" in text for text in run(changes, {"draws": 2}).warnings)


def test_a_batch_that_rarely_fills_is_not_called_overload():
    barge = {"name": "boat", "round_the_clock": True, "travel_hours": 0, "charter": {"batch": 5}}
    changes = {"vessels": [barge], "failures.fault.rate": 0.08, "years": 15, "servicing": [], "weather": None}
    said = " ".join(run(changes).warnings)
    assert "batch of 5 rarely fills" in said and "overloaded" not in said


def test_servicing_that_falls_due_at_the_very_end_is_not_called_overload():
    late = {"servicing.service.start_month": 12, "servicing.service.campaign_months": 0, "years": 0.92}
    assert [text.split(":")[0] for text in run(late).alerts] == ["Servicing is left undone"]


@pytest.mark.parametrize("with_downtime", [False, True])
def test_a_farm_fitted_to_its_own_log_is_the_same_farm(with_downtime):
    slow = {
        "failures.fault.lead_hours": 400,
        "servicing": [],
        "weather": None,
        "vessels.boat.max_wave_height": None,
    }
    first = run(slow | {"years": 100, "event_log": True}, {"draws": 2})
    log = first.tables["event_log"]
    starts, ends = (
        log[log["event"] == f"turbine {what}"].sort_values("turbine", kind="stable")
        for what in ("stops", "restarts")
    )
    stops = pd.merge_asof(
        starts.sort_values("hour"),
        ends.assign(end=ends["hour"]).sort_values("hour"),
        "hour",
        by="turbine",
        direction="forward",
    ).dropna(subset="end")
    start = pd.Timestamp("1920") + pd.to_timedelta(stops["hour"], "h")
    table = pd.DataFrame(
        {"turbine": stops["turbine"], "time": start, "category": "f", "h": stops["end"] - stops["hour"]}
    )
    failures = {
        "method": "maximum_likelihood",
        "log": {
            "table": table,
            "columns": {"downtime": "h"} if with_downtime else {},
            "units": {"downtime": "h"} if with_downtime else {},
        },
        "turbines": {"names": list(range(1, 11)), "observed_from": "1920-01-01", "observed_to": "2019-12-31"},
    }
    fitted = {"failures.fault.rate": None, "failures.fault.fitted": "fleet.f", "years": 20}
    again = run(slow | fitted, {"failures": failures, "draws": 40})
    assert again.quantities["repairs_per_year"].mean == pytest.approx(len(stops) / 1000, rel=0.015)
    assert again.quantities["availability"].mean == pytest.approx(
        first.quantities["availability"].draws[0], abs=0.003
    )


def test_a_law_of_an_old_fleet_asks_for_the_start_age():
    counts = pd.DataFrame(
        {"category": "g", "age": range(9, 15), "turbines": 80, "failures": range(10, 40, 5)}
    )
    failures = {"method": "maximum_likelihood", "counts": {"table": counts, "columns": {"age": "age"}}}
    fitted = {"failures.fault.rate": None, "failures.fault.fitted": "fleet.g", "recorded_availability": 0.97}
    slow = {"name": "slow", "set": {"availability.failures.fault.lead_hours": 5000}}
    assumed = run(fitted | {"recorded_availability": None}, {"failures": failures, "scenarios": [slow]})
    assert sum("taken to have run as much" in text for text in assumed.warnings) == 1
    assert "no start age is given" in run(fitted, {"failures": failures}).alerts[0]
    aged = run(fitted | {"start_age_years": 12}, {"failures": failures})
    assert not any("fitted laws" in text for text in aged.warnings)
