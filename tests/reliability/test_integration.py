"""Numerical integration against closed forms, SciPy's quadrature and plain Monte Carlo."""

import numpy as np
import openturns as ot
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, stats

from uq.life.methods import Chooser
from uq.reliability.calibration import Target
from uq.reliability.factors import Factor
from uq.reliability.integration import Integration
from uq.reliability.limit_state import LimitState, OnCurve, OneSlope, Phase
from uq.reliability.sn_curves import CountedSpectrum, SNCurve
from uq.reliability.solvers import ClosedForm

CURVE = SNCurve(m=3, log_a=12.01, m2=5, log_a2=15.55, cut_off=32.4)
MINER, LOAD = Factor.lognormal("miner", "life", 0.3), Factor.lognormal("load", "load", 0.1)


def one_range(stress, per_year=1e7, factors=(MINER, LOAD), correlation=None):
    rate = OnCurve(CURVE, CountedSpectrum(np.array([stress]), np.array([per_year])))
    return LimitState((Phase(0.0, rate),), factors, correlation)


def lognormal(cov):
    return stats.lognorm(np.sqrt(np.log1p(cov**2)), scale=(1 + cov**2) ** -0.5)


def indices(now, before):
    return stats.norm.isf([(now - before) / (1 - before), now])


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.floats(0, 0.5), st.floats(0.02, 0.3), st.floats(3, 10), st.floats(-6, 1), st.floats(-0.8, 0.8))
def test_one_slope_gives_the_closed_form(life_cov, load_cov, m, log_damage, correlation):
    factors = (Factor.lognormal("miner", "life", life_cov), Factor.lognormal("a", "load", load_cov), LOAD)
    matrix = np.array([[1, 0, 0], [0, 1, correlation], [0, correlation, 1]])
    phases = (
        Phase(0.0, OneSlope(np.exp(log_damage) / 20, m)),
        Phase(8.0, OneSlope(np.exp(log_damage) / 9, m)),
    )
    state = LimitState(phases, factors, matrix)
    ours, exact = (solver(state).year(20.0, 0.03) for solver in (Integration, ClosedForm))
    if abs(exact.cumulative) < 8:
        assert (ours.annual, ours.cumulative) == pytest.approx((exact.annual, exact.cumulative), abs=0.002)


@pytest.mark.parametrize(("stress", "per_year"), [(29, 1e7), (20, 1e7), (24, 2e8), (33, 1e6), (45, 1e7)])
def test_a_range_near_the_cut_off_gives_scipys_integral(stress, per_year):
    def failed(years):
        def density(x):
            return lognormal(0.1).pdf(x) * lognormal(0.3).cdf(CURVE.damage([x * stress], [years * per_year]))

        return integrate.quad(density, CURVE.cut_off / stress, 3, epsabs=0, epsrel=1e-11, limit=200)[0]

    found = Integration(one_range(stress, per_year)).year(20.0)
    annual, cumulative = indices(failed(20), failed(19))
    assert found.cumulative == pytest.approx(cumulative, abs=0.002)
    assert min(found.annual, 7) == pytest.approx(min(annual, 7), abs=0.002)


def test_factors_of_any_family_and_drawn_loads_give_plain_monte_carlo():
    rng, size = np.random.default_rng(0), 2_000_000
    factors = (
        Factor.of("miner", "life", ot.Distribution(ot.WeibullMin(1.1, 4))),
        Factor.of("curve", "life", ot.Distribution(ot.Uniform(0.7, 1.6))),
        Factor.of("gust", "load", ot.Distribution(ot.Gumbel(0.05, 0.97))),
        Factor.of("model", "load", ot.Distribution(ot.Uniform(0.9, 1.1))),
        LOAD,
    )
    ranges, counts = np.array([18.0, 24.0, 40.0]), np.array([2e7, 4e6, 2e5])
    drawn = 0.05 * stats.norm.ppf(np.arange(0.5, 4000) / 4000)
    state = LimitState((Phase(0.0, OnCurve(CURVE, CountedSpectrum(ranges, counts)), drawn),), factors)
    load = rng.gumbel(0.97, 0.05, size) * rng.uniform(0.9, 1.1, size) * np.exp(rng.normal(0, 0.05, size))
    load *= lognormal(0.1).rvs(size, random_state=rng)
    yearly = (1 / CURVE.cycles(np.outer(load, ranges))) @ counts
    life = 1.1 * rng.weibull(4, size) * rng.uniform(0.7, 1.6, size)
    found = Integration(state).year(20.0)
    expected = indices(np.mean(20 * yearly >= life), np.mean(19 * yearly >= life))
    assert (found.annual, found.cumulative) == pytest.approx(expected, abs=0.015)
    assert 0 < found.cumulative_error < 0.02


def chosen(asked, state):
    return Chooser(asked, Target(3.3, 20.0), (20.0,), seed=1, size=1000)(state)


@pytest.mark.parametrize("asked", ["auto", "form", "sorm", "importance", "subset"])
@pytest.mark.parametrize("stress", [29, 17])
def test_no_method_misses_the_failure_beyond_the_cut_off(asked, stress):
    state = one_range(stress)
    exact, found = Integration(state).year(20.0), chosen(asked, state).solver.year(20.0)
    assert (found.annual, found.cumulative) == pytest.approx((exact.annual, exact.cumulative), abs=0.2)


def test_a_correlation_across_the_sides_is_sampled_beyond_the_cut_off():
    matrix = np.array([[1, -0.5], [-0.5, 1]])
    scores = np.random.default_rng(0).multivariate_normal([0, 0], matrix, 1_000_000)
    life, load = (
        lognormal(cov).ppf(stats.norm.cdf(own)) for cov, own in zip((0.3, 0.1), scores.T, strict=True)
    )
    failed = np.mean(20 * 1e7 / CURVE.cycles(27 * load) >= life)
    found = chosen("auto", one_range(27, correlation=matrix)).solver.year(20.0)
    assert found.cumulative == pytest.approx(stats.norm.isf(failed), abs=0.05)
