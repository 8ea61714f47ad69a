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


DIRECTIONS: list[Gap] = []

KEYS: dict[str, str] = {}
