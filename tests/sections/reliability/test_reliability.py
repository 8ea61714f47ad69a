import numpy as np
import pandas as pd
import pytest
from scipy import integrate, optimize, stats

import uq
from studies import (
    cycles,
    lognormal,
    rayleigh_share,
    records,
    records_study,
    simulation_study,
    warned,
    write_simulation,
)
from uq.reliability import SNCurve

YEAR = 365.25 * 86400
LOGNORMAL = {"miner_sum": lognormal(0.25), "load_factor": lognormal(0.2)}


def plain(factor=1.5, sections=None, **reliability):
    design = {"safety_factor": factor} if factor else {}
    return {
        "format": 1,
        "draws": 4096,
        "design": design,
        "reliability": {"wohler_exponent": 4} | reliability,
    } | (sections or {})


def life(margin, miner=0.25, load=0.2, m=4, extra_variance=0.0, years=20):
    variances = np.log1p(np.square([miner, load]))
    sigma = np.sqrt(variances @ [1, m**2] + extra_variance)
    return stats.lognorm(sigma, scale=years * margin**m * np.exp(variances @ [-0.5, m / 2]))


def annual_beta(cdf, year=20):
    return stats.norm.isf((cdf(year) - cdf(year - 1)) / (1 - cdf(year - 1)))


def test_the_lognormal_limit_state():
    result, exact = uq.run(plain(1.7, **LOGNORMAL)), life(1.7)
    curve = result.tables["reliability_by_year"]
    np.testing.assert_allclose(curve["annual_beta"], annual_beta(exact.cdf, curve["year"]), rtol=1e-9)
    np.testing.assert_allclose(curve["cumulative_probability"], exact.cdf(curve["year"]), rtol=1e-9)
    assert result.values["first_year_below_target"] == next(
        t for t in range(1, 99) if annual_beta(exact.cdf, t) < 3.3
    )
    assert result.quantities["lifetime_years"].p05 == pytest.approx(exact.ppf(0.05), rel=0.02)
    assert result.values["design_fatigue_factor"] == pytest.approx(result.values["safety_factor"] ** 4)
    importance = result.tables["design_point"].set_index("variable")["importance"]
    assert importance["miner_sum"] == pytest.approx(np.log1p(0.25**2) / exact.args[0] ** 2, abs=1e-5)


def test_a_tiny_probability_does_not_come_from_counting():
    result = uq.run(plain(8, **LOGNORMAL) | {"draws": 100})
    assert result.values["cumulative_failure_probability"] == pytest.approx(life(8).cdf(20), rel=1e-9, abs=0)


def test_a_cumulative_target():
    factor = uq.run(plain(None, **LOGNORMAL, target_beta=2.5, target_basis="cumulative")).values[
        "safety_factor"
    ]
    assert life(factor).cdf(20) == pytest.approx(stats.norm.sf(2.5), rel=1e-5)


def with_uncertain_loads(cov, size=1.0, **reliability):
    loads = {"low_frequency_factor": {"dist": "lognormal", "median": 1, "cov": cov}}
    design = {"life_years": 20, "del_1hz": 1.7 * size}
    return records_study(
        records(np.full(200, size)), draws=8192, loads=loads, design=design, reliability=reliability
    )


@pytest.mark.parametrize("method", ["closed form", "form", "sorm", "importance", "subset"])
def test_the_loads_own_draws_count_and_units_do_not(method):
    small, large = (
        uq.run(with_uncertain_loads(0.4, size, **LOGNORMAL, method=method, horizon_years=1))
        for size in (1, 1e6)
    )
    exact = annual_beta(life(1.7, extra_variance=np.log(1.16)).cdf)
    assert small.values["annual_beta"] == pytest.approx(
        exact, abs=0.003 + 4 * small.value_errors["annual_beta"]
    )
    assert 0 < small.value_errors["annual_beta"] < 0.03
    for name in ("annual_beta", "safety_factor"):
        assert large.values[name] == pytest.approx(small.values[name], rel=1e-4)


