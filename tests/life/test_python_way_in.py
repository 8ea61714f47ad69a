"""`uq.life` against closed forms, plain Monte Carlo and a study."""

import numpy as np
import pytest
import rainflow
from scipy import stats

import uq
from studies import lognormal, rayleigh_share, records, records_study
from uq.life import Component, Period, Timeline, assess

YEAR = 365.25 * 86400
SCATTER = {"miner_sum": lognormal(0.25), "load_factor": lognormal(0.1)}
CURVE_D = uq.reliability.SNCurve(m=3, log_a=12.164, m2=5, log_a2=15.606)


def tower(**more):
    given = {"del_1hz": 1.0, "wohler_exponent": 4, "design_del_1hz": 1.5, "uncertainty": SCATTER}
    return Component(more.pop("name", "tower"), **(given | more))


def annual_beta(damage_before, damage_after, m=4):
    variances = np.log1p([0.25**2, 0.1**2])
    strength = stats.lognorm(np.sqrt(variances @ [1, m**2]), scale=np.exp(variances @ [-0.5, m / 2]))
    return stats.norm.isf(1 - strength.sf(damage_after) / strength.sf(damage_before))


def test_a_del_gives_the_closed_form_through_its_periods():
    found = assess([tower()], Timeline(10, 25, [Period(4, load_ratio=0.9), Period(10, load_ratio=1.2)]))
    yearly = 1 / 1.5**4 / 20
    damage = yearly * (4 + 6 * 0.9**4 + 15 * 1.2**4)
    assert found.end_beta == pytest.approx(annual_beta(damage - yearly * 1.2**4, damage))
    assert found.to_frame()["miner_sum"].item() == pytest.approx(damage)
    assert (found.verdict, found.passes, found.end_age_years) == ("FAIL", False, 25)
    assert assess([tower()], Timeline(10, 25)).verdict == "PASS"


def test_a_study_gives_the_same_checks():
    study = records_study(
        records(np.ones(200)),
        design={"del_1hz": 1.5},
        reliability=SCATTER,
        margins={"partial_factor": 1.3},
        life_extension={"age_years": 10, "end_age_years": 25, "future_load_ratio": 1.1},
    )
    ours = assess([tower(partial_factor=1.3)], Timeline(10, 25, [Period(10, load_ratio=1.1)])).checks_frame()
    theirs = uq.run(study).tables["checks"]
    for column in ("check", "outcome", "votes"):
        assert list(ours[column]) == list(theirs[column])
    np.testing.assert_allclose(ours[["value", "lost_at_age"]], theirs[["value", "lost_at_age"]], rtol=1e-6)


def test_counted_cycles_meet_both_slopes_of_their_curve():
    series = 4.5 * np.random.default_rng(0).normal(size=1200)
    ranges, counts = np.array(rainflow.count_cycles(series)).T

    def yearly(factor):
        stress = np.multiply.outer(factor, 2 * ranges)
        return YEAR / 600 * np.minimum(stress**3 / 10**12.164, stress**5 / 10**15.606) @ counts

    weld = Component(
        "weld",
        cycles=uq.fatigue.count_cycles(series),
        cycles_seconds=600,
        curve=CURVE_D,
        stress_per_load=2,
        uncertainty=SCATTER,
        target_basis="cumulative",
        partial_factor=1.25,
    )
    found = assess([weld], draws=2000)
    assert found.to_frame()["miner_sum"].item() == pytest.approx(20 * yearly(1.25), rel=1e-4)
    factors = stats.lognorm(np.sqrt(np.log1p(0.1**2)), scale=1 / np.sqrt(1.01)).ppf(
        np.arange(0.5, 4000) / 4000
    )
    miner_sum = stats.lognorm(np.sqrt(np.log1p(0.25**2)), scale=1 / np.sqrt(1 + 0.25**2))
    assert found.end_beta == pytest.approx(
        stats.norm.isf(miner_sum.cdf(20 * yearly(factors)).mean()), abs=0.03
    )


def test_a_climate_weighs_the_wind_bins():
    climate = uq.wind.WindClimate.from_mean(10.0, 2.0)
    binned = tower(del_1hz=[0.5, 1.0, 2.0], wind_bins=[0, 8, 15, 100], climate=climate)
    rate = rayleigh_share(0, 8) * 0.5**4 + rayleigh_share(8, 15) + rayleigh_share(15, 100) * 2**4
    assert assess([binned]).to_frame()["miner_sum"].item() == pytest.approx(rate / 1.5**4)
    with pytest.warns(UserWarning, match="17.1% of the time lies outside"):
        assess([tower(del_1hz=[0.5, 1.0], wind_bins=[0, 8, 15], climate=climate)])


def test_the_worst_component_governs_in_any_order():
    components = [tower(turbine="A", del_1hz=lognormal(0.05)), tower(turbine="B", del_1hz=lognormal(0.05))]
    timeline = Timeline(5, periods=[Period(5, load_ratio=lognormal(0.02, 1.3), turbines=["B"])])
    first, second = (assess(order, timeline, draws=500) for order in (components, components[::-1]))
    assert first.end_beta == second.end_beta and first.verdict == second.verdict == "FAIL"
    assert list(first.to_frame()["passes"]) == [True, False]


def test_without_scatter_the_design_check_is_the_verdict():
    assert assess([tower(uncertainty={}, del_1hz=1.49)]).passes
    found = assess([tower(uncertainty={}, del_1hz=1.51)])
    assert found.verdict == "FAIL" and np.isnan(found.end_beta)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: assess([]), "nothing to assess"),
        (lambda: assess([tower(), tower()]), "used twice"),
        (lambda: assess([tower(del_1hz=-1)]), "del_1hz"),
        (lambda: assess([tower(del_1hz=float("nan"))]), "del_1hz"),
        (lambda: tower(curve=CURVE_D), "exclude each other"),
        (lambda: tower(uncertainty={"miners_sum": 1}), "miner_sum"),
        (lambda: tower(wind_bins=[0, 10]), "go together"),
        (lambda: Timeline(20, 15), "not after the present age"),
        (lambda: assess([tower()], Timeline(periods=[Period(3, turbines=["T9"])])), "T9"),
        (lambda: assess([tower()], Timeline(periods=[Period(3), Period(3)])), "same age"),
    ],
)
def test_a_fault_is_named(call, words):
    with pytest.raises(uq.InputError, match=words):
        call()
