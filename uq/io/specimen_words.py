"""How laboratories head and mark their tables of fatigue tests."""

import re
from collections.abc import Sequence

from uq.io.words import says, stress_measure, words_of

STOOD_IN_A_REMARK = re.compile(
    r"(?<!no )(?<!not a )(?<!kein )\b(run ?outs?|durchlauf\w*|unbroken|survived|suspended|dnf"
    r"|(no|without) (failure|fracture)|(not|did not) (fail|break|broke)\w*|(ohne|kein) bruch|^ro$)\b"
)
# A count of cycles that is only a lower bound: >5000000, 5e6+ or "5000000 (run-out)".
BOUND = r"(?i)^\s*(>=?|≥)|\+\s*$|\(?\s*(run.?out|\br\.?o\.?|→|->)\s*\)?\s*$"
_OUTCOME = (
    r"^(is )?(run ?outs?|censored|censoring( indicator)?|durchlaufer|failed|broken)( y n| yes no| flag)?$"
    r"|^(status|event|outcome)$"
)
_REMARKS = r"remarks?|comments?|notes?|bemerkung\w*|kommentar|results?|ergebnis|observations?|failure \w+"
_RATIO = r"^r( value| ratio| wert)?$|(stress|load) ratio|\w*verhaltnis|^r (s|sigma) ?min"
_STRESS = r"stress\w*|\w*spannung\w*|s|sa|sigma|σ|δσ|s ?max|s ?min|m pa|mpa|ksi"  # noqa: RUF001
_NO_STRESS = r"ratio|strain|force|k n|cluster|number|residual|ultimate|yield|strength|freq\w*|temp\w*|log|ln"


def outcome_heading(names: Sequence[str]) -> str | None:
    """One that speaks of run-outs goes before a mere status."""
    fitting = [name for name in names if says(words_of(name), _OUTCOME)]
    return min(fitting, key=lambda name: says(words_of(name), "status|event|outcome"), default=None)


def remark_headings(names: Sequence[str]) -> list[str]:
    return [name for name in names if says(words_of(name), _REMARKS)]


def ratio_heading(names: Sequence[str]) -> str | None:
    return next((name for name in names if says(words_of(name), _RATIO)), None)


def stress_headings(names: Sequence[str]) -> dict[str | None, str]:
    """Return the first heading of each measure of stress; under None, one that states no measure."""
    found: dict[str | None, str] = {}
    for name in names:
        words, measure = words_of(name), stress_measure(name)
        is_bare = measure is not None and len(words.split()) == 1
        if (is_bare or says(words, rf"{_STRESS}|\w?stress")) and not says(words, _NO_STRESS):
            found.setdefault(measure, name)
    return found
