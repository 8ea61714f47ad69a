"""Running states, warnings and the further alarms of a stop are no failures."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import uq
from uq.errors import InputError
from uq.failures.event_log import checked_turbines, record_from_log

START, END = pd.Timestamp("2021-01-01 00:00:30"), pd.Timestamp("2022-01-01")
DAYS = pd.date_range(START, periods=30, freq="12D")


def run(log, names=("A",), **keys):
    columns = {"end": "end"} if "end" in log else {}
    turbines = {"names": list(names), "observed_from": "2021-01-01", "observed_to": "2022-01-01"}
    failures = {"log": {"table": log, "columns": columns} | keys, "turbines": turbines}
    return uq.run({"format": 1, "draws": 20, "failures": failures | {"method": "maximum_likelihood"}})


def failures_of(result):
    return int(result.provenance["readings"]["failures"]["failures"])


@settings(max_examples=15)
@given(
    st.lists(
        st.tuples(st.sampled_from("AB"), st.integers(0, 60), st.integers(1, 9), st.sampled_from("xyz")),
        min_size=1,
    )
)
def test_merged_alarms_are_the_stretches_of_standstill(rows):
    """The hours are marked on a grid, and each unbroken stretch of them is one stop."""
    stands = {"A": np.zeros(80, int), "B": np.zeros(80, int)}
    for turbine, first, hours, _ in rows:
        stands[turbine][first + 1 : first + 1 + hours] = 1
    log = pd.DataFrame(rows, columns=["turbine", "time", "downtime", "category"])
    log["time"] = START + pd.to_timedelta(log["time"] + 1, "h")
    turbines = checked_turbines(
        pd.DataFrame({"turbine": ["A", "B"], "observed_from": START, "observed_to": END})
    )
    record, _ = record_from_log(log, turbines, merge_overlaps=True)
    assert record.counts["failures"].sum() == sum((np.diff(own) == 1).sum() for own in stands.values())
    assert record.downtimes["hours"].sum() == pytest.approx(sum(map(np.sum, stands.values())))


def test_running_states_are_left_out_and_a_burst_without_ends_is_one_stop():
    texts = ["Converter fault", "Pitch not ready", "Warning: oil low", "Turbine starting", "System OK"]
    rows = [(day + pd.Timedelta(minutes=at), text) for day in DAYS for at, text in enumerate(texts)]
    log = pd.DataFrame(rows, columns=["time", "category"])
    apart = run(log)
    assert failures_of(apart) == 60 and any("merge_overlaps = true" in text for text in apart.alerts)
    assert failures_of(run(log, merge_overlaps=True)) == 30


def test_an_unread_column_that_tells_stops_heads_the_report_and_its_advice_works():
    log = pd.DataFrame(
        {"time": DAYS, "category": "Gear oil", "Severity": np.resize(["Alarm", "Warning", "Info"], 30)}
    )
    assert any("""only_rows = { "Severity" = ['Alarm'] }""" in text for text in run(log).alerts)
    mended = run(log, only_rows={"Severity": ["Alarm"]})
    assert failures_of(mended) == 10 and "log-counts-no-stops" not in mended.warning_codes


@pytest.mark.parametrize(
    ("heading", "names"), [("UnitTitle", "PQ"), ("Ort", ["WEA 1", "WEA 2"]), ("turb_num", "12")]
)
def test_turbines_in_an_unread_column_are_not_pooled(heading, names):
    log = pd.DataFrame({"time": DAYS, "category": "Gear oil", heading: np.resize(list(names), 30)})
    with pytest.raises(InputError, match=f'columns.turbine = "{heading}"'):
        run(log)
    assert run(log, names, columns={"turbine": heading}).values["observed_failure_rate"] == pytest.approx(
        15, 0.01
    )


def test_turbines_that_are_never_in_the_log_together_head_the_report():
    log = pd.DataFrame({"time": pd.date_range(START, periods=60, freq="6D"), "category": "Gear oil"})
    assert "log-periods-differ" in run(log.assign(turbine=np.repeat(["A", "B"], 30)), "AB").warning_codes


def test_labels_of_the_grid_and_the_weather_head_the_report_until_the_study_sorts_them():
    log = pd.DataFrame({"time": DAYS, "category": np.resize(["Lack of wind", "Warning light"], 30)})
    result = run(log)
    assert failures_of(result) == 30 and any("50% of the failures" in text for text in result.alerts)
