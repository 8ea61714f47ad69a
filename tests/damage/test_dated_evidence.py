"""Records count as they happened, hold their own period, and parts start again when they are replaced."""

from datetime import date

import numpy as np
import pandas as pd
import pytest
import synthetic_farm as made
from scipy.stats import norm

import uq
from studies import lognormal, records, records_study, warned
from uq.life import Component, Replacement, Timeline, assess
from uq.study.reporting import chapters_of

YEAR = 52596
BUILT = {"commissioned": date(2011, 1, 1)}  # the records are of 2021, from age 10 to 11
AGES = {"age_years": 12, "end_age_years": 20}


def miner_sum(result, turbine=None):
    table = result.tables["margins"]
    return (table if turbine is None else table[table["turbine"] == turbine])["end_miner_sum"].item()


def load_records(running, dels=1.0, **sections):
    """A DEL of 1 in operation uses up the design in 20 years."""
    frame = records(np.where(running, dels, 1e-6), state=np.where(running, "operating", "standstill"))
    return uq.run(records_study(frame, draws=50, design={"del_1hz": 1}, life_extension=AGES, **sections))


def test_an_outage_in_load_records_counts_once():
    result = load_records(np.arange(YEAR) >= 120 * 144, history=BUILT)
    assert miner_sum(result) == pytest.approx((20 - 120 / 365.25) / 20, rel=1e-3)
    assert warned(result, "outage from 2021-01-01 to 2021-04-30")


@pytest.mark.parametrize("from_age", [0, 9, 10.5])
def test_load_records_hold_the_downtime_of_their_period(from_age):
    stopped = (np.arange(YEAR) % 144 < 36) & (np.arange(YEAR) / YEAR >= from_age - 10)
    periods = [{"name": "nights", "from_age": from_age, "downtime_share": 0.25}]
    result = load_records(~stopped, history=BUILT | {"periods": periods})
    assert miner_sum(result) == pytest.approx((from_age + 0.75 * (20 - from_age)) / 20, rel=0.01)


def test_measured_loads_hold_the_load_ratio_of_their_period():
    periods = [{"name": "uprated", "from_age": 8, "load_ratio": 1.2}]
    result = load_records(np.ones(YEAR, bool), 1.2, history=BUILT | {"periods": periods})
    assert miner_sum(result) == pytest.approx((8 + 12 * 1.2**4) / 20, rel=1e-3)
    undated = load_records(np.ones(YEAR, bool), 1.2, history={"periods": periods})
    assert "Give history.commissioned" in undated.alerts[0]


def test_a_past_load_ratio_is_never_held():
    frame = records(np.ones(2000))
    ages = AGES | {"past_load_ratio": 0.9}
    result = uq.run(records_study(frame, design={"del_1hz": 1}, life_extension=ages, history=BUILT))
    assert miner_sum(result) == pytest.approx((12 * 0.9**4 + 8) / 20)


@pytest.fixture(scope="module")
def year():
    rng, time = np.random.default_rng(4), pd.date_range("2021-01-01", periods=YEAR, freq="10min")
    return made.scada("A", time, made.rayleigh(made.memory(YEAR, 60, rng), 8), 0.12, rng)


def farm(frames, response=None, **sections):
    keys = made.scada_keys(frames)
    return uq.run(
        made.study(draws=100, design_del=6, response=response, scada=keys, life_extension=AGES, **sections)
    )


def stopped(frame, rows):
    return frame.assign(state=frame["state"].where(~rows, "standstill"))


def test_an_outage_in_scada_counts_once_unless_it_is_to_recur(year):
    out = stopped(year, year["time"] < "2021-05-01")
    lost = 1 - (made.recorded_del(out, 4) / made.recorded_del(year, 4)) ** 4
    usual, once = (miner_sum(farm([own])) for own in (year, out))
    assert once / usual == pytest.approx(1 - lost / 20, rel=0.005)
    study = made.study(draws=100, design_del=6, scada=made.scada_keys([out]), life_extension=AGES)
    assert miner_sum(uq.run(study, overrides={"scada.as_recorded": "outage"})) / usual == pytest.approx(
        1 - lost, rel=0.03
    )


def test_scada_holds_the_period_that_it_lies_in(year):
    periods = [{"name": "nights", "from_date": date(2020, 1, 1), "downtime_share": 0.25}]
    held = farm([stopped(year, year["time"].dt.hour < 6)], history=BUILT | {"periods": periods})
    assert miner_sum(held) / miner_sum(farm([year])) == pytest.approx((9 + 0.75 * 11) / 20, rel=0.02)


