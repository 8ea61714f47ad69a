"""Fits an S-N curve to the tests, with what they leave uncertain."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from uq.engine.run import Run
from uq.engine.tables import in_table
from uq.reliability.sn_tests.fatigue_limit import FatigueLimitFit, fit_fatigue_limit
from uq.reliability.sn_tests.posterior import SNPosterior
from uq.reliability.sn_tests.straight import SNFit, StraightDraws, fit_sn_curve
from uq.sampling.chains import SamplerSettings
from uq.sections.sn_tests import SN_TESTS, SnTests, findings
from uq.sections.sn_tests.ratios import at_one_ratio
from uq.sections.sn_tests.reading import read_specimens

_CHAINS, _TUNE, _TARGET_ACCEPT = 4, 600, 0.95


@dataclass(frozen=True, eq=False)
class Tested:
    """`fit` is that of maximum likelihood, which knows no series."""

    specimens: pd.DataFrame
    fit: SNFit | FatigueLimitFit
    posterior: SNPosterior
    ratios: pd.DataFrame | None = None  # the fit at each stress ratio, where they are fitted apart

    @property
    def is_pooled(self) -> bool:
        return self.posterior.between is not None

    @property
    def line(self) -> tuple[float, float, float] | None:
        """The best m, log_a and std of a straight curve."""
        draws = self.posterior.draws
        if not (isinstance(self.fit, SNFit) and isinstance(draws, StraightDraws)):
            return None
        if self.is_pooled:
            return float(draws.m.mean().round(12)), float(draws.log_a.mean()), float(np.median(draws.std))
        return self.fit.m, self.fit.log_a, self.fit.std


def _fitted(run: Run, tests: SnTests) -> tuple[pd.DataFrame, SNFit | FatigueLimitFit, pd.DataFrame | None]:
    table, frame = read_specimens(run, tests)
    frame, ratios = at_one_ratio(run, tests, frame)
    data = [frame[name].to_numpy() for name in ("range_mpa", "cycles", "run_out")]
    with in_table(table):
        if tests.curve == "straight":
            return frame, fit_sn_curve(data[0], data[1], data[2], tests.m), ratios
        return frame, run.cached("fatigue limit", data, lambda: fit_fatigue_limit(*data)), ratios


def check(run: Run, tests: SnTests) -> None:
    _fitted(run, tests)


@SN_TESTS.gives
def sample(run: Run, tests: SnTests) -> Tested:
    (frame, fit, ratios), seed = _fitted(run, tests), run.study.seed
    labels = pd.factorize(frame["series"])[0]
    if tests.method == "likelihood" or (
        tests.method == "auto" and isinstance(fit, SNFit) and not labels.any()
    ):
        posterior = run.cached("S-N likelihood", (fit, seed), lambda: SNPosterior(fit.draws(seed)))
        return Tested(frame, fit, posterior, ratios)
    sampler = SamplerSettings(_CHAINS, _TUNE, tests.samples, _TARGET_ACCEPT, seed)

    def sampled() -> SNPosterior:
        from uq.reliability.sn_tests.bayes import sample_posterior

        return sample_posterior(
            fit, labels, sampler, min(run.machine.workers.count, _CHAINS), run.machine.progress
        )

    return Tested(frame, fit, run.cached("S-N posterior", (fit, labels, sampler), sampled), ratios)


def report(run: Run, tests: SnTests, tested: Tested) -> None:
    findings.record(run, tests, tested)
