"""The decision as the short text that `uq run` prints."""

from uq.report.decision import SYNTHETIC, Decision
from uq.results.result import Result

_MOST_WORDS = 270  # with the closing lines, under 300
_LONGEST_TITLE = 25
_LONGEST_LINE = 80


def summary(result: Result, decision: Decision) -> list[str]:
    """Paragraphs. Where words run out, cautions go before findings, and findings before other warnings."""
    left = _MOST_WORDS

    def fitting(lines: list[str], longest: int = _LONGEST_LINE) -> list[str]:
        nonlocal left
        kept = []
        for words in map(str.split, lines):
            if min(len(words), longest) > left:
                break
            left -= min(len(words), longest)
            kept.append(" ".join(words[:longest]) + "…" * (len(words) > longest))
        return kept

    title = fitting([result.title, *[SYNTHETIC] * is_synthetic(result)], _LONGEST_TITLE)
    lines = decision.headline
    if verdict := decision.verdict:
        lines = [f"{verdict.word}. {verdict.text}", *(f"{label}: {text}" for label, text in verdict.rows)]
    answer = fitting(lines)
    figures = fitting([f"{label}: {text}" for label, text in decision.key_figures], _LONGEST_TITLE)
    cautions = fitting([f"Caution: {text}" for text in result.alerts])
    findings = fitting(decision.findings) if len(cautions) == len(result.alerts) else []
    others = [f"Warning: {text}" for text in result.warnings if text not in result.alerts]
    warnings = fitting(others) if len(cautions) == len(result.alerts) else []
    untold = {"caution": len(result.alerts) - len(cautions), "warning": len(others) - len(warnings)}
    if rest := [f"{count} more {kind}{'s' * (count > 1)}" for kind, count in untold.items() if count]:
        warnings.append(f"The report lists {' and '.join(rest)}.")
    return ["\n".join(part) for part in (title, answer, cautions, figures, findings, warnings) if part]


def is_synthetic(result: Result) -> bool:
    return bool(result.provenance["study"].get("synthetic"))
