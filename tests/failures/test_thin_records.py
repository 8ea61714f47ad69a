"""Sampling records with few failures."""

import datetime

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import uq
from uq.failures import hierarchy
from uq.failures.counts import record_from_counts
from uq.sampling.chains import SamplerSettings
from uq.sections.failures.inputs import model_settings
from uq.sections.failures.schema import Failures
from uq.study.reporting import render

BRIEF = {"chains": 2, "tune": 200, "draws": 300}
SMALL = pd.DataFrame({"category": "X", "age": [1, 2, 3], "turbines": [10, 10, 20], "failures": [9, 5, 8]})


def test_failed_diagnostics_head_the_report_and_priors_can_be_overridden():
    failures = {
        "counts": {"table": SMALL, "columns": {"age": "age"}},
        "sampler": {"chains": 2, "tune": 50, "draws": 50},
        "priors": {"beta": {"median": 2, "log_std": 0.01, "interaction": 0.01}},
    }
    result = uq.run({"format": 1, "failures": failures})
    assert "failed its diagnostics" in result.alerts[0]
    page = render(result)
    assert page.index("failed its diagnostics") < page.index("The record holds")
    assert result.tables["failure_trends"]["beta_p50"].iloc[0] == pytest.approx(2, rel=0.05)


def test_runaway_draws_are_bounded_and_warned_of():
    failures = {"counts": {"table": SMALL.head(1), "columns": {"age": "age"}}, "sampler": BRIEF}
    loose, narrow = (
        uq.run({"format": 1, "failures": failures | {"priors": {"beta": prior}}})
        for prior in ({"log_std": 1.0}, {"log_std": 0.05, "interaction": 0.05})
    )
    assert any("run away" in text for text in loose.warnings)
    fifth_year = loose.tables["failure_forecast"].iloc[-1]
    assert fifth_year["expected_mean"] < 10 * 0.9 * 20 < 1e3 * fifth_year["expected_p50"]
    assert not any("run away" in text for text in narrow.warnings)


@pytest.mark.parametrize("likelihood", ["poisson", "negative_binomial"])
def test_the_posterior_matches_quadrature_on_any_number_of_cores(likelihood):
    record, _ = record_from_counts(SMALL)
    tight = {"interaction": 0.001}
    priors = {"rate": tight, "beta": tight, "overdispersion": 0.01}
    settings = model_settings(Failures(posterior="", priors=priors, likelihood=likelihood))
    one, two = (
        hierarchy.sample_model(record, settings, SamplerSettings(2, 200, 1000, 0.9, 1), cores=cores)[
            "posterior"
        ]
        for cores in (1, 2)
    )
    assert one.equals(two)
    rate, beta = np.exp(np.meshgrid(np.linspace(-3, 2, 200), np.linspace(-2, 1.5, 200)))
    rho = rate * 3.5 / 3.5**beta  # the mean age is 1.75
    density = stats.norm.pdf(np.log(rate), np.log(0.15), 1.5) * stats.norm.pdf(np.log(beta), 0, 0.4)
    for age, turbines, failures in SMALL[["age", "turbines", "failures"]].to_numpy():
        density *= stats.poisson.pmf(failures, turbines * rho * (age**beta - (age - 1) ** beta))
    for name, grid in (("beta", beta), ("rho", rho)):
        mean, sampled = np.average(grid, weights=density), one[name].sel(type="fleet")
        assert float(sampled.mean()) == pytest.approx(mean, rel=0.03)
        assert float(sampled.std()) == pytest.approx(
            np.average((grid - mean) ** 2, weights=density) ** 0.5, rel=0.1
        )


def test_the_real_logs_give_wide_intervals(kelmarsh, edp):
    edp["turbines"]["commissioned"] = datetime.date(2013, 1, 1)  # assumed
    for failures in (kelmarsh, edp):
        trends = uq.run({"format": 1, "failures": failures | {"sampler": BRIEF}}).tables["failure_trends"]
        assert (trends["beta_p95"] > 1.8 * trends["beta_p05"]).all()


def test_a_thin_real_log_gives_forecasts_that_the_farm_can_use(kelmarsh):
    loose = {"sampler": BRIEF, "forecast_years": 20, "priors": {"beta": {"between_subassemblies": 1.5}}}
    farm = {"turbines": 6, "years": 20, "start_age_years": 6, "crew": {"technicians": 4}}
    farm["failures"] = [{"name": "a", "fitted": "fleet.Hydraulics", "hours": 5}]
    result = uq.run({"format": 1, "draws": 100, "failures": kelmarsh | loose, "availability": farm})
    last = result.tables["failure_forecast"].query("year == 20 and subassembly == '(all)'").iloc[-1]
    assert last["expected_mean"] < last["expected_p95"] < 2000
    assert result.quantities["availability"].p05 > 0.9
    assert any("from age 6 to 26" in text for text in result.warnings)


def test_arviz_scores_the_saved_posterior_as_the_report_does(tmp_path):
    import arviz as az

    failures = {"counts": {"table": SMALL, "columns": {"age": "age"}}, "sampler": BRIEF}
    result = uq.run({"format": 1, "failures": failures}, out=tmp_path / "out")
    loo = az.loo(az.from_netcdf(tmp_path / "out" / "posterior.nc"))
    elpd = loo.elpd if hasattr(loo, "elpd") else loo.elpd_loo
    assert elpd == pytest.approx(result.tables["failure_loo"]["elpd_power_law"][0], abs=0.1)


def test_for_an_unknown_nutpie_pymc_compiles_the_model_without_a_c_compiler(monkeypatch):
    import nutpie
    import pytensor

    class Seen(Exception):
        pass

    def compile_model(_):
        raise Seen(pytensor.config.cxx)

    monkeypatch.setattr(nutpie, "compile_pymc_model", compile_model)
    monkeypatch.setattr("nutpie.compile_pymc.CompiledPyMCModel", None)
    settings = model_settings(Failures(posterior=""))
    with pytest.raises(Seen, match=r"^$"):
        hierarchy.sample_model(record_from_counts(SMALL)[0], settings, SamplerSettings(2, 50, 50, 0.9, 1))


def test_without_ages_the_rate_is_constant(edp):
    result = uq.run({"format": 1, "failures": edp | {"sampler": BRIEF}})
    rate = result.quantities["fleet_failure_rate"]
    assert rate.p05 < 21 / 8 < rate.p95 > 1.8 * rate.p05
    assert "failure_trends" not in result.tables
    assert "no trend with age is fitted" in render(result)
