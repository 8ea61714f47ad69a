"""What the first page, the terminal and a notebook show of a result."""

from dataclasses import dataclass

from uq.report.blocks import Chapter, Chart, Verdict
from uq.report.numbers import estimate
from uq.results.result import Result

SYNTHETIC = "This study runs on synthetic data. Its numbers describe no real turbine."
_MOST_FINDINGS = 4
_MOST_KEY_FIGURES = 8
_TALLEST_FIGURE = 4.2


@dataclass(frozen=True)
class Decision:
    """Without a verdict, `headline` holds the main answer."""

    verdict: Verdict | None
    headline: list[str]
    key_figures: list[tuple[str, str]]
    findings: list[str]
    chart: Chart | None


def decision_of(result: Result, chapters: list[Chapter]) -> Decision:
    verdict = next((chapter.verdict for chapter in chapters if chapter.verdict), None)
    figures = [entry for chapter in chapters for entry in chapter.key_figures.items()]
    untold = [chapter for chapter in chapters if chapter.answer and not (chapter.is_told or chapter.verdict)]
    headline = untold.pop(0).answer[:2] if untold and not verdict else []
    findings = [chapter.answer[0] for chapter in untold[:_MOST_FINDINGS]]
    if "rerun" in result.facts and result.facts["rerun"] not in result.alerts:
        findings.insert(0, result.facts["rerun"])
    if not chapters:  # of `uq.propagate`, or a result that holds no settings for its pages
        found = [result.quantities[name] for name in result.provenance.get("headline", result.quantities)]
        figures = [(quantity.label, estimate(quantity)) for quantity in found]
    charts = [block for chapter in chapters for block in chapter.blocks if isinstance(block, Chart)]
    fitting = [chart for chart in charts if chart.leads] + [c for c in charts if c.height <= _TALLEST_FIGURE]
    return Decision(verdict, headline, figures[:_MOST_KEY_FIGURES], findings, next(iter(fitting), None))
