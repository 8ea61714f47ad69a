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


DIRECTIONS = [
    Gap(
        "The crack grows under the first channel, not under the one that governs.",
        ("a second channel that governs",),
        ("crack",),
    ),
    Gap(
        "The crack's growth does not change when the corrosion protection ends.",
        ("loads.channels.tower.detail.later_curve",),
        ("crack",),
    ),
    Gap(
        "The crack grows under ranges with the mean-stress correction of the S-N check.",
        ("loads.ultimate, for the crack",),
        ("crack",),
    ),
    Gap(
        "The allowance does not keep the crack's target.",
        ("crack.target_beta, for the allowance",),
        ("allowance",),
    ),
]
