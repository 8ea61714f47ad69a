"""The entries that are expected to fail, each with the behaviour that is missing."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Gap:
    """Answers that go wrong in these rows of the table of directions; by default in all of their lives."""

    reason: str
    rows: tuple[str, ...]
    answers: tuple[str, ...]
    lives: tuple[str, ...] = ()

    def holds_for(self, row: str, life: str) -> bool:
        return row in self.rows and life in (self.lives or (life,))


_YIELD = ("energy", "money")

DIRECTIONS = [
    Gap(
        "Ages given by turbine type do not reach running on.",
        ("availability.start_age_years, by type",),
        ("money",),
    ),
    Gap(
        "With a weather table, [site] does not set the O&M energy.",
        ("site.mean_wind_speed, with a weather table",),
        (*_YIELD, "farm_energy"),
    ),
    Gap(
        "A later period's curtailment costs none of the O&M simulation's energy.",
        ("history.periods.shares, for the O&M energy",),
        ("farm_energy",),
    ),
    Gap(
        "Beside [availability], the downtime of a period or a scenario saves damage and costs no energy.",
        ("history.periods.downtime_share", "scenarios.downtime_share"),
        _YIELD,
    ),
    Gap(
        "A turbine's own wind in [farm] reaches its damage, but not its energy or money. The run says so.",
        ("farm.wind_factor", "farm.table"),
        _YIELD,
    ),
]
