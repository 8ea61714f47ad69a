"""Inspection plans against plain Monte Carlo, the honesty of their errors, and a fit of Paris's law."""

import tempfile
import time
from pathlib import Path

import numpy as np
from scipy.special import ndtr
from timing import report

import uq
from uq.engine.run import Machine
from uq.reliability.calibration import Target
from uq.reliability.cracks.inspections import Detection, Method
from uq.reliability.cracks.planning import plan
from uq.reliability.cracks.updating import update
from uq.reliability.cracks.weld import ONE_CYCLE, Flaw, ParisLaw, Period, Product, Weld
from uq.reliability.factors import SCORES
from uq.sections.crack import CRACK
from uq.sections.crack.checks import BENCHMARK
from uq.sections.crack.welds import model_of
from uq.study.execute import check
from uq.study.loading import load_study

YEARS, TARGET, PLAIN_POINTS = 40, Target(3.3, 40), 200_000
WELD_TOE = {
    "model": "jcss-air",
    "weld_toe": {"thickness_mm": 40, "attachment_length_mm": 30},
    "stress_range_mpa": {"dist": "lognormal", "mean": 70, "cov": 0.2},
    "cycles_per_year": 3e4,
}
VIRKLER = Path(__file__).resolve().parents[2] / "shared/data/crack-growth/VirklerData.csv"


def timed(function):
    started = time.process_time()
    return function(), time.process_time() - started


def against_plain_monte_carlo(name: str, crack: dict, detection: Detection) -> None:
    """Both sides grow cracks with the same compiled code. The error is that of the plan's yearly betas."""
    run = check(load_study({"format": 1, "crack": crack}), Machine()).run
    model = model_of(run, run.keys(CRACK))
    weld, method = model.weld(run, next(iter(model.setups.values()))), Method(name, detection)
    weld.grow(np.zeros((1, len(weld.variables))))
    found, seconds = timed(lambda: plan(weld, update([weld], 0, YEARS, 1)[0], TARGET, method, YEARS))

    def plain():
        """It is spared the search for the dates, and the years after the end."""
        points = np.random.default_rng(1).standard_normal((PLAIN_POINTS, len(weld.variables)))
        grown = weld.grow(points, np.array(found.years, float), years=YEARS)
        return grown.lives, detection.log_chance(grown.log_depths, False).cumsum(axis=1)

    each = timed(plain)[1] / PLAIN_POINTS
    # The variance that plain draws would have is taken from the weighted sample, which knows it far better.
    outlook = prior = update([weld], 0, YEARS, 2)[0]
    variances = []
    for year in range(YEARS):
        outlook = outlook.nothing_found(year, detection) if year in found.years else outlook
        missed = outlook.weights / prior.weights.clip(1e-300)
        failing = outlook.weights * ((outlook.lives > year) & (outlook.lives <= year + 1))
        variances.append(failing @ missed / max(failing.sum() ** 2, 1e-300))
    assert found.fails_in is None
    chances = found.chances
    errors, variance = chances.error / chances.probability.clip(1e-300), np.array(variances)
    given, near = chances.probability >= 1e-6, chances.probability > 0.1 * ndtr(-TARGET.beta)
    in_all = variance[given].max() / errors[given].max() ** 2 * each / seconds
    at_target = variance[near].mean() / np.mean(errors[near] ** 2) * each / seconds
    report(
        f"40-year plan, {name}: {len(found.years)} inspections",
        f"{seconds:.1f} s",
        "about 10 s",
        seconds < 12,
    )
    what = f"Against plain Monte Carlo, both within {errors[given].max():.1%} in every year down to 1e-6"
    report(what, f"{in_all:.0f} times as fast", "20", in_all >= 20)
    report(
        "The same in the years within a factor of ten of the target",
        f"{at_target:.0f} times",
        "20",
        at_target >= 20,
    )


def honest_errors() -> None:
    """A lognormal life, whose probability of failing within 20 years is 1e-6."""
    law = ParisLaw(Product(np.log(3e-13), {"c": 0.5 * SCORES}), Product(np.log(3)))
    stress = ((1 - 20**-0.5) / 20 / (3e-7 * np.pi**1.5 / 2) * np.exp(-4.7534 * np.hypot(0.5, 0.6))) ** (1 / 3)
    period = Period(0.0, ONE_CYCLE, Product(np.log(stress), {"s": 0.2 * SCORES}), Product(np.log(1e6)))
    weld = Weld(("c", "s"), np.eye(2), (Flaw(Product()),), Product(np.log(20)), law, (), (period,))
    found = [update([weld], 0, 22, seed, 2**15)[0].chances(np.array([20.0])) for seed in range(100)]
    scores = np.array([(one.probability[0] - ndtr(-4.7534)) / one.error[0] for one in found])
    inside = np.mean(np.abs(scores) < 2.13)
    report(
        "A probability of 1e-6: 95% intervals that hold it, of 100",
        f"{inside:.0%}",
        "88% or more",
        inside >= 0.88,
    )


if __name__ == "__main__":
    against_plain_monte_carlo("weld toe, two slopes", WELD_TOE, Detection(0.45, 0.9))
    against_plain_monte_carlo("closed-form growth", BENCHMARK, Detection(8))
    with tempfile.TemporaryDirectory() as folder:
        seconds = timed(lambda: uq.run("inspection-plan", folder, cache=False))[1]
    report(
        "`inspection-plan`: three welds, calibration, S-N model and report", f"{seconds:.0f} s", "none", True
    )
    honest_errors()
    if VIRKLER.exists():
        columns = {"specimen": "V1", "cycles": "V2", "depth": "V3"}
        tests = {
            "table": VIRKLER,
            "columns": columns,
            "cycles_unit": 1000,
            "stress_range_mpa": 48.26,
            "width_mm": 152.4,
        }
        crack = {key: value for key, value in BENCHMARK.items() if not key.startswith("paris")}
        values = uq.run({"format": 1, "crack": crack | {"growth_tests": tests}}).values
        covered = values["paris_coverage"]
        what = f"Virkler's 68 specimens, m = {values['paris_m']:.2f}: lives inside the others' 90% prediction"
        report(what, f"{covered:.0%}", "83 to 97%", 0.83 <= covered <= 0.97)
