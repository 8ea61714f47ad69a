"""Bayesian updating of welds that share variables, by adaptive importance sampling.

A row of the sample is one value of the shared variables. Given those the welds are independent, so each has
its own points in that row, and their mean likelihood is what the weld tells the others.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from uq.arrays import Floats
from uq.reliability.cracks.outlook import Outlook
from uq.reliability.cracks.proposal import Mixture, fitted, log_standard, log_sum, normals, tempered
from uq.reliability.cracks.weld import LONGEST_YEARS, RULED_OUT, Weld
from uq.sampling.design import sobol_points
from uq.sampling.statistics import BATCHES

POINTS = 2**17  # of one weld
_PILOT_POINTS, _PILOT_EFFECTIVE = 2**13, 300
_FEWEST_PILOTS, _MOST_PILOTS = 4, 16
_SHORT_PILOT, _SHORT_REACH = (
    2**11,
    8,
)  # its points; and how many times the years it follows them, to rank them
MANY_WELDS = 32
_MOST_GUIDES = 16  # the welds whose proposals say where the shared variables are sampled

Mapper = Callable[[Callable[[Any], Any], Sequence[Any]], Iterable[Any]]  # as `map`, perhaps on workers


@dataclass(frozen=True, eq=False)
class _Drawn:
    """One weld's points, row after row. `logs` are weights, at first given the row; `tells` is by row."""

    points: Floats
    lives: Floats
    log_depths: Floats
    likelihoods: Floats
    logs: Floats
    tells: Floats


class _Pass(NamedTuple):
    """A pilot takes plain random numbers, and keeps no depths. Cracks are followed for `reach` years."""

    years: int
    is_pilot: bool
    reach: float


def update(
    welds: list[Weld], shared: int, years: int, seed: int, size: int = POINTS, each: Mapper = map,
    *, of_many: bool = False,
) -> list[Outlook]:  # fmt: skip
    """Each weld's next `years`, given all that is known of all. The first `shared` variables are common.

    Its lives are infinite beyond those years. Welds that are some `of_many` get shorter pilots.
    """
    if len(welds) > 1 and not shared:
        return list(each(partial(_alone, years, seed, size, of_many), welds))
    shared *= len(welds) > 1
    rng, proposals, settled = np.random.default_rng(seed), [Mixture.wide(len(w.variables)) for w in welds], 0
    points, reach = (_SHORT_PILOT, _SHORT_REACH * years) if of_many else (_PILOT_POINTS, LONGEST_YEARS)
    guides = list(range(len(welds)))
    for _ in range(_MOST_PILOTS):
        found = _sample(
            welds, proposals, guides, shared, min(points, size), _Pass(years, True, reach), rng, each
        )
        tasks = [(weld.age, drawn) for weld, drawn in zip(welds, found, strict=True)]
        proposals, whole, risks = map(list, zip(*each(partial(_refitted, years), tasks), strict=True))
        guides = sorted(np.argsort(risks, kind="stable")[::-1][:_MOST_GUIDES].tolist())
        settled += all(whole)
        if settled == _FEWEST_PILOTS:
            break
    found = _sample(welds, proposals, guides, shared, size, _Pass(years, False, years + 1), rng, each)
    return [_outlook(weld, found.pop(0)) for weld in welds]


def uninspected(weld: Weld, years: int, seed: int, size: int, of_many: bool = False) -> Outlook:
    """The first `years` of the same weld, without any evidence."""
    return _alone(years, seed, size, of_many, weld.uninspected())


def _alone(years: int, seed: int, size: int, of_many: bool, weld: Weld) -> Outlook:
    return update([weld], 0, years, seed, size, of_many=of_many)[0]


def _refitted(years: int, task: tuple[float, _Drawn]) -> tuple[Mixture, bool, float]:
    """The next proposal; whether the weights needed no flattening; and the chance to fail in those years."""
    age, drawn = task
    weights, whole = tempered(drawn.logs, min(_PILOT_EFFECTIVE, len(drawn.logs) / 16))
    proposal = fitted(drawn.points.astype(float), weights, drawn.lives - age, years)
    return proposal, whole, float(weights @ (drawn.lives < age + years))


def _uniforms(rng: np.random.Generator, is_pilot: bool, rows: int, width: int, dimension: int) -> Floats:
    count = rows * width
    flat = rng.random((count, dimension + 1)) if is_pilot else sobol_points(count, dimension + 1, rng)
    return flat.reshape(rows, width, dimension + 1)


