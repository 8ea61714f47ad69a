import numpy as np
import pandas as pd
import pytest
from scipy import stats

import uq
from studies import cycles, lognormal, rayleigh_share, simulation_study, warned, write_simulation
from uq.errors import InputError
from uq.study.reporting import render


def specimens(count, **columns):
    """With the same mean curve and scatter for any count."""
    ranges = np.repeat([200.0, 100.0], count // 2)
    scores = np.tile(stats.zscore(stats.norm.ppf((np.arange(count // 2) + 0.5) / (count // 2))), 2)
    return pd.DataFrame({"range [MPa]": ranges, "cycles": 10 ** (12.5 + 0.2 * scores) / ranges**3} | columns)


def run(table, sections=None, **keys):
    return uq.run({"format": 1, "draws": 500, "sn_tests": {"table": table} | keys} | (sections or {}))


def on_a_detail(count, thickness=None):
    blocks = pd.DataFrame({"range": [60.0], "cycles": [8e4]})
    detail = {"curve": {"from_tests": True}, "spectrum": {"table": blocks, "years": 1}}
    if thickness:
        detail |= {"thickness_mm": thickness, "curve": {"from_tests": True, "thickness_exponent": 0.25}}
    return run(specimens(count), {"detail": detail, "reliability": {"target_basis": "cumulative"}})


def test_the_number_of_specimens_shows_in_beta_and_in_the_safety_factor():
    few, many, thick = on_a_detail(10), on_a_detail(30), on_a_detail(10, 50)
    for result, count, stress in ((few, 10, 60), (many, 30, 60), (thick, 10, 60 * 2**0.25)):
        lever = (np.log10(stress / 100) / np.log10(2) * 2 - 1) ** 2
        spread = 0.2 * np.sqrt(count / (count - 2) * (1 + (1 + lever) / count))
        failing = stats.t.cdf((np.log10(20 * 8e4 * stress**3) - 12.5) / spread, count - 2)
        assert result.values["cumulative_beta"] == pytest.approx(-stats.norm.ppf(failing), abs=0.02)
        factor = 10 ** ((-spread * stats.t.ppf(stats.norm.cdf(-3.3), count - 2) - 0.4) / 3)
        assert result.values["safety_factor"] == pytest.approx(factor, rel=0.015)
    assert few.values["safety_factor"] > 1.3 * many.values["safety_factor"]
    assert warned(few, "lowest range at which a specimen failed")


def test_the_fit_meets_counted_cycles_a_second_slope_and_a_scenario(tmp_path):
    for name, wind, size in (("a", 8, 8.0), ("b", 16, 20.0)):
        write_simulation(tmp_path / f"run_{name}.out", wind, cycles(size), unit="MPa")
    whole = simulation_study(
        tmp_path,
        sn_tests={"table": specimens(10)},
        detail={"curve": {"from_tests": True, "m2": 5, "knee_cycles": 1e7}},
        scenarios=[{"name": "more tests", "set": {"sn_tests.table": specimens(60)}}],
    )
    result, knee = uq.run(whole), 10 ** (5.1 / 3)
    yearly = 31_557_600 * (rayleigh_share(4, 12) * 8**5 + rayleigh_share(12, 25) * 20**5) / knee**5 / 1e7
    assert result.values["design_damage"] == pytest.approx(20 * yearly, rel=1e-3)
    assert result.values["cumulative_beta[more tests]"] > result.values["cumulative_beta"] + 0.2


@pytest.mark.parametrize(
    ("heading", "failed", "stood", "keys"),
    [
        ("run_out", False, True, {}),
        ("run_out", 0.0, 1.0, {}),
        ("Run-out?", None, "x", {}),
        ("failed", "yes", "No", {}),
        ("status", "Failure", "Run out", {}),
        ("status", "B", "D", {"run_out_labels": "D"}),
    ],
)
def test_run_outs_are_read_as_people_mark_them(heading, failed, stood, keys, tmp_path):
    table = specimens(10)
    run_out = table["cycles"] > 3.5e6
    table = table.assign(cycles=table["cycles"].clip(upper=3.5e6) / 1e3).rename(
        columns={"cycles": "kilocycles"}
    )
    table.assign(**{heading: [stood if one else failed for one in run_out]}).to_csv(
        tmp_path / "t.csv", index=False
    )
    result = run(tmp_path / "t.csv", columns={"run_out": heading, "cycles": "kilocycles"}, **keys)
    exact = uq.reliability.fit_sn_curve(table["range [MPa]"], 1e3 * table["kilocycles"], run_out)
    assert run_out.sum() == 2 and result.values["sn_log_a"] == pytest.approx(exact.log_a)


@pytest.mark.parametrize(
    ("name", "columns", "run_outs"),
    [
        ("LaminatePanel", {"range": "Stress (MPa)", "cycles": "Thousands of Cycles"}, 10),
        ("superalloy", {"range": "pstress", "cycles": "kilocycles"}, 4),
    ],
)
def test_published_tables_show_their_run_outs_unasked(name, columns, run_outs, shared):
    result = run(shared / "data" / "sn-tests" / f"{name}.csv", columns=columns)
    assert (result.tables["sn_specimens"]["run_out"].sum(), result.alerts) == (run_outs, [])


def test_doubtful_tables_get_a_message():
    assert "whatever its 'count'" in run(specimens(10).assign(count=[3] + [1] * 9)).alerts[0]
    with pytest.raises(InputError, match="could be a run-out or a failure"):
        run(specimens(10, status=[1] * 9 + [0]), columns={"run_out": "status"})
    with pytest.raises(InputError, match="no specimen failed"):
        run(specimens(10, run_out=True))
    with pytest.raises(InputError, match="one stress level"):
        run(specimens(10)[:5])
    with pytest.raises(InputError, match="value for cycles is missing"):
        run(specimens(10).assign(cycles=[np.nan, *range(1, 10)]))
    with pytest.raises(InputError, match="the tests give this"):
        run(specimens(10), {"detail": {"curve": {"from_tests": True, "m": 3}}})
    assert run(specimens(10)[:5], m=3).values["sn_log_a"] == pytest.approx(12.5)
    stopped = specimens(10).assign(cycles=lambda table: table["cycles"].clip(upper=3.5e6))
    assert "every specimen counts as failed" in run(stopped).alerts[0]
    assert "every specimen counts as failed" in run(stopped.assign(run_out=None)).alerts[0]
    assert (
        run(stopped.assign(**{"Run Out": stopped["cycles"] >= 3.5e6})).tables["sn_specimens"]["run_out"].sum()
        == 2
    )
    result = run(
        stopped,
        {"reliability": {"miner_sum": lognormal(0.3), "wohler_exponent": 3}},
        run_out_cycles=3.5e6,
        samples=500,
    )
    assert (
        not result.alerts
        and warned(result, "no effect on the life")
        and warned(result, "samples has no effect")
    )


@pytest.mark.slow
def test_pooled_series_are_recovered_by_converged_chains():
    rng, offsets = np.random.default_rng(1), 0.25 * stats.zscore(np.arange(6))
    series, ranges = np.repeat(np.arange(6), 20), np.resize([240.0, 180, 140, 110, 90], 120)
    lives = 10 ** rng.normal(12.5 + offsets[series] - 3 * np.log10(ranges), 0.12)
    table = pd.DataFrame(
        {"range [MPa]": ranges, "cycles": lives.clip(max=5e6), "run_out": lives > 5e6, "series": series}
    )
    result = run(table)
    found = result.tables["sn_parameters"].set_index("parameter")
    for name, truth in {"m": 3, "log_a": 12.5, "std_between_series": 0.27, "std": 0.3}.items():
        assert found["p05"][name] < truth < found["p95"][name], name
    assert result.tables["sn_series"]["offset_p50"].to_numpy() == pytest.approx(offsets, abs=0.07)
    assert not result.alerts and "by ArviZ" in render(result)


def test_the_fit_is_listed_among_the_uncertain_inputs():
    table = specimens(40)
    inputs = run(table).tables["uncertain_inputs"].set_index("key")
    line = stats.linregress(np.log10(table["range [MPa]"]), np.log10(table["cycles"]))
    assert inputs.loc["sn_tests.m", "mean"] == pytest.approx(3, abs=0.02)
    assert inputs.loc["sn_tests.m", "std"] == pytest.approx(line.stderr, rel=0.07)
    assert "sn_tests.m" not in set(run(table, m=3).tables["uncertain_inputs"]["key"])
