"""What each kind of correction of the SCADA does to the life, from a pass that leaves it out."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from uq.engine.run import Run
from uq.errors import ConvergenceError, InputError
from uq.life.assessed import AssessedComponent
from uq.sections.listing import RUN_ORDER
from uq.sections.reliability import RELIABILITY
from uq.sections.scada import SCADA
from uq.study.loading import LoadedStudy
from uq.study.variations import Variation, stages_to_repeat

_COLUMNS = ["life_change", "years_as_recorded", "years_corrected"]


def record_effects_on_life(run: Run, loaded: LoadedStudy) -> None:
    """Add them to the table of findings. SCADA that is too large for memory gets one pass for all kinds."""
    table, scada = run.out.tables.get("scada_findings"), run.output_if_any(SCADA)
    if table is None or scada is None or not (run.has_strength and run.has("loads")):
        return
    table = table.assign(**dict.fromkeys(_COLUMNS, np.nan))
    # Without a neighbour's wind a turbine would have no life to compare with.
    kinds = sorted(set(table.loc[table["corrected"], "kind"]) - {"missing_wind"})
    together = run.out.given["scada_checks"]["effects_together"] = scada.shelf.folder is not None
    for group in [kinds] if together and kinds else [[kind] for kind in kinds]:
        rows = table["corrected"] & table["kind"].isin(group)
        try:
            without = _as_recorded(run, loaded, group)
            for turbine in set(table.loc[rows, "turbine"]):
                (life, years), (other_life, other_years) = (_life(one, turbine) for one in (run, without))
                table.loc[rows & (table["turbine"] == turbine), _COLUMNS] = (
                    life / other_life - 1,
                    other_years,
                    years,
                )
        except (InputError, ConvergenceError):  # the records as they are give no life
            continue
    run.out.table("scada_findings", table)


def _as_recorded(run: Run, loaded: LoadedStudy, kinds: Iterable[str]) -> Run:
    varied = loaded.varied({"scada.as_recorded": [*run.keys(SCADA).as_recorded, *kinds]})
    stages = stages_to_repeat(loaded.study, varied.study, set())
    until_the_life = [one for one in stages if RUN_ORDER.index(one) <= RUN_ORDER.index(RELIABILITY)]
    return Variation("scada.as_recorded", varied, until_the_life).run(
        replace(run, section=None), report=False
    )


def _life(run: Run, turbine: str) -> tuple[float, float]:
    """Return the shortest median life of a turbine, or else of the farm, and its remaining years."""
    assessment = run.output(RELIABILITY).assessment
    own = [one for one in assessment.components if one.turbine == turbine] or assessment.components

    def years(one: AssessedComponent) -> float:
        return (one.lost(run.timeline.now) or (np.inf,))[0] - 1 if one.resistance.has_index else np.inf

    least = min(map(years, own))
    return min(float(np.median(one.lifetimes)) for one in own), least if np.isfinite(least) else np.nan
