"""Uncertain counts and ratios on a curve with a cut-off, against quadrature that shares no code with them."""

import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm

import uq
from studies import lognormal

SCORES = np.linspace(-8, 8, 801)
WEIGHTS = norm.pdf(SCORES) / norm.pdf(SCORES).sum()
SCATTER = {"miner_sum": lognormal(0.3), "load_factor": lognormal(0.1)}
CURVE = {"model": "en-71"}


def log_std(cov):
    return np.sqrt(np.log1p(cov**2))


def factor(cov):
    return np.exp(log_std(cov) * SCORES - log_std(cov) ** 2 / 2)


def of_a_cycle(stress):
    cycles = np.maximum(2e6 * (71 / stress) ** 3, 5e6 * (71 * 0.4 ** (1 / 3) / stress) ** 5)
    return np.where(cycles > 1e8, 1e-300, 1 / cycles)


def annual_beta(damage_by):
    """`damage_by` gives the damage by an age, for each load factor and each value of the other variable."""
    constant = 0.2 * np.log(10)
    spread, middle = np.hypot(log_std(0.3), constant), 2 * constant - log_std(0.3) ** 2 / 2
    before, after = (
        WEIGHTS @ norm.cdf((np.log(damage_by(age)) - middle) / spread) @ WEIGHTS for age in (24, 25)
    )
    return -norm.ppf((after - before) / (1 - before))


@pytest.mark.parametrize(("from_age", "cov", "verdict"), [(18, 0.2, "FAIL"), (0, 0.3, "PASS")])
def test_an_uncertain_ratio_carries_only_its_own_period_across(from_age, cov, verdict):
    periods = [{"name": "past", "from_age": 0}, {"name": "future", "from_age": 18}]
    periods[bool(from_age)]["load_ratio"] = lognormal(cov)
    spectrum = {"table": pd.DataFrame({"range [MPa]": [17.5], "cycles": [3e7]}), "years": 1}
    study = {"format": 1, "draws": 2000, "detail": {"curve": CURVE, "spectrum": spectrum}}
    ages = {"age_years": 18, "end_age_years": 25}
    result = uq.run(study | {"reliability": SCATTER, "life_extension": ages, "history": {"periods": periods}})
    load = 17.5 * factor(0.1)[:, None]
    rates = [3e7 * of_a_cycle(load * factor(cov)), 3e7 * of_a_cycle(load)][:: -1 if from_age else 1]
    right = annual_beta(lambda age: 18 * rates[0] + (age - 18) * rates[1])
    assert result.values["planned_end_beta"] == pytest.approx(right, abs=0.06)
    assert result.facts["verdict"] == verdict


def test_an_uncertain_count_carries_no_range_across(tmp_path):
    for name, stress in (("run", 9), ("event", 50)):
        series = pd.DataFrame({"Time [s]": [0, 0.5, 1], "S [MPa]": [stress, -stress, stress]})
        series.to_csv(tmp_path / f"{name}.csv", index=False)
    pd.DataFrame({"file": ["run.csv"], "hours_per_year": [8766]}).to_csv(tmp_path / "cases.csv", index=False)
    event = {"name": "stop", "files": [str(tmp_path / "event.csv")], "per_year": lognormal(0.6, 11000)}
    loads = {"case_table": str(tmp_path / "cases.csv"), "wohler_exponent": 3, "events": [event]}
    loads["channels"] = [{"name": "S", "detail": {"curve": CURVE}}]
    study = {"format": 1, "draws": 2000, "loads": loads, "design": {"life_years": 25}}
    result = uq.run(study | {"reliability": SCATTER})
    load = factor(0.1)[:, None]
    yearly = 8766 * 3600 * of_a_cycle(18 * load) + 11000 * factor(0.6) * of_a_cycle(100 * load)
    assert result.values["annual_beta"] == pytest.approx(annual_beta(lambda age: age * yearly), abs=0.04)
    assert result.facts["verdict"] == "FAIL"
