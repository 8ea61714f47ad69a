"""The verification table, as rows and as a page for a certification file."""

import datetime
import math
from collections import Counter

from uq.engine.check import Check
from uq.report.blocks import Chapter, Grid
from uq.report.decision import Decision
from uq.report.page import render_page
from uq.results.provenance import library_versions

HEADER = ["Value", "Source", "Reference", "Ours", "Tolerance", "Verdict"]


def cells(check: Check) -> list[str]:
    def shown(value: float, digits: int) -> str:
        return "n/a" if math.isnan(value) else f"{value:,.{digits}g}"

    tolerance = math.nan if math.isnan(check.ours) else check.tolerance
    verdict = f"{check.verdict}: {check.reason}" if check.reason else check.verdict
    if check.expected is not None:
        verdict += f" Ours is held to {check.expected:,.6g}."
    numbers = [shown(check.reference, 8), shown(check.ours, 7), shown(tolerance, 2)]
    return [check.name, check.source, *numbers, verdict]


def tally(groups: dict[str, list[Check]]) -> str:
    counts = Counter(check.verdict for checks in groups.values() for check in checks)
    return (
        f"Of {counts.total()} values, {counts['reproduced']} are reproduced, "
        f"{counts['calibrated']} are calibrated and {counts['not reproduced']} are not reproduced. "
        f"Regressions: {counts['REGRESSION'] or 'none'}."
    )


def verification_page(groups: dict[str, list[Check]]) -> str:
    versions = ", ".join(f"{name} {version}" for name, version in library_versions().items())
    now = datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds")
    meaning = (
        "A calibrated value rests on an input that was chosen to match it, so it is no independent evidence. "
        "One that is not reproduced differs from its source, or cannot be computed, for the reason given."
    )
    sections = [
        Chapter(title, blocks=[Grid("", HEADER, list(map(cells, checks)))])
        for title, checks in groups.items()
    ]
    return render_page(
        "Verification of wind-uq",
        f"Recomputed on {now} with {versions}.",
        Decision(None, [tally(groups), meaning], [], [], None),
        sections,
        alerts=[
            f"Regression: {check.name}." for checks in groups.values() for check in checks if not check.holds
        ],
    )
