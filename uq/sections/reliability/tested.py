"""A detail on the curve of [sn_tests], whose S-N constant then carries what the tests leave uncertain."""

import numpy as np

from uq.engine.findings import Derived
from uq.engine.keys import Distribution
from uq.engine.resistance_keys import ResistanceKeys
from uq.engine.run import Run
from uq.errors import InputError
from uq.reliability.factors import SCORES
from uq.reliability.sn_curves import SNCurve, Spectrum
from uq.reliability.sn_tests.posterior import damaging_ranges, life_over_line
from uq.reliability.sn_tests.straight import StraightDraws
from uq.sections.detail import Detail
from uq.sections.reliability.terms import Term
from uq.sections.sn_tests import SN_TESTS

_SLOPES = (1.0, 25.0)
_MOSTLY = 0.5


def with_fitted_curve(run: Run, detail: Detail, model: ResistanceKeys, key: str) -> Detail:
    tested, at = run.output(SN_TESTS), f"{key}.curve.from_tests"
    if tested.line is None:
        cause = "a fatigue limit holds at constant amplitude only, so Miner's rule cannot use that curve"
        raise InputError(cause, 'Set sn_tests.curve = "straight", with m2 and knee_cycles here.', at=at)
    m, log_a, std = tested.line
    if not _SLOPES[0] <= m <= _SLOPES[1] or (detail.curve.m2 or np.inf) <= m:
        cause = f"the tests give a slope of {m:.3g}, and a detail needs one from 1 to 25, below any m2"
        raise InputError(cause, "Fix the slope with sn_tests.m.", at=at)
    fitted = {"m": m, "log_a": log_a - model.curve_deviations * std, "scatter": std}
    return detail.model_copy(update={"curve": detail.curve.model_copy(update=fitted)})


def tested_constant(run: Run, detail: Detail, used: SNCurve, spectrum: Spectrum, key: str) -> Term:
    """`used` is the characteristic curve at the detail's thickness, and `spectrum` its nominal year."""
    tested = run.output(SN_TESTS)
    draws, line = tested.posterior.draws, SNCurve(used.m, detail.curve.log_a or 0.0)
    assert isinstance(draws, StraightDraws)
    ranges, shares = damaging_ranges(line, used, spectrum)
    logs = run.cached(
        "tested S-N constant",
        (draws, line, ranges, shares),
        lambda: life_over_line(draws, line, ranges, shares),
    )
    run.out.assume(
        f"The S-N constant of {key} is that of a new specimen given the {len(tested.specimens):,} tests, "
        "with the uncertainty of the curve's level, slope and scatter at the nominal ranges. "
        "The characteristic curve is the best estimate, so the safety factor covers that uncertainty."
    )
    if tested.posterior.convergence:
        run.out.assume(
            f"The tail of that constant rests on {len(draws.m):,} draws of Markov chains, "
            "whose Monte Carlo error is not in that of beta. Another seed shows it."
        )
    lowest = tested.fit.specimens.failed_ranges.min()
    if (below := shares[ranges < lowest].sum()) > _MOSTLY:
        run.out.warn(
            "damage-below-tests",
            f"{below:.0%} of the damage of {key} is done below {10**lowest:.3g} MPa, "
            "the lowest range at which a specimen failed. The tests cannot show that the curve holds there.",
        )
    # Student's tails have no moments, so the table gets those of the lognormal with the same middle.
    low, middle, high = np.interp([-1, 0, 1], SCORES, logs)
    source = f"The {len(tested.specimens):,} tests; mean and CoV of the lognormal with the same middle 68%"
    alike = Derived.lognormal(np.sqrt(np.expm1(min(high - low, 20) ** 2 / 4)), source, np.exp(middle))
    run.out.derived[f"{key}.curve.from_tests"] = alike._replace(distribution="predictive")
    score = Distribution(dist="lognormal", median=1.0, cov=float(np.sqrt(np.e - 1)))
    return Term("sn_constant", "life", score.placed_at(f"{key}.curve.from_tests", "resistance"), table=logs)
