"""Simulated welds follow their plans, and no more of them fail than the target allows."""

import numpy as np
import pytest
from scipy.special import ndtr, ndtri
from scipy.stats import norm

import uq
from studies import lognormal
from uq.study.reporting import render

SIZE, TARGET, END = 400_000, 2.8, 30
CRACK = {
    "initial_depth_mm": lognormal(0.5),
    "critical_depth_mm": 20,
    "paris_c": lognormal(0.5, 3e-13),
    "paris_m": 3,
    "stress_range_mpa": lognormal(0.2, 26),
    "cycles_per_year": 1e6,
    "target_beta": TARGET,
    "methods": [{"name": "eddy", "detection": {"mean_mm": 2}}],
}


def run(**keys):
    return uq.run({"format": 1, "draws": 200, "design": {"life_years": END}, "crack": CRACK | keys})


def draw(rng, cov, mean=1.0):
    return mean * rng.lognormal(-np.log1p(cov**2) / 2, np.sqrt(np.log1p(cov**2)), SIZE)


class Welds:
    """Many welds of one kind. A repair leaves a new flaw, which hides in its own way."""

    def __init__(self, seed, ratio=1.0, correlation=0.0):
        self.rng, self.correlation = np.random.default_rng(seed), correlation
        self.speed = draw(self.rng, 0.5, 3e-7) * (ratio * draw(self.rng, 0.2, 26) * np.sqrt(np.pi)) ** 3 / 2
        self.depth, self.hiding = draw(self.rng, 0.5), self.rng.normal(size=SIZE)
        self.weights = np.ones(SIZE)

    def grow(self, years):
        """Return the share of the standing welds that fail."""
        self.depth = np.maximum(self.depth**-0.5 - years * self.speed, 1e-3) ** -2
        failed = np.average(self.depth >= 20, weights=self.weights)
        self.weights = self.weights * (self.depth < 20)
        return failed

    def found(self):
        score = np.sqrt(self.correlation) * self.hiding + np.sqrt(1 - self.correlation) * self.rng.normal(
            size=SIZE
        )
        return score < ndtri(-np.expm1(-self.depth / 2))

    def repair(self, which):
        self.depth = np.where(which, draw(self.rng, 0.5), self.depth)
        self.hiding = np.where(which, self.rng.normal(size=SIZE), self.hiding)

    def follow(self, visits, start, error=0.0):
        """Return each year's failure rate of the welds without a finding and of those with one, and each
        visit's share of the assumed outcome."""
        rates, shares, by_age = [], [], {row["age"]: row for row in visits.to_dict("records")}
        follow_ups = {float(age) for own in visits["follow_up_ages"] for age in own.split(",") if age}
        left = np.zeros(SIZE, bool)
        for age in range(start, END):
            acted = self.found() & left & (age in follow_ups or age in by_age)
            if (visit := by_age.get(age)) and visit["action"] == "repair":
                acted |= ~left
            elif visit:
                reading = self.depth + error * self.rng.normal(size=SIZE)
                new = self.found() if visit["action"] == "inspect" else reading >= visit["act_at_mm"]
                shares.append(np.average(~new, weights=self.weights * ~left))
                acted, left = acted | (new & ~left), left | new
            self.repair(acted)
            before = self.weights
            self.grow(1)
            rates.append(
                [1 - self.weights[own].sum() / before[own].sum() if own.any() else 0 for own in (~left, left)]
            )
        return *np.transpose(rates), np.array(shares)


