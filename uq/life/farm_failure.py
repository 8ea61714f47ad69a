"""The chance that any component of a farm fails, with what they share kept apart from what they do not."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtri

from uq.arrays import Floats, ratio
from uq.life.assessed import AssessedComponent
from uq.reliability.any_failure import any_failure

_MOST_DRAWS = 4000
_MOST_COMPONENTS = 3000


@dataclass(frozen=True, eq=False)
class FarmFailure:
    """`chance` is that of any failure by the end, given none until now; NaN if some has almost surely failed.

    `log_survivals` are those of the components on their own, and `relative_error` is the Monte Carlo error
    that they share. `correlation` is that of the margins of the `kept` components.
    """

    chance: float
    error: float
    log_survivals: Floats
    relative_error: float
    kept: list[AssessedComponent]
    correlation: Floats


def farm_failure(
    components: list[AssessedComponent], own_share: Callable[[str], float], now: float, end: float, seed: int
) -> FarmFailure:
    """`own_share` gives the share of a variable's variance that each component draws on its own."""
    # In the order of their names, so that theirs changes nothing. A part that is replaced counts until then.
    parts = [part for one in sorted(components, key=lambda one: one.key) for part in one.each_part()]
    components = [one for one, _ in parts]
    at_end, at_now = (
        np.array([_index(one, min(years, until)) for one, until in parts]) for years in (end, now)
    )
    # Beyond some thousands, those that are least likely to fail add nothing but cost.
    kept = np.sort(np.argsort(at_end, kind="stable")[:_MOST_COMPONENTS])
    shared, own = zip(*(_margin(components[at], own_share, end) for at in kept), strict=True)
    covariance = np.array(shared) @ np.transpose(shared) / len(shared[0]) + np.diag(np.array(own) + 1e-12)
    deviations = np.sqrt(np.diag(covariance))
    correlation = covariance / np.outer(deviations, deviations)
    chance, error = any_failure(correlation, at_end[kept], at_now[kept], np.random.default_rng(seed))
    with np.errstate(invalid="ignore"):
        survives = np.nan_to_num(
            np.minimum(log_ndtr(at_end) - log_ndtr(at_now), 0), nan=-np.inf, neginf=-np.inf
        )
    # The components share their draws, so the likeliest one's relative error stands for that of all.
    relative = _relative_error(components[int(survives.argmin())], end)
    error = float(np.hypot(error, relative * chance * (1 - chance)))
    return FarmFailure(chance, error, survives, relative, [components[at] for at in kept], correlation)


def _index(one: AssessedComponent, years: float) -> float:
    """Return the cumulative index. Without scatter of the resistance, the draws are counted."""
    if years <= one.first_day:
        return np.inf
    if not one.model.has_scatter:
        return float(-ndtri(np.mean(one.lifetimes <= years)))
    return one.method.solver.year(years).cumulative


def _relative_error(one: AssessedComponent, years: float) -> float:
    """Return that of the chance of failing by then, from the draws of the loads."""
    if not one.model.has_scatter:
        return max(int(np.sum(one.lifetimes <= years)), 1) ** -0.5
    found = one.method.solver.year(years)
    beta = float(np.clip(found.cumulative, -8, 30))
    return float(found.cumulative_error * np.exp(-(beta**2 + np.log(2 * np.pi)) / 2 - log_ndtr(-beta)))


def _margin(one: AssessedComponent, own_share: Callable[[str], float], end: float) -> tuple[Floats, float]:
    """Return ln(damage over resistance), centred and without its own variables, and their variance."""
    margin, own = np.log(one.sampled.usage(end))[:_MOST_DRAWS], 0.0
    margin = margin - margin.mean()
    for variable in one.model.variables:
        if (share := own_share(variable.name)) and np.ptp(logs := variable.logs[:_MOST_DRAWS]) > 0:
            logs = logs - logs.mean()
            slope = one.sampled.limit_state.slope or float(ratio(margin @ logs, logs @ logs))
            part = logs * (-1 if variable.side == "life" else slope)
            margin, own = margin - (1 - np.sqrt(1 - share)) * part, own + share * part.var()
    return margin, own
