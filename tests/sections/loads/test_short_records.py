"""Records of a few hours, whose resampling must not move the answer unnoticed."""

import numpy as np
import pandas as pd
import pytest

import uq
from studies import records, records_study, warned

QUIET, BUSY = records(np.linspace(1, 1.2, 11)), records(np.linspace(5, 6, 11), "2021-03-20")
TWO_VISITS = pd.concat([QUIET, BUSY])


def test_the_median_stays_at_the_estimate_when_each_day_has_a_load_of_its_own():
    result = uq.run(records_study(TWO_VISITS, draws=2000))
    exact = np.mean(TWO_VISITS["del"] ** 4) ** 0.25
    assert result.quantities["del_1hz"].p50 == pytest.approx(exact, rel=0.03)
    assert result.quantities["del_1hz"].p05 > 0.7 * exact
    assert warned(result, "interval is too narrow")


def test_blocks_that_are_set_too_long_head_the_report():
    result = uq.run(records_study(TWO_VISITS, loads={"block_days": 1}))
    assert any("only 2 blocks" in text for text in result.alerts)


def test_a_fleet_is_warned_as_one_turbine_is():
    day = records(np.tile([1.0, 2.0], 72))
    assert warned(uq.run(records_study(day)), "interval is too narrow")
    fleet = pd.concat(day.assign(turbine=name) for name in "AB")
    assert warned(result := uq.run(records_study(fleet)), "interval is too narrow")
    assert [text.endswith("on turbine B.") for text in result.alerts] == [True]


def test_missing_seasons_head_the_report_unless_a_site_gives_the_wind():
    day = records(np.tile([1.0, 2.0], 72), wind=np.tile([6.0, 12.0], 72))
    alone, at_a_site = (uq.run(records_study(day, **more)) for more in ({}, {"site": {"mean_wind_speed": 8}}))
    assert any("less than a year" in text for text in alone.alerts)
    assert warned(at_a_site, "less than a year")
    assert not any("less than a year" in text for text in at_a_site.alerts)
