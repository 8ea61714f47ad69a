"""Gathers the checks of every component, and records the verdict that they give."""

from dataclasses import asdict

import pandas as pd

from uq.engine.run import Run
from uq.life.checks import Check, leading_check
from uq.sections.crack import CRACK
from uq.sections.design import design_of, planned_end
from uq.sections.farm import FARM
from uq.sections.history import HISTORY
from uq.sections.margins import MARGINS
from uq.sections.reliability import RELIABILITY
from uq.sections.scada import SCADA
from uq.sections.verdict import VERDICT, NoKeys


def check(run: Run, keys: NoKeys) -> None:
    """The sections of the checks have looked at their own inputs."""


@VERDICT.gives
def sample(run: Run, keys: NoKeys) -> None:
    """The checks are made only where they are reported."""


def report(run: Run, keys: NoKeys, _: None) -> None:
    checks, end = _checks(run), planned_end(run)
    if (leading := leading_check(checks)) is None:
        return
    run.out.facts["verdict"] = leading.outcome
    run.out.value("verdict_passes", leading.outcome == "PASS")
    if run.has_strength and run.timeline.end_age_years is not None:
        run.out.value("plan_passes", leading.outcome == "PASS")
    table = pd.DataFrame([asdict(one) | {"leads": one is leading} for one in checks])
    run.out.table(
        "checks", table.astype({"value": float, "limit": float, "lost_at_age": float}), compare=True
    )
    run.out.given["verdict"] = {
        "age": run.timeline.age_years,
        "end": end,
        "is_planned": run.timeline.end_age_years is not None,
        "not_assessed": _not_assessed(run),
        "without_safety_factor": _without_safety_factor(run),
    }
    deciding = [one for one in checks if one.votes and one.outcome == leading.outcome]
    close = [one.is_close and not one.lost_at_age < end - 1 for one in deciding]
    if any(close) if leading.outcome == "PASS" else all(close):
        run.out.warn(
            "verdict-within-error",
            "The check that decides the verdict is within Monte Carlo error of its limit. "
            "Raise draws to settle it.",
        )


def _checks(run: Run) -> list[Check]:
    """An S-N check that the crack's inspections bear on stands as the crack has judged it."""
    crack, of_strength = run.output_if_any(CRACK), []
    if run.has_strength:
        of_strength = (run.output_if_any(MARGINS) or run.output(RELIABILITY).assessment).checks
    every = [*of_strength, *(crack.checks if crack else [])]
    return list({(one.check, one.turbine, one.component): one for one in every}.values())


def _without_safety_factor(run: Run) -> list[str]:
    """Return the channels whose strength is just the load of the design's class."""
    if not run.has_strength or design_of(run).safety_factor is not None:
        return []
    components = run.output(RELIABILITY).assessment.components
    return sorted({one.channel for one in components if one.strength.label == "design.iec_class"})


def _not_assessed(run: Run) -> list[str]:
    """Return the channels and turbines that some input names, and that no check covers."""
    farm, scada, history = run.output_if_any(FARM), run.output_if_any(SCADA), run.output_if_any(HISTORY)
    named = {*farm.layout, *(one.name for one in farm.turbines)} if farm else set()
    named |= set(scada.turbines) - {""} if scada else set()
    assessed = set(history.periods) if history else set()
    # Loads that name no turbine are those of the only one.
    turbines = [] if assessed == {""} and len(named) == 1 else sorted(named - assessed - {""})
    channels = run.output(RELIABILITY).unassessed if run.has_strength else []
    if crack := run.output_if_any(CRACK):
        if history and not run.has_strength:
            covered = {place.channel for place in crack.welds if crack.model.keys.stress_range_mpa is None}
            loaded = dict.fromkeys(
                name for turbine in history.periods for name in history.now(turbine).loadings
            )
            channels = [name for name in loaded if name not in covered]
        channels = [*channels, *(f"a crack in {name}" for name in crack.model.left_out)]
    return [*channels, *(f"turbine {name}" for name in turbines)]