def test_a_leader_is_compared_without_its_periods_ratio_or_a_second_correction(year):
    gauges = made.measured(year, 1.2, np.random.default_rng(0))
    response = {"simulations": made.simulations(), "measured": gauges, "bias_cov": 0.2}
    history = BUILT | {"periods": [{"name": "uprated", "from_age": 8, "load_ratio": 1.2}]}
    high = year.assign(**{"s [m/s]": 1.25 * year["s [m/s]"]})
    result = farm([high], response, history=history, farm={"turbulence_factor": 0.8})
    assert result.quantities["response_bias:tower"].p50 == pytest.approx(1, abs=0.02)


def annual_beta(years, life=20 * 1.3**4, cov=0.3):
    spread = np.sqrt(np.log1p(cov**2))
    before, after = norm.cdf((np.log(np.array([years - 1, years]) / life) + spread**2 / 2) / spread)
    return -norm.ppf((after - before) / (1 - before))


@pytest.mark.parametrize("method", ["auto", "form", "importance"])
@pytest.mark.parametrize("age", [8, 14, 16])
def test_a_replaced_part_is_as_old_as_its_years_in_service(age, method):
    history = {"replacements": [{"age_years": age}]}
    sections = {"life_extension": {"age_years": 14, "end_age_years": 40}, "history": history, "margins": {}}
    model = {"miner_sum": lognormal(0.3), "method": method}
    result = uq.run(
        records_study(records(np.ones(200)), design={"del_1hz": 1.3}, reliability=model, **sections)
    )
    assert result.values["planned_end_beta"] == pytest.approx(annual_beta(40 - age), abs=0.05)
    assert miner_sum(result) == pytest.approx((40 - age) / 20 / 1.3**4)


def test_a_part_must_hold_until_it_is_replaced():
    tower = Component(
        "tower", del_1hz=1, wohler_exponent=4, design_del_1hz=1.3, uncertainty={"miner_sum": lognormal(0.3)}
    )
    lost = next(age for age in range(15, 99) if annual_beta(age) < 3.3)
    verdicts = [
        assess([tower], Timeline(14, 35, replacements=[Replacement("tower", age)])).verdict
        for age in (lost - 1, lost)
    ]
    assert verdicts == ["PASS", "FAIL"]
    with pytest.raises(uq.InputError, match="no component 'towre'"):
        assess([tower], Timeline(14, 35, replacements=[Replacement("towre", 3)]))


def test_each_part_adds_its_own_years_to_the_farms_chance():
    history = {"replacements": [{"age_years": 19}]}
    sections = listed() | {"site": SITE, "reliability": {"miner_sum": lognormal(0.3)}, "history": history}
    sections["life_extension"] = {"age_years": 17, "end_age_years": 30}
    size = (made.true_damage(4, 8, 0.12) * 35 / 20) ** 0.25  # a nominal life of 35 years
    result = uq.run(made.study(design_del=size, **sections))
    life, spread = 20 / result.tables["margins"]["site_over_design_p50"][0] ** 4, np.sqrt(np.log(1.09))
    failed = {age: norm.cdf(np.log(age / life) / spread + spread / 2) for age in (10, 11, 17, 19)}
    survives = (1 - failed[19]) / (1 - failed[17]) * (1 - failed[11])
    assert result.facts["verdict"] == "FAIL"
    assert result.values["farm_failure_probability"] == pytest.approx(1 - survives**2, rel=0.1)
    assert result.values["planned_end_beta"] == pytest.approx(-norm.ppf(failed[11] - failed[10]), abs=0.05)


def with_events():
    runs = made.simulations()
    events = runs["table"][:200].assign(tower=lambda rows: 3 * rows["tower"], state="event")
    table = pd.concat([runs["table"].assign(state="operating"), events])
    return runs | {"table": table, "columns": runs["columns"] | {"state": "state"}}


def test_a_stop_does_the_same_damage_in_five_minute_records(year):
    ten = stopped(year, np.arange(YEAR) % 144 < 6)[:20_000]
    five = pd.concat([ten, ten.assign(time=ten["time"] + pd.Timedelta("5min"))])
    sums = [miner_sum(farm([own], {"simulations": with_events()})) for own in (ten, five)]
    assert sums[1] == pytest.approx(sums[0], rel=0.01)


@pytest.mark.parametrize("reading", [0.0, 0.01])
def test_the_days_of_a_dead_gauge_are_left_out(year, reading):
    gauges = made.measured(year[:15_000], 1.0, np.random.default_rng(0))
    table = gauges["table"]
    gauges["table"] = table.assign(tower=table["tower"].where(table["time"] < "2021-03-01", reading))
    result = farm([year], {"simulations": made.simulations(), "measured": gauges, "bias_cov": 0.2})
    assert result.quantities["response_bias:tower"].p50 == pytest.approx(1, abs=0.02)
    assert "days are left out" in result.alerts[0]


def listed(**columns):
    table = pd.DataFrame({"turbine": ["A", "B"], "east": [0, 5000], "north": 0, **columns})
    return {"farm": {"table": table}, "turbine": {"rotor_diameter": 100}, "life_extension": AGES}


