"""The Result that users get, which can show itself."""

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from uq.errors import printable
from uq.results import result as stored

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from uq.report.decision import Decision

_COLUMNS = ["quantity", "scenario", "draw", "value", "unit"]


class Result(stored.Result):
    """Everything a run found. In a notebook it shows the report's first page."""

    def summary(self) -> str:
        """What `uq run` prints."""
        from uq.report.summary import summary

        lines = "\n\n".join(summary(self, self._decision())).split("\n")
        return "\n".join(map(printable, lines))

    def figures(self) -> "dict[str, Figure]":
        """The report's figures by caption, the first page's first.

        A result without pages gives a histogram of each headline quantity.
        """
        from uq.report.blocks import Chart
        from uq.report.charts import as_figure, histograms
        from uq.report.summary import is_synthetic
        from uq.study.reporting import chapters_of

        blocks = [block for chapter in chapters_of(self) for block in chapter.blocks]
        charts = sorted((block for block in blocks if isinstance(block, Chart)), key=lambda c: not c.leads)
        return {chart.caption: as_figure(chart, is_synthetic(self)) for chart in charts or histograms(self)}

    def to_frame(self) -> pd.DataFrame:
        """One row for each draw of each quantity. `scenario` is empty in the base study.

        Rows with one `draw` belong together, among the quantities that have all the study's draws.
        """
        scenarios = [scenario["name"] for scenario in self.provenance["study"].get("scenarios", [])]
        parts = []
        for name, found in self.quantities.items():
            own = max((one for one in scenarios if name.endswith(f"[{one}]")), key=len, default="")
            columns = (
                name.removesuffix(f"[{own}]"),
                own,
                np.arange(len(found.draws)),
                found.draws,
                found.unit,
            )
            parts.append(pd.DataFrame(dict(zip(_COLUMNS, columns, strict=True))))
        return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame(columns=_COLUMNS)

    def _decision(self) -> "Decision":
        from uq.report.decision import decision_of
        from uq.study.reporting import chapters_of

        return decision_of(self, chapters_of(self))

    def _repr_html_(self) -> str:
        from uq.report.page import render_decision

        return render_decision(self, self._decision())


def shown(result: stored.Result) -> Result:
    return Result(**vars(result))
