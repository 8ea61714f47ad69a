"""The chance that any component of the farm fails, with what they share kept apart from what they do not."""

import numpy as np
import pandas as pd
from scipy.special import log_ndtr, ndtri
from scipy.stats import norm

from uq.arrays import Floats, ratio
from uq.engine.run import Run
from uq.errors import InputError, suggest
from uq.reliability.any_failure import any_failure
from uq.report.labels import plain_label
from uq.sections.farm_life.schema import FarmLife
from uq.sections.reliability.assessed import Assessed, Assessment

_MOST_DRAWS = 4000
_MOST_LOADS = 3000


def record_any_failure(run: Run, keys: FarmLife, assessment: Assessment, age: float, end: float) -> None:
    members = assessment.members
    names = {term.name for member in members for term in member.model.terms}
    for name in sorted(keys.own_shares.keys() - names):
        raise InputError(
            f"the limit state has no variable {name!r}",
            suggest(name, names, "variables"),
            at="farm_life.own_shares",
        )
    at_end, now = (np.array([_index(member, years) for member in members]) for years in (end, age))
    # Beyond some thousands, those that are least likely to fail add nothing but cost.
    kept = np.sort(np.argsort(at_end, kind="stable")[:_MOST_LOADS])
    shared, own = zip(*(_margin(run, keys, members[at], end) for at in kept), strict=True)
    covariance = np.array(shared) @ np.transpose(shared) / len(shared[0]) + np.diag(np.array(own) + 1e-12)
    deviations = np.sqrt(np.diag(covariance))
    correlation = covariance / np.outer(deviations, deviations)
    chance, error = any_failure(correlation, at_end[kept], now[kept], np.random.default_rng(run.study.seed))
    if np.isnan(chance):
        run.out.warn(
            "failed-before-now",
            f"By this model some component has almost surely failed by age {age:g}, "
            "so there is no chance of failure given survival. If the farm stands, "
            "the model is too pessimistic.",
        )
        return
    with np.errstate(invalid="ignore"):
        survives = np.nan_to_num(np.minimum(log_ndtr(at_end) - log_ndtr(now), 0), nan=-np.inf)
    # The components share their draws, so the likeliest one's relative error stands for that of all.
    relative = _relative_error(members[int(survives.argmin())], end)
    run.out.value("farm_failure_probability", chance, np.hypot(error, relative * chance * (1 - chance)))
    for name, logs in (("worst_alone", survives.min()), ("independent", survives.sum())):
        found = abs(np.expm1(logs))
        run.out.value(f"farm_failure_probability:{name}", found, relative * found * (1 - found))
    run.out.value("farm_expected_failures", expected := abs(np.expm1(survives).sum()), relative * expected)
    if not run.is_base:
        return
    places = pd.DataFrame([members[at].key for at in kept], columns=["turbine", "channel"])
    rows = [
        {
            "channel": channel,
            "shared": (correlation[np.ix_(at, at)].sum() - len(at)) / (len(at) * (len(at) - 1)),
        }
        for channel, at in places.groupby("channel", sort=False).indices.items()
        if len(at) > 1
    ]
    run.out.table("farm_sharing", pd.DataFrame(rows, columns=["channel", "shared"]))
    _describe(run, keys, members, len(members) - len(kept))


def _index(member: Assessed, years: float) -> float:
    """Cumulative. Without any scatter of the resistance, the draws of the loads are counted."""
    if years <= 0:
        return np.inf
    if not member.sampled.limit_state.factors:
        return float(-ndtri(np.mean(member.lifetimes <= years)))
    return member.method.solver.year(years).cumulative


def _relative_error(member: Assessed, years: float) -> float:
    """Of its chance of failing by then, from the draws of its loads."""
    if not member.sampled.limit_state.factors:
        return max(int(np.sum(member.lifetimes <= years)), 1) ** -0.5
    found = member.method.solver.year(years)
    beta = float(np.clip(found.cumulative, -8, 30))
    return float(found.cumulative_error * np.exp(norm.logpdf(beta) - log_ndtr(-beta)))


def _margin(run: Run, keys: FarmLife, member: Assessed, end: float) -> tuple[Floats, float]:
    """The centred draws of ln(damage over resistance) without its own variables, and their variance."""
    margin, own = np.log(member.sampled.usage(end))[:_MOST_DRAWS], 0.0
    margin = margin - margin.mean()
    for term in member.model.terms:
        if (share := keys.own_share(term.name)) and np.ptp(logs := term.logs(run)[:_MOST_DRAWS]) > 0:
            logs = logs - logs.mean()
            slope = member.sampled.limit_state.slope or float(ratio(margin @ logs, logs @ logs))
            part = logs * (-1 if term.side == "life" else slope)
            margin, own = margin - (1 - np.sqrt(1 - share)) * part, own + share * part.var()
    return margin, own


def _describe(run: Run, keys: FarmLife, members: list[Assessed], left_out: int) -> None:
    random = dict.fromkeys(factor.name for member in members for factor in member.sampled.limit_state.factors)
    own = [
        plain_label(name) + (f" ({share:.0%})" if share < 1 else "")
        for name in random
        if (share := keys.own_share(name))
    ]
    shared = [plain_label(name) for name in random if keys.own_share(name) < 1]
    run.out.given["farm_sharing"] = {"own": own, "shared": shared}
    run.out.assume(
        "For the chance that any component fails, each keeps its own beta, "
        "and they are joined by a normal copula with the correlation of their margins. "
        "It is given that none has failed until now. The more that turbines are taken to share, "
        "the lower that chance; farm_life.own_shares says what they do not."
    )
    if left_out:
        run.out.warn(
            "unlikely-failures-left-out",
            f"The {left_out:,} loads that are least likely to fail are left out of the farm's chance.",
        )
