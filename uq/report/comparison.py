"""The text that `uq compare` prints."""

from uq.errors import printable
from uq.report.labels import plain_label
from uq.report.numbers import with_unit
from uq.results.differences import Difference, beyond_error, differences, input_changes, version_changes
from uq.results.result import Result

_MOST_LISTED = 40
_DECISIVE = ("annual_beta", "first_year_below_target", "years_until_target", "plan_passes", "safety_factor")
_STATISTICS = {"mean": "mean", "p05": "P5", "p50": "median", "p95": "P95"}


def comparison(first: Result, second: Result) -> list[str]:
    """Paragraphs: the inputs, the answers, and the warnings that came or went."""
    found = differences(first, second)
    changed, limit = beyond_error(found)
    by_name: dict[str, list[Difference]] = {}
    for one in changed:
        by_name.setdefault(one.name, []).append(one)
    leading = {*_DECISIVE, *first.provenance.get("headline", ())}
    names = sorted(by_name, key=lambda name: (name.partition("[")[0] not in leading, name.endswith("]")))
    lines = [
        f"{_label(first, name)}: {'; '.join(_change(one, first, second) for one in by_name[name])}"
        for name in names
    ]
    compared = len({one.name for one in found})
    moved = [one for one in found if abs(one.after - one.before) > 1e-9 * abs(one.before)]
    if changed:
        answers = _listed(f"{len(lines)} of {compared} answers differ beyond Monte Carlo error:", lines)
    elif not found:
        answers = "The two have no answer in common."
    elif not moved:
        answers = f"All {compared} answers are the same."
    else:
        answers = f"None of {compared} answers differs beyond Monte Carlo error."
    if any(one.error for one in moved):
        answers += f"\nThe limit is {limit:.1f} standard errors, to allow for comparing so many numbers."
    provenances = first.provenance, second.provenance
    paragraphs = [
        _listed("Changed inputs:", [*input_changes(*provenances), *version_changes(*provenances)])
        or "No input has changed.",
        answers,
        _listed("Changed facts:", _facts(first, second)),
        _listed("Only in the first:", _only_in(first, second)),
        _listed("Only in the second:", _only_in(second, first)),
        _listed("Cautions only in the first:", [text for text in first.alerts if text not in second.alerts]),
        _listed("Cautions only in the second:", [text for text in second.alerts if text not in first.alerts]),
    ]
    return list(filter(None, paragraphs))


def _listed(heading: str, lines: list[str]) -> str:
    more = [f"and {len(lines) - _MOST_LISTED} more"] if len(lines) > _MOST_LISTED else []
    return "\n  ".join([heading, *map(printable, lines[:_MOST_LISTED]), *more]) if lines else ""


def _label(result: Result, name: str) -> str:
    """With the name, by which result.json has it."""
    label = result.quantities[name].label if name in result.quantities else plain_label(name.split("[")[0])
    return f"{label} ({name})"


def _change(one: Difference, first: Result, second: Result) -> str:
    units = [result.quantities[one.name].unit if one.statistic else "" for result in (first, second)]
    digits = 3
    while digits < 10 and with_unit(one.before, "", digits=digits - 1) == with_unit(
        one.after, "", digits=digits - 1
    ):
        digits += 1
    before, after = (
        with_unit(x, unit, digits=digits) for x, unit in zip((one.before, one.after), units, strict=True)
    )
    return f"{_STATISTICS.get(one.statistic, '')} {before} to {after}".strip()


def _facts(first: Result, second: Result) -> list[str]:
    return [
        f"{plain_label(name)}: {old or 'none'} to {second.facts[name] or 'none'}"
        for name, old in first.facts.items()
        if name != "rerun" and second.facts.get(name, old) != old
    ]


def _only_in(result: Result, other: Result) -> list[str]:
    others = other.quantities.keys() | other.values.keys()
    return [_label(result, name) for name in (*result.quantities, *result.values) if name not in others]
