import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import integrate, stats

from uq.availability import Crew, Failure, Farm, StormModel, Vessel, simulate
from uq.availability.energy import Production
from uq.availability.lives import event_log
from uq.availability.record import build_record
from uq.availability.weather import Weather
from uq.errors import InputError

CURVE = ((4, 0), (12, 2000))
SITE = Production(power_curve=CURVE, weibull_scale=10.0, weibull_shape=2.2)


def hourly(weather, production=SITE, years=100, seed=1):
    farm = Farm(turbines=1, years=years, crew=Crew(technicians=2), weather=weather, production=production)
    return Weather(farm, [seed]).rows(0)[:, : int(years * 8766)]


def frame(start, end, **columns):
    times = pd.date_range(start, end, freq="h", inclusive="left")
    return pd.DataFrame(
        {name: value(times) if callable(value) else value for name, value in columns.items()}, times
    )


@pytest.mark.parametrize(("accessibility", "storm_hours"), [(0.77, 24), (0.4, 60), (0.95, 8)])
def test_storms_have_the_share_length_and_season_asked_for(accessibility, storm_hours):
    model = StormModel(accessibility=accessibility, storm_hours=storm_hours, roughest_month=7)
    storm = hourly(model)[0] > 1.5
    assert 1 - storm.mean() == pytest.approx(accessibility, abs=0.01)
    assert storm.sum() / (np.diff(storm.astype(int)) == 1).sum() == pytest.approx(storm_hours, rel=0.05)
    month = (np.arange(len(storm)) // 730.5 % 12).astype(int)
    swing = 0.5 * min(accessibility, 1 - accessibility)
    assert storm[month == 6].mean() == pytest.approx(1 - accessibility + swing, abs=0.04)
    assert storm[month == 0].mean() == pytest.approx(1 - accessibility - swing, abs=0.04)


def test_storms_start_in_their_steady_state():
    first = [
        hourly(StormModel(accessibility=0.7, seasonality=0), years=0.01, seed=s)[0, 0] for s in range(500)
    ]
    truth = stats.weibull_min(1.8, scale=1.5 / (-np.log(0.3)) ** (1 / 1.8))
    assert stats.kstest(first, truth.cdf).pvalue > 0.01


@pytest.mark.parametrize("accessibility", [0.6, 1.0])
def test_the_wind_keeps_the_sites_weibull_and_its_energy(accessibility):
    waves, wind, energy = hourly(StormModel(accessibility=accessibility), years=200)
    truth = stats.weibull_min(2.2, scale=10)
    assert stats.kstest(wind[::7], truth.cdf).statistic < 0.015
    assert stats.spearmanr(waves[::50], wind[::50]).statistic > 0.6
    exact = integrate.quad(lambda v: min(250 * (v - 4), 2000) * truth.pdf(v), 4, 25, points=[12])[0]
    assert SITE.weibull_power() == pytest.approx(exact, rel=1e-4)
    assert energy[-1] / len(energy) == pytest.approx(exact, rel=0.02)


def test_lost_energy_is_that_of_the_hours_lost():
    record = build_record(
        frame("2001", "2002", wind_speed=lambda t: np.where(t.hour < 12, 8.0, 0.0)), "year", 3, 1
    )
    farm = Farm(
        turbines=3,
        years=4,
        crew=Crew(technicians=6, shift_hours=24),
        failures=(Failure(name="a", rho=20, hours=7.3),),
        weather=record,
        production=Production(power_curve=CURVE, other_losses=0.1),
    )
    log, lives = event_log(farm, 0), simulate(farm, [0])
    windy_hours = log["hour"] // 24 * 12 + np.minimum(log["hour"] % 24, 12)
    lost = (
        windy_hours[log["event"] == "turbine restarts"].sum()
        - windy_hours[log["event"] == "turbine stops"].sum()
    )
    assert lives.total("lost_kwh") == pytest.approx(900 * lost)
    assert lives.total("gross_kwh") == pytest.approx(900 * 3 * 4 * 8766 / 2)


@pytest.mark.parametrize(("resample", "blocks"), [("year", 1), ("season", 4)])
def test_resampling_keeps_blocks_whole_and_in_their_season(resample, blocks):
    table = frame(
        "2003", "2006", wave_height=lambda t: t.year, wind_speed=lambda t: t.day_of_year + t.hour / 100
    )
    year, date, _ = hourly(build_record(table, resample, 3, 1), Production(), years=40)
    hours = np.arange(len(date))
    assert np.allclose(date % 1 * 100, hours % 24)
    offset = (date // 1 - hours / 24) % 365.25
    assert np.minimum(offset, 365.25 - offset).max() < 3.1
    assert set(year) == {2003, 2004, 2005}
    assert 15 * blocks < np.count_nonzero(np.diff(year)) <= 40 * blocks


@given(st.integers(1, 200), st.integers(0, 6))
def test_a_gap_is_interpolated_whole_or_closed_whole(length, longest):
    table = frame("2001", "2002", wave_height=1.0)
    record = build_record(table.drop(table.index[500 : 500 + length]), "year", longest, 0.9)
    assert (record.wave[500 : 500 + length] == (1.0 if length <= longest else np.inf)).all()
    assert (record.interpolated_hours, record.missing_hours()) == (
        (length, 0) if length <= longest else (0, length)
    )


def test_no_vessel_sails_in_a_gap():
    table = frame("2001", "2002", wave_height=0.5)
    table.iloc[1000:1400] = np.nan
    farm = Farm(
        turbines=30,
        years=1,
        crew=Crew(technicians=12),
        failures=(Failure(name="a", rho=20, hours=2, vessel="boat"),),
        vessels=(Vessel(name="boat", max_wave_height=1.5, travel_hours=1),),
        weather=build_record(table, "year", 3, 0.9),
    )
    log = event_log(farm, 0)
    assert set(log.loc[log["hour"].between(1000.01, 1399.99), "event"]) == {"failure", "turbine stops"}


def test_incomplete_years_are_left_out_and_seasons_can_save_a_record():
    assert build_record(frame("2001-07", "2003", wave_height=1.0), "year", 3, 0.95).left_out == (
        "2001 (50.4% known)",
    )
    straddling = frame("2001-07", "2002-07", wave_height=1.0)
    with pytest.raises(InputError, match='resample = "season"'):
        build_record(straddling, "year", 3, 0.95)
    assert [len(pool) for pool in build_record(straddling, "season", 3, 0.95).pools] == [1, 1, 1, 1]