SITE = {"mean_wind_speed": 8, "reference_intensity": 0.12}


def test_a_later_turbine_does_no_damage_before_its_first_day():
    result = uq.run(made.study(design_del=6, site=SITE, **listed(commissioned=["2010-01-01", "2015-01-01"])))
    assert miner_sum(result, "B") / miner_sum(result, "A") == pytest.approx(15 / 20, rel=1e-3)


def test_the_sites_wind_is_carried_to_each_hub():
    sections = listed(hub_height=[80, 120], shear=0.25)
    sections["turbine"]["hub_height"] = 80
    result = uq.run(made.study(design_del=6, site=SITE, **sections))
    truth = [made.true_damage(4, 8 * ratio, 0.12) ** 0.25 for ratio in (1, 1.5**0.25)]
    assert list(made.dels_of(result)[["A", "B"]]) == pytest.approx(truth, rel=0.02)
    assert warned(result, "shear of 0.25 does not reach the loads")


def test_a_site_may_give_the_turbulence_alone():
    result = uq.run(made.study(site={"reference_intensity": 0.12}, design_del=6, **listed(mean_wind_speed=8)))
    assert made.dels_of(result)["A"] == pytest.approx(made.true_damage(4, 8, 0.12) ** 0.25, rel=0.02)
    with pytest.raises(uq.InputError, match="mean_wind_speed"):
        uq.run({"format": 1, "site": {"reference_intensity": 0.12}})


def test_each_type_has_its_own_channels():
    shared = made.study(design_del=6, site=SITE, **listed(model=["V80", "V90"]))
    assert "2 types (V80, V90)" in uq.run(shared).alerts[0]
    shared["loads"]["channels"] = [
        {
            "name": name,
            "column": "tower",
            "wohler_exponent": 4,
            "design_del_1hz": size,
            "turbine_types": [name],
        }
        for name, size in (("V80", 6), ("V90", 7))
    ]
    result = uq.run(shared | {"scenarios": [{"name": "less", "downtime_share": 0.1}]})
    assert len(result.tables["farm_life"]) == 2 and not result.alerts
    assert miner_sum(result, "B") / miner_sum(result, "A") == pytest.approx((6 / 7) ** 4)


def test_a_farms_report_has_one_table_of_components_and_one_remaining_life():
    study = made.study(
        site=SITE, design={"iec_class": "IIIC"}, reliability={"miner_sum": lognormal(0.3)}, **listed()
    )
    result = uq.run(study)
    chapters, summary = chapters_of(result), result.summary()
    assert [chapter.title for chapter in chapters[:4]] == [
        "Verdict",
        "The farm's life",
        "Components assessed and not assessed",
        "Actual against design conditions",
    ]
    grids = [block for chapter in chapters for block in chapter.blocks if hasattr(block, "header")]
    assert (
        sum(any(heading.startswith(("Holds", "Meets", "Outcome")) for heading in one.header) for one in grids)
        == 1
    )
    assert summary.lower().count("remaining life") == 1
    assert "FAIL" in summary and "the design is taken to have none" in summary


def test_records_outside_a_period_show_the_other_years():
    """The period states fewer stops than its half of the records holds, and that half counts as it was."""
    rows = np.arange(YEAR)
    is_event = (rows >= YEAR / 2) & (rows % 50 < 2)
    frame = records(np.where(is_event, 3.0, 1.0), state=np.where(is_event, "event", "operating"))
    periods = [{"name": "on", "from_age": 10.5, "stops_per_year": 900}, {"name": "off", "from_age": 11.02}]
    sections = {"design": {"del_1hz": 1}, "life_extension": AGES, "history": BUILT | {"periods": periods}}
    result = uq.run(records_study(frame, draws=200, **sections))
    assert miner_sum(result) == pytest.approx((20 + 0.52 * 0.04 * (3**4 - 1)) / 20, rel=0.01)


def test_a_year_without_a_storm_gets_those_of_the_long_term():
    rng, time = np.random.default_rng(7), pd.date_range("2008", "2022", freq="h", inclusive="left")
    wind = made.rayleigh(made.memory(len(time), 20, rng), 7)
    years = [
        made.scada("A", time[time.year == one], wind[time.year == one], 0.12, rng)
        for one in range(2008, 2022)
    ]
    calmest = min(years, key=lambda own: own["u [m/s]"].max())
    reference = {"table": pd.DataFrame({"time": time, "u": 0.8 * wind}), "columns": {"wind_speed": "u"}}
    result = uq.run(made.study(10, scada=made.scada_keys([calmest]) | {"reference": reference}))
    hours = result.tables["farm_hours"]
    top = np.floor(calmest["u [m/s]"].max()) + 1
    assert hours.loc[hours["wind_low"] >= top, "hours_per_year"].sum() == pytest.approx(
        8766 * np.mean(wind >= top), rel=0.3
    )
