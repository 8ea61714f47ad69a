"""The damage of one event at each point, from its files or its given DELs."""

from dataclasses import dataclass, field, replace

import numpy as np

from uq.arrays import Floats, ratio
from uq.fatigue.bins import bin_of
from uq.fatigue.ring import Rose
from uq.fatigue.spectra import Ranges, pooled, repeated
from uq.life.binned.rows import CountedEvent, Evidence
from uq.sampling.bootstrap import Blocks
from uq.wind.climate import WindClimate


@dataclass(frozen=True, eq=False)
class EventDamage:
    """One kind of event, and how often it happens in a year of the turbines as built."""

    name: str
    per_year: Floats
    weights: Floats  # of each file, as (draws, files)
    each: list[Floats]  # sum n r^m of one event, by point
    counted: CountedEvent | None = None  # with the shares that the mean site gives
    usual: Floats | None = None  # `each` on all files
    turning: dict[int, tuple[slice, Floats]] = field(default_factory=dict)  # a fixed point's ring, and shares

    @property
    def files(self) -> int:
        return self.weights.shape[1]

    def one(self, point: int, m: float) -> tuple[Floats, Ranges | None]:
        """The damage of one event, and its cycles if they are known. Only then may `m` be another slope."""
        if not (self.counted and self.counted.cycles and self.counted.cycles[0][point]):
            return self.each[point], None
        span, shares = self.turning.get(point) or (slice(point, point + 1), np.ones((self.files, 1)))
        own = [
            [repeated(cycles, share) for cycles, share in zip(file[span], row, strict=True)]
            for file, row in zip(self.counted.cycles, shares, strict=True)
        ]
        damage = self.weights @ [sum(cycles.power_sum(m) for cycles in file) for file in own]
        usual = self.counted.shares
        return damage, pooled(
            ((c, share, 1.0) for file, share in zip(own, usual, strict=True) for c in file), m
        )


def resampled_event(
    event: CountedEvent,
    per_year: Floats,
    evidence: Evidence,
    roses: dict[int, Rose],
    rng: np.random.Generator | None,
    site: tuple[WindClimate, float, float] | None,
) -> EventDamage:
    """`site` is the wind that weighs the event's files, with the cut-in and the cut-out."""
    weights = np.tile(event.shares, (len(per_year), 1))
    if rng is not None:
        seeds = Blocks.of_single_rows(event.seeds)
        weights *= np.vstack(list(seeds.weights(len(per_year), rng)))[:, seeds.of_row]
    if event.follows_the_site and site is not None:
        (climate, cut_in, cut_out), (winds, own) = site, np.unique(event.wind, return_inverse=True)
        edges = np.r_[min(cut_in, winds[0]), (winds[1:] + winds[:-1]) / 2, max(cut_out, winds[-1])]
        chance = climate.bin_probabilities(edges)
        factors = ratio(chance, chance.sum(axis=1, keepdims=True))[:, own] * len(winds)
        weights, event = weights * factors, replace(event, shares=event.shares * factors.mean(axis=0))
    damage, turning = event.damage.copy(), dict[int, tuple[slice, Floats]]()
    for place, rose in roses.items():
        span, shares = evidence.span(place), _turning(evidence, rose, place, event.wind)
        damage[:, span] = np.einsum("fpa,fa->fp", shares, event.damage[:, span])
        turning |= {span.start + at: (span, shares[:, at]) for at in range(shares.shape[1])}
    each = list((weights @ damage).T)
    return EventDamage(event.name, per_year, weights, each, event, event.shares @ damage, turning)


def _turning(evidence: Evidence, rose: Rose, place: int, winds: Floats) -> Floats:
    """As (files, fixed points, angles). A file without a wind takes the directions of all winds."""
    edges, channel = np.unique(np.r_[0, evidence.edges, np.inf]), evidence.channels[place]
    bins = bin_of(np.maximum(np.nan_to_num(winds), 0), edges)
    spans = [
        (0.0, np.inf) if np.isnan(wind) else edges[at : at + 2] for wind, at in zip(winds, bins, strict=True)
    ]
    return np.array([rose.turning(channel.ring, len(channel.points), *span) for span in spans])
