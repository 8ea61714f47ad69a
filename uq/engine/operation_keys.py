"""How the turbine is run: state shares, curtailment, downtime and stops."""

from typing import Any

from pydantic import field_validator

from uq.engine.keys import Keys
from uq.engine.kinds import Share, UncertainNonNegative, UncertainPositive, UncertainShare
from uq.errors import InputError

_SUM_TOLERANCE = 1e-4


def require_sum_of_one(shares: dict[str, float] | None) -> dict[str, float] | None:
    if shares is not None and abs(sum(shares.values()) - 1) > _SUM_TOLERANCE:
        raise InputError(f"these shares sum to {sum(shares.values()):.6g}", "Make them sum to 1.")
    return shares


class Regime(Keys):
    """Curtailment to standstill. It replaces any curtailment that the records are labelled with."""

    set_point_minutes: UncertainPositive
    """How long each curtailment lasts. Each adds a stop and a start."""
    curtailed_share: UncertainShare
    """The share of all time that is curtailed."""


class OperationKeys(Keys):
    """Changes to the operation that the loads show. They apply in the order of these keys."""

    shares: dict[str, Share] | None = None
    """The share of time in each state, summing to 1. Time that changes its state stays at its wind."""
    regime: Regime | None = None
    downtime_share: UncertainShare = 0.0
    """Production lost to faults and servicing, such as `{ from = "availability.standstill_share" }`."""
    stops_per_year: UncertainNonNegative = 0.0
    """Stops from production, each with its restart, such as `{ from = "availability.stops_per_year" }`."""
    recorded_downtime_share: Share = 0.0
    """The part of `downtime_share` that the records already hold."""
    recorded_stops_per_year: UncertainNonNegative = 0.0
    """The part of `stops_per_year` that the records already hold."""

    _sum_to_one = field_validator("shares")(require_sum_of_one)

    @property
    def operation_keys(self) -> list[str]:
        return [key for key in OperationKeys.model_fields if key in self.model_fields_set]

    def operation_fields(self) -> dict[str, Any]:
        """Return the keys that are given, as fields of the life model's operation."""
        fields = {key: getattr(self, key) for key in self.operation_keys}
        if "regime" in fields:
            regime = fields.pop("regime")
            fields["curtailment"] = regime and (regime.curtailed_share, regime.set_point_minutes)
        return fields
