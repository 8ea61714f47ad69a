"""The uncertainty budget: how much of each headline quantity's variance each source causes."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from uq.engine.findings import Findings
from uq.engine.run import Run
from uq.errors import InputError, suggest
from uq.sampling.design import Design
from uq.sampling.sensitivity import sobol_indices
from uq.sampling.statistics import BATCHES
from uq.study.variations import headline

FEWEST_DRAWS = 64
_ON_LOGARITHM = ("lifetime_years", "crack_life_years")


def check_budget(run: Run) -> None:
    if run.size < FEWEST_DRAWS:
        cause = f"{run.size} draws are too few for a budget"
        raise InputError(cause, f"Give {FEWEST_DRAWS} or more.", at="draws")


def run_budget(base: Run, sample: Callable[[Run], None], wanted: list[str] | None = None) -> None:
    """`sample` runs the study once, into the pass that it is given."""
    known = headline(base)
    for name in wanted or []:
        if name not in known:
            cause = f"{name!r} is no headline quantity"
            raise InputError(cause, suggest(name, known, "ones"), at="budget.quantities")
    names = [
        name
        for name in wanted or known
        if np.ptp(known[name].draws) > 1e-12 * np.abs(known[name].draws).max()
    ]
    if not names:
        base.out.warn(
            "no-budget", "There is no uncertainty budget, because no headline quantity is uncertain."
        )
        return
    groups = _independent_groups(base.sources_used, base.design)
    with base.machine.progress("Uncertainty budget", len(groups) + 1) as advance:

        def redrawing(sources: frozenset[str]) -> Findings:
            run = Run(
                base.study,
                replace(base.design, redrawn=sources),
                base.files,
                base.machine,
                is_base=False,
                base=base,
                written=base.written,
                outline=base.outline,
            )
            sample(run)
            advance(1)
            return run.out

        everything, *passes = map(redrawing, [frozenset(base.sources_used), *groups])
    tables = [_indices(name, base.out, everything, dict(zip(groups, passes, strict=True))) for name in names]
    base.out.table("budget", pd.concat(tables))
    base.out.assume(
        "The budget holds Sobol indices of the base study, by source. "
        "Lifetime is taken apart on its logarithm. Sources whose inputs are correlated count as one."
    )


def _independent_groups(sources: set[str], design: Design) -> list[frozenset[str]]:
    groups = {frozenset([source]) for source in sources}
    for pair in design.rank_correlations:
        tied = {design.sources[key] for key in pair}
        joined = {group for group in groups if group & tied}
        groups = groups - joined | {frozenset(tied).union(*joined)}
    return sorted(groups, key=sorted)


def _indices(
    name: str, base: Findings, everything: Findings, passes: dict[frozenset[str], Findings]
) -> pd.DataFrame:
    def output(found: Findings) -> np.ndarray:
        return np.log(found.sampled[name].draws) if name in _ON_LOGARITHM else found.sampled[name].draws

    tolerance = 1e-7 * output(base).std()
    acting = {
        group: output(out)
        for group, out in passes.items()
        if np.abs(output(out) - output(base)).max() > tolerance
    }
    found = sobol_indices(output(base), output(everything), list(acting.values()))
    columns: dict[str, object] = {"source": [" and ".join(sorted(group)) for group in acting]}
    reach = stdtrit(BATCHES - 1, 0.95)
    for kind, index, error in (
        ("first", found.first, found.first_error),
        ("total", found.total, found.total_error),
    ):
        columns |= {kind: index, f"{kind}_p05": index - reach * error, f"{kind}_p95": index + reach * error}
        columns[f"{kind}_mc_error"] = error
    table = pd.DataFrame({"quantity": name, "on_logarithm": name in _ON_LOGARITHM, **columns})
    table["can_be_narrowed"] = [group != {"O&M chance"} for group in acting]
    return table.sort_values("total", ascending=False)
