"""Without run-outs the fit is that of least squares, which NumPy gives."""

import numpy as np
import pandas as pd
import pytest

import uq
from uq.errors import InputError

RANGES = np.tile([300.0, 240, 200, 160], 4)
CYCLES = (10 ** (15 - 4 * np.log10(RANGES) + np.random.default_rng(0).normal(0, 0.1, 16))).round()
SLOPE, LOG_A = np.polyfit(np.log10(RANGES), np.log10(CYCLES), 1)


def fit(table, column, out=None, **keys):
    tests = {"table": pd.DataFrame({"cycles": CYCLES} | table), "columns": {"range": column}} | keys
    return uq.run({"format": 1, "draws": 20, "sn_tests": tests}, out)


@pytest.mark.parametrize(
    ("table", "keys"),
    [
        ({"Stress amplitude [MPa]": RANGES / 2}, {}),
        ({"Spannungsamplitude": RANGES / 2}, {}),
        ({"S": RANGES / 2}, {"stress": "amplitude"}),
        ({"Smax": RANGES / 0.9, "R": 0.1}, {}),
        ({"Smax": RANGES / 2}, {"stress_ratio": -1}),
        ({"Smax": RANGES / 0.9, "R": [0.1] + [None] * 15}, {}),
        ({"Sa": RANGES / 2, "Mean stress": 100}, {}),
        ({"range": RANGES, "R": [0.1, 0.5] + [None] * 14}, {"mean_stress": "ignored"}),
        ({"Max stress": RANGES / 0.5, "Min stress": RANGES}, {}),
        ({"Max stress": RANGES + 50, "Mean stress": RANGES / 2 + 50}, {"mean_stress": "ignored"}),
        ({"stress_max": RANGES / 0.9, "stress_ratio": 10}, {}),
        ({"stress_max": -RANGES / 9, "stress_ratio": 10}, {}),
    ],
)
def test_every_measure_of_stress_gives_the_curve_of_the_ranges(table, keys):
    values = fit(table, next(iter(table)), **keys).values
    assert (values["sn_m"], values["sn_log_a"]) == pytest.approx((-SLOPE, LOG_A), rel=1e-4)


def test_a_maximum_without_a_ratio_heads_the_report():
    assert any("is a maximum stress" in text for text in fit({"Smax": RANGES}, "Smax").alerts)


def two_ratios():
    """The second half lies on Goodman's line from the first, with an ultimate strength of 600 MPa."""
    at_zero = RANGES / (1 + RANGES / 1200)
    return {
        "range": np.r_[RANGES, at_zero],
        "cycles": np.tile(CYCLES, 2),
        "R": np.repeat([-1, 0], 16),
    }, at_zero


def test_ratios_are_fitted_apart_and_the_weaker_is_the_curve(tmp_path, no_figures):
    table, at_zero = two_ratios()
    result, weaker = fit(table, "range", tmp_path / "out"), np.polyfit(np.log10(at_zero), np.log10(CYCLES), 1)
    assert result.tables["sn_ratios"]["m"].tolist() == pytest.approx([-SLOPE, -weaker[0]], rel=1e-4)
    assert result.values["sn_log_a"] == pytest.approx(weaker[1], rel=1e-4)
    assert "tests at R = 0," in result.summary()
    assert fit(table, "range", stress_ratio=-1).values["sn_log_a"] == pytest.approx(LOG_A, rel=1e-4)
    with pytest.raises(InputError, match="only the ratios -1, 0"):
        fit(table, "range", stress_ratio=0.5)


def test_goodman_s_correction_puts_them_on_one_curve():
    table, at_zero = two_ratios()
    keys = {"mean_stress": "goodman", "ultimate_mpa": 600}
    for ratio, ranges in ((None, RANGES), (0, at_zero)):
        found = fit(table, "range", stress_ratio=ratio, **keys).tables["sn_specimens"]["range_mpa"]
        assert found.tolist() == pytest.approx(np.tile(ranges, 2))


@pytest.mark.parametrize(
    ("column", "stood", "failed"),
    [
        ("cycles", ">1000000", None),
        ("cycles", "≥ 1 000 000", None),
        ("cycles", "1e6 (run-out)", None),
        ("Remarks", "Run-out, retested later", "No run-out; failed at the toe"),
        ("Bemerkung", "Durchläufer", ""),
        ("Runout?", "yes", "no"),
    ],
)
def test_run_outs_as_a_bound_or_a_remark(column, stood, failed):
    out, cycles = CYCLES > 1e6, np.minimum(CYCLES, 1e6)
    marks = np.where(out, stood, cycles.astype(int).astype(str) if failed is None else failed)
    specimens = fit({"range": RANGES, "cycles": cycles, column: marks}, "range").tables["sn_specimens"]
    assert out.any() and specimens["run_out"].tolist() == out.tolist()
    assert specimens["cycles"].tolist() == cycles.tolist()