def _sample(
    welds: list[Weld], proposals: list[Mixture], guides: list[int], shared: int, size: int, kind: _Pass,
    rng: np.random.Generator, each: Mapper,
) -> list[_Drawn]:  # fmt: skip
    """Each weld's points with their log weights."""
    columns = (16 if kind.is_pilot else 32) if any(len(weld.variables) > shared for weld in welds) else 2
    rows = size // columns
    prior = Mixture(np.ones(1), np.zeros((1, shared)), np.eye(shared)[None])
    guided = ((0.9 / len(guides), proposals[at].first(shared)) for at in guides)
    across = Mixture.joined([(0.1, prior), *guided])
    common = across.draw(_uniforms(rng, kind.is_pilot, rows, 1, shared), np.empty((rows, 0)))[:, 0]
    # Each of several welds has a stream of its own, so that the workers' order cannot matter.
    tasks = list(zip(welds, proposals, rng.spawn(len(welds)) if len(welds) > 1 else [rng], strict=True))
    drawn = list(each(partial(_draw, common, columns, kind), tasks))
    of_row = log_standard(common) - log_sum(across.log_parts(common))
    told = sum(one.tells for one in drawn)
    for one in drawn:
        one.logs[:] += np.repeat(of_row + (told - one.tells), columns)
    return drawn


def _draw(
    common: Floats, columns: int, kind: _Pass, task: tuple[Weld, Mixture, np.random.Generator]
) -> _Drawn:
    (weld, proposal, rng), (rows, shared) = task, common.shape
    uniforms, own = (
        partial(_uniforms, rng, kind.is_pilot),
        len(weld.variables) - shared,
    )
    plain = columns // 2 if shared and not weld.has_finding else max(columns // 8, 1)
    as_prior = np.dstack([np.repeat(common[:, None], plain, 1), normals(uniforms(rows, plain, own)[..., 1:])])
    points = np.hstack([as_prior, proposal.draw(uniforms(rows, columns - plain, own), common)])
    return _weighed(weld, proposal, points, common, plain, kind)


def _weighed(
    weld: Weld, proposal: Mixture, by_row: Floats, common: Floats, plain: int, kind: _Pass
) -> _Drawn:
    """The first `plain` points of each row come from the prior."""
    (rows, columns, dimension), shared = by_row.shape, common.shape[1]
    points = by_row.reshape(rows * columns, dimension)
    if kind.is_pilot:
        grown = weld.grow(points, years=kind.reach)
    else:
        grown = weld.grow(points, weld.age + np.arange(kind.years + 1.0), kind.reach)
    given_row = log_sum(proposal.log_parts(points)) - np.repeat(
        log_sum(proposal.first(shared).log_parts(common)), columns
    )
    over_prior = given_row - log_standard(points[:, shared:])
    likelihood = grown.log_likelihoods.sum(axis=1)
    logs = likelihood - np.logaddexp(np.log(plain / columns), np.log1p(-plain / columns) + over_prior)
    # The likelihood of finding nothing hardly varies, so the other points' weights would only add noise.
    used = logs.reshape(rows, columns) if weld.has_finding else likelihood.reshape(rows, columns)[:, :plain]
    return _Drawn(
        points.astype(np.float32),
        grown.lives,
        grown.log_depths.astype(np.float16),
        np.exp(grown.log_likelihoods[:, :-1]).astype(np.float32),
        logs,
        log_sum(used.T) - np.log(used.shape[1]),
    )


def _outlook(weld: Weld, drawn: _Drawn) -> Outlook:
    logs = drawn.logs
    log_total = float(log_sum(logs))
    weights = np.exp(logs - log_total)
    hides = any(part.flaws[-1].hiding.tables for part in weld.parts)
    return Outlook(
        weld.age,
        drawn.points,
        drawn.lives,
        drawn.log_depths,
        weights,
        _batches(len(logs)),
        -np.inf if log_total < RULED_OUT / 2 else log_total - np.log(len(logs)),
        weights @ drawn.likelihoods,
        weld.hiding(drawn.points @ weld.root.T) if hides else [],
    ).with_lives(drawn.lives)


@cache
def _batches(size: int) -> NDArray[np.intp]:
    return np.repeat(np.arange(BATCHES), size // BATCHES)
