"""The fitted curves with their confidence, and what the tests cannot tell."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy.special import ndtr

from uq.arrays import Floats
from uq.engine.findings import Derived
from uq.engine.run import Run
from uq.reliability.sn_tests.fatigue_limit import NAMES, FatigueLimitFit, LimitDraws
from uq.reliability.sn_tests.posterior import weighted_quantiles
from uq.reliability.sn_tests.straight import StraightDraws
from uq.sampling.chains import convergence_faults
from uq.sections.sn_tests.schema import SnTests

if TYPE_CHECKING:
    from uq.sections.sn_tests.stage import Tested

_FEW_FAILURES, _FEW_SERIES = 10, 5
_LEAST_GAIN = 3.0  # in log-likelihood, for two more parameters
_DRAWS_OF_A_BAND, _LEAST_EFFECTIVE = 500, 500
_ODD_SCORE = 4.0


def record(run: Run, tests: SnTests, tested: "Tested") -> None:
    deviations = run.curve_deviations
    frame, posterior = tested.specimens, tested.posterior
    best, rows = _best(tested), []
    for (name, estimate), draws in zip(
        _by_name(best).items(), _by_name(posterior.draws).values(), strict=True
    ):
        low, high = weighted_quantiles(draws, posterior.draws.weights, [0.05, 0.95])
        rows.append({"parameter": name, "estimate": estimate[0], "p05": low, "p95": high})
        run.out.derived[f"sn_tests.{name}"] = _as_input(draws, posterior.draws.weights, len(frame))
    if posterior.between is not None and posterior.offsets is not None:
        low, middle, high = np.quantile(posterior.between, [0.05, 0.5, 0.95])
        rows.append({"parameter": "std_between_series", "estimate": middle, "p05": low, "p95": high})
        counts = frame.groupby("series", sort=False).size().rename("specimens").reset_index()
        low, middle, high = np.quantile(posterior.offsets, [0.05, 0.5, 0.95], axis=0)
        run.out.table("sn_series", counts.assign(offset_p05=low, offset_p50=middle, offset_p95=high))
    else:
        run.out.value("sn_log_likelihood", tested.fit.log_likelihood)
    error = None if tested.is_pooled else 0.0  # pooled estimates come from the chains
    for row in rows:
        run.out.value(f"sn_{row['parameter']}", row["estimate"], error)
    if line := tested.line:
        run.out.value("sn_characteristic_log_a", line[1] - deviations * line[2], error)
    run.out.table("sn_parameters", pd.DataFrame(rows))
    run.out.table("sn_specimens", frame)
    if tested.ratios is not None:
        run.out.table("sn_ratios", tested.ratios)
    if run.is_base:
        run.out.table("sn_curves", _curves(tested, best, deviations, tests.confidence))
    if posterior.convergence:
        run.out.table("sn_convergence", pd.DataFrame([posterior.convergence]))
    run.out.given["sn_tests"] = {
        "survival": float(ndtr(deviations)),
        "confidence": tests.confidence,
    }
    _describe(run, tested, deviations)
    _caution(run, tested)


def _as_input(draws: Floats, weights: Floats, specimens: int) -> Derived:
    """By quantiles, since few tests give tails that have no moments."""
    low, middle, high = weighted_quantiles(draws, weights, ndtr([-1, 0, 1]).tolist())
    source = f"The {specimens:,} tests; mean and CoV of the normal with the same middle 68%"
    return Derived("fitted, jointly", float(middle), float(high - low) / 2, source)


def _best(tested: "Tested") -> StraightDraws | LimitDraws:
    draws, once = tested.posterior.draws, np.ones(1)
    if line := tested.line:
        return StraightDraws(line[1] * once, line[0] * once, line[2] * once, once)
    assert isinstance(draws, LimitDraws)
    if not tested.is_pooled:
        return LimitDraws(np.array([[getattr(tested.fit, name) for name in NAMES]]), once)
    # The parameters lie on a curved ridge, which their medians miss. So take a draw near those.
    ranks = draws.parameters.argsort(axis=0).argsort(axis=0) / len(draws.parameters)
    return LimitDraws(draws.parameters[[np.abs(ranks - 0.5).max(axis=1).argmin()]], once)


def _by_name(draws: StraightDraws | LimitDraws) -> dict[str, Floats]:
    if isinstance(draws, StraightDraws):
        return {"m": draws.m, "log_a": draws.log_a, "std": draws.std}
    found = dict(zip(NAMES, draws.parameters.T, strict=True))
    return found | {"median_limit_mpa": np.exp(found["limit_mean"])}


def _curves(
    tested: "Tested", best: StraightDraws | LimitDraws, deviations: float, confidence: float
) -> pd.DataFrame:
    logs, draws = tested.fit.specimens.log_ranges, tested.posterior.draws
    reach = max(0.25 * np.ptp(logs), 0.03)
    grid = np.linspace(logs.min() - reach, logs.max() + reach / 2, 40)
    if isinstance(draws, LimitDraws):
        step = max(len(draws.weights) // _DRAWS_OF_A_BAND, 1)
        draws = LimitDraws(draws.parameters[::step], draws.weights[::step])
    table = {"range_mpa": grid}
    for name, below in (("mean", 0.0), ("characteristic", deviations)):
        low, high, bound = weighted_quantiles(
            draws.log_cycles(grid, below), draws.weights, [0.05, 0.95, 1 - confidence]
        )
        table |= {name: best.log_cycles(grid, below)[0], f"{name}_p05": low, f"{name}_p95": high}
    table["lower_bound"] = bound
    return pd.DataFrame({name: 10 ** np.where(np.abs(own) < 100, own, np.nan) for name, own in table.items()})


def _describe(run: Run, tested: "Tested", deviations: float) -> None:
    run.out.assume(
        "The S-N curve is in stress ranges, and log life is normal about the curve. "
        f"The characteristic curve is that of {ndtr(deviations):.1%} survival."
    )
    if tested.is_pooled:
        run.out.assume(
            "The test series share the S-N curve's shape and scatter, and differ in level. "
            "The curves are those of "
            "a series that was not tested, sampled by PyMC; their scatter includes that between series."
        )
    elif tested.posterior.convergence:
        run.out.assume(
            "The S-N curve is that of maximum likelihood. "
            "Its intervals are sampled by PyMC, with weak priors."
        )
    elif tested.line:
        run.out.assume(
            "The S-N curve is that of maximum likelihood. "
            "Its intervals integrate the likelihood, with a flat prior on ln scatter."
        )
    else:
        run.out.warn(
            "sn-normal-approximation",
            "The intervals of the fatigue-limit model are a normal approximation, "
            "which is poor for few specimens.",
        )


def _caution(run: Run, tested: "Tested") -> None:
    fit, posterior, series = tested.fit, tested.posterior, tested.specimens["series"].nunique()
    if posterior.convergence and (faults := convergence_faults(posterior.convergence)):
        run.out.warn(
            "sn-model-unconverged",
            f"The S-N model's chains have not converged: {', '.join(faults)}. "
            "Raise sn_tests.samples, or fit a simpler curve.",
        )
    elif not posterior.convergence and 1 / np.sum(posterior.draws.weights**2) < _LEAST_EFFECTIVE:
        run.out.warn(
            "sn-curve-unsure",
            "The tests fix the S-N curve so poorly that its intervals are themselves unsure. "
            "Fix the slope with m.",
        )
    if (failures := len(fit.specimens.failed_ranges)) < _FEW_FAILURES:
        run.out.warn(
            "few-specimens",
            f"Only {failures} specimens failed, so the fitted scatter is probably too low. "
            "Use the lower bound.",
        )
    if series > 1 and not tested.is_pooled:
        run.out.warn(
            "series-pooled",
            f"The {series} test series are fitted as one, so the intervals are too narrow if they differ.",
        )
    elif 1 < series < _FEW_SERIES:
        run.out.warn(
            "few-series",
            f"With {series} test series, the scatter between them rests largely on its prior: "
            "half-normal, 0.3 in log10 N.",
        )
    if isinstance(fit, FatigueLimitFit):
        if fit.gain < _LEAST_GAIN:
            run.out.warn(
                "no-fatigue-limit",
                "A straight curve fits these tests about as well, so they do not show a fatigue limit.",
            )
        return
    scores = (fit.specimens.log_cycles - fit.log_a + fit.m * fit.specimens.log_ranges) / fit.std
    if (odd := np.where(fit.specimens.run_out, scores, np.abs(scores)) > _ODD_SCORE).any():
        run.out.warn(
            "odd-specimens",
            f"{odd.sum()} of the specimens lie over {_ODD_SCORE:g} deviations from the S-N curve. "
            "Check those rows.",
        )
