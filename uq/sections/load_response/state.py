"""What the response hands to the loads: each turbine's time and rates, made for every draw when asked."""

from dataclasses import dataclass, field

import pandas as pd

from uq.arrays import Floats
from uq.fatigue.response_fit import Regression
from uq.life.fitted.applying import Plan
from uq.life.fitted.response import TurbineResponse
from uq.life.fitted.states import response_of
from uq.sections.load_response.rows import Channel, Dels


@dataclass(frozen=True, eq=False)
class Responses:
    """`bias` is ln of the bias that all turbines share, as (draws, channels): before measuring, and after."""

    channels: tuple[Channel, ...]
    plan: Plan
    fits: dict[str, tuple[Regression, Dels]]
    turbines: list[TurbineResponse]
    event_seconds: float
    reference_years: int
    in_class: list[TurbineResponse]  # one turbine in the wind of `design.iec_class`, if that is given
    bias: tuple[Floats, ...] = ()
    leaders: pd.DataFrame = field(default_factory=pd.DataFrame)
    leader_winds: dict[int, Floats] = field(default_factory=dict)  # each leader's records in each wind bin

    @property
    def names(self) -> list[str]:
        return [turbine.name for turbine in self.turbines]

    @property
    def known(self) -> tuple[str, ...]:
        """The states that have loads. They come first."""
        return tuple(state for state in self.plan.states if response_of(state) in self.fits)