@pytest.mark.parametrize("correlation", [0.0, 0.7])
def test_every_weld_keeps_its_target_under_the_campaigns(correlation):
    ratios = {"door": 1.0, "flange": 0.93, "can": 0.85}
    welds = [{"name": name, "stress_ratio": ratio} for name, ratio in ratios.items()]
    result = run(welds=welds, miss_correlation=correlation, shared=[])
    campaigns, alone = result.tables["inspection_campaigns"], result.tables["weld_plans"]
    assert set(campaigns["weld"]) == set(ratios) and len(campaigns) <= alone["inspections"].sum()
    assert campaigns["age"].nunique() < len(set(", ".join(alone["ages"]).split(", ")))
    for name, ratio in ratios.items():
        own = campaigns[campaigns["weld"] == name]
        clean, repaired, _ = Welds(1, ratio, correlation).follow(own, 0)
        assert 0.6 * ndtr(-TARGET) < clean.max() < 1.15 * ndtr(-TARGET)
        assert repaired.max() < 1.25 * ndtr(-TARGET)
    assert "When to go, and what to do" in render(result)


def test_repaired_welds_need_their_follow_ups():
    visits = run(welds=[{"name": "hot", "stress_ratio": 1.4}]).tables["inspection_campaigns"]
    with_them, without = (
        Welds(2, 1.4).follow(own, 0)[1].max() for own in (visits, visits.assign(follow_up_ages=""))
    )
    assert with_them < 1.15 * ndtr(-TARGET) and without > 3 * ndtr(-TARGET)


def test_correlated_misses_weaken_past_inspections_and_need_more_visits():
    clean = [{"age_years": age, "found": False, "detection": {"mean_mm": 2}} for age in (4, 6, 8)]
    free, tied = (run(inspections=clean, miss_correlation=correlation) for correlation in (0.0, 0.7))
    welds = Welds(3, correlation=0.7)
    for years in (4, 2, 2):
        welds.grow(years)
        welds.weights = welds.weights * ~welds.found()
    assert tied.values["crack_failure_probability"] == pytest.approx(welds.grow(END - 8), rel=0.03)
    assert tied.values["planned_inspections:eddy"] > free.values["planned_inspections:eddy"]


def known(depth, error):
    welds = Welds(4)
    welds.grow(8)
    likelihood = welds.weights * norm.pdf(depth, welds.depth, error)
    picked = welds.rng.choice(SIZE, SIZE, p=likelihood / likelihood.sum())
    welds.speed, welds.depth, welds.weights = welds.speed[picked], welds.depth[picked], np.ones(SIZE)
    return welds


@pytest.mark.parametrize(("depth", "actions"), [(1.5, {"monitor"}), (5.0, {"repair", "inspect"})])
def test_a_known_crack_is_monitored_or_repaired_and_never_missed(depth, actions):
    result = run(inspections=[{"age_years": 8, "found": True, "depth_mm": depth, "sizing_error_mm": 0.5}])
    visits = result.tables["inspection_campaigns"]
    assert visits["action"].iloc[0] != "inspect" and actions <= set(visits["action"])
    before_the_repair = visits["action"].eq("repair").cumsum() == 0
    assert (visits["action"][before_the_repair] == "monitor").all()
    clean, repaired, shares = known(depth, 0.5).follow(visits, 8, 0.5)
    assert max(clean.max(), repaired.max()) < 1.25 * ndtr(-TARGET)
    assert shares == pytest.approx(visits.query("action != 'repair'")["chance_as_assumed"], abs=0.02)
    assert "known crack" in result.summary() and "which has a chance of" in result.summary()


def test_a_crack_that_nothing_can_size_is_repaired():
    found = {"age_years": 8, "found": True, "detection": {"mean_mm": 2}}
    assert run(inspections=[found]).tables["inspection_campaigns"]["action"].iloc[0] == "repair"


def test_a_weld_that_no_method_keeps_fails_the_study_though_another_is_due_first():
    brittle = {"name": "thin", "stress_ratio": 0.8, "critical_depth_mm": 2, "initial_depth_mm": 1}
    blind = [{"name": "coarse", "detection": {"x0_mm": 3, "b": 20}}]
    result = run(welds=[{"name": "door", "stress_ratio": 1.3}, brittle], methods=blind, shared=[])
    assert result.facts["verdict"] == "FAIL" and result.facts["governing_weld"] == "door"
    assert "No method keeps the target of thin" in result.summary()