def test_scatter_in_the_loads_alone_is_not_counted_either():
    result = uq.run(with_uncertain_loads(0.4, target_beta=3.3))
    assert result.facts["reliability_method"] == "FORM"
    assert result.values["cumulative_beta"] == pytest.approx(4 * np.log(1.7) / np.sqrt(np.log(1.16)), abs=0.3)
    assert "less than a year" in result.alerts[0]
    assert "taken as certain" in result.alerts[1]


def test_other_distributions_match_quadrature():
    miner, load = stats.weibull_min(4, scale=1.1), stats.gumbel_r(0.93, 0.12)
    model = {
        "miner_sum": {"dist": "weibull", "shape": 4, "scale": 1.1},
        "load_factor": {"dist": "gumbel", "location": 0.93, "scale": 0.12},
    }

    def cdf(t, margin=1.6):
        return integrate.quad(
            lambda x: load.pdf(x) * miner.cdf(t / 20 * (x / margin) ** 4), 0.4, 6, epsabs=0
        )[0]

    sampled = uq.run(plain(1.6, **model, method="importance", horizon_years=1))
    assert sampled.values["annual_beta"] == pytest.approx(annual_beta(cdf), abs=0.015)
    assert annual_beta(lambda t: cdf(t, sampled.values["safety_factor"])) == pytest.approx(3.3, abs=0.015)
    default = uq.run(plain(1.6, **model, horizon_years=1))
    assert default.facts["reliability_method"] == "importance sampling"
    for name in ("annual_beta", "safety_factor"):
        assert default.values[name] == pytest.approx(sampled.values[name], rel=1e-3)
    first = next(t for t in range(1, 99) if annual_beta(cdf, t) < 3.3)
    assert default.values["first_year_below_target"] == first
    assert warned(default, "the sampled answer is given")
    insisted = uq.run(plain(1.6, **model, method="form", horizon_years=1))
    assert insisted.values["sampled_beta"] == sampled.values["annual_beta"] != insisted.values["annual_beta"]
    assert warned(insisted, "but importance sampling gives")


def test_the_default_warns_when_form_is_off():
    model = {
        "miner_sum": {"dist": "normal", "mean": 1, "cov": 0.3},
        "load_factor": {"dist": "gumbel", "mean": 1, "cov": 0.15},
    }
    result = uq.run(plain(1.78, **model))
    assert warned(result, "but importance sampling gives")
    assert warned(result, "is cut off")


def test_correlated_factors():
    pair = {"between": ["reliability.miner_sum", "reliability.load_factor"], "rank": -0.5}
    covariance = 2 * np.sin(np.pi * 0.5 / 6) * np.sqrt(np.log(1.0625) * np.log(1.04))
    for method in ("auto", "form"):
        result = uq.run(plain(1.7, {"correlations": [pair]}, **LOGNORMAL, method=method))
        assert result.values["annual_beta"] == pytest.approx(
            annual_beta(life(1.7, extra_variance=8 * covariance).cdf), abs=1e-4
        )
        assert result.quantities["lifetime_years"].p05 == pytest.approx(
            life(1.7, extra_variance=8 * covariance).ppf(0.05), rel=0.03
        )


def test_a_shared_input_has_one_value_in_every_stage():
    study = with_uncertain_loads(0.1, **LOGNORMAL) | {"inputs": {"x": lognormal(0.3)}}
    result = uq.run(
        study,
        overrides={
            "loads.low_frequency_factor": {"from": "inputs.x"},
            "reliability.miner_sum": {"from": "inputs.x"},
        },
    )
    assert result.values["annual_beta"] == pytest.approx(annual_beta(life(1.7, miner=0).cdf))


def test_the_sn_constant_lies_two_deviations_above_the_design_curve():
    sigma = np.sqrt(np.log1p(0.58**2))
    result = uq.run(plain(1.2, sn_constant=lognormal(0.58, mean=3e12)))
    assert result.values["cumulative_beta"] == pytest.approx(2 + 4 * np.log(1.2) / sigma)


