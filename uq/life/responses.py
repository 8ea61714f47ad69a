"""A component's cycles in a second of each condition, and in each event, for every kind of load."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

from uq.arrays import Floats
from uq.fatigue.exposure import Exposure
from uq.fatigue.response import Loading, Response
from uq.fatigue.spectra import Ranges
from uq.life.climate import Year


@dataclass(frozen=True, eq=False)
class SlowFactor:
    """The factor on damage for cycles longer than a record, and those cycles if they are known."""

    factor: Floats | float = 1.0
    cycles: Ranges | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class ResponseModel(ABC):
    """The kinds differ only in where their rates come from.

    `spectra` are the cycles of a second in each state and bin, where they were counted. `events` hold the
    sum n r^m of one event and its cycles. `other_years` is the factor on damage for the years that were not
    measured. For a point of a ring, `ring` gives the model of every point, by angle.
    """

    m: float
    spectra: Mapping[tuple[int, int], Ranges] | None = None
    events: Mapping[str, tuple[Floats, Ranges | None]] = field(default_factory=dict)
    slow: SlowFactor = field(default_factory=SlowFactor)
    other_years: Floats | float = 1.0
    held_ratio: Floats | None = None  # on damage: that of the load ratios which measured loads already hold
    ring: Callable[[], dict[float, "ResponseModel"]] | None = None

    @abstractmethod
    def rates(self) -> tuple[Floats, Floats]:
        """Return sum n r^m a second as (draws, states, bins): for the usual time, and for further time."""

    def on(self, usual: Exposure) -> Response:
        """Return the response of a turbine whose time is `usual` before any change of operation."""
        cycles: dict[tuple[int, int] | str, Ranges] | None = None
        if self.spectra is not None and all(own for _, own in self.events.values()):
            of_events = ((name, own) for name, (_, own) in self.events.items() if own)
            cycles = dict([*self.spectra.items(), *of_events])
        slow = self.slow.cycles if self.spectra is not None else None
        longer = self.slow.factor if slow is None else 1 + slow.power_sum(self.m)
        events, ring = {name: damage for name, (damage, _) in self.events.items()}, self.ring
        around = (lambda: {angle: point.on(usual) for angle, point in ring().items()}) if ring else None
        factor = longer * self.other_years
        rates = self.rates()
        if self.held_ratio is not None:
            rates = rates[0] / self.held_ratio[:, None, None], rates[1] / self.held_ratio[:, None, None]
        return Response(self.m, *rates, usual.time, factor, events, cycles=cycles, around=around, slow=slow)


@dataclass(frozen=True, eq=False, kw_only=True)
class TabledResponse(ResponseModel):
    """Rates that are simply given, as (draws, states, bins)."""

    table: Floats

    def rates(self) -> tuple[Floats, Floats]:
        return self.table, self.table


def loading_of(response: Response, year: Year) -> Loading:
    return Loading.mixed([(share, response.under(exposure)) for share, exposure in year])
