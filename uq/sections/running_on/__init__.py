"""What running on for more years is worth."""

from typing import TYPE_CHECKING, Any

from uq.engine.section import Section
from uq.sections.running_on.schema import RunningOn

if TYPE_CHECKING:
    from uq.sections.running_on.stage import Worth


def _has_life_and_money(study: dict[str, Any]) -> bool:
    farm = study.get("availability")
    if study.get("life_extension") is None or not isinstance(farm, dict):
        return False
    finance = farm.get("finance")
    return isinstance(finance, dict) and (farm.get("price_per_kwh") is not None or "price_by_year" in finance)


RUNNING_ON: "Section[RunningOn, Worth | None]" = Section(
    RunningOn, "answer", needs=("availability", "history", "earnings", "life_extension"),
    sources={"*": "O&M inputs"},
    implied_by=_has_life_and_money,
)  # fmt: skip