def test_zero_scatter_certain_failure_and_no_failure_domain():
    fixed = uq.run(plain(1.1, miner_sum=lognormal(0)))
    assert (fixed.quantities["lifetime_years"].p05, fixed.values["safety_factor"]) == pytest.approx(
        (20 * 1.1**4, 1), rel=1e-5
    )
    assert (fixed.values["first_year_below_target"], fixed.values["cumulative_failure_probability"]) == (
        30,
        0,
    )
    bounded = {"dist": "uniform", "low": 0.8, "high": 1.2}
    safe, doomed = (uq.run(plain(factor, miner_sum=bounded)) for factor in (1.5, 0.5))
    assert (
        safe.values["cumulative_failure_probability"],
        doomed.values["cumulative_failure_probability"],
    ) == (0, 1)
    assert warned(safe, "cannot happen")
    assert warned(doomed, "is certain")
    assert "annual_beta" not in safe.values | doomed.values


def test_calibration_tables_given_factors_and_extra_scatter():
    given = [{"load": 1.2, "material": 1.25}, {"design_fatigue_factor": 3}]
    calibration = {"load_covs": [0.1, 0.2], "slopes": [3, 5], "extra_covs": [0.08], "given": given}
    result = uq.run(plain(None, {"calibration": calibration}, **LOGNORMAL))
    assert result.tables["safety_factors"]["safety_factor"].tolist() == pytest.approx(
        [1.4809, 1.8268, 1.3820, 1.7137], abs=1e-4
    )
    assert result.tables["given_factors"]["annual"].tolist() == pytest.approx(
        [annual_beta(life(x).cdf) for x in (1.5, 3**0.25)]
    )
    wider = [life(1, miner=np.sqrt(1.0625 * 1.0064 - 1)), life(1, load=np.sqrt(1.04 * 1.0064 - 1))]
    expected = [
        optimize.brentq(lambda x, w=w: annual_beta(lambda t: w.cdf(t / x**4)) - 3.3, 1, 3) for w in wider
    ]
    assert result.tables["extra_uncertainty"]["safety_factor"].tolist() == pytest.approx(expected, rel=1e-6)
    total, load = result.values["safety_factor"], result.values["partial_factor_load"]
    share = 16 * np.log(1.04) / life(1).args[0] ** 2
    assert np.log(load) == pytest.approx(
        share * np.log(life(total).median() / 20) / 4 - np.log(1.04) / 2, abs=1e-4
    )
    assert load * result.values["partial_factor_material"] == pytest.approx(total)


def test_remaining_life_given_survival_with_lighter_future_loads():
    extension = {"age_years": 30, "future_load_ratio": 0.9, "assumed_load_factor": lognormal(0.3)}
    scenarios = [{"name": "same", "set": {"life_extension.future_load_ratio": 1.0}}]
    result = uq.run(
        plain(1.5, {"life_extension": extension, "scenarios": scenarios}, **LOGNORMAL, target_beta=2.5)
        | {"draws": 32_768}
    )
    exact = life(1.5)
    left = exact.ppf(1 - exact.sf(30) / 2) - 30
    assert result.quantities["remaining_life_years"].p50 == pytest.approx(left / 0.9**4, rel=0.01)
    assert result.quantities["remaining_life_years[same]"].p50 == pytest.approx(left, rel=0.01)

    def held(cdf):
        return next(k for k in range(500) if annual_beta(cdf, 31 + k) < 2.5)

    assert result.values["years_until_target[same]"] == held(exact.cdf)
    assert result.values["years_until_target:design"] == held(life(1.5, load=0.3).cdf)


def test_a_scenario_changes_the_future_only():
    frame = records(np.tile([1.0, 2.0], 100), state=np.tile(["operating", "derated"], 100))
    sections = {"design": {"life_years": 20, "del_1hz": 2}, "life_extension": {"age_years": 10}}
    result = uq.run(
        records_study(
            frame,
            loads={"bootstrap": "none"},
            scenarios=[{"name": "a", "shares": {"operating": 1}}],
            **sections,
        )
    )
    assert result.quantities["remaining_life_years[a]"].p50 == pytest.approx(20 * 16 - 10 * 8.5)


