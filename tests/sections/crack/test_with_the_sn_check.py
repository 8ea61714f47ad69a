"""A weld whose loads are those of an S-N detail, against plain simulations."""

import numpy as np
import pytest
from scipy.special import ndtri
from scipy.stats import norm

import uq
from studies import lognormal

SIZE, RATE = 1_000_000, 6 * 9.0**3 * 1e7  # a year's sum of the cubed ranges


def run(end, geometry, inspection, history=None, **keys):
    crack = {
        "paris_c": lognormal(0.4, 2e-13),
        "paris_m": 3,
        "initial_depth_mm": lognormal(0.5, 0.3),
        "critical_depth_mm": 30,
        "geometry_factor": lognormal(0.089, geometry),
        "inspections": [inspection],
        "methods": [{"name": "eddy", "detection": {"mean_mm": 1.5}}],
    }
    study = {
        "format": 1,
        "draws": 200,
        "design": {"life_years": 25},
        "life_extension": {"age_years": 18, "end_age_years": end},
        "detail": {
            "curve": {"m": 3, "log_a": 12.164, "scatter": 0.2},
            "weibull": {"shape": 1, "scale_mpa": 9.0, "cycles_per_year": 1e7},
        },
        "reliability": {"miner_sum": lognormal(0.3), "load_factor": lognormal(0.15)},
        "crack": crack | keys,
    }
    return uq.run(study | ({"history": history} if history else {}))


def draw(rng, cov, mean=1.0):
    return mean * rng.lognormal(-np.log1p(cov**2) / 2, np.sqrt(np.log1p(cov**2)), SIZE)


def weld(rng, load, geometry):
    """Return its life, and its depth as a function of its age."""
    start = draw(rng, 0.5, 0.3) ** -0.5
    speed = draw(rng, 0.4, 2e-13) * (load * draw(rng, 0.089, geometry) * np.sqrt(np.pi)) ** 3 * RATE / 2
    return (start - 30**-0.5) / speed, lambda age: np.maximum(start - speed * age, 0.1) ** -2


def beta(lives, age, weights=1.0):
    standing = weights * (lives > age - 1)
    return -ndtri(np.sum(standing * (lives <= age)) / np.sum(standing))


def test_the_crack_of_a_replaced_part_tells_of_the_loads_on_the_new_one():
    found = {"age_years": 17.9, "found": True, "depth_mm": 15, "sizing_error_mm": 1}
    result = run(27, 0.993, found, {"replacements": [{"age_years": 18}]})
    load = draw(rng := np.random.default_rng(1), 0.15)
    seen = norm.pdf(weld(rng, load, 0.993)[1](17.9), 15, 1)
    new_lives = weld(rng, rng.choice(load, SIZE, p=seen / seen.sum()), 0.993)[0]
    assert result.values["crack_failure_probability:planned_end"] == pytest.approx(
        np.mean(new_lives < 9), 0.15
    )
    assert result.facts["verdict"] == "ACTION NEEDED"
    assert result.tables["crack_inspections"]["age"].tolist() == [17.9]


@pytest.mark.parametrize(("geometry", "keys"), [(0.96, {}), (1.15, {"target_beta": 2.3})])
def test_the_first_visit_is_as_late_as_the_credit_for_a_failed_sn_check_allows(geometry, keys):
    result = run(30, geometry, {"age_years": 18, "found": False, "detection": {"mean_mm": 0.7}}, **keys)
    load = draw(rng := np.random.default_rng(2), 0.15)
    sn_lives = draw(rng, 0.3) * 10 ** rng.normal(12.564, 0.2, SIZE) / RATE / load**3
    lives, depth = weld(rng, load, geometry)
    missed = np.exp(-depth(18) / 0.7)

    def credited(age):
        return beta(lives, age, missed) - max(beta(lives, age) - beta(sn_lives, age), 0)

    due = result.values["next_inspection_age_years"]
    assert credited(due) > 3.3 - 0.03
    assert credited(due + 1) < 3.3 + 0.03
    assert result.facts["verdict"] == "ACTION NEEDED"
    assert result.tables["inspection_campaigns"]["age"].min() == due
