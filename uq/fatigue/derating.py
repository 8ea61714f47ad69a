"""What derating in turbulent wind does to damage and energy. Arrays are (draws, wind cells)."""

from dataclasses import dataclass

import numpy as np

from uq.arrays import Floats, Mask, ratio
from uq.sampling.bootstrap import Labels


@dataclass(frozen=True)
class Policy:
    """Derate within `wind_range` when triggered, for at most these shares of all time and of the range's."""

    wind_range: tuple[float, float]
    max_time_share: float = 1.0
    max_share_in_range: float = 1.0

    def covers(self, edges: Floats) -> Mask:
        middle = (edges[1:] + edges[:-1]) / 2
        return (middle > self.wind_range[0]) & (middle < self.wind_range[1])


@dataclass(frozen=True, eq=False)
class Outcome:
    """`damage_ratio` is long-term damage with derating over that without. The rest are shares, or kW."""

    m: float
    damage_ratio: Floats
    time_share: Floats
    lost_kw: Floats
    energy_loss: Floats
    capped: Mask

    @property
    def life_gain(self) -> Floats:
        return 1 / self.damage_ratio - 1

    @property
    def del_reduction(self) -> Floats:
        return 1 - self.damage_ratio ** (1 / self.m)

    @property
    def lifetime_energy_gain(self) -> Floats:
        return (1 - self.energy_loss) / self.damage_ratio - 1

    @property
    def mass_saving(self) -> Floats:
        """Instead of more life. A section scaled in proportion has mass as its modulus to the power 2/3."""
        return 1 - (1 - self.del_reduction) ** (2 / 3)


@dataclass(frozen=True, eq=False)
class Production:
    """Production by wind cell: shares of all time and of all damage, and mean power in kW.

    `damage_ratio` is that of a derated period to the same period in normal operation.
    """

    edges: Floats
    time: Floats
    triggered_time: Floats
    triggered_damage: Floats
    damage_ratio: Floats
    power: Floats
    derated_power: Floats
    m: float

    def under(self, policy: Policy) -> Outcome:
        """Where a cap binds, the same fraction of the triggered periods is derated in every cell."""
        inside = policy.covers(self.edges).astype(float)
        wanted = self.triggered_time @ inside
        allowed = np.minimum(policy.max_time_share, policy.max_share_in_range * (self.time @ inside))
        used = np.minimum(ratio(allowed, wanted, 1.0), 1)
        saved = used * ((self.triggered_damage * (1 - self.damage_ratio)) @ inside)
        lost = used * (self.triggered_time @ (inside * (self.power - self.derated_power)))
        return Outcome(
            self.m, 1 - saved, used * wanted, lost, ratio(lost, self.time @ self.power), used < 1 - 1e-9
        )


def expected_damage(damage: Floats, conditions: Floats, groups: Labels) -> Floats:
    """What each record's conditions (rows, k) lead one to expect of its damage, up to its group's factor.

    It is a power law fitted within the groups. Dividing by it keeps a derated period that happened to be
    calmer or rougher than the normal one from passing as an effect of derating.
    """
    usable = (damage > 0) & (conditions > 0).all(axis=1)
    if not usable.any():
        return np.ones(len(damage))
    logs = np.log(np.column_stack([damage, conditions])[usable])
    counts = np.maximum(np.bincount(groups[usable]), 1)
    means = np.column_stack([np.bincount(groups[usable], column) / counts for column in logs.T])
    within = logs - means[groups[usable]]
    within[np.abs(within) < 1e-9] = 0  # rounding, where a condition does not vary
    exponents = np.linalg.lstsq(within[:, 1:], within[:, 0])[0]
    floor = np.exp(logs[:, 1:].min(axis=0))
    return np.exp((np.log(np.fmax(conditions, floor)) - logs[:, 1:].mean(axis=0)) @ exponents)


def best_trade_offs(life_gain: Floats, energy_loss: Floats) -> Mask:
    """The policies that gain life, and that no other beats on one count without losing on the other."""
    no_worse = (life_gain >= life_gain[:, None]) & (energy_loss <= energy_loss[:, None])
    better = (life_gain > life_gain[:, None]) | (energy_loss < energy_loss[:, None])
    return (life_gain > 0) & ~(no_worse & better).any(axis=1)