def test_a_detail_counts_the_whole_spectrum_on_both_curves(tmp_path):
    write_simulation(tmp_path / "run1.out", 8, cycles(8000, 60))
    write_simulation(tmp_path / "run2.out", 16, np.append(cycles(60_000, 1), cycles(5000, 50)))
    detail = {
        "curve": {"model": "dnv-d-air", "scatter": 0},
        "later_curve": {"model": "dnv-d-free"},
        "change_age_years": 2,
        "thickness_mm": 50,
        "section_modulus_m3": 1.2,
        "stress_concentration": 1.1,
    }
    result = uq.run(simulation_study(tmp_path, detail=detail))
    stress = np.array([8, 60, 5]) / 1.2 * 1.1 * 2**0.2
    counts = (
        YEAR
        / 600
        * np.array([60 * rayleigh_share(4, 12), rayleigh_share(12, 25), 50 * rayleigh_share(12, 25)])
    )
    protected, corroding = (
        SNCurve(3, 12.164, 5, 15.606).damage(stress, counts),
        SNCurve(3, 11.687).damage(stress, counts),
    )
    assert result.values["design_damage"] == pytest.approx(2 * protected + 18 * corroding)
    assert result.quantities["lifetime_years"].p50 == pytest.approx(2 + (1 - 2 * protected) / corroding)


def test_two_slopes_with_scatter_match_plain_monte_carlo():
    spectrum = pd.DataFrame({"range": [20.0, 45, 90], "cycles": [4e6, 2e5, 8e3]})
    detail = {"curve": {"model": "dnv-d-air"}, "spectrum": {"table": spectrum, "years": 2}}
    result = uq.run({"format": 1, "detail": detail, "reliability": LOGNORMAL})
    rng, size = np.random.default_rng(0), 400_000
    miner, load = (rng.lognormal(-v / 2, np.sqrt(v), size) for v in np.log1p([0.0625, 0.04]))
    yearly = (
        spectrum["cycles"].to_numpy()
        / 2
        / SNCurve(3, 12.164, 5, 15.606).cycles(np.outer(load, spectrum["range"]))
    ).sum(axis=1)
    lifetimes = miner * 10 ** rng.normal(0.4, 0.2, size) / yearly
    assert result.values["cumulative_beta"] == pytest.approx(
        stats.norm.isf(np.mean(lifetimes <= 20)), abs=0.04
    )
    assert result.quantities["lifetime_years"].p50 == pytest.approx(np.median(lifetimes), rel=0.02)
    assert result.provenance["models"][0]["second_hand"]


def test_a_mean_curve_is_the_median_of_the_life():
    curve = {"m": 3, "log_a": 12, "basis": "mean", "scatter": 0.2}
    result = uq.run(
        {
            "format": 1,
            "detail": {"curve": curve, "weibull": {"shape": 1, "scale_mpa": 10, "cycles_per_year": 1e6}},
        }
    )
    assert result.quantities["lifetime_years"].p50 == pytest.approx(1e12 / (1e6 * 6 * 10**3), rel=0.02)
    assert result.values["design_damage"] == pytest.approx(20 * 6e-3 * 10**0.4)


def test_dels_serve_only_their_own_slope():
    study = records_study(
        records(np.full(50, 10.0)), m=3, loads={"unit": "MPa"}, detail={"curve": {"model": "dnv-d-air"}}
    )
    with pytest.raises(uq.InputError, match=r"two slopes .* DELs for the single slope 3"):
        uq.run(study)
    result = uq.run(study, overrides={"detail.curve.model": "dnv-d-free"})
    assert result.values["design_damage"] == pytest.approx(20 * YEAR * 1e3 / 10**11.687)
