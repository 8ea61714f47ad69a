"""The one verdict on all checks. It has no keys: every study with a strength or a crack has it."""

from typing import Any

from uq.engine.keys import Keys
from uq.engine.outline import gives_strength
from uq.engine.section import Section


class NoKeys(Keys):
    """The verdict has nothing to set."""


def _has_a_check(study: dict[str, Any]) -> bool:
    return gives_strength(study) or study.get("crack") is not None


VERDICT: "Section[NoKeys, None]" = Section(
    NoKeys, "verdict", needs=("scada", "farm", "history", "reliability", "margins", "crack"),
    reads=("design",), uses=("timeline",), implied_by=_has_a_check,
)  # fmt: skip
